"""Tables, workbooks, JSON and Python with seeded damage give votes or a message, and never a traceback."""

import json
import os
import random
import re

import pytest

from midgrey import api
from midgrey.errors import MidgreyError
from support.vote_shapes import CLIPS, PLAIN, VIEWERS, by_stimulus, by_viewer, by_vote, workbook

ROUNDS = int(os.environ.get("MIDGREY_FUZZ_ROUNDS", "40"))
DATA_SET = {
    "ref_videos": [{"content_id": 0, "content_name": "m", "path": "m.yuv"}],
    "dis_videos": [
        {"content_id": 0, "path": "m_a.yuv", "os": [1, 2]},
        {"content_id": 0, "path": "m.yuv", "os": {"1": [4, 5]}},
    ],
}
SAMPLES = {
    "bare.csv": by_stimulus("", "{votes}"),
    "wide.csv": by_stimulus(f"src,hrc,qp,{VIEWERS},MOS", "{src},{hrc},{h},{votes},{mos}"),
    "form.csv": by_viewer(f"Title\n,,m,,q,\nTimestamp,Age,{CLIPS}", "1:0{v},2{v},{votes}"),
    "counts.csv": by_stimulus("name,c1,c2,c3,c4,c5,MOS", "{name},{counts},{mos}"),
    "long.csv": by_vote("user,scene,file,context,vote,is_training", "{v},{src},{name},{h},{vote},0"),
    "pairs.csv": by_vote("observer,scene,cond1,cond2,selected", "{v},{src},{hrc},x,{h}"),
    "set.json": json.dumps(DATA_SET),
    "records.json": json.dumps([{"user": n, "clip": "a", "vote": n} for n in (1, 2)]),
    "set.py": "".join(f"{name} = {value!r}\n" for name, value in DATA_SET.items()),
}
PIECES = [
    "", ",", "\n", '"', "-1", "0", "1e308", "nan", "MOS", "subject", "hrc", "offset", "score", "Good", "²", "[]", "{}",
    "null", "None", "(", "9" * 30, "x", ",,,", "#", "True", "'a'", "training", "against", "\0",
]  # fmt: skip


def mutated(text, dice):
    parts = re.findall(r"\w+|\W", text)
    for _ in range(dice.randint(1, 4)):
        at = dice.randrange(min(len(parts), dice.choice([20, 9999])) or 1)
        parts[at : at + dice.choice([0, 1, 1, 1, 2, 9, 999])] = [dice.choice(PIECES)]
    return "".join(parts)


def survives(path, **options):
    try:
        votes = api.read_votes(path, **options)
    except MidgreyError as error:
        return bool(str(error))
    return bool(votes.score.notna().any())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_text(tmp_path, name):
    for seed in range(ROUNDS):
        (tmp_path / name).write_text(mutated(SAMPLES[name], random.Random(seed)), encoding="utf-8")
        assert survives(tmp_path / name, means=seed % 2 == 0), seed


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_damaged_workbooks(tmp_path, suffix):
    path = workbook(tmp_path / f"book{suffix}", one=PLAIN)
    sound = path.read_bytes()
    for seed in range(ROUNDS):
        dice, data = random.Random(seed), bytearray(sound)
        for _ in range(dice.randint(1, 6)):
            data[dice.randrange(len(data))] = dice.randrange(256)
        path.write_bytes(data)
        assert survives(path), seed


def test_python_that_would_swell_or_nest_without_end(tmp_path):
    swelling = "a0 = 'x'\n" + "".join(f"a{n + 1} = a{n} + a{n}\n" for n in range(200))
    for text in (swelling, "a = " + "[" * 5000, "a = " + "-" * 100_000 + "1"):
        (tmp_path / "set.py").write_text(text)
        with pytest.raises(MidgreyError):
            api.read_votes(tmp_path / "set.py")
