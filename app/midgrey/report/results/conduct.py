"""How a study was run, from its record: the method, playback faults and the operator's actions."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

from midgrey.record import read
from midgrey.record.file import Record
from midgrey.record.sound_faults import sound_faults
from midgrey.report.results.attendance import attendance_account
from midgrey.report.results.compose import StudyAccount
from midgrey.report.results.conditions import conditions, showed_nothing
from midgrey.report.results.document import Block, Table
from midgrey.report.results.sameness import sameness_account
from midgrey.report.results.tabulating import COUNT, facts, table_of
from midgrey.study.folder import presets
from midgrey.study.methods import method_of
from midgrey.study.plan import Plan
from midgrey.study.settings import Settings
from midgrey.study.viewers import Viewer, screening_failures
from midgrey.words import counted, listed


@dataclass(frozen=True)
class Conduct:
    """What a study's record says of how the test was run."""

    settings: Settings
    plan: Plan | None
    viewers: list[Viewer]
    runs: list[read.Run]
    showings: list[read.Showing]
    frames: dict[int, read.FrameCounts]
    events: list[read.Event]
    wrong_lengths: dict[int, str]
    sound_faults: dict[int, str]
    """Both by showing."""

    @property
    def name(self) -> str:
        return f"{self.settings.name}, lab {self.settings.lab}"

    @property
    def faulty(self) -> list[read.Showing]:
        return [s for s in self.showings if (f := self.frames.get(s.id)) and (f.late or f.dropped)]

    @property
    def mistimed(self) -> list[read.Showing]:
        return [showing for showing in self.showings if showing.id in self.wrong_lengths]


def account_of(record: Record, settings: Settings) -> StudyAccount:
    """Read what a study adds to the report: its method, conditions, playback faults and operator's actions."""
    runs = read.runs(record)
    seated = {subject for run in runs if not run.void for subject in run.seats.values()}
    viewers = [viewer for viewer in read.viewers(record) if viewer.subject in seated]
    logs = read.showings(record), read.frame_counts(record), read.events(record), read.wrong_lengths(record)
    conduct = Conduct(settings, read.plan(record), viewers, runs, *logs, sound_faults(record))
    has_faults = conduct.faulty or conduct.mistimed or conduct.sound_faults
    cautions = [f"{conduct.name}: playback had faults. {playback_finding(conduct)}"] if has_faults else []
    seat_tables, seat_cautions = attendance_account(record, conduct.name)
    change_tables, change_cautions = sameness_account(record, conduct.name)
    cautions += [*seat_cautions, *change_cautions]
    parts = (
        method(conduct),
        conditions(conduct.name, [run.details for run in runs if not run.void]),
        [*faults_and_actions(conduct), *seat_tables, *change_tables],
    )
    return StudyAccount(settings.name, conduct.name, method_of(settings).abbreviation, *parts, cautions)


def method(conduct: Conduct) -> Table:
    """The table that says how the test was run."""
    settings = conduct.plan.settings if conduct.plan else conduct.settings  # as it was when the plan froze
    design = settings.design
    trials = conduct.plan.trials if conduct.plan else ()
    kinds = Counter(trial.kind for trial in trials if trial.randomization == 1)
    days = sorted({run.at.astimezone().date() for run in conduct.runs if not run.void})
    order = f"{counted(design.sessions, 'session')} and {counted(design.randomizations, 'randomization')}"
    return facts(
        f"How the test was run: {conduct.name}",
        [
            ("Method", method_of(settings).name + "."),
            ("Test plan", presets().get(settings.preset, settings.preset).partition(":")[0] + "."),
            ("Sources", listed(settings.material.sources, 40) + "."),
            (
                "HRCs",
                listed(settings.material.hrcs, 40)
                + (", and the hidden reference" if design.hidden_reference else "")
                + ".",
            ),
            ("Trials", listed(f"{count} {kind}" for kind, count in kinds.most_common()) + f", in {order}."),
            ("Order", f"Drawn from seed {conduct.plan.seed}." if conduct.plan else ""),
            ("Timing", method_of(settings).describe_timing()),
            ("Viewers", _panel(conduct)),
            ("Dates", " to ".join(dict.fromkeys(map(str, days[:1] + days[-1:]))) + ("." if days else "")),
        ],
    )


def _panel(conduct: Conduct) -> str:
    viewers = conduct.viewers
    ages, genders = [v.age for v in viewers if v.age], Counter(v.gender for v in viewers)
    text = f"{len(viewers)}, in {counted(len({viewer.group for viewer in viewers}), 'group')}"
    if ages:
        text += f"; aged {' to '.join(dict.fromkeys(map(str, (min(ages), max(ages)))))}"
    if genders[1] or genders[2]:
        text += f"; {genders[1]} male and {genders[2]} female"
    for viewer in viewers:
        if failures := screening_failures(viewer, conduct.settings):
            text += f". Viewer {viewer.subject} took part despite this: {listed(failures)}"
    return text + "."


def playback_finding(conduct: Conduct) -> str:
    if not conduct.sound_faults:
        return _pictures_finding(conduct)
    showings = f"{len(conduct.sound_faults)} of {counted(len(conduct.showings), 'showing')}"
    return f"The sound had a fault in {showings}. {_pictures_finding(conduct)}"


def _pictures_finding(conduct: Conduct) -> str:
    if not conduct.mistimed:
        return _frames_finding(conduct)
    lengths = (
        f"{len(conduct.mistimed)} of {counted(len(conduct.showings), 'showing')} had the wrong length, "
        "by over 1% and over two refreshes."
    )
    return f"{lengths} {_frames_finding(conduct)}" if conduct.faulty else lengths


def _frames_finding(conduct: Conduct) -> str:
    counts = conduct.frames.values()
    total = sum(count.shown + count.dropped for count in counts)
    if not total:
        return "The record holds no frame log."
    if not conduct.faulty and all(showed_nothing(run.details) for run in conduct.runs):
        return "The sessions ran with no picture, so there was no playback to judge."
    if not conduct.faulty:
        return f"All {counted(total, 'frame')} were shown on time."
    return (
        f"Of {counted(total, 'frame')}, there were {sum(count.late for count in counts):,} late and "
        f"{sum(count.dropped for count in counts):,} dropped, in {len(conduct.faulty)} of "
        f"{counted(len(conduct.showings), 'showing')}."
    )


def _wrong_lengths(conduct: Conduct) -> Table:
    rows = [
        {"group": s.group, **vars(s.trial), "found": conduct.wrong_lengths[s.id]} for s in conduct.mistimed
    ]
    numbers = {"group": ("Group", COUNT), "session": ("Session", COUNT), "number": ("Trial", COUNT)}
    names = {"source": "Source", "hrc": "HRC", "kind": "Kind"}
    return table_of(
        "Showings of the wrong length", pd.DataFrame(rows), {**names, **numbers, "found": "Measured"}
    )


def faults_and_actions(conduct: Conduct) -> list[Block]:
    blocks: list[Block] = [f"{conduct.name}. {playback_finding(conduct)}"]
    if conduct.faulty:
        rows = [{"group": s.group, **vars(s.trial), **vars(conduct.frames[s.id])} for s in conduct.faulty]
        columns = {
            **{name: (name.capitalize(), COUNT) for name in ("group", "session")},
            "number": ("Trial", COUNT),
            **{name: (name.capitalize(), COUNT) for name in ("late", "dropped")},
            "worst_ms": ("Worst delay, ms", COUNT),
        }
        names = {"source": "Source", "hrc": "HRC", "kind": "Kind"}
        blocks.append(
            table_of("Showings with late or dropped frames", pd.DataFrame(rows), {**names, **columns})
        )
    if conduct.mistimed:
        blocks.append(_wrong_lengths(conduct))
    runs = {
        run.id: f"Group {run.group}, {f'session {run.session}' if run.session else 'training'}"
        for run in conduct.runs
    }
    events = [
        (
            f"{event.at.astimezone():%Y-%m-%d %H:%M}",
            runs.get(event.run or 0),
            event.kind.replace("_", " "),
            event.detail,
        )
        for event in conduct.events
    ]
    if not events:
        return [*blocks, "The record holds no action of the operator and no warning."]
    headings = ["When", "During", "What", "Detail"]
    log = table_of(
        "Operator actions and warnings", pd.DataFrame(events, columns=headings), {h: h for h in headings}
    )
    return [*blocks, log]
