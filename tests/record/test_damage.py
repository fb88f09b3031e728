"""A damaged record either exports rightly, or is refused and then restored whole."""

import os
import random
import shutil
import sqlite3
import struct
from collections import Counter
from contextlib import closing

import pytest

from midgrey.errors import DamagedRecord, MidgreyError
from midgrey.record import write
from midgrey.record.file import reading, writing
from midgrey.study.folder import load_study
from midgrey.study.logs import Reading
from midgrey.study.viewers import Viewer
from midgrey.tasks.results.export import export_study
from midgrey.tasks.study.restoring import prepare_restore, restore
from midgrey.tasks.viewers.enrolling import enroll
from support import formats
from support.commands import midgrey
from support.permissions import read_only
from support.records import all_rows, exported, sat_study

SECTOR, PAGE = 512, 4096


def overwritten(data, at, new):
    return data[:at] + new + data[at + len(new) :]


def flipped(data, at, rng):
    return overwritten(data, at, bytes([data[at] ^ 1 << rng.randrange(8)]))


def in_use(data, rng):
    """A place that holds something: most of a small record is empty."""
    return next(at for at in iter(lambda: rng.randrange(len(data)), None) if data[at])


def block(data, size, rng):
    return in_use(data, rng) // size * size


def other_page(data, rng):
    return data[(at := block(data, PAGE, rng)) : at + PAGE]


DAMAGES = {
    "a flipped bit": lambda data, old, rng: flipped(data, in_use(data, rng), rng),
    "a bit in the header": lambda data, old, rng: flipped(data, rng.randrange(108), rng),
    "a bit in the schema": lambda data, old, rng: flipped(data, data.index(b"TABLE votes") + rng.randrange(200), rng),
    "a bit near a vote": lambda data, old, rng: flipped(data, data.rindex(b"slider") - rng.randrange(12), rng),
    "a zeroed sector": lambda data, old, rng: overwritten(data, block(data, SECTOR, rng), bytes(SECTOR)),
    "a few zeroed bytes": lambda data, old, rng: overwritten(data, in_use(data, rng), bytes(6)),
    "a sector of noise": lambda data, old, rng: overwritten(data, block(data, SECTOR, rng), rng.randbytes(SECTOR)),
    "a misplaced page": lambda data, old, rng: overwritten(data, block(data, PAGE, rng), other_page(data, rng)),
    "a lost write": lambda data, old, rng: overwritten(data, at := block(old, PAGE, rng), old[at : at + PAGE]),
    "cut short": lambda data, old, rng: data[: rng.choice([0, 1, len(data) - 1, rng.randrange(len(data))])],
}  # fmt: skip


@pytest.mark.parametrize("preset", ["vqeg-phase1", "rrnr-tv"])
def test_a_hundred_damages_to_each_of_two_methods(preset, tmp_path):
    study = sat_study(tmp_path / "study", preset)
    record, rng = study.folder / "record.sqlite", random.Random(preset)
    sound, rows, expected = record.read_bytes(), all_rows(study), exported(export_study(study).folder)
    older = sorted((study.folder / "backups").glob("*.sqlite"))[-2].read_bytes()
    refused = Counter()
    for kind, damage in [*DAMAGES.items()] * 10:
        record.write_bytes(broken := damage(sound, older, rng))
        try:
            export_study(study)
        except DamagedRecord:
            refused[kind] += 1
            assert record.read_bytes() == broken, kind
            restoration = prepare_restore(study)
            assert restoration.loss == "Nothing will be lost.", kind
            restore(study, restoration)
            (aside,) = study.folder.glob("record.damaged-*")
            assert aside.read_bytes() == broken, kind
            aside.unlink()
        assert exported(study.folder / "export") == expected, kind
        assert all_rows(study) == rows, kind
    assert set(refused) == set(DAMAGES)


@pytest.fixture
def study(tmp_path):
    return sat_study(tmp_path / "study")


def test_a_changed_vote_that_sqlite_passes_stops_reading_and_writing(study):
    record = study.folder / "record.sqlite"
    with reading(study.folder) as opened:
        (score,) = opened.execute("SELECT score FROM votes WHERE score != round(score)").fetchone()
    before = record.stat()
    record.write_bytes(record.read_bytes().replace(struct.pack(">d", score), struct.pack(">d", score / 2)))
    os.utime(record, ns=(before.st_atime_ns, before.st_mtime_ns))  # decay leaves the date alone
    with closing(sqlite3.connect(record)) as plain:
        assert plain.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    broken = record.read_bytes()
    with pytest.raises(DamagedRecord, match="no longer as they were stored"):
        enroll(study, [Viewer(9, 3, 1)])
    for command in (["export"], ["status"], ["run", "--group", 1, "--session", 1, "--simulate", "--yes"]):
        said = midgrey(command[0], study.folder, *command[1:], status=1).stderr
        assert "is damaged" in said and "midgrey restore" in said
    assert record.read_bytes() == broken


def test_a_deleted_record_is_not_taken_for_a_new_study(study):
    rows = all_rows(study)
    (study.folder / "record.sqlite").unlink()
    with pytest.raises(DamagedRecord, match="missing"):
        enroll(study, [Viewer(9, 3, 1)])
    assert "Nothing will be lost" in midgrey("restore", study.folder, status=1).stdout
    assert not (study.folder / "record.sqlite").exists()
    midgrey("restore", study.folder, "--yes")
    assert all_rows(study) == rows
    assert "is sound" in midgrey("restore", study.folder, "--yes").stdout


def test_odd_values_and_a_failed_statement_are_not_taken_for_damage(study):
    with writing(study.folder) as record:
        write.add_readings(record, 1, [Reading(-0.0, 1, "A", value) for value in (5, float("nan"), 1e308)])
        write.add_event(record, None, "alarm", "nul \0, 日本語 and \U0001fae8")
        with pytest.raises(sqlite3.IntegrityError):
            record.execute("INSERT INTO completions VALUES (1, ''), (99999, '')")
        record.execute("REPLACE INTO completions VALUES (1, 'again')")
    shutil.rmtree(study.folder / "backups")
    assert prepare_restore(study) is None


@pytest.mark.parametrize("is_read_only", [False, True])
def test_a_zeroed_sector_in_format_1_is_found_before_it_is_migrated(tmp_path, is_read_only):
    study = formats.restore(formats.FORMATS / "1-dscqs", tmp_path / "study")
    record = study.folder / "record.sqlite"
    data = record.read_bytes()
    record.write_bytes(broken := overwritten(data, data.index(b'"material"'), bytes(SECTOR)))
    with pytest.raises(DamagedRecord, match="its plans"):
        if is_read_only:
            with read_only(study.folder):
                export_study(study, out=tmp_path / "out")
        export_study(study)
    assert record.read_bytes() == broken
    with pytest.raises(MidgreyError, match="there is no backup"):
        prepare_restore(load_study(study.folder))
