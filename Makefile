PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
PYTEST := $(BIN)/pytest --disable-plugin-autoload -p xdist -n auto --dist loadscope
# What the notebooks write under nbval, which the tests then compare with the stored results.
FRESH := build/fresh
WRONG_PYTHON := "The pinned packages have wheels for Python 3.11 to 3.14 only. Try: make PYTHON=python3.12"

.PHONY: reproduce test quick quick-tests test-versions lint nbval bench site lab refresh clean

reproduce: $(READY)
	$(BIN)/fishlib reproduce

test: $(READY)
	$(MAKE) -j 2 lint nbval
	FISHLIB_FRESH=$(FRESH) $(PYTEST) --no-loadscope-reorder tests

quick: $(READY)
	$(MAKE) -j 2 lint quick-tests

quick-tests: $(READY)
	$(PYTEST) --no-loadscope-reorder -m "not kernel and not browser" tests

# Outside CI: it builds three environments.
test-versions:
	bash tests/versions.sh

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

nbval: $(READY)
	rm -rf $(FRESH)
	FISHLIB_OUT="$(CURDIR)/$(FRESH)" FISHLIB_SCHEDULER=serial \
		$(PYTEST) -p nbval --nbval --nbval-current-env notebooks

bench: $(READY)
	$(BIN)/python -m pip install --quiet -c requirements.txt -r benchmarks/requirements.txt
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/run.py

site: $(READY)
	$(BIN)/fishlib site

lab: $(READY)
	$(BIN)/jupyter lab notebooks

# Copy a default run into the tracked notebooks, figures and results.
refresh: $(READY)
	rm -rf build/refresh
	$(BIN)/fishlib reproduce --out build/refresh
	rm -rf figures data/derived
	cp -R build/refresh/notebooks build/refresh/figures build/refresh/data .
	cp build/refresh/claims.csv data/derived/

clean:
	rm -rf build site

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else $(WRONG_PYTHON))'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	$(BIN)/python -m compileall -q fishlib
	touch $@
