"""Signs that a sheet's marks, though each is on the scale, were measured or typed wrongly."""

from collections.abc import Iterable

from midgrey.exchange.mark_files import Mark
from midgrey.record.counting import failed_votes
from midgrey.record.file import Record
from midgrey.record.sheets import Sheet
from midgrey.study.folder import Study
from midgrey.study.methods import Method
from midgrey.study.plan import session_name

_ENOUGH_TO_JUDGE = 20

_Values = dict[tuple[int, str], float]
"""By trial and letter."""


def doubts(study: Study, record: Record, sheet: Sheet, marks: Iterable[Mark]) -> list[str]:
    """The warnings about a sheet whose marks have just been stored."""
    values = {(mark.trial, mark.letter): mark.value for mark in marks if mark.value is not None}
    is_measured, found = not study.method.scale.categories, []
    if is_measured and len(values) >= _ENOUGH_TO_JUDGE and max(values.values()) <= 10:
        found.append("no mark is above 10. If these are centimetres, enter them again in millimetres.")
    losses = _losses(study.method, sheet, values)
    if 2 * len(losses) >= _ENOUGH_TO_JUDGE and sum(loss < 0 for loss in losses) > 0.8 * len(losses):
        measuring = "that the marks were measured from the bottom, and " if is_measured else ""
        found.append(
            f"the processed clip nearly always has the higher mark. Check {measuring}that A and B are not swapped."
        )
    allowed = study.settings.viewers.failed_votes
    failed = failed_votes(record, sheet.session).get(sheet.viewer.subject, ())
    if allowed is not None and len(failed) > allowed:
        found.append(f"{len(failed)} test trials lack a mark, and the test plan allows {allowed}.")
    return [f"Subject {sheet.viewer.subject}, {session_name(sheet.session)}: {doubt}" for doubt in found]


def _losses(method: Method, sheet: Sheet, values: _Values) -> list[float]:
    """The source's mark less the processed clip's, in each trial that has both."""
    losses = []
    for trial in sheet.trials:
        marked = {each.shown: values.get((trial.number, each.letter)) for each in method.questions(trial)}
        source, processed = marked.get("source"), marked.get("processed")
        if source is not None and processed is not None:
            losses.append(source - processed)
    return losses
