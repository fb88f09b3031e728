"""Changing a settings file while keeping its comments and layout."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from midgrey.files import write_text
from midgrey.study import toml_files
from midgrey.study.folder import Study, parse_settings
from midgrey.study.settings import as_number

_NAME_LISTS = (
    "material.sources",
    "material.hrcs",
    "material.training",
    "material.pairs",
    "material.training_pairs",
)


def edited(text: str, changes: Mapping[str, Any]) -> str:
    """TOML text with dotted keys set, or removed where the value is None."""
    document = tomlkit.parse(text)
    for key, value in changes.items():
        *tables, name = key.split(".")
        table: Any = document
        for each in tables:
            table = table.setdefault(each, tomlkit.table()) if value is not None else table.get(each, {})
        if value is None:
            table.pop(name, None)
        else:
            table[name] = _item(_names(value) if key in _NAME_LISTS else value)
    return tomlkit.dumps(document)


def preview(study: Study, changes: Mapping[str, Any]) -> Study:
    """The study as it would be after the changes. Raises if they are not valid."""
    return Study(study.folder, parse_settings(_edited_file(study, changes), study.settings_path))


def save(study: Study, changes: Mapping[str, Any]) -> Study:
    """Write valid changes to study.toml. `tasks.plan.planning.change_settings` also guards a frozen plan."""
    text = _edited_file(study, changes)
    settings = parse_settings(text, study.settings_path)
    write_text(study.settings_path, text)
    return Study(study.folder, settings)


def _edited_file(study: Study, changes: Mapping[str, Any]) -> str:
    text = toml_files.read_text(study.settings_path)
    toml_files.parse(text, study.settings_path)  # it may have been damaged since it was loaded
    return edited(text, changes)


def _names(value: Any) -> Any:
    return as_number(str(value)) if isinstance(value, str | int) else [_names(each) for each in value]


def _item(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(str(value)) > 90 and not isinstance(value[0], dict):
        return tomlkit.item(list(value)).multiline(True)
    return value
