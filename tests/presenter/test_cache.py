import numpy as np

from midgrey.presenter import cache
from midgrey.video.reading import open_clip
from support.footage import real_clip


def test_a_slow_clip_is_decoded_ahead_once_with_progress(monkeypatch):
    clip, steps = open_clip(real_clip("carphone_pristine.mp4")), []
    monkeypatch.setattr(cache, "HEADROOM", 0)
    assert cache.playable(clip, lambda *step: steps.append(step)) is clip
    monkeypatch.setattr(cache, "HEADROOM", 1e9)
    for _ in range(2):
        cached = cache.playable(clip, lambda *step: steps.append(step))
    assert len(steps) == clip.length == cached.length
    assert cached.path != clip.path
    for ours, theirs in zip(cached.frames(), clip.frames(), strict=True):
        assert all(map(np.array_equal, ours, theirs))
