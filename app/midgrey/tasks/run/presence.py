"""Who is in the room for one sitting, and in which seat."""

from collections.abc import Sequence
from dataclasses import dataclass

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.tasks.run.status import GroupStatus, Status, ViewerStatus
from midgrey.words import listed


@dataclass(frozen=True)
class Presence:
    """How today's seats differ from a group's enrolment."""

    absent: tuple[int, ...] = ()
    only: tuple[int, ...] = ()
    """For a make-up sitting: these subjects, and nobody else of the group."""
    seats: tuple[tuple[int, int], ...] = ()
    """Each subject who has another seat today, or is a guest from another group, with that seat."""

    @property
    def arguments(self) -> list[str]:
        """The same on a command line."""
        return [
            *(f"--absent={subject}" for subject in self.absent),
            *(f"--only={subject}" for subject in self.only),
            *(f"--seat={subject}={seat}" for subject, seat in self.seats),
        ]


AS_ENROLLED = Presence()


def seat_viewers(status: Status, group: GroupStatus, presence: Presence) -> dict[int, ViewerStatus]:
    """The viewer in each seat that is taken. Raises if they cannot all sit down."""
    members, moved = {subject: seat for seat, subject in group.seats.items()}, dict(presence.seats)
    for subject in (*presence.absent, *presence.only, *moved):
        theirs = status.viewer(subject).viewer.group
        if subject not in members and (subject in presence.absent or subject not in moved):
            fix = (
                "" if subject in presence.absent else f", or seat them as a guest with --seat {subject}=SEAT"
            )
            raise MidgreyError(
                f"Subject {subject} is in group {theirs}, not in group {group.group}. Check the number{fix}."
            )
    if both := set(presence.absent) & {*presence.only, *moved}:
        raise MidgreyError(f"Subject {min(both)} is named as absent and as present. Say which they are.")
    if twice := [subject for subject, seat in presence.seats if moved[subject] != seat]:
        raise MidgreyError(f"Subject {twice[0]} is given two seats. Give them one.")
    if presence.only and (extra := moved.keys() - set(presence.only)):
        raise MidgreyError(
            f"Subject {min(extra)} is given a seat, but the make-up is not for them. Add --only {min(extra)}."
        )
    seated: dict[int, ViewerStatus] = {}
    for subject, seat in (members | moved).items():
        if subject in presence.absent or (presence.only and subject not in presence.only):
            continue
        if not 1 <= seat <= limits.SEATS:
            raise MidgreyError(f"Subject {subject} is given seat {seat}. Seats run from 1 to {limits.SEATS}.")
        if seat in seated:
            raise MidgreyError(
                f"Subjects {seated[seat].viewer.subject} and {subject} would both have seat {seat}. Give one of "
                "them another seat, or name the one who is absent."
            )
        seated[seat] = status.viewer(subject)
    if not seated:
        raise MidgreyError(f"Group {group.group}: every viewer is absent, so there is nobody to play to.")
    return dict(sorted(seated.items()))


def subjects_named(subjects: Sequence[int]) -> str:
    """Viewers as a message names them, such as "subject 3" or "subjects 3 and 5"."""
    return f"subject{'s' if len(subjects) > 1 else ''} {listed(subjects, limits.SEATS)}"
