PYTHON ?= python3
VENV ?= .venv

.PHONY: demo test lint reproduce

demo: $(VENV)/.installed
	$(VENV)/bin/python -m kiraz_cnn.train --preset quick

reproduce: $(VENV)/.installed
	$(VENV)/bin/python -m shared.reproduce

test: $(VENV)/.installed
	$(VENV)/bin/python -m pytest

lint: $(VENV)/.installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

$(VENV)/.installed: setup.cfg
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --editable ".[dev]"
	touch $@
