PYTHON ?= python3
BIN := .venv/bin
COMPILED := $(shell grep -rl --include='*.py' '^import cython' streamcut) $(wildcard streamcut/*/*.pxd)

# Without cached bytecode, each command that a test starts compiles every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench

demo: .venv/demo.done
	$(BIN)/streamcut enum bench:fig1 --sort probability --limit 5
	$(BIN)/streamcut reliability bench:fig1

test: .venv/test.done
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/test.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/bench.done
	$(BIN)/python -m benchmarks $(GROUPS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/test.done: EXTRAS := [test,lint]
.venv/bench.done: EXTRAS := [bench]
.venv/%.done: pyproject.toml setup.py $(COMPILED) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -e ".$(EXTRAS)"
	touch $@
