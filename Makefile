# Each target makes the environment that it needs in .venv, with the versions of constraints.txt.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
SITE ?= out/manual
# Set UV to the path of uv to install with it, which is quicker.
PIP = $(if $(UV),$(UV) pip install --python $(VENV),$(BIN)/python -m pip install --disable-pip-version-check)
INSTALL = $(PIP) --quiet --constraint constraints.txt --editable

.PHONY: demo test lint docs benchmarks

demo: $(VENV)/has-reliefroute
	$(BIN)/reliefroute figure10 --out out/figure10

test: $(VENV)/has-test
	$(BIN)/python -m reliefroute.precompile
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal --nbmake tests notebooks

lint: $(VENV)/has-test $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/has-docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir $(SITE)/work . $(SITE)/html
	@echo "the manual is at $(SITE)/html/index.html"

benchmarks: $(VENV)/has-benchmarks
	$(BIN)/python -m benchmarks

$(VENV)/pyvenv.cfg:
	$(if $(UV),$(UV) venv --quiet --python $(PYTHON),$(PYTHON) -m venv) $(VENV)

$(VENV)/has-reliefroute: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) .
	touch $@

$(VENV)/has-%: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) ".[$*]"
	touch $@
