import os

import pytest

from midgrey.errors import MidgreyError
from midgrey.files import user_folder
from midgrey.material.files import ClipFile
from midgrey.progress import Cancelled
from midgrey.study import editing
from midgrey.study.folder import load_study
from midgrey.tasks.material.files import check_register, write_alignments, write_register
from midgrey.tasks.material.measuring import (
    align_jobs,
    align_pairs,
    kept_alignments,
    measure_sources,
    normalized_paths,
)
from midgrey.tasks.material.stats import StatsJob
from support.impairments import material_study


@pytest.fixture
def study(tmp_path):
    return load_study(material_study(tmp_path / "study", 'pairs = [["car", "late"], ["ride", "coded"]]\n', 8))


def cancel(label, done):
    raise Cancelled


def test_results_are_kept_until_a_clip_changes(study):
    first = align_pairs(study)
    assert align_pairs(study, cancel) == kept_alignments(study) == first

    clip = study.clip_path("car", "late")
    dates = clip.stat()
    clip.write_bytes(study.clip_path("car", "ref").read_bytes())
    os.utime(clip, ns=(dates.st_atime_ns, dates.st_mtime_ns))
    assert list(kept_alignments(study).alignments) == [("ride", "coded")]
    assert align_pairs(study).verdicts["car", "late"].outcome == "pass"


def test_new_limits_need_no_new_measurement(study):
    assert align_pairs(study).verdicts["car", "late"].reasons == [
        "Delay (frames): 3, limit 2",
        "Horizontal shift (pixels): 2, limit 1",
    ]
    lenient = editing.save(study, {"alignment.delay": 3, "alignment.shift_x": 2})
    assert kept_alignments(lenient).verdicts["car", "late"].outcome == "pass"


@pytest.mark.parametrize("damage", ["", "[1]", '{"state": 1}'])
def test_a_damaged_cache_is_passed_over(study, damage):
    job = StatsJob(ClipFile(study.clip_path("car", "ref")), ("si",))
    first = job.run()
    assert job.run(cancel) == first
    (entry,) = user_folder("cache").rglob("*.json")
    entry.write_text(damage)
    assert (job.kept(), job.run()) == (None, first)


def test_one_bad_clip_does_not_stop_the_rest(study):
    study.clip_path("car", "ref").unlink()
    pairs, sources = align_pairs(study), measure_sources(study)
    assert (list(pairs.alignments), list(sources.statistics)) == ([("ride", "coded")], ["bikes", "ride"])
    assert sources.ranking is None
    assert "car_ref.y4m: there is no such file" in write_alignments(pairs)[0].read_text()
    assert "\ncar,,," in write_register(sources)[0].read_text()


def test_a_cancelled_clip_leaves_no_file(study, tmp_path):
    job = align_jobs(study)["car", "late"]
    with pytest.raises(Cancelled):
        job.write_normalized(job.run(), tmp_path / "out" / "a.y4m", cancel)
    assert not list((tmp_path / "out").iterdir())


def test_normalized_clips_cannot_replace_the_originals(study):
    with pytest.raises(MidgreyError, match="never changed"):
        normalized_paths(study, study.folder / "clips")


@pytest.mark.parametrize(("key", "fix"), [("car.titel", "title"), ("cra.title", "car")])
def test_a_slip_in_the_register_is_named(study, key, fix):
    with pytest.raises(MidgreyError, match=f"Did you mean {fix}"):
        check_register(editing.preview(study, {f"register.{key}": "A drive"}))
