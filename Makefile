PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
READY := $(VENV)/.installed
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
# Three processes keep two cores busy, as the service's tests often wait.
PYTEST := $(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

.PHONY: install demo test test-slow chaos fuzz bench limits lint format clean

install: $(READY)

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(RUNNABLE): pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable .
	@touch $@

$(READY): pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable ".[dev]"
	@touch $(RUNNABLE) $@

demo: $(RUNNABLE)
	@$(BIN)/lotwise demo

test: $(READY)
	$(PYTEST) -m "not slow"

test-slow: $(READY)
	$(PYTEST) -m slow

chaos: $(READY)
	$(BIN)/python -m tests.chaos --seed $(or $(SEED),1) $(if $(JOBS),--jobs $(JOBS))

fuzz: $(READY)
	$(BIN)/python -m tests.fuzz --seed $(or $(SEED),1) --seconds $(or $(SECONDS),20) $(if $(ONLY),--only $(ONLY))

bench: $(READY)
	$(BIN)/python -m benchmarks $(if $(ONLY),--only $(ONLY)) $(if $(ROWS),--rows $(ROWS)) $(FLAGS)

limits: $(READY)
	$(BIN)/python -m benchmarks.limits $(if $(ONLY),--only $(ONLY)) $(FLAGS)

node_modules/.installed: package.json package-lock.json
	npm ci --no-audit --no-fund
	touch $@

lint: $(READY) node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

format: $(READY) node_modules/.installed
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	npm run --silent format

clean:
	rm -rf $(VENV) dist node_modules
