"""What a study brings to an analysis: its votes, its record and its settings."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from midgrey.analysis.options import Options
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.record.file import reading
from midgrey.record.table import votes_table
from midgrey.report.results.compose import StudyAccount
from midgrey.report.results.conduct import account_of
from midgrey.study.folder import load_study
from midgrey.study.methods import method_of
from midgrey.study.settings import REFERENCE
from midgrey.tasks.plan.planning import as_voted


def read_study(folder: Path) -> tuple[VoteFile, StudyAccount]:
    study, warnings = as_voted(load_study(folder))
    settings = study.settings
    with reading(folder) as record:
        votes, account = votes_table(record, settings), account_of(record, settings)

    def place(row: int) -> str:
        return f"{folder}, session {votes.session[row]}, trial {votes.trial[row]}"

    return (
        VoteFile(votes.assign(range=settings.range), place, study.method.scale, warnings, folder),
        account,
    )


def hrcs_of(folder: Path) -> list[str]:
    """Every HRC that a pair of the study may name."""
    return [*load_study(folder).settings.material.hrcs, REFERENCE]


def options_of(folder: Path) -> Options:
    settings = load_study(folder).settings
    analysis, method = settings.analysis, method_of(settings)
    known = {field.name for field in fields(Options)}
    same_name: dict[str, Any] = {key: value for key, value in analysis if key in known and value != ()}
    return replace(
        Options(**same_name),
        single_stimulus=method.measure == "score" and not method.on_request,
        failures_allowed=settings.viewers.failed_votes,
        viewers_needed=settings.viewers.needed,
        opening=analysis.first_offset - (analysis.reference_removal != "hrr"),
    )
