"""Putting viewers on a study's list, and taking them off."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.erasure import erased_subjects
from midgrey.record.file import Record, is_locked, reading, writing
from midgrey.study.folder import Study
from midgrey.study.viewers import Viewer, check_panel


def enrolled(study: Study) -> list[Viewer]:
    """The viewers on a study's list."""
    with reading(study.folder) as record:
        return read.viewers(record)


def enroll(study: Study, viewers: Sequence[Viewer], remove: Iterable[int] = ()) -> list[Viewer]:
    """Add viewers, correct those already listed, and take the subjects in `remove` off: all of it or none.

    Returns the viewers as stored. An error's `field` is the subject at fault.
    """
    check_panel(viewers, study.settings)
    running = is_locked(study.folder)
    with writing(study.folder) as record:
        before, settled = {each.subject: each for each in read.viewers(record)}, _settled(record, running)
        dated = [
            replace(v, enrolled=v.enrolled or before.get(v.subject, v).enrolled or date.today())
            for v in viewers
        ]
        gone = set(remove) - {each.subject for each in dated}
        after = {subject: each for subject, each in before.items() if subject not in gone}
        after |= {each.subject: each for each in dated}
        if erased := erased_subjects(record) & set(after):
            raise MidgreyError(
                f"Subject {min(erased)} has withdrawn, and was erased. Take that row out, or give a new viewer a "
                "new number.",
                str(min(erased)),
            )
        if strangers := gone - set(before):
            raise MidgreyError(
                f"Subject {min(strangers)} is not enrolled. Check the number.", str(min(strangers))
            )
        for subject in settled & set(before):
            old, new = before[subject], after.get(subject)
            if new is None or (new.group, new.seat) != (old.group, old.seat):
                raise MidgreyError(
                    f"Subject {subject} has sat in group {old.group}, seat {old.seat}, and must stay there, since "
                    "the votes depend on it. Give a different viewer a new number.",
                    str(subject),
                )
        check_panel(after.values(), study.settings)
        for subject in gone:
            write.remove_viewer(record, subject)
        for viewer in dated:
            if viewer != before.get(viewer.subject):
                write.add_viewer(record, viewer)
    return dated


def enroll_new(study: Study, viewer: Viewer) -> None:
    """Add one viewer. A number that is taken is refused, where `enroll` would take it for a correction."""
    if any(each.subject == viewer.subject for each in enrolled(study)):
        raise MidgreyError(f"Subject {viewer.subject} is enrolled already. Use a new number.", "subject")
    enroll(study, [viewer])


def _settled(record: Record, running: bool) -> set[int]:
    """The subjects who have voted or seen a trial through, or who are sitting right now."""
    runs, voted = read.runs(record), read.voted_showings(record)
    used = {showing.run for showing in read.showings(record) if showing.completed or showing.id in voted}
    return {
        subject
        for run in runs
        if run.id in used or (running and run is runs[-1])
        for subject in run.seats.values()
    }
