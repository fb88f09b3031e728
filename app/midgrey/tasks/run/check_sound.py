"""The part of `midgrey check` for a study whose clips play with their sound."""

from collections.abc import Iterator

from midgrey.progress import Progress
from midgrey.room.settings import Room
from midgrey.study.folder import Study
from midgrey.study.timeline import Clips
from midgrey.tasks.run.finding import Finding


def check_sound(study: Study, room: Room, clips: Clips, progress: Progress) -> Iterator[Finding]:
    """Check each clip's track, and open the room's sound card as a session would. Nothing is heard."""
    if not (study.settings.material.sound and clips):
        return
    from midgrey.sound.soundtrack import Soundtrack
    from midgrey.sound.study_tracks import StudyTracks

    tracks = StudyTracks(study, clips, progress)
    findings = [Finding("Sound", "failed", fault) for fault in tracks.faults]
    findings += [Finding("Sound", "warning", warning) for warning in tracks.warnings()]
    yield from findings or [Finding("Sound", "ok", tracks.summary())]
    if not tracks.tracks:
        return
    soundtrack = Soundtrack(room, tracks.tracks.values(), tracks.track_of)
    try:
        soundtrack.start()
    finally:
        soundtrack.stop()
    card = soundtrack.describe()
    detail = (
        f"{card['device']}, at {card['sample_rate']} Hz, with {card['card_latency_ms']:.0f} ms of latency."
    )
    if others := " and ".join(map(str, card["resampled_from"])):
        yield Finding("Sound card", "warning", f"{detail} Tracks at {others} Hz are resampled.")
    else:
        yield Finding("Sound card", "ok", detail)
