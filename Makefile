# Every target sets up .venv from the pinned versions first. `make run ARGS="munoz2005"` passes options.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PIN := uv pip compile pyproject.toml --universal --python-version 3.11 --fork-strategy fewest \
	--no-header --no-annotate --quiet
PAPERS := $(basename $(notdir $(wildcard cpso_study/papers/*[0-9][0-9][0-9][0-9]*.py)))

.PHONY: help run test lint equivalence prove search mutate reproduce archive bench pins site lab

run: $(VENV)/installed  ## Rerun the five papers on one problem each, at their published budgets
	$(BIN)/cpso-lite run --quick $(if $(filter-out -%,$(firstword $(ARGS))),,$(PAPERS)) $(ARGS)

test: $(VENV)/installed  ## Run the tests, and every notebook through nbval
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder -q $(ARGS)

lint: $(VENV)/installed  ## Check the style, the types and the imports of the code
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

site: $(VENV)/installed-site  ## Build one site from the committed notebooks and docs, without executing them
	rm -rf _build
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir website --doctree-dir _build/doctrees . _build/site
	$(BIN)/python -m cpso_study.runner.links _build/site

lab: $(VENV)/installed-lab  ## Open the notebooks in JupyterLab, with this environment as its Python
	PATH="$(abspath $(BIN)):$$PATH" JUPYTER_PATH="$(abspath $(VENV))/share/jupyter" \
		$(BIN)/jupyter-lab --LabApp.default_url=/lab/tree/notebooks $(ARGS)

equivalence prove: $(VENV)/installed  ## Check that the edits since a commit, by default HEAD, changed no result
	$(BIN)/python scripts/check_equivalence.py $(ARGS)

search: $(VENV)/installed  ## Search each paper's interpretations for the one that fits its tables best
	$(BIN)/python scripts/search.py runs/search $(ARGS)

mutate: $(VENV)/installed  ## Check that the regression checks fail when a mechanism is removed, and only then
	$(BIN)/python scripts/mutate.py $(ARGS)

reproduce: $(VENV)/installed  ## Rerun everything at full scale, and compare the runs with the archive
	$(BIN)/cpso-lite run --out runs/full $(ARGS)
	$(BIN)/python scripts/compare_with_archive.py runs/full $(if $(ARGS),,--whole)

archive: $(VENV)/installed  ## Rewrite the committed notebooks, results and figures, as no other target does
	$(BIN)/python scripts/archive.py runs/full $(ARGS)

bench: $(VENV)/installed  ## Measure the speed of the algorithms, and `minimize` against its peers
	$(PIP) --constraint requirements.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks.speed $(ARGS)
	$(BIN)/python -m benchmarks.call_overhead
	$(BIN)/python -m benchmarks.coco

help:  ## List these targets
	@sed -n 's/^\([a-z]*\)[a-z ]*:.*## /\1|/p' Makefile | awk -F'|' '{printf "%-13s%s\n", $$1, $$2}'

pins:  ## Update the pinned versions of the dependencies (needs uv)
	$(PIN) --extra test --extra lint --output-file requirements.txt
	$(PIN) --extra site --extra lab --constraint requirements.txt --output-file requirements-extras.txt
	grep -vxFf requirements.txt requirements-extras.txt > extras.tmp && mv extras.tmp requirements-extras.txt

# pip would compile on one core, and the libraries' own tests too.
$(VENV)/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cpso-lite needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) --no-deps --no-compile --requirement requirements.txt
	-$(BIN)/python -m compileall -qq -j 0 -x '/tests/' $(VENV) cpso_*/
	$(PIP) --no-deps --no-build-isolation --editable .
	touch $@

$(VENV)/installed-%: $(VENV)/installed requirements-extras.txt
	$(PIP) --constraint requirements.txt --constraint requirements-extras.txt --no-build-isolation --editable '.[$*]'
	touch $@
