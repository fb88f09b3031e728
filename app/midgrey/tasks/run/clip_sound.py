"""The sound of one clip that is played outside a session."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from midgrey.errors import MidgreyError
from midgrey.room.settings import Room
from midgrey.sound.accompaniment import SILENCE, Accompaniment
from midgrey.sound.track_files import sound_files

if TYPE_CHECKING:  # a clip without sound loads none of it
    from midgrey.sound.tracks import Track


@contextmanager
def clip_sound(
    path: Path, room: Room, wanted: bool | None, warn: Callable[[str], None]
) -> Iterator[Accompaniment]:
    """The clip's sound, ready to play. With `wanted` None, whatever is in its way is only a warning."""
    sound = SILENCE
    with ExitStack() as stack:
        try:
            if wanted is not False and (track := _track(path)):
                sound = stack.enter_context(playing(track, room))
            elif wanted:
                raise MidgreyError(
                    f"{path}: it has no sound track. Put {path.with_suffix('.wav').name} beside it, or leave "
                    "--sound out."
                )
        except MidgreyError as error:
            if wanted:
                raise
            warn(f"The clip plays without its sound. {error}")
        yield sound


@contextmanager
def playing(track: "Track", room: Room) -> Iterator[Accompaniment]:
    """Open the room's sound card to play this track with whatever clip is shown."""
    from midgrey.sound.soundtrack import Soundtrack

    soundtrack = Soundtrack(room, [track], lambda _: track)
    try:
        soundtrack.start()
        yield soundtrack
    finally:
        soundtrack.stop()


def _track(path: Path) -> "Track | None":
    if not sound_files(path):
        return None
    from midgrey.sound.tracks import open_track

    return open_track(path)
