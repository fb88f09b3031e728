"""A study stored by any released Midgrey must open for ever. Never change a folder under formats/."""

import sqlite3
from contextlib import closing

import pytest

from midgrey.errors import MidgreyError
from midgrey.record import file, read, schema
from midgrey.record.schema import MIGRATIONS
from midgrey.room.settings import load_room
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.status import study_status
from support.formats import FORMATS, restore


def test_every_format_version_has_a_stored_study():
    assert {path.name.partition("-")[0] for path in FORMATS.iterdir()} == {
        str(n + 1) for n in range(len(MIGRATIONS))
    }


@pytest.mark.parametrize(
    "stored", sorted(room.parent for room in FORMATS.glob("*/room.toml")), ids=lambda path: path.name
)
def test_a_stored_study_opens_whole(stored, tmp_path):
    study = restore(stored, tmp_path)
    export = export_study(study)
    assert export.warnings == []
    assert study_status(study).groups[0].next_session == 2
    assert load_room(stored / "room.toml").sliders[0].channels == ("1A", "1B")
    for expected in stored.glob("*.dat"):
        assert (export.folder / expected.name).read_text() == expected.read_text()


def test_a_newer_record_is_refused_untouched(tmp_path):
    study = restore(FORMATS / "1-dscqs", tmp_path)
    with closing(sqlite3.connect(tmp_path / "record.sqlite")) as record:
        record.execute("PRAGMA user_version = 99")
    before = (tmp_path / "record.sqlite").read_bytes()
    with pytest.raises(MidgreyError, match="a newer Midgrey"):
        export_study(study)
    assert (tmp_path / "record.sqlite").read_bytes() == before


def test_a_migration_backs_up_first_and_a_failed_one_changes_nothing(tmp_path, monkeypatch):
    restore(FORMATS / "1-dscqs", tmp_path)
    with file.reading(tmp_path) as record:
        viewers = read.viewers(record)
    before = (tmp_path / "record.sqlite").read_bytes()
    monkeypatch.setattr(schema, "MIGRATIONS", (*MIGRATIONS, "DELETE FROM viewers; NOT SQL;"))
    with pytest.raises(sqlite3.OperationalError), file.reading(tmp_path):
        pass
    assert (tmp_path / "record.sqlite").read_bytes() == before
    monkeypatch.setattr(schema, "MIGRATIONS", (*MIGRATIONS, "CREATE TABLE more (id);"))
    with file.reading(tmp_path) as record:
        assert (read.viewers(record), record.execute("SELECT * FROM more").fetchall()) == (viewers, [])
    assert (tmp_path / f"record.format{len(MIGRATIONS)}.sqlite").read_bytes() == before


def test_a_damaged_record_is_named(tmp_path):
    (tmp_path / "record.sqlite").write_bytes(b"not a database" * 99)
    with pytest.raises(MidgreyError, match="damaged"), file.reading(tmp_path):
        pass
