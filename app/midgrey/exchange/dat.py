"""The test plans' .dat files: VQEG Phase I section 7, and RRNR-TV 2.2."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import isnan, nan

from midgrey.exchange.labels import sorting
from midgrey.exchange.plan_layout import as_the_plans_draw
from midgrey.exchange.snapshot import Rows, Snapshot
from midgrey.study.plan import TRAINING, Trial
from midgrey.study.voting import SAMPLE_SECONDS, sample_count
from midgrey.video.timecode import label as timecode

_PREFIXES = {"stabilization": "STAB:", "repeat": "REP:"}


def dat_tables(snapshot: Snapshot) -> dict[str, Rows]:
    """Each file's rows under its name, less the suffix. Scores are floats, and NaN where missing."""
    method = snapshot.method
    layout = _traces if method.continuous else _comparisons if method.measure == "comparison" else _trials
    tables, files = {"subjects": _subjects(snapshot), **dict(layout(snapshot))}, snapshot.settings.files
    return as_the_plans_draw(tables, files.sorted_title) if files.layout == "test-plan" else tables


def dat_text(rows: Rows) -> str:
    score = cache(lambda value: "NaN" if isnan(value) else f"{value:z.1f}")
    return "".join(
        "\t".join([score(value) if isinstance(value, float) else str(value) for value in row]) + "\n"
        for row in rows
    )


def _subjects(snapshot: Snapshot) -> Rows:
    settings = snapshot.settings
    rows: Rows = [list(settings.files.subject_columns)]
    for viewer in snapshot.viewers:
        day = snapshot.first_days.get(viewer.subject)
        cells = {
            "Lab Number": settings.lab,
            "Subject Number": snapshot.number(viewer),
            "Tape Number": f"{settings.tape:02}",
            "Month": f"{day:%m}" if day else nan,
            "Day": f"{day:%d}" if day else nan,
            "Year": f"{day:%Y}"[-settings.files.year_digits :] if day else nan,
            "Age": viewer.age or nan,
            "Gender": viewer.gender,
        }
        rows.append([cells[heading] for heading in settings.files.subject_columns])
    return rows


def _trials(snapshot: Snapshot) -> Iterator[tuple[str, Rows]]:
    scores = snapshot.scores("session", "trial", "hrc", "shown")
    for randomization in filter(snapshot.is_in_use, range(1, snapshot.settings.design.randomizations + 1)):
        columns = [
            (trial, question)
            for trial in snapshot.plan.trials
            if trial.randomization == randomization and trial.session != TRAINING
            for question in snapshot.method.questions(trial)
        ]
        rows: Rows = [
            ["Subject Number", *(_prefix(t) + snapshot.labels.trials[t.source, q.hrc] for t, q in columns)],
            ["", *("source" if q.shown == "source" else "process" for _, q in columns)],
        ]
        for viewer in snapshot.voters(randomization):
            votes = (
                scores.get((viewer.subject, t.session, t.number, q.hrc, q.shown), nan) for t, q in columns
            )
            rows.append([snapshot.number(viewer), *votes])
        yield "raw" if randomization == 1 else f"raw_{randomization}", rows

    scores = snapshot.scores("source", "hrc", "shown", kind="test")
    measures = {
        "source": {"source": 1},
        "processed": {"processed": 1},
        "difference": {"source": 1, "processed": -1},
    }
    for measure, weights in measures.items():
        if measure != "processed" and snapshot.method.measure != "difference":
            continue
        rows = [
            ["Subject Number", "Tape", "Age", "Gender", *map(snapshot.labels.trials.get, snapshot.tested)]
        ]
        for viewer in snapshot.voters():
            votes = (
                round(
                    sum(w * scores.get((viewer.subject, *pair, shown), nan) for shown, w in weights.items()),
                    1,
                )
                for pair in snapshot.tested
            )
            tape = f"{snapshot.settings.tape:02}"
            rows.append([snapshot.number(viewer), tape, viewer.age or nan, viewer.gender, *votes])
        yield f"sorted_{measure}", rows


def _comparisons(snapshot: Snapshot) -> Iterator[tuple[str, Rows]]:
    """A row for each vote, since one label cannot name two HRCs and their order."""
    votes, labels = snapshot.votes[snapshot.votes["kind"] != "training"], snapshot.labels
    raw: Rows = [["Subject Number", "Session", "Trial", "Kind", "First", "Source", "HRC", "Against", "Score"]]
    tests = []
    for vote in votes.to_dict("records"):
        trial = snapshot.plan.session(vote["randomization"], vote["session"])[vote["trial"] - 1]
        names = labels.sources[vote["source"]], labels.hrcs[vote["hrc"]], labels.hrcs[vote["against"]]
        first = labels.hrcs[trial.stimuli[0]]
        raw.append([vote["subject"], trial.session, trial.number, trial.kind, first, *names, vote["score"]])
        if trial.kind == "test":
            tests.append((sorting(names), [vote["subject"], *names, vote["score"]]))
    yield "raw", raw
    in_order = (row for _, row in sorted(tests, key=lambda test: test[0]))
    yield "sorted_comparison", [["Subject Number", "Source", "HRC", "Against", "Score"], *in_order]


def _traces(snapshot: Snapshot) -> Iterator[tuple[str, Rows]]:
    # A change of trim gives groups different lengths of one clip. The longest has a row for every sample.
    showings = sorted(
        (each for each in snapshot.showings if each.seats), key=lambda each: each.frames / each.rate
    )
    places = {each.trial: (each.first_frame, each.frames, each.rate) for each in showings}
    tapes = [key for key in snapshot.plan.sessions if key[1] != TRAINING]
    for tape, (randomization, session) in enumerate(tapes, 1):
        if not snapshot.is_in_use(randomization):
            continue
        trials = [trial for trial in snapshot.plan.session(randomization, session) if trial in places]
        yield (
            f"raw_tape{tape:02}",
            _tape(snapshot, tape, randomization, {t: places[t] for t in trials}),
        )

    voters = snapshot.voters()
    scores = snapshot.samples_tested.of(voters)
    samples = {
        (each.trial.source, each.trial.hrc): sample_count(each.frames, each.rate)
        for each in showings
        if each.trial.kind == "test"
    }
    rows: Rows = [["Clip", "Offset", *map(snapshot.number, voters)]]
    for pair in snapshot.tested:
        for offset in range(1, samples.get(pair, 0) + 1):
            rows.append([snapshot.labels.trials[pair], offset, *scores((*pair, offset))])
    yield "sorted", rows


def _tape(
    snapshot: Snapshot,
    tape: int,
    randomization: int,
    places: dict[Trial, tuple[int, int, Fraction]],
) -> Rows:
    voters, labels = snapshot.voters(randomization), snapshot.labels
    scores = snapshot.samples_as_shown.of(voters)
    rows: Rows = [
        ["Test name:", labels.test, "tape number:", f"{tape:02}"],
        ["Vote type:", snapshot.method.abbreviation],
        ["Lab number:", snapshot.settings.lab],
        ["Number of Viewer:", len(voters)],
        ["Number of Votes:", sum(sample_count(frames, rate) for _, frames, rate in places.values())],
        ["Min vote:", 0],
        ["Max vote:", 100],
    ]
    for trial, (first_frame, frames, rate) in places.items():
        hrc, source = labels.hrcs[trial.hrc], labels.sources[trial.source]
        rows.append(
            [
                "Presentation:",
                f"{_prefix(trial)}{trial.number}",
                "Test condition:",
                hrc,
                "Program segment:",
                source,
            ]
        )
        rows.append(["Time Code", *map(snapshot.number, voters)])
        for offset in range(1, sample_count(frames, rate) + 1):
            votes = scores((trial.session, trial.number, offset))
            rows.append([timecode(first_frame + int(offset * SAMPLE_SECONDS * rate), rate), *votes])
    return rows


def _prefix(trial: Trial) -> str:
    return _PREFIXES.get(trial.kind, "")
