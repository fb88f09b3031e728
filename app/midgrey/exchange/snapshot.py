"""All that an export is made from, read from the record at one moment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from midgrey.exchange.labels import Labels, make_labels, sorting
from midgrey.exchange.samples import Samples
from midgrey.progress import Progress, silent
from midgrey.record import read
from midgrey.record.amendments import Amendment, amendments
from midgrey.record.answers import Answer, answers
from midgrey.record.attendance import Attendance
from midgrey.record.file import Record
from midgrey.record.requests import request_rows
from midgrey.record.table import StoredVotes
from midgrey.study.methods import Method, method_of
from midgrey.study.plan import Plan, Trial
from midgrey.study.settings import Pair, Settings
from midgrey.study.viewers import Viewer

Rows = list[list[object]]


@dataclass(frozen=True)
class Snapshot:
    """All that an export is made from, as the record held it at one moment."""

    settings: Settings
    plan: Plan
    viewers: list[Viewer]
    votes: pd.DataFrame
    superseded: pd.DataFrame
    runs: list[read.Run]
    showings: list[read.Showing]
    frames: dict[int, read.FrameCounts]
    events: list[read.Event]
    simulated: bool
    attendance: Mapping[int, Attendance]
    amendments: list[Amendment]
    requests: Rows
    answers: list[Answer]

    @cached_property
    def method(self) -> Method:
        return method_of(self.settings)

    @cached_property
    def labels(self) -> Labels:
        return make_labels(self.settings, self._rated(self.plan.trials))

    @cached_property
    def tested(self) -> list[Pair]:
        return sorted(self._rated(each for each in self.plan.trials if each.kind == "test"), key=sorting)

    def _rated(self, trials: Iterable[Trial]) -> set[Pair]:
        return {(trial.source, asked.hrc) for trial in trials for asked in self.method.questions(trial)}

    @cached_property
    def first_days(self) -> dict[int, date]:
        """The day on which each subject first saw a trial."""
        return {subject: each.first_day for subject, each in self.attendance.items() if each.first_day}

    def voters(self, randomization: int | None = None) -> list[Viewer]:
        """The viewers with a vote, cast or failed, outside the training: in any order of trials, or in this one."""
        return [
            viewer
            for viewer in self.viewers
            if any(
                trial.kind != "training" and randomization in (None, trial.randomization)
                for trial in (each.showing.trial for each in self.attendance[viewer.subject].responses)
            )
        ]

    def is_in_use(self, randomization: int) -> bool:
        """Whether an order gets files. Where each group has its own, most orders are only held in reserve."""
        return (
            randomization == 1 or not self.settings.design.fit_to_material or bool(self.voters(randomization))
        )

    def number(self, viewer: Viewer) -> str:
        """A viewer's subject number."""
        return self._numbers[viewer.subject]

    @cached_property
    def _numbers(self) -> dict[int, str]:
        return {v.subject: self.attendance[v.subject].number(v, self.settings) for v in self.viewers}

    def scores(self, *keys: str, kind: str | None = None) -> dict[tuple[object, ...], float]:
        """Each score under its viewer and these columns."""
        votes = self.votes if kind is None else self.votes[self.votes["kind"] == kind]
        columns = (votes[key].tolist() for key in ("viewer", *keys))
        return dict(zip(zip(*columns, strict=True), votes["score"].tolist(), strict=True))

    @cached_property
    def samples_as_shown(self) -> Samples:
        """A continuous test's scores by session, trial and offset."""
        return Samples(self.votes[["viewer", "score", "session", "trial", "offset"]], self.viewers)

    @cached_property
    def samples_tested(self) -> Samples:
        """A continuous test's scores on its test trials, by source, HRC and offset."""
        votes = self.votes[["viewer", "score", "source", "hrc", "offset"]]
        is_test = self.votes["kind"].isin(["test"])
        return Samples(votes if is_test.all() else votes[is_test], self.viewers)


def take_snapshot(record: Record, settings: Settings, plan: Plan, progress: Progress = silent) -> Snapshot:
    """Read from the record all that an export needs."""
    stored = StoredVotes(record, settings, progress)
    return Snapshot(
        settings,
        plan,
        read.viewers(record),
        stored.table(),
        stored.table(superseded=True),
        read.runs(record),
        read.showings(record),
        read.frame_counts(record),
        read.events(record),
        bool(read.is_simulated(record)),
        stored.attendance,
        amendments(record),
        request_rows(record),
        answers(record),
    )
