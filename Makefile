PYTHON ?= python3
OLDEST_PYTHON ?= $(shell PYENV_VERSION=3.10 python3.10 -c 'import sys; print(sys.executable)' 2>/dev/null || echo $(PYTHON))
VENV := .venv
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
# JupyterLab refuses to start as root, as in a container, unless it is told to.
AS_ROOT := $(if $(filter 0,$(shell id -u)),--allow-root)
# An install compiles these, so it is made again when they change.
BUILD := pyproject.toml hatch_build.py $(wildcard woewidget/speedups/*.pyx woewidget/speedups/*.pxi)

.PHONY: demo test test-all test-lowest lint format bundle docs site benchmarks film

demo: $(VENV)/.demo
	$(VENV)/bin/jupyter lab $(AS_ROOT) $(LAB_OPTIONS) --ServerApp.root_dir=. examples/quickstart.ipynb

test: node_modules/.installed
	$(VENV)/bin/npm test
	$(VENV)/bin/pytest -n auto --dist worksteal -m "not slow" $(PYTEST_OPTIONS)

test-all: lint
	$(VENV)/bin/npm test
	$(VENV)/bin/pytest -n auto $(PYTEST_OPTIONS)
	$(MAKE) test-lowest

# The fast tests, on the lowest version of each library that pyproject.toml allows, and with
# the Python originals in place of the compiled loops.
test-lowest: .venv-lowest/.installed node_modules/.installed
	WOEWIDGET_COMPILED=0 .venv-lowest/bin/pytest -n auto -m "not slow" --ignore tests/browser --ignore tests/test_examples.py $(PYTEST_OPTIONS)

lint: node_modules/.installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/cython-lint woewidget/speedups/*.pyx woewidget/speedups/*.pxi
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
	$(VENV)/bin/npm run lint

format: node_modules/.installed
	$(VENV)/bin/ruff format .
	$(VENV)/bin/npm run format

bundle: node_modules/.installed
	$(VENV)/bin/npm run build

docs: $(VENV)/.dev
	for name in generate outputs figures; do $(VENV)/bin/python -m docs.$$name || exit; done

site: $(VENV)/.site
	rm -rf site
	$(VENV)/bin/python -m docs.site

benchmarks: $(VENV)/.dev
	$(VENV)/bin/pip install --quiet fastbinning==0.0.3 interpret-core
	for name in engine quality verdicts advice editing dragging reading screening command \
		warehouse scorecard sql model_editing pages; do \
		$(VENV)/bin/python -m benchmarks.$$name || exit; done

film: $(VENV)/.dev
	$(VENV)/bin/python -m docs.film
	$(VENV)/bin/python -m docs.screenshots

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.demo: $(BUILD) | $(VENV)/bin/python
	$(VENV)/bin/pip install --quiet --editable ".[examples]"
	touch $@

$(VENV)/.site: $(BUILD) | $(VENV)/bin/python
	$(VENV)/bin/pip install --quiet --editable ".[site]"
	touch $@

# This also brings Node, as a wheel, for the JavaScript checks.
$(VENV)/.dev: $(BUILD) | $(VENV)/bin/python
	$(VENV)/bin/pip install --quiet --editable ".[dev]"
	touch $@

.venv-lowest/.installed: $(BUILD)
	$(OLDEST_PYTHON) -m venv --clear .venv-lowest
	grep -oE '"[a-z-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' > .venv-lowest/floors.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/floors.txt --editable ".[test]"
	touch $@

node_modules/.installed: package.json $(VENV)/.dev
	$(VENV)/bin/npm install --no-package-lock --no-audit --no-fund
	touch $@
