"""Which of a sound card's outputs feeds which loudspeaker, and at what rate."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import count, islice

from midgrey.errors import MidgreyError
from midgrey.room.settings import SoundSettings
from midgrey.sound.cards import SoundDevice, find_device, portaudio
from midgrey.sound.samples import Samples
from midgrey.sound.tracks import Track

_ALSA_ORDER = (0, 1, 4, 5, 2, 3)
"""ALSA puts the surround pair before the centre and the LFE. Files and other systems put it after."""


@dataclass(frozen=True)
class Speakers:
    """How a sound card is opened for some tracks. `outputs` counts from 0, in the order of `cards.SPEAKERS`."""

    device: SoundDevice
    rate: int
    outputs: tuple[int, ...]

    @property
    def channels(self) -> int:
        """How many to open. Systems spread an odd one over two."""
        needed = max(self.outputs) + 1
        return self.device.channels_to_open(needed + needed % 2)

    def add(self, block: Samples, samples: Samples) -> None:
        """Add a track's samples to a block for the card. Mono goes to the left and the right alike."""
        block[:, list(self.outputs[: max(2, samples.shape[1])])] += samples


def speakers_for(settings: SoundSettings, tracks: Collection[Track]) -> Speakers:
    """The room's output, at the commonest of the tracks' rates that it takes. Nothing is mixed down."""
    widest = max(tracks, key=lambda each: each.channels)
    needed, device = max(2, widest.channels), find_device(settings.output, "output")
    if settings.speakers and len(settings.speakers) < needed:
        raise MidgreyError(
            f"{widest.file}: its sound is 5.1, and the room names only two loudspeakers. Name all six under "
            "Room, Sound, or mix the clips down to stereo.",
            "sound.speakers",
        )
    outputs = [each - 1 for each in settings.speakers[:needed]]
    if not outputs:
        # Sound on the output of a carrier or of time code would be read as votes.
        taken = (settings.timecode_channel, settings.carrier_channel)
        outputs = list(islice((index for index in count() if index + 1 not in taken), needed))
        if needed == len(_ALSA_ORDER) and device.host == "ALSA":
            outputs = [outputs[index] for index in _ALSA_ORDER]
    if max(outputs) >= device.channels:
        try:
            device = find_device(settings.output, "output", max(outputs) + 1)
        except MidgreyError as error:
            raise MidgreyError(
                f"{device.name}: it has {device.channels} outputs, and the sound of {widest.file.name} needs "
                f"{max(outputs) + 1}, counting any for time code and the carrier. Choose a card with more.",
                "sound.output",
            ) from error
    rates = [rate for rate, _ in Counter(each.rate for each in tracks).most_common()]
    choices = (Speakers(device, rate, tuple(outputs)) for rate in rates)
    return next(filter(_is_taken, choices), Speakers(device, device.sample_rate, tuple(outputs)))


def _is_taken(speakers: Speakers) -> bool:
    try:
        portaudio().check_output_settings(
            speakers.device.index, speakers.channels, "int32", samplerate=speakers.rate
        )
    except portaudio().PortAudioError:
        return False
    return True
