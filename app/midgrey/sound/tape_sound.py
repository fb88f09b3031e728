"""The clips' sound of a whole session, as one track for its tape."""

from collections import Counter, deque

import numpy as np

from midgrey.sound.samples import Samples
from midgrey.sound.study_tracks import StudyTracks
from midgrey.sound.voice import Voice
from midgrey.study.timeline import Timeline


class TapeSound:
    """A session's sound, with the fades and the silent greys that it has when Midgrey plays it."""

    def __init__(self, timeline: Timeline, tracks: StudyTracks) -> None:
        self.rate = Counter(each.rate for each in tracks.tracks.values()).most_common(1)[0][0]
        self.channels = max(2, *(each.channels for each in tracks.tracks.values()))
        self._voices: deque[tuple[int, int, Voice]] = deque()
        """Each with the session's sample at which it begins, and its track's."""
        frame, rate = 0, timeline[0].rate
        for segment in (segment for each in timeline for segment in each.segments):
            if segment.clips:
                track = tracks.track_of(segment).at_rate(self.rate)
                voice = Voice.of_frames(track, segment.start, segment.frames, rate)
                self._voices.append((round(frame * self.rate / rate), voice.opening, voice))
            frame += segment.frames

    def samples(self, first: int, beyond: int) -> Samples:
        """These samples, counted from the session's first frame. Ask for each stretch once, in order."""
        block = np.zeros((beyond - first, self.channels), np.float32)
        while self._voices and self._voices[0][2].is_past():
            self._voices.popleft()
        for start, opening, voice in self._voices:
            if start >= beyond:
                break
            if (samples := voice.render(len(block), opening + first - start)) is not None:
                block[:, : max(2, samples.shape[1])] += samples
        return block
