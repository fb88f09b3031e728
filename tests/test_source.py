"""The source explains itself: each public class, and each function shared between packages, has a docstring."""

import ast
from collections.abc import Iterator
from pathlib import Path

APP = Path(__file__).parents[1] / "app"

Modules = dict[str, ast.Module]


def read_modules(root: Path) -> Modules:
    """Every module under a folder, parsed, by its dotted name."""
    return {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
            path.read_text(encoding="utf-8")
        )
        for path in sorted(root.rglob("*.py"))
    }


def names_used(module: ast.Module) -> Iterator[str]:
    """The dotted names that a module imports, or reaches as `imported.name`."""
    imported = {}
    for node in ast.walk(module):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "A relative import would escape this check."
            for alias in node.names:
                imported[alias.asname or alias.name] = f"{node.module}.{alias.name}"
                yield f"{node.module}.{alias.name}"
    for node in ast.walk(module):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in imported:
            yield f"{imported[node.value.id]}.{node.attr}"


def package_of(name: str) -> list[str]:
    return name.split(".")[:2]


def bare_classes(modules: Modules) -> list[str]:
    return [
        f"{name}.{node.name}"
        for name, module in modules.items()
        for node in ast.walk(module)
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_") and not ast.get_docstring(node)
    ]


def bare_shared_functions(modules: Modules) -> list[str]:
    shared = {
        used
        for name, module in modules.items()
        for used in names_used(module)
        if package_of(used) != package_of(name)
    }
    return [
        f"{name}.{node.name}"
        for name, module in modules.items()
        for node in module.body
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
        and f"{name}.{node.name}" in shared
        and not ast.get_docstring(node)
    ]


def test_every_public_class_has_a_docstring():
    modules = read_modules(APP)
    assert "midgrey.api" in modules
    assert bare_classes(modules) == []


def test_every_function_that_another_package_uses_has_a_docstring():
    assert bare_shared_functions(read_modules(APP)) == []


def test_the_checks_find_what_lacks_a_docstring():
    sources = {
        "top.a.one": "class Bare: ...\nclass _Own: ...\ndef named(): ...\ndef dotted(): ...\ndef near(): ...",
        "top.a.two": "from top.a.one import near\ndef told(): 'Does.'\nclass Told: 'Is.'",
        "top.b": "from top.a import one as it\nfrom top.a.one import named\nfrom top.a.two import told\nit.dotted()",
    }
    modules = {name: ast.parse(text) for name, text in sources.items()}
    assert bare_classes(modules) == ["top.a.one.Bare"]
    assert bare_shared_functions(modules) == ["top.a.one.named", "top.a.one.dotted"]
