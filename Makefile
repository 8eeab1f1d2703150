PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
# Quicker than pip's own compiling: on all cores, and without the libraries' test suites.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x /tests/ $(VENV)/lib

# The tests start many processes, and each would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: audit test lint gate bench mutate fuzz

audit: $(VENV)/.installed
	$(BIN)/verify audit

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

gate: $(VENV)/.installed
	$(BIN)/verify gate --baseline reports/baseline/audit.json
	$(BIN)/verify check reports/baseline/certificates

# SDPLIB, if set, is a folder that holds control2.dat-s.
bench: $(VENV)/.installed-dev
	$(BIN)/python -m tests.benchmarks.speed $(SDPLIB)

mutate: $(VENV)/.installed-dev
	$(BIN)/python -m tests.soundness.mutate

fuzz: $(VENV)/.installed-dev
	$(PIP) atheris
	$(BIN)/python -m tests.soundness.fuzz

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(PIP) --editable .
	-$(COMPILE)
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(PIP) --editable ".[dev]"
	-$(COMPILE)
	touch $@ $(VENV)/.installed
