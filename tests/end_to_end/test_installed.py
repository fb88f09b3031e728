"""The wheel that pip builds from a git URL holds all that the demo needs."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.commands import midgrey
from support.studies import read_csv

ROOT = Path(__file__).parents[2]


def test_the_demo_runs_from_an_installation_outside_the_checkout(tmp_path):
    repository, site = tmp_path / "repository", tmp_path / "site"
    git = [
        "git",
        "--git-dir",
        repository,
        "--work-tree",
        ROOT,
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
    ]
    subprocess.run(["git", "init", "-q", "--bare", repository], check=True)
    subprocess.run(
        [*git, "add", "app", "resources", "pyproject.toml", "README.md", "LICENSE"], cwd=ROOT, check=True
    )
    subprocess.run([*git, "commit", "-qm", "The working tree"], check=True)
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            "-q",
            "--no-deps",
            "--target",
            site,
            f"git+{repository.as_uri()}",
        ],
        check=True,
    )
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = subprocess.check_output(
        [sys.executable, "-c", "from midgrey.files import resource; print(resource())"], text=True, **outside
    )
    assert Path(where.strip()).is_relative_to(site)
    shipped = {path.relative_to(where.strip()) for path in Path(where.strip()).rglob("*")}
    assert shipped == {path.relative_to(ROOT / "resources") for path in (ROOT / "resources").rglob("*")}

    said = midgrey("demo", "--simulate", **outside).stdout
    study = tmp_path / "demo" / "dscqs-1"
    assert str(study / "export") in said
    assert len(read_csv(study / "export" / "votes.csv")) == 24 * 6 * 2
    assert "simulated" in (study / "report" / "report.html").read_text(encoding="utf-8").lower()


def test_the_sscqe_demo_ends_with_its_files_and_its_report(tmp_path):
    midgrey("demo", tmp_path, "--method", "sscqe", "--simulate")
    assert len(read_csv(tmp_path / "export" / "votes.csv")) == 24 * 9 * 14
    assert (tmp_path / "report" / "report.html").exists()


def test_help_loads_no_heavy_library():
    loaded = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "midgrey", "--help"], capture_output=True, text=True
    )
    assert "Usage" in loaded.stdout
    assert not {line.split()[-1] for line in loaded.stderr.splitlines()} & {
        "numpy",
        "pydantic",
        "PySide6",
        "pandas",
        "av",
    }


@pytest.mark.parametrize(
    "arguments",
    [["pln"], ["run", "x"], ["plan"], ["run", "x", "--group", "1", "--session", "1", "--training"]],
)
def test_a_wrong_call_exits_with_2(arguments):
    assert "Usage" in midgrey(*arguments, status=2).stderr
