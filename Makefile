PYTHON ?= python3
VENV ?= .venv
TORCH ?= torch
BIN := $(VENV)/bin

.PHONY: demo test test-bounds test-encoder test-wheel lint

demo: $(VENV)/.installed
	$(BIN)/mtplug align --translit examples/corpus.en examples/corpus.hi \
		--format words -o $(VENV)/demo.links --pairs $(VENV)/demo.pairs
	@echo "The first lines:"; head -n 5 $(VENV)/demo.links
	@echo "The surest transliterations:"; head -n 5 $(VENV)/demo.pairs

# The kernels are compiled first, or each of pytest's processes would compile its own.
test: $(VENV)/.installed
	$(BIN)/mtplug compile --quiet
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile

test-bounds: $(VENV)/.installed
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(abspath $(VENV))/checked-kernels MTPLUG_FUZZ_ROUNDS=500 \
		$(BIN)/python -m pytest

# The extra [encoder] is heavy, so only this target installs it. TORCH may name a release or an index.
test-encoder: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet $(TORCH)
	$(BIN)/python -m pip install --quiet --editable ".[encoder]"
	$(BIN)/python -m pytest tests/alignment/encoder

test-wheel: $(VENV)/.installed
	rm -rf $(VENV)/dist
	$(BIN)/python -m build --outdir $(VENV)/dist . > /dev/null
	tests/wheel.sh $(PYTHON) $(abspath $(VENV))/dist/*.whl

lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
