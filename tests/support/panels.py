"""Simulated panels whose truth is known, as long tables of votes, and those tables as files."""

import numpy as np
import pandas as pd


def single_scores(sources=4, hrcs=3, labs=(6,), noise=5.0, seed=1):
    """Scores on 0 to 100, with a bias for each viewer. Subject 203 is the third viewer of lab 2."""
    rng = np.random.default_rng(seed)
    quality = 50 + rng.uniform(-12, 12, (sources, 1)) + np.linspace(-15, 15, hrcs)
    quality += rng.normal(0, 2, quality.shape)
    rows = []
    for lab, size in enumerate(labs, 1):
        for viewer in range(1, size + 1):
            votes = (quality + rng.normal(0, 3) + rng.normal(0, noise, quality.shape)).clip(0, 100).round(1)
            rows += [
                (f"{lab}{viewer:02}", str(lab), str(s + 1), str(h + 1), vote)
                for (s, h), vote in np.ndenumerate(votes)
            ]
    return pd.DataFrame(rows, columns=["subject", "lab", "source", "hrc", "score"])


def true_traces(sources=3, hrcs=3, samples=60, seed=1):
    """Sources × (the hidden reference, then the HRCs) × samples."""
    rng = np.random.default_rng(seed)
    time, shape = np.arange(samples), (sources, hrcs + 1, 1)
    waves = sum(np.sin(time / rng.uniform(2, 9, shape) + rng.uniform(0, 7, shape)) for _ in range(3))
    levels = np.array([78, *np.linspace(35, 65, hrcs)])[:, None]
    return levels + rng.uniform(-4, 4, shape) + 4 * waves


def traces(truth, delays, biases=None, noise=1.0, seed=2):
    """Viewer n + 1 follows `truth` delays[n] samples late."""
    rng = np.random.default_rng(seed)
    time = np.arange(truth.shape[-1])
    votes = np.stack([truth[..., (time - delay).clip(0, time[-1])] for delay in delays])
    votes += rng.normal(0, noise, votes.shape) + np.reshape(0 if biases is None else biases, (-1, 1, 1, 1))
    labels = [
        [str(n + 1) for n in range(len(delays))],
        [f"scene{n + 1}" for n in range(len(truth))],
        ["ref", *(f"hrc{n}" for n in range(1, truth.shape[1]))],
        time + 1,
    ]
    index = pd.MultiIndex.from_product(labels, names=["subject", "source", "hrc", "offset"])
    return pd.DataFrame({"score": votes.clip(0, 100).round(1).ravel()}, index).reset_index()


def model_lines(truth, lead=0, noise=1.0, seed=3):
    """RRNR-TV 4.1.3 lines of a model that sees source − processed, `lead` samples before the viewers do."""
    time = np.arange(truth.shape[-1])
    loss = (truth[:, :1] - truth)[..., (time + lead).clip(0, time[-1])]
    values = (loss + np.random.default_rng(seed).normal(0, noise, loss.shape)) / 100
    return "".join(
        f"RRNRTV625_scene{s + 1}_{f'hrc{h}' if h else 'ref'} {k + 1} {value:.5f} 7 0.5\n"
        for (s, h, k), value in np.ndenumerate(values)
    )


def write_rows(path, rows, delimiter="\t"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(delimiter.join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path
