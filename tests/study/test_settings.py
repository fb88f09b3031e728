from datetime import date
from pathlib import Path

import pytest

from midgrey.errors import MidgreyError
from midgrey.study import editing
from midgrey.study.folder import load_study, parse_settings, presets
from midgrey.study.languages import languages
from midgrey.study.methods import METHODS
from midgrey.study.viewers import Viewer, check_panel, ordering, screening_failures, subject_number


def settings_of(text="", preset="vqeg-phase1"):
    return parse_settings(f'preset = "{preset}"\n{text}', Path("study.toml"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[design]\nsesions = 2", "design.sesions: there is no such key. Did you mean sessions?"),
        ("[timeing]\ngap = 2", "Did you mean timing?"),
        ("sessions = 2", "It belongs under [design]."),
        ("[timing]\ngap = -1", "timing.gap: -1 will not do"),
        ("[timing]\ngap = nan", "timing.gap"),
        ("[timing]\ngap = 1,5", "line 3"),
        ('language = "dee"', "Did you mean de?"),
        ("[material]\nsources = [1, 1]", "1 is listed twice"),
        ("[material]\nsources = [1]\nhrcs = [1]\npairs = [[1, 2]]", "[1, 2]"),
        ('[material]\nprocessed = "{source}.yuv"', "it needs {hrc}"),
        ('[material]\nreference = "{scene}.yuv"', "only {source}, {hrc} and {test}"),
        ('[material]\nformat = "625/60"', "Did you mean"),
        ('[material]\nreference = "C:\\clips\\{source}.yuv"', "forward slashes"),
        ('[material]\nreference = "D:\\new\\ref{source}.yuv"', "read a backslash as an escape"),
    ],
)
def test_a_fault_is_named_with_its_fix(text, message):
    with pytest.raises(MidgreyError) as caught:
        settings_of(text)
    assert str(caught.value).startswith("study.toml: ")
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_notepads_encodings_are_read(tmp_path, encoding):
    text = 'name = "Qualité"\r\npreset = "rrnr-tv"\r\n[material]\r\nreference = \'a b\\{source}.yuv\'\r\n'
    (tmp_path / "study.toml").write_bytes(text.encode(encoding))
    study = load_study(tmp_path)
    assert study.settings.name == "Qualité"
    assert study.clip_path("7", "ref") == tmp_path / "a b" / "7.yuv"


def test_a_code_page_that_cannot_be_told_is_not_guessed(tmp_path):
    (tmp_path / "study.toml").write_bytes('name = "Качество"\npreset = "rrnr-tv"'.encode("cp1251"))
    with pytest.raises(MidgreyError, match="UTF-8"):
        load_study(tmp_path)


@pytest.mark.parametrize("preset", presets())
def test_every_preset_accepts_every_known_key(preset):
    assert settings_of('range = "high"\n[timing]\ngap = 1\nvote = 2', preset).timing.vote == 2


def test_editing_keeps_comments_and_writes_nothing_invalid(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text('# mine\npreset = "rrnr-tv"\nlab = 1  # Turin\n')
    study = editing.save(load_study(tmp_path), {"lab": 6, "material.sources": ["1", "park"]})
    assert (
        path.read_text()
        == '# mine\npreset = "rrnr-tv"\nlab = 6  # Turin\n\n[material]\nsources = [1, "park"]\n'
    )
    with pytest.raises(MidgreyError):
        editing.save(study, {"lab": 0})
    assert load_study(tmp_path) == study


def test_session_orders_are_those_of_phase_1s_table():
    table = {1: (1, 2, 3), 2: (2, 3, 1), 3: (3, 1, 2), 4: (1, 3, 2), 5: (2, 1, 3), 6: (3, 2, 1)}
    for kind, codes in (("rotated", [1, 2, 3, 1]), ("reversed", [4, 5, 6, 4])):
        design = settings_of(f'[design]\nsession_orders = "{kind}"').design
        assert [(o.code, o.sessions) for o in (ordering(g, design) for g in (1, 2, 3, 4))] == [
            (c, table[c]) for c in codes
        ]


def test_rrnr_groups_cover_every_ordering_once():
    orders = [ordering(group, settings_of(preset="rrnr-tv").design) for group in range(1, 9)]
    assert [each.randomization for each in orders] == [1, 2] * 4
    assert len({(each.randomization, each.sessions) for each in orders}) == 8


def test_subject_numbers():
    assert subject_number(Viewer(8, group=2, seat=5), settings_of('lab = 5\nrange = "high"')) == "512082"
    assert subject_number(Viewer(8, group=2, seat=5), settings_of("lab = 3", "vqeg-draft")) == "3008"


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ([Viewer(1, 1, 2), Viewer(2, 1, 2)], "Subject 2 and subject 1 both have seat 2"),
        ([Viewer(100, 1, 1)], "Use 1 to 99"),
        ([Viewer(1, 1, 1), Viewer(1, 2, 1)], "twice"),
        ([Viewer(1, 1, 25)], "Seats run from 1 to 24"),
    ],
)
def test_a_panel_that_cannot_be_seated_is_refused(panel, message):
    with pytest.raises(MidgreyError, match=message):
        check_panel(panel, settings_of())


@pytest.mark.parametrize(
    ("result", "fails"),
    [
        ({}, False),
        ({"acuity": True, "colour_vision": True, "expert": False, "last_test": False}, False),
        ({"acuity": 1.0, "last_test": date(2026, 2, 28)}, False),
        ({"last_test": date(2026, 3, 1)}, True),
        *(({key: False}, True) for key in ("acuity", "colour_vision", "contrast", "language")),
        *(({key: value}, True) for key, value in (("acuity", 0.8), ("expert", True), ("last_test", True))),
    ],
)
def test_screening(result, fails):
    assert (
        len(screening_failures(Viewer(1, 1, 1, enrolled=date(2026, 6, 30), **result), settings_of())) == fails
    )


def test_every_language_has_a_whole_scale_and_the_instructions_of_every_method():
    assert set(languages()) == {"en", "de", "es", "fr", "it", "ja"}
    for words in languages().values():
        assert len(set(words.adjectives)) == 5
        assert set(words.instructions) == set(METHODS) - {"acr-hr"}  # which must read as ACR does
        assert "2" in words.session.format(number=2, count=3)
