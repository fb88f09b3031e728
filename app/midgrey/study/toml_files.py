"""Settings files as people save them, and their faults in plain words."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from midgrey import limits
from midgrey.errors import MidgreyError, from_os_error, suggestion

_BACKSLASH_FIX = "Write a path with forward slashes (\"C:/clips\") or in single quotes ('C:\\clips')."
_PATH_KEYS = ("reference", "processed", "material.clips", "instructions", "consent", "device", "recordings")


class Table(BaseModel):
    """A table of a settings file: fixed once read, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


Model = TypeVar("Model", bound=BaseModel)


def read_text(path: Path) -> str:
    """Read a text file in any encoding that Notepad offers, and give it plain line ends."""
    try:
        if path.stat().st_size > limits.SETTINGS_BYTES:
            raise MidgreyError(f"{path}: it is over {limits.SETTINGS_BYTES:,} bytes. Is it the right file?")
        data = path.read_bytes()
    except OSError as error:
        raise from_os_error(error, path) from error
    try:
        text = data.decode(
            "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = _decode_ansi(data, path)
    return re.sub(r"\r\n?", "\n", text)


def _decode_ansi(data: bytes, path: Path) -> str:
    """Western text has its accents singly among ASCII letters. Longer runs are some other code page."""
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        raise MidgreyError(f"{path}: its code page cannot be told. Save it again with the encoding UTF-8.")
    return data.decode("cp1252")


def parse(text: str, path: Path) -> dict[str, Any]:
    """Parse the text of a TOML file, or raise an error that gives the line and the fix."""
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        fix = "Text needs straight quotes around it, a number a decimal point, and a key may stand only once."
        raise MidgreyError(
            f"{path}: {error}: {line}\n{_BACKSLASH_FIX if chr(92) in line else fix}"
        ) from error
    for key, value in flatten(document):
        # "\\server\new" is valid TOML that loses a backslash, and gains a line break.
        if key.endswith(_PATH_KEYS) and isinstance(value, str) and re.search(r"[\x00-\x1f]|^\\[^\\]", value):
            raise MidgreyError(
                f"{path}: {key}: TOML has read a backslash as an escape. {_BACKSLASH_FIX}", key
            )
    return document


def flatten(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each setting under its dotted name."""
    if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from flatten(inner, f"{key}.{name}" if key else name)
    else:
        yield key, value


def merge(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge(base[key], value) if both_tables else value
    return merged


def validate(model: type[Model], document: Mapping[str, Any], path: Path) -> Model:
    """Check a parsed file against its model, or raise an error that gives the key and the fix."""
    try:
        return model.model_validate(document)
    except MidgreyError as error:
        raise MidgreyError(f"{path}: {error}", error.field) from error
    except ValidationError as error:
        # A mistyped key also shows as a missing one, and the typing slip is the news.
        fault = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        known = dict(_keys(model))
        names = [part for part in fault["loc"] if isinstance(part, str)]
        if fault["type"] == "extra_forbidden":
            key, cause = ".".join(names), f"there is no such key. {_nearest_key(names, known)}"
        else:
            key = next(k for n in range(len(names), -1, -1) if (k := ".".join(names[:n])) in known or n == 0)
            cause = "it is missing. Add it."
            if fault["type"] != "missing":
                cause = f"{fault['input']!r} will not do. {fault['msg'].removeprefix('Value error, ')}."
        raise MidgreyError(f"{path}: {key}: {cause}", key) from error


def _keys(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each dotted key that a model knows, with the table that holds it."""
    for name, field in model.model_fields.items():
        key = prefix + (field.alias or name)
        yield key, prefix.rstrip(".")
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from _keys(inner, f"{key}.")


def _nearest_key(names: list[str], known: dict[str, str]) -> str:
    table, word = ".".join(names[:-1]), names[-1]
    while table and table not in known:
        table = table.rpartition(".")[0]
    beside = [key.rpartition(".")[2] for key, home in known.items() if home == table]
    homes = [home for key, home in known.items() if key.rpartition(".")[2] == word]
    if homes and not difflib.get_close_matches(word, beside, cutoff=0.85):
        return f"It belongs {f'under [{homes[0]}]' if homes[0] else 'above the first table'}."
    return suggestion(word, beside)
