import pytest

from midgrey.errors import MidgreyError
from midgrey.study.conditions import matrix_pairs
from midgrey.tasks.study.creating import create_study


def study_of(tmp_path, names, preset="vqeg-phase1", size=lambda name: 829_440, **options):
    for name in names:
        (tmp_path / "my {clips}" / name).parent.mkdir(parents=True, exist_ok=True)
        with (tmp_path / "my {clips}" / name).open("wb") as file:
            file.truncate(size(name))
    study, notes = create_study(tmp_path / "study", preset, tmp_path / "my {clips}", **options)
    return study, " ".join(notes)


@pytest.mark.parametrize(
    ("reference", "processed", "sources", "hrcs"),
    [
        ("src{}_ref.yuv", "src{}_hrc{}.yuv", ["2", "10"], ["9", "11"]),
        ("src{}_ref__625.yuv", "src{}_hrc{}_625.yuv", ["2", "10"], ["9", "11"]),
        ("SRC0{}_HRC00.y4m", "SRC0{}_HRC0{}.y4m", ["1", "2"], ["1", "3"]),
        ("{}.y4m", "{}_{}.mp4", ["big_buck", "café"], ["500k", "900k"]),
        ("{}_original.y4m", "{}_{}.mp4", ["bikes", "park"], ["x264_a", "x264_b"]),
        ("T1_{}_original.yuv", "T1_{}_{}.yuv", ["bikes", "park"], ["hrc1", "hrc2"]),
        ("ref/{}.y4m", "{1}/{0}.y4m", ["bikes", "park"], ["high", "low"]),
    ],
)
def test_the_matrix_is_read_from_the_names(tmp_path, reference, processed, sources, hrcs):
    names = [reference.format(s) for s in sources] + [processed.format(s, h) for s in sources for h in hrcs]
    study, _ = study_of(tmp_path, names)
    material = study.settings.material
    assert (list(material.sources), list(material.hrcs), material.pairs) == (sources, hrcs, None)
    paths = {study.clip_path(source, hrc) for source in sources for hrc in ("ref", *hrcs)}
    assert paths == {tmp_path / "my {clips}" / name for name in names}


def test_gaps_make_a_partial_matrix_and_the_format_is_guessed(tmp_path):
    study, notes = study_of(tmp_path, ["src1_ref.yuv", "src2_ref.yuv", "src1_hrc1.yuv", "src2_hrc2.yuv"])
    assert study.settings.material.pairs == (("1", "1"), ("2", "2"))
    assert study.settings.material.format == "625/50"
    assert "left out: 2." in notes
    assert "# sessions = 3" in study.settings_path.read_text()


def test_coded_clips_are_ranked_by_size(tmp_path):
    sizes = {"a.y4m": 9, "a_1M.mp4": 5, "a_200k.mp4": 2}
    assert study_of(tmp_path, sizes, size=sizes.get)[0].settings.material.hrcs == ("200k", "1M")


def test_an_sscqe_study_takes_the_tests_name_and_can_be_sampled(tmp_path):
    names = [f"HD_src{s}_{h}.yuv" for s in range(4) for h in ("original", "hrc1", "hrc2", "hrc3", "hrc4")]
    settings = study_of(tmp_path, names, "ntia-hdtv", per_source=2)[0].settings
    assert (settings.name, settings.material.sources[0]) == ("HD", "src0")
    assert len(matrix_pairs(settings)) == 4 * (2 + 1)


def test_nothing_is_written_over_or_from_nothing(tmp_path):
    with pytest.raises(MidgreyError, match="pairs up"):
        study_of(tmp_path, ["holiday.mp4"])
    with pytest.raises(MidgreyError, match="Did you mean rrnr-tv"):
        create_study(tmp_path / "study", "rrnr")
    create_study(tmp_path / "study", "rrnr-tv")
    with pytest.raises(MidgreyError, match="already"):
        create_study(tmp_path / "study", "vqeg-draft")
