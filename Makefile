PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
UV := $(shell grep '^uv==' requirements.txt)
QUICK := core/test_equations_as_written.py core/test_floats.py core/test_proof_markup.py \
	core/test_reader.py analysis/test_equilibria.py checks proof theorems/test_checker.py \
	claims/test_chapter.py publishing/test_errata.py project/test_layout.py project/test_chapters.py \
	publishing/test_disagreements_are_reported.py

.PHONY: book lint eslint quick test test-install refresh pin upgrade diff-driver mutate lab bench

book: $(READY)  # execute the chapters and build the site
	$(BIN)/foodweb book

lint: $(READY) eslint  # lint and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Without npm the JavaScript goes unchecked, except in CI, where that is a failure.
ifeq ($(CI)$(shell command -v npm),)
eslint:
	@echo "ESLint is skipped: it needs Node.js and npm"
else
eslint: node_modules/.package-lock.json
	npm run --silent lint
endif

quick: lint  # before a commit: the unit tests that matter most
	$(BIN)/pytest -n 2 $(QUICK:%=tests/%) tests/release -k "not released_tutorial"

test: lint book  # every unit and browser test, and nbval
	FOODWEB_SITE=_build/html $(BIN)/pytest --nbval --nbval-current-env -n 2 --dist loadscope --no-loadscope-reorder

test-install: $(READY)  # install from a wheel, from git, and with the lowest allowed versions
	$(BIN)/pytest -n 2 -m install

refresh: $(READY)  # store fresh outputs in the notebooks
	$(BIN)/python -m tools.refresh

pin: $(READY)  # add new public names, flags, JSON fields and claim ids to tests/release
	$(BIN)/python -m tests.release.pins

upgrade: $(READY)  # pin the newest versions that pyproject.toml allows
	$(BIN)/uv pip compile pyproject.toml --extra test --universal --python-version 3.11 \
		--quiet --no-header --no-annotate --upgrade -o requirements.txt

diff-driver: $(READY)  # have `git diff` show a notebook by cell, in this clone
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements.txt nbdime
	git config diff.jupyternotebook.command '"$(CURDIR)/$(BIN)/git-nbdiffdriver" diff'

mutate: $(READY)  # show that the claims can fail; ARGS=--quick for a sample
	$(BIN)/python -m tools.mutate $(ARGS)

lab: $(READY)  # open the notebooks
	$(BIN)/jupyter lab book

bench: $(READY)  # measure the speed beside other solvers
	$(BIN)/python -m benchmarks.peers
	$(BIN)/python -m benchmarks.run $(ARGS)

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet $(UV)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.txt -e . \
		|| $(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
