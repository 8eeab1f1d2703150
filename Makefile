PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
# Quicker than pip's own compiling: on all cores, and without the libraries' test suites.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x /tests/ $(VENV)/lib
# The plugin is copied at installation, even at an editable one.
INSTALLED_FROM := pyproject.toml verify/pytest_plugin.py
TESTS ?= -n auto --dist worksteal
# The newest Python on the PATH. It needs wheels of all the dependencies.
NEWEST ?= $(shell for minor in $$(seq 30 -1 11); do \
	python3.$$minor -c 'import sys; print(sys.executable)' 2>/dev/null && break; done)

# The tests start many processes, and each would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: audit test test-lowest test-newest lint gate bench mutate fuzz

audit: $(VENV)/.installed
	$(BIN)/verify audit

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q $(TESTS)

# Each dependency at the floor that pyproject.toml gives it; then the plugin under pytest 6 too.
test-lowest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python 3.11 $(VENV)-lowest
	$(call install,lowest) --resolution lowest-direct --editable ".[test]"
	$(VENV)-lowest/bin/pytest -q $(TESTS)
	$(BIN)/uv pip uninstall --quiet --python $(VENV)-lowest pytest-xdist
	$(call install,lowest) pytest==6.2.5
	$(VENV)-lowest/bin/python -m pytest -q --import-mode=prepend tests/test_pytest_plugin.py

test-newest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(NEWEST) $(VENV)-newest
	$(call install,newest) --editable ".[test]"
	$(VENV)-newest/bin/python --version
	$(VENV)-newest/bin/pytest -q $(TESTS)

install = $(BIN)/uv pip install --quiet --python $(VENV)-$(1)

$(BIN)/uv: | $(BIN)/python
	$(PIP) uv

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

gate: $(VENV)/.installed
	$(BIN)/verify gate --baseline reports/baseline/audit.json
	$(BIN)/verify check reports/baseline/certificates

# SDPLIB, if set, is a folder of its *.dat-s files. Their peer, sdpa-python, is yours to install.
bench: $(VENV)/.installed-dev
	$(BIN)/python -m tests.benchmarks.speed $(SDPLIB)
	$(BIN)/python -m tests.benchmarks.lmi_speed $(SDPLIB)

mutate: $(VENV)/.installed-dev
	$(BIN)/python -m tests.soundness.mutate

fuzz: $(VENV)/.installed-dev
	$(PIP) atheris
	$(BIN)/python -m tests.soundness.fuzz

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: $(INSTALLED_FROM) | $(BIN)/python
	$(PIP) --editable .
	-$(COMPILE)
	touch $@

$(VENV)/.installed-dev: $(INSTALLED_FROM) | $(BIN)/python
	$(PIP) --editable ".[dev]"
	-$(COMPILE)
	touch $@ $(VENV)/.installed
