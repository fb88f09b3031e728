"""The manual is true: its tutorial runs, its links lead somewhere, and it names every command and key."""

import re
import shlex
import subprocess
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command

from midgrey.cli.main import app
from midgrey.room.settings import DisplaySettings, Room, SliderSettings, SoundSettings
from midgrey.study import editing
from midgrey.study.folder import load_study
from midgrey.study.settings import Settings
from midgrey.study.toml_files import Table, flatten
from support.commands import MIDGREY
from support.ladders import encode
from support.studies import read_dat

ROOT = Path(__file__).parents[2]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
}


def test_the_tutorials_commands_work(screen, tmp_path):
    tutorial = PAGES[ROOT / "docs" / "tutorial.md"]
    for file in re.findall(r"encodes/\S+\.(?:y4m|mp4|mkv)", tutorial):
        codec = "libsvtav1" if "av1" in file else "libx264"
        encode(tmp_path / file, codec, rate=10, frames=range(2), scene=int("Park" in file))
    for language, text in re.findall(r"```(\w+)\n(.*?)```", tutorial, re.DOTALL):
        if language == "csv":
            (tmp_path / "viewers.csv").write_text(text)
        elif language == "toml":
            brisk = {"timing.gap": 0, "timing.vote": 0.1}
            editing.save(load_study(tmp_path / "first"), dict(flatten(tomllib.loads(text))) | brisk)
        for line in text.splitlines() if language == "sh" else ():
            with (
                (tmp_path / "stderr").open("w") as errors,
                subprocess.Popen(
                    [*MIDGREY, *shlex.split(line)[1:]],
                    cwd=tmp_path,
                    env=screen.env,
                    stdin=subprocess.DEVNULL,
                    stderr=errors,
                ) as command,
            ):
                while command.poll() is None and line == "midgrey run first --group 1":
                    subprocess.run(["xdotool", "key", "4", "Return", "sleep", "0.1"], env=screen.env)
            said = (tmp_path / "stderr").read_text()
            only_pace = re.search(r"is not ready\. \d+ frames of", said) and "Checks failed" not in said
            # A busy host rightly fails the pace.
            assert command.returncode == 0 or only_pace, f"{line}: {said}"
    assert "NaN" not in read_dat(tmp_path / "first" / "export" / "raw.dat")[2]
    assert "fewer bits" in (tmp_path / "rehearsal" / "report" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve() if file else page
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
        ], anchor
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[ROOT / "README.md"]


def test_the_readme_and_the_built_manual_group_the_pages_alike():
    navigation = (ROOT / "mkdocs.yml").read_text(encoding="utf-8")
    built = re.findall(r"^  - (.+):$|^      - .+: (.+)$", navigation, re.MULTILINE)
    listed = re.findall(r"^\| (.+) \| \|$|^\| \[.+?\]\(docs/(.+?)\)", PAGES[ROOT / "README.md"], re.MULTILINE)
    assert built == listed
    assert {page for _, page in built if page} == {path.name for path in PAGES} - {"README.md", "index.md"}


def test_every_command_and_every_key_is_named():
    listed = PAGES[ROOT / "docs" / "commands.md"]
    assert [name for name in get_command(app).commands if f"`{name} " not in listed] == ["console"]
    tables = [field.annotation for field in Settings.model_fields.values()]
    tables = [each for each in tables if isinstance(each, type) and issubclass(each, Table)]
    models = (*tables, Settings, Room, DisplaySettings, SliderSettings, SoundSettings)
    code = " ".join(re.findall(r"```.*?```|`[^`]*`", "".join(PAGES.values()), re.DOTALL))
    keys = {field.alias or name for model in models for name, field in model.model_fields.items()}
    assert keys - set(re.findall(r"\w+", code)) == set()
