PYTHON ?= python3
BIN := .venv/bin
SYSTEM := g++ libcdd-dev libgmp-dev python3-dev python3-venv
KERNEL := CMakeLists.txt $(wildcard polylab/geometry/kernel/*)

.PHONY: demo install test lint clean

demo: install
	$(BIN)/polylab hull --n 4
	$(BIN)/polylab check-facets lsv

install: .venv/built

test: .venv/tools .venv/built
	$(BIN)/pytest -q -n auto

lint: .venv/tools .venv/built
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv build dist

$(BIN)/pip:
	scripts/system-packages $(SYSTEM)
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml $(KERNEL) | $(BIN)/pip
	scripts/system-packages $(SYSTEM)
	$(BIN)/pip install -q --disable-pip-version-check -e .
	touch $@

.venv/tools: pyproject.toml | $(BIN)/pip
	scripts/system-packages $(SYSTEM)
	$(BIN)/pip install -q --disable-pip-version-check -e '.[dev]'
	touch $@ .venv/built
