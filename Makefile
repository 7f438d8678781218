# The first Python on the path that is new enough.
NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$name $(NEW_ENOUGH) && echo $$name && break; done)
VENV ?= .venv
# CUDA is installed if there is a card. `make GPU=` leaves it out.
GPU ?= $(shell PATH="$$PATH:/usr/lib/wsl/lib" nvidia-smi -L 2>/dev/null | grep -m 1 -o GPU)
COMMA := ,
TIME ?= 8h
JOBS ?= 1

.PHONY: venv demo test test-gpu test-oldest lint reproduce paper notebooks docs

demo: $(VENV)/.installed-lean
	$(VENV)/bin/python -m kiraz_cnn.train --preset quick

reproduce: $(VENV)/.installed-lean
	$(VENV)/bin/seisrepro reproduce

paper: test-gpu
	$(VENV)/bin/seisrepro reproduce --preset paper --time-limit $(TIME) --jobs $(JOBS)

notebooks: $(addprefix runs/notebooks/,$(notdir $(sort $(wildcard notebooks/solved/*.ipynb))))

runs/notebooks/%.ipynb: notebooks/solved/%.ipynb | $(VENV)/.installed-docs
	mkdir -p runs/notebooks
	. $(VENV)/bin/activate && jupyter execute --output $(abspath $@) $<

docs: notebooks $(VENV)/.installed-docs
	$(VENV)/bin/python -m tools.site

# Most of the time goes to building graphs, which uses one core.
test: $(VENV)/.installed
	$(VENV)/bin/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# The other tests hide the GPU.
test-gpu: $(VENV)/.installed
	SEISREPRO_TEST_GPU=1 $(VENV)/bin/python -m pytest tests/gpu tests/test_pinned_outputs.py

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

# Byte-compiling takes much of an installation's time, and most of those files are never imported.
INSTALL = $(VENV)/bin/python -m pip install --no-compile --editable

venv:
	@$(VENV)/bin/python $(NEW_ENOUGH) && exit; \
	test -f $(VENV)/pyvenv.cfg && \
		{ echo "$(VENV) has no working Python 3.11 or later; delete that folder" >&2; exit 2; }; \
	$(or $(PYTHON),false) $(NEW_ENOUGH) || \
		{ echo "seisrepro needs Python 3.11 or later; install it, or give PYTHON=PATH" >&2; exit 2; }; \
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed-lean: setup.cfg | venv
	$(INSTALL) ".$(if $(GPU),[gpu])"
	touch $@

$(VENV)/.installed-docs: setup.cfg | venv
	$(INSTALL) ".[docs$(if $(GPU),$(COMMA)gpu)]"
	touch $@ $(VENV)/.installed-lean

$(VENV)/.installed: setup.cfg | venv
	$(INSTALL) ".[dev$(if $(GPU),$(COMMA)gpu)]"
	touch $@ $@-lean
