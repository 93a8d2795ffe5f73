# Needs Python 3.11 or later; choose one with `make run PYTHON=python3.12`. ARGS go to the command.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --constraint requirements.txt --editable
# The workers are the parallelism, so NumPy keeps to one thread in each.
PYTEST = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest \
	--numprocesses logical --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-all quick kernels check check-scripts bench messages options pins

run: $(VENV)/.run
	$(BIN)/kayar serve $(ARGS)

test: kernels
	$(PYTEST) -m 'not browser and not install' $(ARGS)

# The browser and install tests follow the others, so each test runs once.
test-all: test
	$(PYTEST) -m 'browser or install' $(ARGS)

quick: kernels
	$(PYTEST) -m 'not slow' $(ARGS)

kernels: $(VENV)/.dev
	$(BIN)/python -m scripts.compile

check: $(VENV)/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The one target that needs Node.
check-scripts: node_modules/.package-lock.json
	npm run --silent check

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(ARGS)

messages: $(VENV)/.dev
	$(BIN)/python -m scripts.messages $(ARGS)

options: $(VENV)/.dev
	$(BIN)/python -m scripts.options

pins: $(VENV)/.dev
	$(BIN)/python -m pip install --upgrade --upgrade-strategy eager --editable '.[dev,redis]'
	{ grep '^#' requirements.txt; $(BIN)/python -m pip freeze --exclude-editable; } \
		| sed -E '/^(numba|llvmlite|numpy)/s/$$/; sys_platform != "darwin" or platform_machine != "x86_64"/' > $(VENV)/pins
	mv $(VENV)/pins requirements.txt

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund --ignore-scripts

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Kayar needs Python 3.11 or later, and none was found." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml requirements.txt | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(INSTALL) '.[dev,redis]'
	@touch $@ $(VENV)/.run
