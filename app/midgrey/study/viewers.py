"""Viewers: their seats, their screening, their subject numbers and the order of their sessions."""

import calendar
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.study.settings import Design, Settings


@dataclass(frozen=True)
class Viewer:
    """One viewer of the panel, known by a number and never by a name.

    A screening result of None means that the test was not taken.
    """

    subject: int
    group: int
    seat: int
    age: int | None = None
    gender: int = 0
    """1 male, 2 female, 0 not given."""
    acuity: float | bool | None = None
    """Decimal, so that 20/40 is 0.5; or just whether the viewer passed."""
    colour_vision: bool | None = None
    contrast: bool | None = None
    language: bool | None = None
    expert: bool | None = None
    last_test: date | bool | None = None
    """When the viewer last sat a test; or just whether that was too recent."""
    enrolled: date | None = None


@dataclass(frozen=True)
class Ordering:
    """The randomization that one group sees, and the order of its sessions."""

    randomization: int
    code: int
    sessions: tuple[int, ...]


def ordering(group: int, design: Design) -> Ordering:
    """The randomization and the order of sessions for a group.

    Groups go round the randomizations first and the session orders second, to spread evenly over both.
    """
    turn, randomization = divmod(group - 1, design.randomizations)
    first = 0 if design.session_orders == "fixed" else turn % design.sessions
    code = first + 1 + (design.sessions if design.session_orders == "reversed" else 0)
    return Ordering(randomization + 1, code, _session_order(code, design.sessions))


def order_code(group: int, design: Design, begun: Sequence[int] = ()) -> int:
    """The code of the order of sessions for a viewer who has `begun` these.

    It is their group's for as long as they keep to that, and 0 for an order that has no code.
    """
    codes = (ordering(group, design).code, *range(1, 2 * design.sessions + 1))
    return next((c for c in codes if _session_order(c, design.sessions)[: len(begun)] == tuple(begun)), 0)


def _session_order(code: int, count: int) -> tuple[int, ...]:
    """Codes 1 to `count` go forwards from that session, and the next `count` go backwards."""
    backwards, first = divmod(code - 1, count)
    return tuple((first - index if backwards else first + index) % count + 1 for index in range(count))


def subject_number(
    viewer: Viewer, settings: Settings, begun: Sequence[int] = (), seat: int | None = None
) -> str:
    """A viewer's number in the exported files, built as the test plan asks.

    Once they have sat, give the sessions that they have `begun`, in order, and the `seat` that they had.
    """
    return settings.files.subject_number.format(
        lab=settings.lab,
        range=int(settings.range == "high"),
        order=order_code(viewer.group, settings.design, begun),
        subject=viewer.subject,
        position=((seat or viewer.seat) - 1) % settings.viewers.seats_per_monitor + 1,
    )


def screening_failures(viewer: Viewer, settings: Settings) -> list[str]:
    """Why the test plan would not have this viewer."""
    panel, acuity, last = settings.viewers, viewer.acuity, viewer.last_test
    rested_by = _months_before(viewer.enrolled or date.today(), panel.rest_months)
    failed = {
        f"visual acuity below 20/{20 / panel.acuity:g}": acuity is False
        or (acuity is not None and acuity is not True and acuity < panel.acuity),
        "colour vision not normal": viewer.colour_vision is False,
        "contrast sensitivity not normal": viewer.contrast is False,
        "does not know the language well enough": viewer.language is False,
        "is an expert": bool(viewer.expert),
        f"sat a test within {panel.rest_months} months": last > rested_by if isinstance(last, date) else last,
    }
    return [reason for reason, holds in failed.items() if holds]


def check_panel(viewers: Iterable[Viewer], settings: Settings) -> None:
    """Refuse a panel that cannot be seated or numbered. The error's `field` is the subject at fault."""
    subjects: set[int] = set()
    seats: dict[tuple[int, int], int] = {}
    for viewer in viewers:
        sitter = seats.setdefault((viewer.group, viewer.seat), viewer.subject)
        faults = {
            "is listed twice. Give each viewer a number of their own": viewer.subject in subjects,
            f"does not fit the subject number. Use 1 to {settings.files.last_subject}": not (
                1 <= viewer.subject <= settings.files.last_subject
            ),
            f"is in group {viewer.group}. Groups run from 1 to {limits.VIEWERS}": not (
                1 <= viewer.group <= limits.VIEWERS
            ),
            f"has seat {viewer.seat}. Seats run from 1 to {limits.SEATS}": not 1
            <= viewer.seat
            <= limits.SEATS,
            f"and subject {sitter} both have seat {viewer.seat} in group {viewer.group}. Move one of them": (
                sitter != viewer.subject
            ),
            f"is aged {viewer.age}. Correct it, or leave it empty": not 0 <= (viewer.age or 0) <= 120,
            f"is one too many: the limit is {limits.VIEWERS} viewers": len(subjects) >= limits.VIEWERS,
        }
        for fault, holds in faults.items():
            if holds:
                raise MidgreyError(f"Subject {viewer.subject} {fault}.", str(viewer.subject))
        subjects.add(viewer.subject)


def _months_before(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
