"""The values that a Python file assigns, worked out from its syntax. Nothing in the file is run or imported."""

import ast
import math
import warnings

from midgrey.errors import MidgreyError

LARGEST_FILE = 20_000_000  # characters; Python's parser takes some hundred bytes for each
_LONGEST_TEXT = 4096
_NAN = {"nan", "NaN", "NAN"}
_WRAPPERS = {"array", "asarray", "list", "tuple", "int", "str"}


class Unknown:
    """A value that only running the file could give."""

    def __init__(self, line: int) -> None:
        self.line = line


def assigned_values(text: str, name: str) -> dict[str, object]:
    """The file's top-level names and their values. A list that code builds or changes is an `Unknown`."""
    if len(text) > LARGEST_FILE:
        raise MidgreyError(f"{name}: it is over the limit of {LARGEST_FILE:,} bytes. Save it as JSON.")
    try:
        with warnings.catch_warnings(action="ignore"):  # such as of a backslash in a Windows path
            statements = ast.parse(text).body
        found: dict[str, object] = {}
        for statement in statements:
            _take(statement, found)
    except SyntaxError as error:
        raise MidgreyError(f"{name}, line {error.lineno or 1}: {error.msg}. Correct the Python.") from None
    except (ValueError, RecursionError, MemoryError):
        raise MidgreyError(f"{name}: this is not a data set in plain Python. Save it as JSON.") from None
    return found


def _take(statement: ast.stmt, found: dict[str, object]) -> None:
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            found[name] = _value(value, found)
        case ast.If(test=ast.Compare(left=ast.Name(id="__name__"))):
            pass
        case _:  # any other statement may change the lists that it names
            for node in ast.walk(statement):
                if isinstance(node, ast.Name) and isinstance(found.get(node.id), list | dict):
                    found[node.id] = Unknown(statement.lineno)


def _value(node: ast.expr | None, found: dict[str, object]) -> object:
    match node:
        case ast.Constant(value=value):
            return value
        case ast.List(elts=items):
            return [_value(item, found) for item in items]
        case ast.Tuple(elts=items):
            return tuple(_value(item, found) for item in items)
        case ast.Dict(keys=keys, values=items) if all(keys):
            names = [_value(key, {}) for key in keys]
            if all(isinstance(name, str | int | float) or _is_pair(name) for name in names):
                return {name: _value(item, found) for name, item in zip(names, items, strict=True)}
        case ast.Name(id=name) if name in found:
            return found[name]
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.Call(args=[ast.Constant(value=name)]) if (
            name in _NAN
        ):
            return math.nan
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int(number) | float(number))):
            return -number
        case ast.BinOp(left=left, op=ast.Add(), right=right):
            return _joined([left, right], "", found, node.lineno)
        case ast.JoinedStr(values=parts):
            inner = [part.value if isinstance(part, ast.FormattedValue) else part for part in parts]
            return _joined(inner, "", found, node.lineno)
        case ast.Call(func=ast.Attribute(attr="join", value=ast.Attribute(attr="path")), args=parts):
            return _joined(parts, "/", found, node.lineno)
        case ast.Call(func=ast.Name(id="dict"), args=[], keywords=keywords):
            return {keyword.arg: _value(keyword.value, found) for keyword in keywords}
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=[only]) if name in _WRAPPERS:
            return _value(only, found)
        case ast.Call(func=ast.Attribute(attr=name), args=parts) if name.endswith("_path"):
            return _joined(parts, "/", found, node.lineno)  # the helpers of sureal's and VMAF's configuration
    return Unknown(getattr(node, "lineno", 1))


def _is_pair(key: object) -> bool:
    return isinstance(key, tuple) and all(isinstance(part, str | int) for part in key)


def _joined(nodes: list[ast.expr], between: str, found: dict[str, object], line: int) -> object:
    """A path from its parts. Only the file's own name matters, so an unknown folder before it is let by."""
    parts = [_value(node, found) for node in nodes]
    if parts[1:] and isinstance(parts[0], Unknown):
        parts[0] = ""
    if not parts or not all(isinstance(part, str) for part in parts):
        return Unknown(line)
    return between.join(map(str, parts))[-_LONGEST_TEXT:]
