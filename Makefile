PYTHON ?= python3
BIN := .venv/bin

.PHONY: validate test lint baseline bench coverage

validate: .venv/.installed
	$(BIN)/simcheck validate $(SUITE)

test: .venv/.installed-dev
	$(BIN)/pytest -n auto -q

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

baseline: .venv/.installed
	$(BIN)/simcheck validate --out validation_reports/baseline

bench: .venv/.installed
	$(BIN)/python benchmarks/engines.py
	$(BIN)/python benchmarks/exact.py --full

coverage: .venv/.installed
	$(BIN)/python benchmarks/intervals.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/.installed
