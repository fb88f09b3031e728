# A self-contained folder, dist/midgrey/. Build it with `make bundle`; docs/install.md has the rest.
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
extras = [name for name in ("rtmidi", "pydecklink") if find_spec(name)]

analysis = Analysis(
    [str(root / "app" / "midgrey" / "__main__.py")],
    pathex=[str(root / "app")],
    binaries=collect_dynamic_libs("sdl2dll", search_patterns=["*.dll", "*.so*", "*.dylib", "SDL2"]),
    datas=[
        (str(root / "resources"), "midgrey/_resources"),
        (str(root / "LICENSE"), "."),
        *copy_metadata("midgrey", recursive=True),  # with each library's own licence
    ],
    # Pages, sliders and OpenGL's back ends are imported by name.
    hiddenimports=[
        "sdl2dll",
        "matplotlib.backends.backend_svg",
        *(name for package in ("midgrey", "OpenGL.platform", "OpenGL.raw.GL.VERSION", *extras) for name in collect_submodules(package)),
    ],
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "statsmodels", "skvideo"],
)
if sys.platform == "linux":
    # The graphics and sound drivers are the machine's, and need the machine's own copies of these.
    system = ("libstdc++.", "libgcc_s.", "libGL.", "libGLX.", "libEGL.", "libOpenGL.", "libgbm.", "libasound.", "libjack.")
    analysis.binaries = [entry for entry in analysis.binaries if not entry[0].startswith(system)]

program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="midgrey", hide_console="hide-early")
folder = COLLECT(program, analysis.binaries, analysis.datas, name="midgrey")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Midgrey.app",
        info_plist={
            "LSBackgroundOnly": False,
            "NSMicrophoneUsageDescription": "Midgrey listens to tone sliders and time code.",
        },
    )
