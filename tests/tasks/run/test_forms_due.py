"""Who is asked what, and who is left out, as a sitting is prepared."""

import pytest

from midgrey.errors import MidgreyError
from midgrey.record.answers import add_answer
from midgrey.record.file import writing
from midgrey.tasks.plan.planning import current_plan
from midgrey.tasks.run.forms_due import answers_given, forms_due
from midgrey.tasks.run.lineup import line_up
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.presence import Presence
from midgrey.tasks.run.status import study_status
from support.studies import make_study


@pytest.fixture
def study(tmp_path):
    forms = {"consent": "consent.txt", "after": [{"name": "remarks", "kind": "text", "text": "Remarks?"}]}
    made = make_study(tmp_path, sources=4, seats=2, design={"sessions": 2}, forms=forms)
    (tmp_path / "consent.txt").write_text("Our words.")
    return made


def due(study, can_answer, **presence):
    status = study_status(study)
    lineup = line_up(status, current_plan(study), status.group(1), Presence(**presence))
    return forms_due(study, lineup, answers_given(study), can_answer)


def test_a_fader_seat_is_told_to_the_operator_and_closing_questions_wait_for_the_last_session(study):
    forms, warnings = due(study, {1})
    assert (forms.consent_text, forms.consent, forms.after) == ("Our words.", {1}, {})
    assert warnings == ["There is no phone or screen at seat 2. Take consent on paper there."]


def test_one_who_declined_stays_out_until_named_for_a_make_up(study):
    with writing(study.folder) as record:
        add_answer(record, 2, "consent", "consent", "choice", "declined")
    sitting = prepare_sitting(study, Request(1, simulate=True, output="none"))
    assert sitting.seats == {1: 1}
    assert "Subject 2 declined to take part, and does not sit." in sitting.notices
    assert due(study, {2}, only=(2,))[0].consent == {2}
    with pytest.raises(MidgreyError, match="declined"):
        due(study, set(), only=(2,))
