"""Screening a viewer's acuity on the picture's screen, and putting the result in the enrolment."""

import random
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from midgrey.devices.phone.sliders import PhoneSliders
from midgrey.display.base import Surround
from midgrey.display.desktop import screen_named
from midgrey.display.outputs import kind_of
from midgrey.display.rings import RingField
from midgrey.display.screen import ScreenDisplay
from midgrey.errors import MidgreyError
from midgrey.presenter.acuity import RingTest
from midgrey.record.file import locked
from midgrey.room.settings import DisplaySettings, Room
from midgrey.study.acuity import Staircase, Viewing
from midgrey.study.folder import Study
from midgrey.study.languages import languages
from midgrey.study.prompts import Prompt, Prompter
from midgrey.study.viewers import Viewer
from midgrey.tasks.room.phones import phone_tables
from midgrey.tasks.viewers.enrolling import enroll, enrolled

SCREENING_AID = "This is a screening aid, not an eye examination."
_MOST_UNSQUARE = 0.05
_CM_AN_INCH = 2.54


def screen_acuity(
    study: Study,
    subject: int,
    room: Room,
    distance_cm: float,
    width_cm: float | None,
    say: Callable[[str], None],
) -> None:
    """Test an enrolled viewer, store the result, and `say` what was found.

    `width_cm` is the screen's lit width, where its own word is not to be taken.
    """
    viewer, settings = _viewer(study, subject), study.settings
    if kind_of(room.display) != "screen":
        raise MidgreyError(
            f"The acuity test needs a desktop screen, and the picture goes to {room.display.output}. Choose a "
            "screen as the output, or test with a chart and type the result in."
        )
    screen = screen_named(room.display.output)
    size = screen.size() * screen.devicePixelRatio()
    pixel_cm = _pixel_cm(room.display) if width_cm is None else width_cm / size.width()
    if not (0 < distance_cm < 10_000 and 0 < pixel_cm < 10):
        raise MidgreyError("The distance or the screen's width cannot be right. Give both in centimetres.")
    viewing, field = Viewing(distance_cm, pixel_cm), RingField(room.display, size.width(), size.height())
    ladder = viewing.ladder(settings.viewers.acuity, field.largest_ring)
    staircase = Staircase(ladder, random.Random())
    say(f"Testing from {distance_cm:g} cm, on a screen taken to be {pixel_cm * size.width():.1f} cm wide.")
    with ExitStack() as stack:
        stack.enter_context(locked(study.folder))  # no session may take the screen meanwhile
        phone = _phone(stack, room, viewer.seat, settings.language, say)
        display = ScreenDisplay(room.display, Surround(settings.picture.grey), timed=False)
        stack.callback(display.close)
        display.prepare([])
        test = RingTest(display, field, languages()[settings.language].acuity, phone)
        test.sit(staircase, viewing)
        # The row is read again, since it may have been corrected during the test.
        enroll(study, [replace(_viewer(study, viewer.subject), acuity=staircase.best_passed or False)])
        say(_finding(subject, staircase.best_passed, ladder, settings.viewers.acuity))
        test.thank()


def _viewer(study: Study, subject: int) -> Viewer:
    for viewer in enrolled(study):
        if viewer.subject == subject:
            return viewer
    raise MidgreyError(f"Subject {subject} is not enrolled. Check the number, or enrol the viewer first.")


def _phone(
    stack: ExitStack, room: Room, seat: int, language: str, say: Callable[[str], None]
) -> Prompter | None:
    """The seat's phone, served until `stack` closes. None if it has none, or the network is not there."""
    table = next((each for each in phone_tables(room) if seat in each.seats), None)
    if table is None:
        return None
    phones = PhoneSliders(table, language, seated=[seat])
    stack.callback(phones.stop)
    prompter = phones.prompters()[seat]
    prompter.ask(Prompt(languages()[language].phone["watch"], ()))  # or it would begin with a slider
    try:
        phones.start()
    except MidgreyError as error:
        say(f"Only the arrow keys can answer. {error}")
        return None
    say(f"The phone of seat {seat} can answer, and so can the arrow keys.")
    return prompter


def _pixel_cm(settings: DisplaySettings) -> float:
    screen = screen_named(settings.output)
    if settings.scale_dpi and (not settings.votes or screen_named(settings.votes) is screen):
        return _CM_AN_INCH / settings.scale_dpi
    pixels, millimetres = screen.size() * screen.devicePixelRatio(), screen.physicalSize()
    across, down = millimetres.width() / pixels.width(), millimetres.height() / pixels.height()
    if min(across, down) <= 0 or abs(across / down - 1) > _MOST_UNSQUARE:
        raise MidgreyError(
            f"The screen says that it is {millimetres.width():.0f} by {millimetres.height():.0f} mm, which does not "
            "suit its pixels. Measure the screen's width, and give that."
        )
    return across / 10


def _finding(subject: int, acuity: float | None, ladder: list[float], needed: float) -> str:
    if acuity is None:
        found = f"did not read the largest ring, of acuity {ladder[0]:.2f}"
    else:
        found = f"has an acuity of {acuity:.2f} (20/{20 / acuity:.0f})"
        found += " or better: no smaller ring was tried" if acuity == ladder[-1] else ""
    verdict = "That meets" if acuity and acuity >= needed else "That is BELOW"
    return f"Subject {subject} {found}. {verdict} the study's {needed:.2f}, and is stored. {SCREENING_AID}"
