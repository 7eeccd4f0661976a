PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

DEMO := $(BIN)/chipdb --db demo/chips.db

.PHONY: demo test lint docs model library

demo: .venv/installed
	rm -rf demo && mkdir demo
	$(DEMO) init --library
	$(DEMO) spec TP4056 --at r_prog=1.2k
	$(DEMO) alternatives DW01A@fortune --limit 2
	$(DEMO) ingest data/examples/ex4100.md
	$(DEMO) check data/examples/lamp.kicad_pcb --part U1=TP4056 --part U2=DW01A@fortune \
		--set cell.capacity=400mAh --set load=1A --report demo/lamp.html

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile

# mypy and import-linter cannot see through the folder mapping in pyproject.toml, so they read
# the unpacked wheel. That checks the packaging too.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	wheel=$$(mktemp -d) && trap 'rm -rf "$$wheel"' EXIT && \
	$(BIN)/python -m build --no-isolation --outdir "$$wheel" >"$$wheel/log" && cd "$$wheel" && \
	"$(CURDIR)/$(BIN)/python" -m zipfile -e *.whl . && cp "$(CURDIR)/pyproject.toml" . && \
	"$(CURDIR)/$(BIN)/mypy" --strict -p chipdb && "$(CURDIR)/$(BIN)/lint-imports" --no-cache

docs: .venv/installed
	$(BIN)/python docs/commands.py >docs/commands.md
	$(BIN)/python docs/keys.py >docs/keys.md

# Needs the labels in ../shared.
model: .venv/installed-dev
	$(BIN)/python training/train.py

library: .venv/installed
	$(BIN)/python benchmarks/library.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	touch $@ .venv/installed
