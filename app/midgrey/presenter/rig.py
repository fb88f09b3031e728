"""Opening a room's devices for a sitting."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import Any

from midgrey.devices.base import Slider
from midgrey.devices.kinds import open_sliders
from midgrey.devices.simulated import SimulatedPanel
from midgrey.display.base import Display, Surround
from midgrey.display.outputs import kind_of, open_display
from midgrey.errors import MidgreyError
from midgrey.presenter.live import Command
from midgrey.presenter.sitting import Sitting
from midgrey.sound.accompaniment import SILENCE, Accompaniment
from midgrey.study.encodes import encodes_of
from midgrey.study.followers import Follower
from midgrey.study.logs import SliderLog
from midgrey.study.prompts import Prompter
from midgrey.study.timeline import formats_in

Commands = deque[tuple[Command, int | None]]


@dataclass
class Rig:
    """The open devices of a sitting: the display, the sliders and the sound."""

    display: Display
    sliders: list[Slider]
    others: list[Follower] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    commands: Commands = field(default_factory=deque)
    """From the keys, and from any thread."""
    pump: Callable[[], None] = lambda: None
    """Serves the windows, once a frame."""
    log: SliderLog = field(default_factory=SliderLog)
    prompters: dict[int, Prompter] = field(default_factory=dict)
    """For each seat that has a phone or a screen."""
    sound: Accompaniment = field(init=False)
    """The clips' sound, which is one of `others`, or else silence."""

    def __post_init__(self) -> None:
        self.sound = next((each for each in self.others if isinstance(each, Accompaniment)), SILENCE)

    @property
    def followers(self) -> list[Follower]:
        return [*self.others, *self.sliders]

    def require_working(self) -> None:
        """Raise if a device has failed that the session cannot do without."""
        for follower in self.followers:
            if failure := follower.failure():
                raise MidgreyError(f"{failure} Then resume the session.")

    def describe(self) -> dict[str, Any]:
        return {
            "display": self.display.describe(),
            "sliders": [slider.describe() for slider in self.sliders],
            "sound": [other.describe() for other in self.others],
        }


@contextmanager
def open_rig(sitting: Sitting) -> Iterator[Rig]:
    """Open the room's devices for a sitting.

    Sliders and sound come first, so that their faults show before a window covers the screen.
    """
    room, settings = sitting.room, sitting.study.settings
    timeline = [trial_timeline for part in sitting.parts for trial_timeline in part.to_play]
    others: list[Follower] = []
    if sitting.simulated:
        sliders: list[Slider] = [
            SimulatedPanel(sitting.seats, sitting.study.method, encodes_of(sitting.study.clip_table))
        ]
    else:
        others, sliders = _sound(sitting), [*open_sliders(room, sitting.study.folder), *_phones(sitting)]
    with ExitStack() as stack:
        for follower in (*others, *sliders):
            stack.callback(follower.stop)
            follower.start()
        windows = kind_of(room.display) == "screen" or bool(sitting.screens)
        if windows:
            from midgrey.display.desktop import application

            application(windows=True)
        surround = Surround(settings.picture.grey, settings.picture.border)
        display = stack.enter_context(closing(open_display(room.display, surround)))
        rig = Rig(display, sliders, others, display.prepare(formats_in(timeline)))
        if windows:
            from midgrey.presenter.windows import Windows

            alone, formats = len(sitting.seats) == 1, formats_in(timeline)
            shown = Windows(settings, room, sitting.screens, alone, display, formats, rig.commands.append)
            stack.callback(shown.close)
            rig.sliders += shown.scales
            rig.warnings += shown.warnings
            rig.pump = shown.pump
            rig.prompters |= shown.prompters
        for slider in sliders:
            rig.prompters |= slider.prompters()
        yield rig


def _phones(sitting: Sitting) -> list[Slider]:
    if not sitting.room.phone_seats:
        return []
    from midgrey.devices.phone.sliders import PhoneSliders

    study, tables = sitting.study, (each for each in sitting.room.sliders if each.kind == "phone")
    return [PhoneSliders(each, study.settings.language, study.method, sitting.seats) for each in tables]


def _sound(sitting: Sitting) -> list[Follower]:
    sound, followers = sitting.room.sound, list[Follower]()
    soundtrack = None
    if tracks := sitting.tracks:
        from midgrey.sound.soundtrack import Soundtrack

        followers.append(soundtrack := Soundtrack(sitting.room, tracks.tracks.values(), tracks.track_of))
    if sound.timecode_channel or sound.carrier_channel:
        from midgrey.tape.sound_out import SoundOut

        timelines = [part.whole for part in sitting.parts]
        followers.append(SoundOut(sound, timelines[0][0].rate, timelines=timelines))
    if sound.announce:
        from midgrey.sound.announcer import Announcer

        timeline = [trial_timeline for part in sitting.parts for trial_timeline in part.whole]
        quiet_until = soundtrack.quiet_until if soundtrack else None
        followers.append(Announcer(sound, sitting.study.settings.language, timeline, quiet_until))
    return followers
