PYTHON ?= python3
VENV := .venv
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
# JupyterLab refuses to start as root, as in a container, unless it is told to.
AS_ROOT := $(if $(filter 0,$(shell id -u)),--allow-root)

.PHONY: demo test lint format benchmarks film

demo: $(VENV)/.demo
	$(VENV)/bin/jupyter lab $(AS_ROOT) $(LAB_OPTIONS) --ServerApp.root_dir=. examples/quickstart.ipynb

test: lint
	$(VENV)/bin/npm test
	$(VENV)/bin/pytest $(PYTEST_OPTIONS)

lint: node_modules/.installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
	$(VENV)/bin/npm run lint

format: node_modules/.installed
	$(VENV)/bin/ruff format .
	$(VENV)/bin/npm run format

benchmarks: $(VENV)/.dev
	$(VENV)/bin/pip install --quiet fastbinning==0.0.3
	for name in engine quality editing dragging screening warehouse; do \
		$(VENV)/bin/python -m benchmarks.$$name || exit; done

film: $(VENV)/.dev
	$(VENV)/bin/python -m docs.film

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.demo: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/pip install --quiet --editable ".[examples]"
	touch $@

# This also brings Node, as a wheel, for the JavaScript checks.
$(VENV)/.dev: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/pip install --quiet --editable ".[dev]"
	touch $@

node_modules/.installed: package.json $(VENV)/.dev
	$(VENV)/bin/npm install --no-package-lock --no-audit --no-fund
	touch $@
