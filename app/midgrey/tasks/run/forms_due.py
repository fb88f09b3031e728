"""Who in a sitting has a form still to answer, and who has declined to take part."""

from collections.abc import Collection
from dataclasses import replace

from midgrey.errors import MidgreyError
from midgrey.presenter.sitting import FormsDue
from midgrey.record.answers import answers
from midgrey.record.file import reading
from midgrey.study import toml_files
from midgrey.study.folder import Study
from midgrey.study.forms import AGREED, CONSENT, DECLINED
from midgrey.tasks.run.lineup import Lineup
from midgrey.tasks.run.presence import Presence
from midgrey.tasks.run.status import GroupStatus
from midgrey.words import listed

Given = dict[tuple[int, str, str], str | None]
"""The latest answer of each subject, form and question."""


def answers_given(study: Study) -> Given:
    """What the viewers have answered so far."""
    with reading(study.folder) as record:
        return {(each.subject, each.form, each.question): each.text for each in answers(record)}


def without_decliners(presence: Presence, group: GroupStatus, given: Given) -> tuple[Presence, list[str]]:
    """Count those who declined as absent, with a notice for each. One who is named for a make-up is asked again."""
    members = set(group.seats.values())
    expected = set() if presence.only else {*members, *dict(presence.seats)} - set(presence.absent)
    declined = {each for each in expected if given.get((each, CONSENT, CONSENT)) == DECLINED}
    if declined and declined == expected:
        raise MidgreyError(
            f"Group {group.group}: every viewer has declined to take part. One who has changed their mind is "
            "asked again in a make-up sitting of their own."
        )
    absent = (*presence.absent, *sorted(declined & members))
    seats = tuple(each for each in presence.seats if each[0] not in declined)
    notices = [f"Subject {each} declined to take part, and does not sit." for each in sorted(declined)]
    return replace(presence, absent=absent, seats=seats), notices


def forms_due(
    study: Study, lineup: Lineup, given: Given, can_answer: Collection[int]
) -> tuple[FormsDue, list[str]]:
    """What to ask the seats that have a phone or a screen, and warnings about those that have neither."""
    forms, due = study.settings.forms, FormsDue(_consent_text(study))
    on_paper: dict[str, list[int]] = {}
    for seat, each in lineup.viewers.items():
        subject = each.viewer.subject
        others = [other for other in each.course.sessions if other.session != lineup.session]
        is_last = all(other.complete for other in others)
        consent = given.get((subject, CONSENT, CONSENT))
        lacks_consent = consent == DECLINED or bool(forms.consent and consent != AGREED)
        before = tuple(q for q in forms.before if (subject, "before", q.name) not in given)
        after = tuple(q for q in forms.after if is_last and (subject, "after", q.name) not in given)
        if consent == DECLINED and not (forms.consent and seat in can_answer):
            raise MidgreyError(
                f"Subject {subject} declined to take part. To be asked again they need the consent page, and a "
                "seat with a phone or a screen."
            )
        if seat in can_answer:
            due.consent.update([seat] if lacks_consent else [])
            due.before.update({seat: before} if before else {})
            due.after.update({seat: after} if after else {})
            continue
        for what, is_due in (
            ("consent", lacks_consent and each.course.is_new),
            ("the opening questionnaire", before and each.course.is_new),
            ("the closing questionnaire", after),
        ):
            if is_due:
                on_paper.setdefault(what, []).append(seat)
    return due, [
        f"There is no phone or screen at seat{'s' * (len(seats) > 1)} {listed(seats, len(seats))}. "
        f"Take {what} on paper there."
        for what, seats in on_paper.items()
    ]


def _consent_text(study: Study) -> str:
    if not (name := study.settings.forms.consent):
        return ""
    path = study.folder / name.replace("\\", "/")
    if not (text := toml_files.read_text(path).strip()):
        raise MidgreyError(
            f"{path}: the consent page is empty. Write what viewers agree to.", "forms.consent"
        )
    return text
