"""Simulated votes on a ladder of encodes, in which each codec's saving is known."""

import numpy as np
import pandas as pd


def ladder(codecs=("x264", "av1"), sources=3, rates=(500, 1000, 2000, 4000)) -> pd.DataFrame:
    """A table of clips."""
    return pd.DataFrame(
        [
            (f"scene{source}", f"{codec}_{rate}k", f"take{source}-{codec}-{rate}.mp4", codec, rate)
            for source in range(sources)
            for codec in codecs
            for rate in rates
        ],
        columns=["source", "hrc", "file", "codec", "bitrate"],
    )


def votes_on(clips, savings, viewers=24, noise=5.0, seed=1) -> pd.DataFrame:
    """Scores from 0 to 100, which level off as the bit rate rises."""
    rng = np.random.default_rng(seed)
    worth = clips.bitrate / (1 - clips.codec.map(savings).fillna(0))
    quality = 15 + 70 / (1 + (1200 + 200 * pd.factorize(clips.source)[0]) / worth)
    tables = [
        clips[["source", "hrc", "file"]].assign(
            subject=viewer + 1, score=quality + rng.normal(0, 3) + rng.normal(0, noise, len(clips))
        )
        for viewer in range(viewers)
    ]
    votes = pd.concat(tables, ignore_index=True)
    return votes.assign(score=votes.score.clip(0, 100))
