"""A method is one object: the manual's recipe makes a new one, and little else knows any by name."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from midgrey import files
from midgrey.study.languages import languages
from midgrey.study.methods import METHODS
from midgrey.tasks.results.analyze import analyze
from midgrey.tasks.results.export import export_study
from support.studies import make_study, read_csv, read_dat, simulate

ROOT = Path(__file__).parents[3]


@pytest.fixture
def toy_method(tmp_path, monkeypatch):
    """Adds the method, the preset and the instructions that the manual's recipe gives, to the letter."""
    recipe = (
        (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").partition("## Adding a method")[2]
    )
    code, preset, instructions = re.findall(r"```\w+\n(.*?)```", recipe, re.DOTALL)[:3]
    names = {}
    exec(code, names)
    monkeypatch.setitem(METHODS, "twice", names["Twice"])
    resources = shutil.copytree(files.resource(), tmp_path / "resources")
    monkeypatch.setattr(files, "_RESOURCES", resources)
    (resources / "presets" / "twice.toml").write_text(preset)
    english = resources / "translations" / "en.toml"
    english.write_text(english.read_text("utf-8").replace("[instructions]\n", instructions), "utf-8")
    languages.cache_clear()
    yield
    languages.cache_clear()


def test_the_recipes_method_goes_from_a_plan_to_a_report(toy_method, tmp_path):
    study = simulate(make_study(tmp_path / "study", "twice", hrcs=3, groups=2, seats=4))
    assert study.instructions().startswith("Each video is shown twice")
    export = export_study(study).folder
    votes = read_csv(export / "votes.csv")
    assert len(votes) == 9 * 8
    assert {float(each["score"]) for each in votes} <= {1, 2, 3, 4, 5}
    assert len(read_dat(export / "sorted_processed.dat")) == 1 + 8
    analyze([study.folder], tmp_path / "report")
    assert "Rating after two showings" in (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    means = pd.read_csv(tmp_path / "report" / "scores.csv").groupby("hrc")["mean"].mean()
    assert means[1] < means[2] < means[3]


def test_at_most_five_files_outside_the_methods_hold_a_methods_or_a_phases_name():
    names = "|".join(
        re.escape(each) for each in (*METHODS, *(each.abbreviation for each in METHODS.values()))
    )
    named = re.compile(rf"""["']({names}|[AB]\*)["']|\b(dscqs|sscqe)\b""", re.IGNORECASE)
    sources = [path for path in (ROOT / "app").rglob("*.py") if path.parent.name != "methods"]
    naming = [path.name for path in sources if named.search(path.read_text(encoding="utf-8"))]
    assert len(sources) > 100
    assert len(naming) <= 5, naming
