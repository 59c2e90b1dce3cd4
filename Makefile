PYTHON ?= python3
BIN := .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint mutate benchmark windows

demo: .venv/has-pdf
	$(BIN)/ecrules run examples/meyer-burger/event.toml examples/meyer-burger/inventory.csv -o out

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/ecrules check --strict rules
	$(BIN)/ecrules fmt --check rules

mutate: .venv/has-test
	$(BIN)/ecrules test rules --coverage --fail-under 100 --mutate
	$(BIN)/python -m pytest --numprocesses auto -m slow

benchmark: .venv/has-test
	$(BIN)/python -m benchmarks

windows: .venv/has-test .venv/has-windows
	$(BIN)/python -m tools.windows
	$(BIN)/python -m pytest -v tests/windows/under_wine.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

# A marker file records that an extra is installed.
.venv/has-%: pyproject.toml | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
