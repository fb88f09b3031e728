"""Adding a recorded capture's votes to a study, or decoding again one that the study has kept."""

import filecmp
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from midgrey.devices.tone.keeping import CAPTURES, new_capture_path
from midgrey.errors import MidgreyError
from midgrey.files import whole_file
from midgrey.progress import Progress, part, silent
from midgrey.record import read, write
from midgrey.record.counting import responses
from midgrey.record.file import Record, exclusive, reading, writing
from midgrey.room.settings import Room, load_room
from midgrey.sound.pace import Ties, ties_path
from midgrey.sound.recordings import open_recording
from midgrey.study.folder import Study
from midgrey.tape.decoding import playable_takes
from midgrey.tape.survey import Survey, survey
from midgrey.tasks.run.presence import AS_ENROLLED, Presence
from midgrey.tasks.run.status import study_status
from midgrey.tasks.tapes.capture_reading import as_presented, as_taped, read_through, require_some
from midgrey.tasks.tapes.capture_wiring import Wiring, wiring_of
from midgrey.tasks.tapes.tape_sitting import (
    TapeSitting,
    group_status,
    renders_of,
    replacing,
    sitting_of,
    tape_name,
    votes_at_stake,
)
from midgrey.tasks.tapes.tape_votes import (
    TapeBallot,
    TapeOutcome,
    TapeRun,
    trial_list,
    trials_left,
    voting_seats,
)


@dataclass(frozen=True)
class Options:
    """What the operator can say about a capture: whose votes it holds, and how it was wired."""

    group: int | None = None
    session: int | None = None
    """By the tape's mark where absent."""
    start: str | None = None
    """The time code of the session's first frame, on a tape with no mark."""
    calibration: Path | None = None
    channels: str | None = None
    """The seat and letter on each input, such as "1A,,2A"."""
    room: Path | None = None
    supersede: bool = False
    presence: Presence = AS_ENROLLED


def add_capture(study: Study, path: Path, options: Options, progress: Progress = silent) -> TapeOutcome:
    """Store all of the capture's votes or, on any fault, none."""
    with exclusive(study.folder):
        found = survey(open_recording(path), part(progress, 0, 2), tones=False)
        run, kept_device = _earlier_run(study, path, options)
        sitting, room = _sitting(study, found, options, run), load_room(options.room)
        device = kept_device if run and not options.room else _card_in(room, kept_device, path, options)
        wiring = wiring_of(found, study.method.letters, device, options.calibration, options.channels)
        collector, ties = _collector(sitting, wiring, path), Ties()
        kept = new_capture_path(study.folder, path.suffix)
        with writing(study.folder) as record:
            voted = _voted(record, sitting)
            if run and not run.details.get("elsewhere"):
                run_id, ties = run.id, Ties.read(ties_path(study.folder / kept_device["capture"]))
                due = list(as_presented(record, sitting, run, collector, found, ties))
            else:
                described = wiring.describe() | {"capture": f"{CAPTURES}/{kept.name}"}
                details = {"display": {"latency_ms": room.display.latency_ms}, "sliders": [described]}
                taped = TapeRun(
                    record, sitting, collector, run.details if run else details, run.id if run else None
                )
                run_id, due = taped.id, list(as_taped(record, sitting, taped, found))
            require_some(due, sitting, found)
            if not options.supersede and (again := sorted({each.trial.number for each in due} & voted)):
                raise MidgreyError(
                    f"{path}: group {sitting.group} has votes on {trial_list(again)} of {tape_name(sitting.session)} "
                    "already. Check the group. If these are to count instead, add --replace."
                    f"{replacing(votes_at_stake(record, sitting, again))}"
                )
            read_through(
                record, None if run else run_id, found, wiring, ties, collector, due, part(progress, 1, 2)
            )
            write.add_event(record, run_id, "capture decoded", f"{path.name}: {wiring}")
            if not run:
                with whole_file(kept) as scratch:
                    shutil.copyfile(path, scratch)
        done = sitting.done.union(collector.outcome.trials)
    collector.outcome.left = trials_left((each.trial for each in sitting.timeline), done)
    return collector.outcome


def _card_in(room: Room, kept_device: dict[str, Any], path: Path, options: Options) -> dict[str, Any]:
    """The table of the card that made the capture. Another card's would put its votes on other viewers."""
    cards = [each.model_dump() for each in room.sliders if each.kind == "tone"]
    if len(cards) < 2:
        return cards[0] if cards else {}
    named = [each for each in cards if kept_device and each["device"] == kept_device.get("device", "")]
    if len(named) == 1:
        return named[0]
    if options.channels is None or options.calibration is None:
        raise MidgreyError(
            f"{path}: the room has {len(cards)} sound cards with tone sliders, and nothing shows which of them "
            "made this capture. Give --channels and --calibration, or a --room with that card alone."
        )
    return {}


def _collector(sitting: TapeSitting, wiring: Wiring, path: Path) -> TapeBallot:
    method = sitting.study.method
    seats = voting_seats(method, sitting.seats, wiring.settings.seat_letters.values())
    if not seats:
        raise MidgreyError(
            f"{path}: none of its sliders is at a seat of group {sitting.group}. Give --channels."
        )
    bare = (f"Seat {seat} has no slider in this capture." for seat in sitting.seats if seat not in seats)
    return TapeBallot(
        method,
        seats,
        TapeOutcome(
            sitting.group, sitting.session[1], warnings=[*wiring.warnings, *bare, *sitting.clip_warnings()]
        ),
    )


def _voted(record: Record, sitting: TapeSitting) -> set[int]:
    """The trials that these viewers have votes on. Stabilization is shown again whenever a session is resumed."""
    subjects = set(sitting.seats.values())
    trials = (each.showing.trial for each in responses(record) if each.viewer in subjects)
    return {
        each.number for each in trials if each.session == sitting.session[1] and each.kind != "stabilization"
    }


def _earlier_run(study: Study, path: Path, options: Options) -> tuple[read.Run | None, dict[str, Any]]:
    """The run that this very sound was kept with, under whatever name it comes now, and its device."""
    with reading(study.folder) as record:
        runs, voted = read.runs(record), {each.run for each in read.showings(record) if each.completed}
    kept = [
        (run, device)
        for run in runs
        for device in run.details.get("sliders", ())
        if (file := study.folder / device.get("capture", "")).is_file()
        and filecmp.cmp(file, path, shallow=False)
        # A listener that was given the wrong group or session took no vote, and has no claim on its capture.
        if run.id in voted or not run.details.get("elsewhere")
    ]
    if not kept:
        return None, {}
    # The presenter keeps one capture for the training and the session that follows it.
    fitting = [
        each
        for each in kept
        if options.group in (None, each[0].group) and options.session in (None, each[0].session)
    ]
    if not fitting:
        run = kept[-1][0]
        raise MidgreyError(
            f"{path}: the study has this capture already, as that of group {run.group} in session {run.session}. "
            "To decode it again, leave out --group and --session."
        )
    return fitting[-1]


def _sitting(study: Study, found: Survey, options: Options, run: read.Run | None) -> TapeSitting:
    if run:
        tape = run.details.get("tape", {})
        start = tape["start"] if tape and not int(tape["mark"], 16) else None
        if options.presence != AS_ENROLLED or run.void or not run.seats:
            raise MidgreyError(
                f"{found.recording.path}: it belongs to {run.name}. Say who sat there, or undo its voiding, in the "
                "list of runs. Then decode it again, with no word on the seats."
            )
        subjects = tuple(run.seats.values())
        sat = Presence(only=subjects, seats=tuple(zip(subjects, run.seats, strict=True)))
        sitter = study_status(study).viewer(subjects[0]).viewer
        host = group_status(study, sitter.group)  # the run's own, unless it was reassigned
        return replace(sitting_of(study, host, run.session, start, presence=sat), group=run.group)
    if options.group is None:
        raise MidgreyError(f"{found.recording.path}: it is new to this study. Say who voted, with --group.")
    status, renders, session = group_status(study, options.group), renders_of(study), options.session
    named = dict.fromkeys(renders[take.mark] for take in playable_takes(found) if take.mark in renders)
    ours = [key for key in named if key[0] == status.randomization]
    if session is None and len(ours) > 1:
        held = " and ".join(map(tape_name, ours))
        raise MidgreyError(f"{found.recording.path}: it holds {held}. Choose one with --session.")
    return sitting_of(
        study,
        status,
        ours[0][1] if ours and session is None else session,
        options.start,
        presence=options.presence,
    )
