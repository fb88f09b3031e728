"""A study: a folder, and the settings in it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from midgrey.errors import MidgreyError, suggestion
from midgrey.files import resource
from midgrey.study import toml_files
from midgrey.study.clip_table import ClipTable
from midgrey.study.languages import languages
from midgrey.study.methods import METHODS, Method, method_of
from midgrey.study.settings import Settings
from midgrey.study.sizing import fitted_to_material
from midgrey.study.table_matrix import table_in, with_matrix_of_table
from midgrey.video.formats import FormatHint

SETTINGS_FILE = "study.toml"


@dataclass(frozen=True)
class Study:
    """A study's folder, and the settings read from it."""

    folder: Path
    settings: Settings

    @cached_property
    def method(self) -> Method:
        return method_of(self.settings)

    @property
    def settings_path(self) -> Path:
        return self.folder / SETTINGS_FILE

    def instructions(self) -> str:
        """What the viewers read first: the lab's own text, or else the method's."""
        settings = self.settings
        if settings.instructions:
            return toml_files.read_text(self.folder / settings.instructions.replace("\\", "/")).strip()
        if text := self.method.instructions(languages()[settings.language]):
            return text
        raise MidgreyError(
            f"{self.settings_path}: there are no instructions for {self.method.abbreviation} in this language. "
            "Write some in a text file, and name it in `instructions`.",
            "instructions",
        )

    @cached_property
    def clip_table(self) -> ClipTable | None:
        """The table that `material.clips` names, or None where the two patterns say where the clips are."""
        return table_in(self.folder, self.settings.material)

    def clip_path(self, source: str, hrc: str) -> Path:
        """Where a clip is. For one that the table does not list, a path at which there is no file."""
        if (table := self.clip_table) is None:
            return self.folder / self.settings.material.clip_path(source, hrc, self.settings.name)
        if (row := table.by_pair.get((source, hrc))) is None:
            return table.path / f"{source}, {hrc}"
        beside_table, in_study = table.path.parent / row.file, self.folder / row.file
        return in_study if not beside_table.exists() and in_study.exists() else beside_table

    def clip_hint(self, source: str, hrc: str) -> FormatHint:
        """What the settings and the table say of a clip's format."""
        row = self.clip_table and self.clip_table.by_pair.get((source, hrc))
        return row.hint_over(self.settings.material.hint) if row else self.settings.material.hint


def load_study(path: Path) -> Study:
    """Read a study, named by its folder or by its study.toml."""
    folder = path.parent if path.name == SETTINGS_FILE else path
    if not (folder / SETTINGS_FILE).is_file():
        raise MidgreyError(
            f"{folder}: there is no {SETTINGS_FILE} here. Name a study, or make one with `midgrey new`."
        )
    return Study(folder, parse_settings(toml_files.read_text(folder / SETTINGS_FILE), folder / SETTINGS_FILE))


def parse_settings(text: str, path: Path) -> Settings:
    """The settings that this text would give as the file at `path`."""
    document = toml_files.parse(text, path)
    try:
        preset = preset_document(str(document.get("preset", "")))
    except MidgreyError as error:
        slips = [key for key in document if key not in (*Settings.model_fields, "register")]
        cause = (
            f"{slips[0]}: there is no such key. {suggestion(slips[0], Settings.model_fields)}"
            if slips
            else error
        )
        raise MidgreyError(f"{path}: {cause}", "preset") from error
    defaults = {"name": path.resolve().parent.name or "study", **preset}
    settings = toml_files.validate(Settings, toml_files.merge(defaults, document), path)
    settings = with_matrix_of_table(settings, path)
    if settings.language not in languages():
        fix = suggestion(settings.language, languages())
        raise MidgreyError(
            f"{path}: language: {settings.language!r} is not one that Midgrey has. {fix}", "language"
        )
    try:
        _ = method_of(settings).scale
    except MidgreyError as error:
        raise MidgreyError(f"{path}: {error}", error.field) from error
    if settings.design.fit_to_material:
        return fitted_to_material(settings, given=document.get("design", {}))
    return settings


def presets() -> dict[str, str]:
    """Each preset's name, with the line that describes it. The test plans come first."""
    texts = {file.stem: file.read_text(encoding="utf-8") for file in resource("presets").glob("*.toml")}
    is_open = {name: "\nopen = true" in text for name, text in texts.items()}
    plans = sorted((name for name in texts if not is_open[name]), reverse=True)  # VQEG's Phase I leads
    order = {name: rank for rank, name in enumerate(METHODS)}
    others = sorted((name for name in texts if is_open[name]), key=lambda name: order.get(name, len(order)))
    return {name: texts[name].partition("\n")[0].lstrip("# ") for name in (*plans, *others)}


def demos() -> dict[str, str]:
    """Each demo's name, with what its viewers do, in the order of the table of methods."""
    found = {}
    for path in sorted(resource("demo").glob("*.toml")):
        found[path.stem] = type(method_of(parse_settings(toml_files.read_text(path), path)))
    in_order = ((name, kind) for kind in METHODS.values() for name in found if found[name] is kind)
    return {name: f"{name.upper()}: {kind.summary}" for name, kind in in_order}


def preset_document(name: str) -> dict[str, Any]:
    """The keys and values of a preset, by its name."""
    if name not in presets():
        raise MidgreyError(f"preset: {name!r} is not a preset. {suggestion(name, presets())}", "preset")
    path = resource("presets", f"{name}.toml")
    preset = toml_files.parse(toml_files.read_text(path), path)
    if preset.pop("open", False):
        common = resource("open-preset.toml")
        return toml_files.merge(toml_files.parse(toml_files.read_text(common), common), preset)
    return preset
