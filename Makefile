PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python
COMPILED := $(shell grep -rl --include='*.py' '^import cython' streamcut) $(shell find streamcut -name "*.pxd")
SITE := $(CURDIR)/build/sanitized/site
SANITIZED := tests/test_paths.py tests/test_improve.py tests/test_devices.py tests/test_batches.py tests/test_models.py tests/test_demand.py tests/test_services.py tests/test_years.py tests/model tests/search tests/sweep tests/estimate tests/write/test_writers.py tests/write/test_parquet.py

# Without cached bytecode, each command that a test starts compiles every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test thorough lint bench sanitize sanitized-tests windows

demo: .venv/demo.done
	$(BIN)/streamcut enum bench:fig1 --sort probability --limit 5
	$(BIN)/streamcut reliability bench:fig1

test: .venv/test.done
	$(BIN)/pytest -q -n auto --maxprocesses 4

thorough:
	STREAMCUT_THOROUGH=1 $(MAKE) test

lint: .venv/test.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The kernels check no bounds. This builds a copy with GCC's sanitizers, and runs the property tests on it.
sanitize: .venv/test.done
	STREAMCUT_SANITIZE=1 $(INSTALL) --no-deps --no-cache --reinstall --target $(SITE) .
	STREAMCUT_THOROUGH=1 $(MAKE) sanitized-tests

sanitized-tests: .venv/test.done
	PYTHONPATH=$(SITE) PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libubsan.so) $$(gcc -print-file-name=libstdc++.so)" \
		$(BIN)/pytest -q -n auto --maxprocesses 4 --capture=sys $(SANITIZED)

windows: .venv/test.done
	STREAMCUT_THOROUGH=1 PYTHON=$(BIN)/python tools/wine.sh

bench: .venv/bench.done
	$(BIN)/python -m benchmarks $(GROUPS)

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

.venv/test.done: EXTRAS := [test,lint]
.venv/bench.done: EXTRAS := [bench]
.venv/%.done: pyproject.toml setup.py $(COMPILED) | $(BIN)/uv
	@echo "Compiling $(words $(filter %.py,$(COMPILED))) kernels, and installing. On two cores that takes a minute or two, once."
	$(INSTALL) --reinstall-package streamcut -e ".$(EXTRAS)"
	touch $@
