PYTHON ?= python3
VENV ?= .venv

.PHONY: demo test test-oldest lint reproduce notebooks

demo: $(VENV)/.installed
	$(VENV)/bin/python -m kiraz_cnn.train --preset quick

reproduce: $(VENV)/.installed
	$(VENV)/bin/python -m shared.reproduce

notebooks: $(VENV)/.installed
	mkdir -p runs/notebooks
	cp notebooks/*.ipynb runs/notebooks
	. $(VENV)/bin/activate && jupyter execute --inplace runs/notebooks/*.ipynb

test: $(VENV)/.installed
	$(VENV)/bin/python -m pytest

# With every dependency at the lower bound that setup.cfg gives it.
test-oldest:
	$(PYTHON) -m venv $(VENV)-oldest
	sed -n 's/^ *\([a-z0-9-]*\)>=/\1==/p' setup.cfg > $(VENV)-oldest/oldest.txt
	$(VENV)-oldest/bin/python -m pip install --constraint $(VENV)-oldest/oldest.txt --editable ".[dev]"
	$(VENV)-oldest/bin/python -m pytest

lint: $(VENV)/.installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

$(VENV)/.installed: setup.cfg
	test -x $(VENV)/bin/python || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --editable ".[dev]"
	touch $@
