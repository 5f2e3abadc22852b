PYTHON ?= python3
STORE ?= ecdbench-results
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test lint docs results bench install

demo: $(INSTALLED)
	$(BIN)/ecdbench run experiment=quickstart
	$(BIN)/ecdbench report --experiment quickstart --html ecdbench-results/quickstart.html >/dev/null
	$(BIN)/ecdbench run experiment=quicktruth
	$(BIN)/ecdbench report --experiment quicktruth --html ecdbench-results/quicktruth.html >/dev/null
	@echo "Which set is the most isolated?   ecdbench-results/quickstart.html"
	@echo "Which chambers are really there?  ecdbench-results/quicktruth.html"

test: lint
	$(BIN)/pytest -n auto --dist loadfile

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=plugins $(BIN)/lint-imports

# A warning fails the build, and a broken link is one.
docs: $(INSTALLED)
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/site
	@echo "Open build/site/index.html"

# Runs what STORE lacks of the presets, and rewrites the manual's tables of results. `ONLY=hard` runs just that.
results: $(INSTALLED)
	$(BIN)/python docs/tools/results.py $(STORE) $(ONLY)

# `make bench ONLY="methods scale"` runs some of them.
bench: $(INSTALLED)
	$(BIN)/python -m tests.benchmarks $(ONLY)

install: $(INSTALLED)

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit("ecdbench needs Python 3.11 to 3.13: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

$(INSTALLED): pyproject.toml uv.lock | $(BIN)/uv
	UV_PROJECT_ENVIRONMENT=.venv $(BIN)/uv sync --quiet --frozen --inexact --all-extras --python $(BIN)/python
	@touch $@
