PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint

demo: .venv/installed
	rm -rf demo && mkdir demo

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

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	touch $@ .venv/installed
