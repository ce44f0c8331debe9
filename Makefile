PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: reproduce install bytecode test test-slow test-lowest test-pythons lint docs clean

# Options go in ARGS, as in: make reproduce ARGS="--quick --data networks"
reproduce: install
	$(BIN)/chordalbench run $(ARGS)

install: $(VENV)/.installed

# Where Python may not write bytecode, each worker of each test would compile the harness anew.
bytecode: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q algorithms cli datasets experiments harness reports

test: bytecode
	$(BIN)/pytest -n 2 --dist loadfile

test-slow: bytecode
	$(BIN)/pytest -n 2 -m slow

# Each lower bound of pyproject.toml, at its latest patch release.
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)-lowest
	grep -oE '[a-z0-9-]+>=[0-9.]+"' pyproject.toml | sed -E 's/>=(.*)"/==\1.*/' > $(VENV)-lowest/bounds.txt
	$(VENV)-lowest/bin/python -m pip install --quiet --constraint $(VENV)-lowest/bounds.txt --editable ".[dev]"
	$(VENV)-lowest/bin/pytest -n 2 --dist loadfile

# The tests on each Python that we support and can find, or on those of PYTHONS="a b".
PYTHONS ?= $(shell $(PYTHON) tests/find_pythons.py)
test-pythons:
	@test -n "$(PYTHONS)" || { echo "No Python 3.11 or later was found."; exit 1; }
	@failed=; for python in $(PYTHONS); do \
		venv=$(VENV)-$$($$python -c 'import sys; print("%d.%d" % sys.version_info[:2])'); \
		$(MAKE) test PYTHON=$$python VENV=$$venv || failed="$$failed $$python"; \
	done; test -z "$$failed" || { echo "The tests failed on:$$failed"; exit 1; }

docs: $(VENV)/.installed-docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/manual
	@echo "Open build/manual/index.html"

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

clean:
	rm -rf $(VENV) $(VENV)-* build *.egg-info
	find . -name __pycache__ -prune -exec rm -rf {} +

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed

$(VENV)/.installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ $(VENV)/.installed
