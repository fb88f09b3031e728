# Every extra has wheels for Python 3.12, so it is taken where it is installed.
PYTHON ?= $(shell for python in python3.12 "$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/3.12*/bin/python python3; do \
	"$$python" -c "" 2>/dev/null && { echo "$$python"; break; }; done)
# The oldest Python that Midgrey supports gets older libraries, so it is checked in a venv of its own.
OLDEST_PYTHON ?= $(shell for python in python3.11 "$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/3.11*/bin/python; do \
	"$$python" -c "import ensurepip" 2>/dev/null && { echo "$$python"; break; }; done)
BIN := .venv/bin
OLDEST := .venv/oldest
SYSTEM := PYTHON="$(PYTHON)" sh packaging/install-system-packages.sh
INSTALL := $(BIN)/python -m pip install --quiet --constraint packaging/constraints.txt --editable
PINS := pyproject.toml packaging/constraints.txt

# Without cached bytecode, each of the tests' processes would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo console test lint manual oldest system benchmark bundle

demo: .venv/has-run
	@if [ -n "$$DISPLAY$$WAYLAND_DISPLAY" ] || [ "$$(uname)" != Linux ]; then $(BIN)/midgrey demo; else \
		echo "There is no screen, so the demo runs on a virtual one (Xvfb), with simulated viewers."; \
		$(SYSTEM) screenless && xvfb-run -a -s "-screen 0 1280x720x24" $(BIN)/midgrey demo --simulate; fi

console: .venv/has-run
	$(BIN)/midgrey

# Tests that play against the wall clock get the machine to themselves.
test: lint
	@$(SYSTEM) screenless test
	@if [ -n "$(OLDEST_PYTHON)$$CI" ]; then $(MAKE) --no-print-directory oldest; else \
		echo "Python 3.11 is not installed, so the oldest version is not checked."; fi
	$(BIN)/pytest -q -m "not realtime" -n 3 --dist loadfile --no-loadscope-reorder
	$(BIN)/pytest -q -m realtime

lint: .venv/has-dev manual
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A broken link, or a page that mkdocs.yml leaves out, fails the build. With --quiet it would not.
manual: .venv/has-dev
	$(BIN)/mkdocs build --strict

# Types, the import of every module, and the tests that lean most on NumPy, SciPy and PyAV.
oldest: $(OLDEST)/has-dev
	$(OLDEST)/bin/mypy --cache-dir $(OLDEST)/mypy-cache
	$(OLDEST)/bin/pytest -q tests/test_imports.py tests/test_api.py tests/video/test_clips.py

benchmark: .venv/has-dev
	@$(SYSTEM) screenless test benchmark
	for script in tests/benchmarks/*.py; do echo "== $$script"; PYTHONPATH=tests $(BIN)/python -P $$script || exit; done

bundle: .venv/has-run
	$(INSTALL) ".[midi,sdi,bundle]"
	$(BIN)/pyinstaller --noconfirm packaging/midgrey.spec

system:
	@$(SYSTEM) run

$(BIN)/pip: | system
	"$(PYTHON)" -m venv .venv

.venv/has-run: $(PINS) | $(BIN)/pip system
	$(INSTALL) ".[midi,sdi]"
	@touch $@

.venv/has-dev: $(PINS) | $(BIN)/pip system
	$(INSTALL) ".[midi,sdi,dev]"
	@touch $@ .venv/has-run

$(OLDEST)/has-dev: $(PINS) | $(BIN)/pip system
	@[ -n "$(OLDEST_PYTHON)" ] || { echo "Python 3.11 was not found. Install it, or set OLDEST_PYTHON."; exit 1; }
	"$(OLDEST_PYTHON)" -m venv $(OLDEST)
	$(OLDEST)/bin/python -m pip install --quiet --constraint packaging/constraints.txt --editable ".[midi,dev]"
	@touch $@
