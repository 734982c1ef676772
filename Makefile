# Each target installs what it needs into .venv, at the versions in constraints.txt.
PYTHON ?= python3
TSPLIB ?= ../shared/tsplib
BIN := .venv/bin
# A file of tests stays in one process, as its tests share what they build.
PARALLEL := --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: reproduce article docs test test-quick test-lowest notebooks refresh-notebooks benchmarks pins

reproduce: .venv/with-core
	$(BIN)/python reproduce_table.py $(ARGS)

article: reproduce
	$(BIN)/python tools/article.py
	cd docs && MPLBACKEND=agg ../$(BIN)/python -m doctest cite-a-figure.md

docs: .venv/with-docs
	$(BIN)/python tools/manual.py

# `trace` forks, which is twice as fast in a process without the libraries of the other tests.
test: .venv/with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest $(PARALLEL) --dist load tests/tracing $(ARGS) --cov-report= --cov-fail-under=0
	$(BIN)/pytest $(PARALLEL) --ignore tests/tracing $(ARGS) --cov-append

test-quick: .venv/with-test
	$(BIN)/pytest $(PARALLEL) -m 'not slow' $(ARGS)

# Run it on the oldest Python, for which those versions have wheels. They call deprecated functions.
test-lowest: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable '.[test]'
	.venv-lowest/bin/pytest $(PARALLEL) -W ignore::DeprecationWarning $(ARGS)

notebooks: .venv/with-notebooks
	$(BIN)/jupyter lab notebooks $(ARGS)

refresh-notebooks: .venv/with-test
	$(BIN)/python tests/notebook_runner.py

benchmarks: .venv/with-benchmarks
	$(BIN)/python -m benchmarks.counts
	$(BIN)/python -m benchmarks.kernel $(ARGS)
	$(BIN)/python -m benchmarks.reproduce
	$(BIN)/python -m benchmarks.tracing
	$(BIN)/python -m benchmarks.peers $(TSPLIB)

pins: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet --output-file constraints.txt

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: set PYTHON=" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.$(if $(filter core,$*),,[$*])'
	touch $@
