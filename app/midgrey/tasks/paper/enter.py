"""Turning the marks on paper booklets into votes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange import mark_files
from midgrey.exchange.mark_files import Mark
from midgrey.record import read, write
from midgrey.record.file import Record, exclusive, reading, writing
from midgrey.record.sheets import Sheet, sheets
from midgrey.study.folder import Study
from midgrey.study.methods import Method
from midgrey.study.plan import TRAINING, Trial, session_name
from midgrey.study.timeline import TrialTimeline
from midgrey.study.viewers import subject_number
from midgrey.study.voting import Vote
from midgrey.tables import values
from midgrey.tasks.paper.doubts import doubts
from midgrey.tasks.paper.marks import votes_of, why_no_paper
from midgrey.tasks.plan.planning import current_plan

PAPER = "paper"

Marks = dict[tuple[int, str], Mark]
"""One sheet's marks, by trial and letter."""


@dataclass
class Entered:
    """How many marks were stored or passed over, and what looked wrong about them."""

    new: int = 0
    missing: int = 0
    corrected: int = 0
    unchanged: int = 0
    warnings: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        kinds = {"missing": self.missing, "corrected": self.corrected, "already there": self.unchanged}
        others = "".join(f", {count} {kind}" for kind, count in kinds.items() if count)
        return f"Stored {self.new} new mark{'s' * (self.new != 1)}{others}."


def read_sheets(study: Study) -> list[Sheet]:
    """Every viewer's sheets. A study that cannot use paper, or not yet, is refused."""
    if not study.method.allows_paper:
        raise MidgreyError(f"{study.folder}: {why_no_paper(study.method)}")
    if (plan := current_plan(study)) is None:
        raise MidgreyError(f"{study.folder}: there is no plan for these settings. Run `midgrey plan`.")
    with reading(study.folder) as record:
        found = sheets(record, plan)
    if not found:
        raise MidgreyError(f"{study.folder}: no viewer is enrolled yet. Add them with `midgrey enroll`.")
    return found


def enter_file(study: Study, path: Path, elsewhere: bool = False, replace: bool = False) -> Entered:
    """Store the marks in a file, as `enter_marks` does."""
    read_sheets(study)  # a study that takes no marks says so before the file is judged
    marks = mark_files.read_marks(path, study.method.scale, study.method.letters)
    return enter_marks(study, marks, elsewhere, replace)


def enter_marks(
    study: Study, marks: Sequence[Mark], elsewhere: bool = False, replace: bool = False
) -> Entered:
    """Store all of the marks or, on any fault, none.

    `elsewhere` takes marks for trials that Midgrey did not play, as from a rendered tape; a study in which it
    has played nothing needs no telling. `replace` lets a mark supersede a vote from a slider.
    """
    read_sheets(study)  # for its refusals; what counts is read again, within the transaction
    entered = Entered()
    with exclusive(study.folder), writing(study.folder) as record:
        plan = read.plan(record)
        assert plan is not None
        found, simulated = sheets(record, plan), bool(read.is_simulated(record))
        played = {run.id for run in read.runs(record) if not run.details.get("elsewhere")}
        elsewhere |= not any(each.completed and each.run in played for each in read.showings(record))
        unplayed = _Unplayed(record, found, simulated, allowed=elsewhere)
        for sheet, typed in _by_sheet(study, found, marks):
            _store(record, study.method, sheet, typed, unplayed, replace or simulated, entered)
            entered.warnings += doubts(study, record, sheet, typed.values())
        if unplayed.runs:
            entered.warnings.append(
                "Midgrey did not play these trials itself. They now count as shown, with no frame log."
            )
        if simulated:
            entered.warnings.append("This study is simulated, so these marks are stored as simulated too.")
        if entered.new or entered.missing or entered.corrected:
            write.add_event(record, None, "marks entered", str(entered))
    return entered


def _fault(mark: Mark, cause: str) -> MidgreyError:
    return MidgreyError(f"{mark.place}: {cause}" if mark.place else cause[0].upper() + cause[1:])


def _by_sheet(study: Study, found: list[Sheet], marks: Sequence[Mark]) -> list[tuple[Sheet, Marks]]:
    """The sheets on which something was typed. The empty rows of a form are no marks."""
    sheet_of = _sheet_finder(study, found)
    grouped: dict[tuple[int, int], tuple[Sheet, Marks]] = {}
    for mark in marks:
        sheet = sheet_of(mark)
        if not 1 <= mark.trial <= len(sheet.trials):
            if mark.blank:
                continue
            raise _fault(
                mark,
                f"{session_name(sheet.session)} has no trial {mark.trial}. Its trials run from 1 to "
                f"{len(sheet.trials)}, as the booklet numbers them.",
            )
        _, typed = grouped.setdefault((sheet.viewer.subject, sheet.session), (sheet, {}))
        earlier = typed.setdefault((mark.trial, mark.letter), mark)
        if earlier.blank:
            typed[mark.trial, mark.letter] = mark
        elif not mark.blank and earlier.value != mark.value:
            name = _name(study.method, sheet, mark)
            raise _fault(mark, f"{name} has another mark at {earlier.place}. Delete one.")
    return [(sheet, typed) for sheet, typed in grouped.values() if not all(m.blank for m in typed.values())]


def _sheet_finder(study: Study, found: list[Sheet]) -> Callable[[Mark], Sheet]:
    booklets: dict[str, dict[int, list[Sheet]]] = defaultdict(lambda: defaultdict(list))
    for sheet in found:
        printed = subject_number(sheet.viewer, study.settings)
        for name in {each.lstrip("0") for each in (str(sheet.viewer.subject), printed, sheet.number)}:
            booklets[name.casefold()][sheet.viewer.subject].append(sheet)

    def sheet_of(mark: Mark) -> Sheet:
        owners = booklets.get(mark.subject.lstrip("0").casefold(), {})
        if len(owners) != 1:
            cause = f"could be subject {' or '.join(map(str, owners))}" if owners else "is not enrolled"
            raise _fault(mark, f"subject {values.quoted(mark.subject)} {cause}. Copy it from the booklet.")
        (booklet,) = owners.values()
        sat = [sheet for sheet in booklet if sheet.session != TRAINING]
        if mark.session is None and mark.part is None:
            if len(sat) > 1:
                raise _fault(mark, "the session is missing. Give it as the foot of the booklet's page does.")
            return sat[0]
        for sheet in booklet:
            if mark.session in (None, sheet.session) and mark.part in (None, sheet.part):
                return sheet
        given = (
            f"{name} {n}" for name, n in (("session", mark.session), ("part", mark.part)) if n is not None
        )
        raise _fault(
            mark,
            f"subject {mark.subject} has no {' as '.join(given)}. Their sessions, in order, are "
            f"{', '.join(str(sheet.session) for sheet in sat)}.",
        )

    return sheet_of


def _name(method: Method, sheet: Sheet, mark: Mark) -> str:
    question = mark_files.question_name(mark.trial, mark.letter, method.letters)
    return f"subject {sheet.viewer.subject}, {session_name(sheet.session)}, trial {question}"


class _Unplayed:
    """Gives a showing to each trial that a group saw without the presenter."""

    def __init__(self, record: Record, found: list[Sheet], simulated: bool, allowed: bool) -> None:
        self._sheets = found
        self._record, self._simulated, self.allowed = record, simulated, allowed
        self.runs: dict[tuple[int, Trial], int] = {}
        self._showings: dict[tuple[int, int], int] = {}

    def showing(self, sheet: Sheet, number: int) -> int:
        record, group = self._record, sheet.viewer.group
        key = group, sheet.trials[0]  # its first trial stands for the session and the randomization
        if key not in self.runs:
            viewers = [each.viewer for each in self._sheets if (each.viewer.group, each.trials[0]) == key]
            seats = {each.seat: each.subject for each in viewers}
            self.runs[key] = write.add_run(
                record, group, sheet.session, seats, {"elsewhere": True}, self._simulated
            )
        run = self.runs[key]
        if (run, number) not in self._showings:
            trial_timeline = TrialTimeline(sheet.trials[number - 1], 0, Fraction(1), ())
            self._showings[run, number] = write.add_showing(record, run, trial_timeline)
            write.complete_showing(record, self._showings[run, number])
        return self._showings[run, number]


def _store(
    record: Record,
    method: Method,
    sheet: Sheet,
    typed: Marks,
    unplayed: _Unplayed,
    replace: bool,
    entered: Entered,
) -> None:
    last_typed = max(mark.trial for mark in typed.values() if not mark.blank)
    for number in sorted({number for number, _ in typed}):
        marks = [typed[number, letter] for letter in method.letters if (number, letter) in typed]
        if number not in sheet.showings:
            if all(mark.blank for mark in marks) and (number > last_typed or not unplayed.allowed):
                continue
            if not unplayed.allowed:
                raise _fault(
                    marks[0],
                    f"subject {sheet.viewer.subject} has not been shown trial {number} of "
                    f"{session_name(sheet.session)}. Check both numbers against the foot of the booklet's page. "
                    "If it was played without Midgrey, use `midgrey enter --elsewhere`.",
                )
        votes = votes_of(method, sheet.trials[number - 1], marks)
        changed = [m.letter for m in marks if _is_news(method, sheet, m, votes[m.letter], replace, entered)]
        if changed:
            # Every question again, since only the votes of one showing count, and this may be a later one.
            for letter, vote in votes.items():
                if letter not in changed and (stored := sheet.stored.get((number, letter))):
                    votes[letter] = Vote(vote.question, stored.score)
            showing = sheet.showings.get(number) or unplayed.showing(sheet, number)
            for letter in changed:
                if votes[letter].score is None and (stored := sheet.stored.get((number, letter))):
                    showing = stored.showing  # a mark is struck out only on its own showing
            write.add_votes(record, showing, sheet.viewer.subject, votes.values(), PAPER)


def _is_news(method: Method, sheet: Sheet, mark: Mark, vote: Vote, replace: bool, entered: Entered) -> bool:
    """Whether a mark, which stands for this vote, changes what is stored. It is counted in `entered`."""
    stored = sheet.stored.get((mark.trial, mark.letter))
    if stored is not None and (mark.blank or stored.score == vote.score):
        entered.unchanged += not mark.blank
        return False
    if stored is not None and stored.score is not None:
        if stored.origin != PAPER and not replace:
            raise _fault(
                mark,
                f"{_name(method, sheet, mark)} already has a vote of {stored.score:.1f} from a slider. "
                "Check the subject. If the mark is to count instead, use `midgrey enter --replace`.",
            )
        entered.corrected += 1
    elif mark.value is None:
        entered.missing += 1
    else:
        entered.new += 1
    return True
