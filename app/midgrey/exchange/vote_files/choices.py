"""What a user can say about how to read a file. It loads no heavy library, so the console can hold it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from midgrey.errors import MidgreyError, suggestion

ROLES = {
    "subject": "Viewer",
    "stimulus": "Stimulus",
    "source": "Source",
    "hrc": "HRC",
    "score": "Votes",
    "against": "Compared with",
    "choice": "Choice",
    "context": "Context",
    "training": "Training, yes or no",
    "kind": "Kind of trial",
    "offset": "Offset",
    "shown": "Kind of vote",
    "session": "Session",
    "lab": "Lab",
    "range": "High or low test",
    "randomization": "Randomization",
    "order": "Order of the pair",
    "simulated": "Simulated",
    "mean": "Mean",
}
"""What a column can be said to be, and the console's words for it."""

UNREAD = {
    "summary": "Summary",
    "histogram": "Histogram",
    "property": "Property",
    "text": "Text",
    "ignored": "Not read",
}
"""What a column that is not read may turn out to be."""

_ALSO = {"viewer": "subject", "vote": "score", "votes": "score", "rating": "score", "name": "stimulus"}

Pairs = Mapping[str, object] | Iterable[str | tuple[str, object]]


@dataclass(frozen=True)
class Choices:
    """How to read a file, where the user has said. A heading may also be given as its column's letter."""

    columns: tuple[tuple[str, str], ...] = ()  # a role and a heading
    ignore: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()  # what stands for "not rated"
    where: tuple[tuple[str, str], ...] = ()  # a heading, and a value that a row must have under it
    keep_case: bool = False  # names that differ only in case are different names

    def __post_init__(self) -> None:
        for role, _ in self.columns:
            if role not in ROLES:
                raise MidgreyError(f"--column: {role!r} is not a role. {suggestion(role, ROLES)}")

    @property
    def headings(self) -> list[str]:
        """Every heading that the user has named."""
        named = (heading for _, heading in self.columns)
        return [*named, *self.ignore, *(heading for heading, _ in self.where)]


def choices_of(
    column: Pairs | None = None,
    ignore: object = None,
    sheet: object = None,
    missing: object = None,
    where: Pairs | None = None,
    keep_case: bool = False,
) -> Choices:
    """The choices in the form of the command line (`ROLE=HEADING`), or as single values, lists and dictionaries."""
    roles = ((role.casefold(), heading) for role, heading in _pairs(column, "--column", "ROLE=HEADING"))
    return Choices(
        tuple((_ALSO.get(role, role), heading) for role, heading in roles),
        as_texts(ignore),
        as_texts(sheet),
        as_texts(missing),
        _pairs(where, "--where", "HEADING=VALUE"),
        keep_case,
    )


def as_texts(given: object) -> tuple[str, ...]:
    """None, one value or several, as a tuple of texts."""
    if given is None:
        return ()
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(str(each).strip() for each in several)


def _pairs(given: Pairs | None, option: str, form: str) -> tuple[tuple[str, str], ...]:
    entries = given.items() if isinstance(given, Mapping) else [given] if isinstance(given, str) else given
    found = []
    for entry in entries or ():
        if isinstance(entry, str) and "=" not in entry:
            raise MidgreyError(f"{option}: {entry!r} has no equals sign. Write it as {form}.")
        name, value = entry.split("=", 1) if isinstance(entry, str) else entry
        found += [(str(name).strip(), text) for text in as_texts(value)]
    return tuple(found)
