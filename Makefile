PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: reproduce install test test-slow test-lowest lint clean

# Options go in ARGS, as in: make reproduce ARGS="--quick --data networks"
reproduce: install
	$(BIN)/chordalbench run $(ARGS)

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile

test-slow: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 -m slow

# Each lower bound of pyproject.toml, at its latest patch release.
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)-lowest
	grep -oE '[a-z0-9-]+>=[0-9.]+"' pyproject.toml | sed -E 's/>=(.*)"/==\1.*/' > $(VENV)-lowest/bounds.txt
	$(VENV)-lowest/bin/python -m pip install --quiet --constraint $(VENV)-lowest/bounds.txt --editable ".[dev]"
	$(VENV)-lowest/bin/pytest -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

clean:
	rm -rf $(VENV) $(VENV)-lowest build *.egg-info
	find . -name __pycache__ -prune -exec rm -rf {} +

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
