PYTHON ?= python3
BIN := .venv/bin
SYSTEM := g++ libcdd-dev libgmp-dev python3-dev python3-venv
KERNEL := CMakeLists.txt $(wildcard polylab/geometry/kernel/*)

BROWSER := chromium chromium-driver fonts-lmodern lmodern texlive-latex-base

.PHONY: demo install test lint reports check-reports test-browser test-install test-sanitizers bench clean

demo: install
	$(BIN)/polylab hull --n 4
	$(BIN)/polylab check-facets lsv

# An editable install has no bytecode, and where Python may not write any, each start would compile.
install: .venv/built
	@$(BIN)/python -m compileall -q polylab

test: .venv/tools install
	$(BIN)/pytest -q -n auto

lint: .venv/tools install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reports: install
	$(BIN)/polylab counts
	$(BIN)/polylab report --format markdown --format html --format latex

check-reports: install
	$(BIN)/polylab counts --check
	$(BIN)/polylab counts --check --backend cdd --max-variables 12
	$(BIN)/polylab report --check
	$(BIN)/python -I -S polylab/verifier.py reports/certificates/*.json >/dev/null

test-browser: .venv/tools install
	scripts/system-packages $(BROWSER)
	$(BIN)/pytest -q -m browser

test-install: .venv/tools
	scripts/system-packages git
	scripts/check-install

test-sanitizers: .venv/tools install
	scripts/sanitize

bench: .venv/peers install
	$(BIN)/python -m benchmarks $(ARGS)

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

.venv/peers: | $(BIN)/pip
	scripts/system-packages lrslib
	$(BIN)/pip install -q --disable-pip-version-check pynormaliz passagemath-ppl
	touch $@
