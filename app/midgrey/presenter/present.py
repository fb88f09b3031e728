"""A whole sitting, from the instructions to the closing page."""

from midgrey.display.base import Card
from midgrey.errors import MidgreyError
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
    in_flight = late = dropped = 0
    with RecordWriter(sitting.study.folder) as writer, steady_process() as signalled:
        for index, part in enumerate(sitting.parts):
            session = SessionPlayer(sitting, part, rig, writer, publisher, signalled, in_flight)
            for warning in (*sitting.warnings, *sitting.notices, *rig.warnings) if index == 0 else ():
                session.collector.event("warning", warning)
            stopped = _sit(session, sitting, part, _opening(sitting, index) if sitting.pages else [])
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


def _sit(session: SessionPlayer, sitting: Sitting, part: Part, pages: list[Card]) -> bool:
    """Play the sitting's pages and sessions, and return whether the operator stopped it."""
    try:
        for page in pages:
            session.page(page)
        session.play()
        if part is sitting.parts[-1]:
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
