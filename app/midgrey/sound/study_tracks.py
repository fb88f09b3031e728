"""The sound of a study's clips: whose track a segment plays, at what level, and what is wrong with any."""

import math
from dataclasses import replace

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.sound.decoding import LAYOUTS, SILENT
from midgrey.sound.track_files import may_hold_sound
from midgrey.sound.tracks import Track, open_track
from midgrey.study.folder import Study
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import Clips, Segment
from midgrey.video.reading import open_clip

_LOUDNESS_LU = 1.0
_SHORT_SECONDS = 0.05
_LONG_SECONDS = 0.15
"""An encoder fills up its last block, and may not declare its priming."""
_FAULTS_LISTED = 8


class StudyTracks:
    """The tracks of some of a study's clips.

    Each is found by the study's own file, so the clips may be conformed, halved or decoded ahead.
    """

    def __init__(self, study: Study, clips: Clips, progress: Progress = silent) -> None:
        self._study, self._clips = study, clips
        self._pairs = {clip.path: pair for pair, clip in clips.items()}
        self.tracks: dict[Pair, Track] = {}
        self.faults: list[str] = []
        """Why a clip cannot be played with its sound."""
        for index, pair in enumerate(clips):
            progress("Decoding the clips' sound", index / len(clips))
            try:
                self.tracks[pair] = self._levelled(self._open(pair))
            except MidgreyError as error:
                self.faults.append(str(error))

    def require_all(self) -> None:
        """Raise one error that lists the faults, if there are any."""
        if self.faults:
            more = len(self.faults) - _FAULTS_LISTED
            ending = [f"{more} more clips have faults in their sound."] if more > 0 else []
            raise MidgreyError("\n".join(self.faults[:_FAULTS_LISTED] + ending))

    def track_of(self, segment: Segment) -> Track:
        """The track that is heard while a segment's clip, or its two clips, are shown."""
        side = 0 if self._study.settings.material.sound_side == "left" else -1
        return self.tracks[self._pairs[segment.clips[side].path]]

    def warnings(self) -> list[str]:
        """Tracks of the wrong length, silent ones, and those that their level would tell from their source."""
        found = (
            (self._wrong_length(pair, track), self._wrong_level(pair, track))
            for pair, track in self.tracks.items()
        )
        return [warning for both in found for warning in both if warning]

    def summary(self) -> str:
        """The kinds of track and their loudness, in a sentence."""
        kinds = sorted({f"{LAYOUTS[each.channels]} at {each.rate} Hz" for each in self.tracks.values()})
        levels = [each.loudness for each in self.tracks.values()]
        return (
            f"All {len(self.tracks)} clips have sound: {', '.join(kinds)}, from {min(levels):.1f} to "
            f"{max(levels):.1f} LUFS."
        )

    def _open(self, pair: Pair) -> Track:
        path = self._study.clip_path(*pair)
        if track := open_track(path):
            return track
        fix = "Make it again with its sound, or put" if may_hold_sound(path) else "Put"
        raise MidgreyError(
            f"{path}: it has no sound track, and the study plays sound. {fix} {path.with_suffix('.wav').name} "
            "beside it."
        )

    def _levelled(self, track: Track) -> Track:
        target = self._study.settings.material.loudness
        if target is None or track.loudness <= SILENT:
            return track
        gain = 10 ** ((target - track.loudness) / 20)
        if gain > 1 and gain * track.peak > 1:
            most = min(target, track.loudness - 20 * math.log10(min(track.peak, 1)))
            raise MidgreyError(
                f"{track.file}: its peaks would clip at {target:g} LUFS. Lower the study's loudness to "
                f"{math.floor(most)}."
            )
        return replace(track, gain=gain, loudness=target)

    def _wrong_length(self, pair: Pair, track: Track) -> str:
        clip, material = self._clips[pair], self._study.settings.material
        if "length" in material.conform:  # the picture may have been cut or held, and its sound goes with it
            clip = open_clip(self._study.clip_path(*pair), material.hint, self._study.settings.timing.still)
        seconds = float(clip.length / clip.format.rate)
        if -_SHORT_SECONDS <= track.end - seconds <= _LONG_SECONDS:
            return ""
        outcome = "the end is silent" if track.end < seconds else "the rest is left out"
        return (
            f"{track.file}: its sound lasts {track.end:.2f} s and its picture {seconds:.2f} s, so {outcome}. "
            "Check that they belong together, and cut them alike."
        )

    def _wrong_level(self, pair: Pair, track: Track) -> str:
        if not track.peak:
            return f"{track.file}: its sound is silent throughout. Check how it was made."
        if pair[1] == REFERENCE or self._study.settings.material.loudness is not None:
            return ""
        try:  # a source that is not shown is still the yardstick
            source = self.tracks.get((pair[0], REFERENCE)) or self._open((pair[0], REFERENCE))
        except MidgreyError:
            return ""
        if abs(difference := track.loudness - source.loudness) <= _LOUDNESS_LU:
            return ""
        return (
            f"{track.file}: it is {abs(difference):.1f} LU {'louder' if difference > 0 else 'softer'} than its "
            f"source {source.file.name} ({track.loudness:.1f} against {source.loudness:.1f} LUFS). Viewers "
            "could tell them apart by that: make it again, or give the study a loudness to play every clip at."
        )
