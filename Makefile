PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
ENGINE := CMakeLists.txt $(shell find lrgen/native/engine lrgen/native/binding -type f)
PYTHONS ?= python3.11 python3.12 python3.13 python3.14
FUZZ_SECONDS ?= 60

# Tests start lrgen hundreds of times. Without bytecode, each start would compile it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup demo docs test test-pythons fuzz sanitize lint bench regenerate clean

setup: $(VENV)/.installed

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(ENGINE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	$(BIN)/lrgen --version
	@touch $@

$(VENV)/.linters: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet "import-linter>=2.18" mypy ruff types-networkx
	@touch $@

$(VENV)/.peers: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	@touch $@

$(VENV)/.mkdocs: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet "mkdocs>=1.6,<2" "mkdocs-material>=9.5,<10"
	@touch $@

$(VENV)/.builders: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet cmake nanobind
	@touch $@

$(VENV)/.fuzzer: $(VENV)/.builders
	$(BIN)/python -m pip install --quiet atheris
	@touch $@

demo: setup
	@examples/demo/run $(BIN)

docs: $(VENV)/.mkdocs
	NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs build --strict
	@echo "To read and search it: $(BIN)/python -m mkdocs serve"

test: setup
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile

test-pythons:
	@for python in $(PYTHONS); do \
	    $$python -c "" || { echo "$$python is needed; or name others with PYTHONS=..."; exit 1; }; \
	done
	@for python in $(PYTHONS); do \
	    $(MAKE) test PYTHON=$$python VENV=$(VENV)-$$(basename $$python) || exit 1; \
	done

fuzz: $(VENV)/.fuzzer
	$(BIN)/python -m fuzz --seconds $(FUZZ_SECONDS) $(JOBS:%=--jobs %) $(REPLAY:%=--replay %) $(TARGETS)

sanitize: $(VENV)/.builders
	$(BIN)/python -m fuzz.sanitize

lint: $(VENV)/.linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: $(VENV)/.peers
	$(BIN)/python -m benchmarks $(ARGS)

regenerate: setup
	$(BIN)/python scripts/regenerate.py

clean:
	rm -rf $(VENV) $(VENV)-python* build dist out
