"""A study lives through what goes wrong in a lab, and its export equals the votes that its viewers cast."""

import shutil
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import pytest

from midgrey.cli.main import app
from midgrey.devices.base import Slider
from midgrey.display.base import Picture
from midgrey.display.nowhere import NoDisplay
from midgrey.errors import MidgreyError
from midgrey.presenter.rig import Rig
from midgrey.study.logs import Reading
from support import witness
from support.commands import midgrey
from support.studies import make_study, read_csv, read_dat

FADERS = '[[sliders]]\nkind = "serial"\ndevice = "box"\nchannels = ["1A", "2A"]\n'


class Room(NoDisplay, Slider):
    """A screen and the people before it, who know each clip only by its bar code. They note their own votes."""

    def __init__(self, people, cast):
        super().__init__()
        self.people, self.cast, self.clip, self.readings = people, cast, None, []

    def show(self, content, rate):
        super().show(content, rate)
        if not isinstance(content, Picture):
            self.clip = None
            return
        luma = content.frame[0]
        left = luma.shape[1] // 2 - witness.CELL * witness.BITS // 2
        cells = luma[len(luma) // 2, left :: witness.CELL][: witness.BITS]
        clip, _ = witness.decode(int.from_bytes(np.packbits(cells > 128).tobytes(), "big"))
        for seat, person in self.people.items() if clip != self.clip else ():
            score = self.cast[person, str(clip // 16), str(clip % 16)] = (7 * person + 3 * clip) % 101
            self.readings.append(Reading(self.now() + 0.05, seat, "A", float(score), moved=True))
        self.clip = clip

    def poll(self, now):
        readings, self.readings = self.readings, []
        return readings


def test_absence_make_up_wrong_group_swapped_clip_damage_second_room_and_withdrawal(tmp_path):
    here, there, cast = tmp_path / "here", tmp_path / "there", {}
    study = make_study(here, "acr", sources=4, groups=4, seats=2, design={"sessions": 2, "grades": 0})
    (tmp_path / "room.toml").write_text(FADERS)

    def sit(folder, people, *options):
        """`people` says who is really in each seat, whatever the operator believes."""
        room = Room(people, cast)
        open_rig = contextmanager(lambda sitting: (yield Rig(room, [room])))
        with patch("midgrey.tasks.run.running.open_rig", open_rig):
            command = ["run", folder, "--room", tmp_path / "room.toml", "--yes", *options]
            app(list(map(str, command)), standalone_mode=False)

    sit(here, {1: 1}, "--group", 1, "--absent", 2)
    shutil.copytree(here, there)
    sit(here, {2: 2}, "--group", 1, "--session", 1, "--only", 2)
    sit(here, {1: 1, 2: 2}, "--group", 1)

    sit(here, {1: 5, 2: 6}, "--group", 2)  # it was group 3 that came in
    midgrey("runs", here, "--reassign", 4, "3=5", "4=6", "--yes")
    sit(here, {1: 5, 2: 6}, "--group", 3)

    one, other, aside = study.clip_path("1", "1"), study.clip_path("1", "2"), tmp_path / "aside"

    def trade_names():
        one.rename(aside)
        other.rename(one)
        aside.rename(other)

    sit(here, {1: 3, 2: 4}, "--group", 2)
    trade_names()
    with pytest.raises(MidgreyError, match="src1_hrc"):
        sit(here, {1: 3, 2: 4}, "--group", 2)
    trade_names()
    sit(here, {1: 3, 2: 4}, "--group", 2)

    record = here / "record.sqlite"
    record.write_bytes(record.read_bytes()[:8192] + bytes(record.stat().st_size - 8192))
    assert "restore" in midgrey("export", here, status=1).stderr
    midgrey("restore", here, "--yes")

    for _ in range(2):
        sit(there, {2: 7, 1: 8}, "--group", 4, "--seat", "7=2", "--seat", "8=1")
    for _ in range(2):
        midgrey("merge", here, there)
    midgrey("erase", here, 4, "--yes")

    midgrey("export", here)
    expected = {key: score for key, score in cast.items() if key[0] != 4}
    assert len(expected) == 7 * 8
    votes = read_csv(here / "export" / "votes.csv")
    assert len(votes) == len(expected)
    assert {(int(v["viewer"]), v["source"], v["hrc"]): float(v["score"]) for v in votes} == expected
    headings, *rows = read_dat(here / "export" / "sorted_processed.dat")
    assert {
        (int(row[0]), label[1], label[-1]): float(score)
        for row in rows
        for label, score in zip(headings[4:], row[4:], strict=True)
    } == expected
