"""A whole sitting, from the instructions to the closing page."""

from contextlib import suppress
from dataclasses import replace

from midgrey.display.base import Card
from midgrey.errors import MidgreyError
from midgrey.presenter.form_filling import FormFilling
from midgrey.presenter.prompting import Prompting
from midgrey.presenter.realtime import steady_process
from midgrey.presenter.record_writer import RecordWriter
from midgrey.presenter.rig import Rig
from midgrey.presenter.session import SessionPlayer, Stopped
from midgrey.presenter.sitting import Outcome, Part, Sitting
from midgrey.presenter.watch import StatePublisher
from midgrey.study.languages import languages

_CLOSING_SECONDS = {True: 8.0, False: 1.0}
"""By whether there are viewers to read pages."""


def present(sitting: Sitting, rig: Rig, publisher: StatePublisher) -> Outcome:
    """Play a sitting from its instructions to its closing page, and return how it ended.

    The caller holds the study's lock.
    """
    late = dropped = 0
    with RecordWriter(sitting.study.folder) as writer, steady_process() as signalled:
        prompting = Prompting(sitting, rig, publisher, signalled)
        if not _admit(prompting, writer):
            publisher.state = replace(publisher.state, stage="stopped", alarms=prompting.notes)
            return Outcome("stopped", sitting.parts[0].session, 0, 0, tuple(prompting.notes))
        sitting, in_flight = prompting.sitting, prompting.in_flight
        rig.warnings += prompting.notes
        for index, part in enumerate(sitting.parts):
            session = SessionPlayer(sitting, part, rig, writer, publisher, signalled, in_flight)
            for warning in (*sitting.warnings, *sitting.notices, *rig.warnings) if index == 0 else ():
                session.collector.event("warning", warning)
            pages = _opening(sitting, index) if sitting.pages else []
            stopped = _sit(session, part, pages, prompting, writer)
            playout = session.playout
            in_flight, late, dropped = playout.in_flight, late + playout.late, dropped + playout.dropped
            if stopped:
                break
    outcome = Outcome(
        "stopped" if stopped else "finished",
        part.session,
        late,
        dropped,
        tuple(session.alarms),
        tuple(playout.flagged),
    )
    publisher.update(outcome.stage)
    return outcome


def _admit(prompting: Prompting, writer: RecordWriter) -> bool:
    """Ask the opening forms, and unseat whoever has not consented. Returns whether the sitting goes ahead.

    This comes before the run is stored, so such a viewer is in no run and can have no vote.
    """
    sitting = prompting.sitting
    try:
        left_out = FormFilling(prompting, writer).before()
    except Stopped:
        return False
    finally:
        prompting.end("preparing")
    for seat, reason in left_out.items():
        prompting.notes.append(f"Seat {seat} (subject {sitting.seats[seat]}) {reason}, and does not sit.")
        for slider in prompting.rig.sliders:
            slider.unseat(seat)
    prompting.sitting = replace(
        sitting,
        seats={seat: subject for seat, subject in sitting.seats.items() if seat not in left_out},
        screens={seat: screen for seat, screen in sitting.screens.items() if seat not in left_out},
    )
    return bool(prompting.sitting.seats)


def _ask_closing_questions(session: SessionPlayer, prompting: Prompting, writer: RecordWriter) -> None:
    """A stop here ends only the questions, since every vote is in."""
    if prompting.sitting.forms.after:
        prompting.in_flight = session.playout.in_flight
        with suppress(Stopped):
            FormFilling(prompting, writer).after()
        prompting.end("playing")
        session.playout.take_over(prompting.in_flight)


def _sit(
    session: SessionPlayer, part: Part, pages: list[Card], prompting: Prompting, writer: RecordWriter
) -> bool:
    """Play the sitting's pages and sessions, and return whether the operator stopped it."""
    sitting = prompting.sitting
    try:
        for page in pages:
            session.page(page)
        session.play()
        if part is sitting.parts[-1]:
            _ask_closing_questions(session, prompting, writer)
            session.page(Card(heading=part.closing), _CLOSING_SECONDS[sitting.pages])
        else:
            session.hand_over()
    except Stopped:
        return True
    except MidgreyError as error:
        session.collector.event("fault", str(error))
        raise
    return False


def _opening(sitting: Sitting, index: int) -> list[Card]:
    settings = sitting.study.settings
    words = languages()[settings.language]
    footer = words.begin if sitting.screens and len(sitting.seats) == 1 else words.wait
    has_sliders = (
        sitting.seats.keys() - sitting.screens.keys() - {*sitting.room.paper, *sitting.room.phone_seats}
    )
    requests = [words.move_sliders] if has_sliders else []
    if sitting.study.method.continuous:
        requests = [words.mouse, words.centre_slider] if sitting.screens else [words.centre_slider]
    before = sitting.parts[index - 1].closing if index else ""
    start = Card(
        heading=sitting.parts[index].title, body="\n".join(filter(None, (before, *requests))), footer=footer
    )
    if index == 0 and sitting.instructions:
        return [Card(heading=words.welcome, body=sitting.instructions, footer=footer), start]
    return [start]
