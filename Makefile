PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint bench openapi pin clean

run: .venv/has-service  ## Start the service on http://127.0.0.1:8000
	$(BIN)/hallmatch serve

test: .venv/has-test  ## Run the tests that need nothing but Python
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/has-ci  ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench  ## Measure against the peers; ARGS=--help lists the suites
	$(BIN)/python -m benchmarks $(ARGS)

openapi: .venv/has-service  ## Write openapi.yaml anew from the schemas
	$(BIN)/python -m hallmatch.web.openapi > openapi.yaml

pin:  ## Move constraints.txt to the newest versions
	$(PYTHON) -m venv --clear .cache/pin
	.cache/pin/bin/python -m pip install --quiet '.[test,ci,bench]' hatchling
	.cache/pin/bin/python -m pip freeze --exclude hallmatch > constraints.txt

clean:
	rm -rf .venv .cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv

# pip would byte-compile on one core, and each dependency's tests too.
.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.$(if $(filter-out service,$*),[$*])' --no-compile
	$(BIN)/python -m compileall -q -j 0 -x '/tests/' .venv/lib
	@touch $@
