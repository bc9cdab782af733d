PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
# Fresh memory is slow in a virtual machine, so glibc is to keep what is freed.
export MALLOC_TOP_PAD_ ?= 268435456
# Containers often set this, and then every kernel compiles the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book pictures test lint lab refresh released clean

book: $(READY)  ## run every notebook and build _build/html
	$(BIN)/abalo book

pictures: book  ## remake the README's figures
	cp $(addprefix _build/html/results/figures/,$(notdir $(wildcard book/pictures/*.png))) book/pictures

test: $(READY)  ## check the package, then every stored number in the notebooks
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --nbval --nbval-current-env -n 2 --dist loadgroup --no-loadscope-reorder

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

lab: $(READY)  ## open the notebooks
	$(BIN)/jupyter lab --allow-root notebooks

refresh: $(READY)  ## store new outputs in all notebooks, or in NOTEBOOKS="zonation scaling"
	$(BIN)/python -m abalo.compendium.stored $(NOTEBOOKS)

released: $(READY)  ## run the notebooks of earlier releases, from git, on this package
	$(BIN)/python tests/released/run_notebooks.py

clean:
	rm -rf _build

$(READY): requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "the pinned packages need Python 3.11 to 3.14: make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
