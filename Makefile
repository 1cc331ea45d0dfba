PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: demo test test-lowest lint translations benchmarks clean

# The demo has a store of its own, made afresh, whatever ASSESS_DB says.
demo: $(VENV)/.installed
	rm -rf demo && mkdir demo
	$(BIN)/assess --db demo/assess.duckdb init
	$(BIN)/assess --db demo/assess.duckdb run --all
	$(BIN)/assess --db demo/assess.duckdb report -o demo/status-report.pdf \
		|| $(BIN)/assess --db demo/assess.duckdb report -o demo/status-report.html

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest -n auto $(ARGS)

# The tests that lean most on the libraries, with the lowest version of each that pyproject.toml allows.
LOWEST ?= tests/e2e/test_command_line.py tests/e2e/test_docs.py tests/integration/test_saved_stores.py \
	tests/integration/test_sql.py tests/unit/ingest/files tests/unit/reporting/output
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)/lowest
	sed -nE '/^dependencies = /,/^test = / s/.*"([^"]+)>=([0-9.]+).*/\1==\2/p' pyproject.toml > $(VENV)/lowest/pins.txt
	$(VENV)/lowest/bin/python -m pip install --quiet --requirement $(VENV)/lowest/pins.txt --editable '.[test]'
	$(VENV)/lowest/bin/python -m pytest -n auto $(LOWEST) $(ARGS)

lint: $(VENV)/.installed-test $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

translations: $(VENV)/.installed
	$(BIN)/python -m tools.catalogues $(NEW)

benchmarks: $(VENV)/.installed-benchmark
	$(BIN)/python -m benchmarks

clean:
	rm -rf $(VENV) demo

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "assess needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
