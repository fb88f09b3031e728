"""Every module loads on this Python, and none takes part in a circle of imports."""

import subprocess
import sys
from graphlib import TopologicalSorter

import grimp


def _graph():
    return grimp.build_graph("midgrey", cache_dir=None)


def test_every_module_can_be_imported():
    modules = sorted(_graph().modules - {"midgrey.__main__"})
    assert "midgrey.console.shell.window" in modules
    subprocess.run([sys.executable, "-c", f"import {', '.join(modules)}"], check=True)


def test_no_import_goes_in_a_circle():
    """import-linter compares siblings, so it would miss a circle through a package's `__init__.py`."""
    graph = _graph()
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # a circle raises CycleError, which names it
    assert order.index("midgrey.errors") < order.index("midgrey.cli.main")
