PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

DEMO := $(BIN)/chipdb --db demo/chips.db

.PHONY: demo test lint docs model library

demo: .venv/installed
	rm -rf demo && mkdir demo
	$(DEMO) init --library
	$(DEMO) ingest data/examples/ex4100.md
	$(DEMO) get XR9012 v_overcharge
	$(DEMO) find 'i_overcurrent >= 5.5 A' --kind protector
	$(DEMO) yield --part charger=SUM6066 --part 'protector=*' --seed 1 \
		--require 'protector.v_overcharge > charger.v_float' --report demo/yield.html
	$(DEMO) check data/examples/lamp.kicad_pcb --set cell.capacity=400mAh --report demo/lamp.html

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
