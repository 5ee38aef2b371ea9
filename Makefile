PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# Without bytecode, each of the commands that the tests start would compile the package again.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist worksteal

.PHONY: demo test long-tests lint bench campaigns

demo: $(READY)
	$(BIN)/stavedlo panel bilina --open

test: $(READY)
	$(PYTEST) -m "not long"

long-tests: $(READY)
	$(PYTEST) -m long

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32 --exclude firmware/stavedlo_board/pico/
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin --exclude firmware/stavedlo_board/pico/

# With PICO_UF2 naming a MicroPython image, this measures an emulated Pico too.
bench: $(READY)
	$(BIN)/python -m benchmarks.budgets
	$(BIN)/python -m benchmarks.twenty_stations
	$(BIN)/python -m benchmarks.large_layout

campaigns: long-tests
	for campaign in bit-flips circuit evening passages traffic fuzz proofs mutation; do $(BIN)/python -m campaigns $$campaign || exit; done

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
