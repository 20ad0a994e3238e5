PYTHON ?= python3
SUITE ?= quick
BIN := .venv/bin
# Many tests start a process, which would compile our source again if no bytecode were kept.
# With worksteal each core starts on its own share of the files, so that two seldom build the same
# fixture or wait for the same kernel.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -n auto --dist worksteal

.PHONY: validate test slow-tests lint docs regression baseline power bench coverage

validate: .venv/.installed
	$(BIN)/simcheck validate $(SUITE)

test: .venv/.installed-dev
	$(PYTEST) -m "not slow"

slow-tests: .venv/.installed-dev
	$(PYTEST) -m slow

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.installed-dev
	$(BIN)/python -m docs.tools.reference
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

regression: .venv/.installed
	$(BIN)/simcheck validate ci --baseline validation_reports/baseline/report.json

power: .venv/.installed
	$(BIN)/python -m tests.power

baseline: .venv/.installed
	$(BIN)/simcheck validate ci --out validation_reports/baseline

bench: .venv/.installed
	$(BIN)/python benchmarks/first_run.py
	$(BIN)/python benchmarks/engines.py
	$(BIN)/python benchmarks/genome.py
	$(BIN)/python benchmarks/chromosome.py
	$(BIN)/python benchmarks/own_code.py
	$(BIN)/python benchmarks/exact.py --full
	$(BIN)/python benchmarks/own_recursion.py
	$(BIN)/python benchmarks/moves.py
	$(BIN)/python benchmarks/audit.py
	$(BIN)/python benchmarks/inferred.py
	$(BIN)/python benchmarks/parsimony.py table large
	$(BIN)/python benchmarks/phi.py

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
