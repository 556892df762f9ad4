PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Byte-compiling every dependency up front would double the time that an install takes.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable
# The tests start many processes, each of which would otherwise compile its imports again.
unexport PYTHONDONTWRITEBYTECODE
PYTEST := $(BIN)/pytest --numprocesses=2 --dist=loadfile
OLDEST := build/oldest
MUTATED := build/mutations
MUTMUT := cd $(MUTATED) && NUMBA_CACHE_DIR=$(abspath $(MUTATED))/compiled $(abspath $(BIN))/mutmut

.PHONY: demo test test-slow test-oldest test-numa test-arm lint verdicts races stress fuzz mutations clean

demo: $(VENV)/.has-product
	$(BIN)/bfs-harness run experiment=demo out=outputs/demo
	$(BIN)/bfs-harness report outputs/demo

test: $(VENV)/.has-test
	$(PYTEST) --no-loadscope-reorder -m "not slow"

test-slow: $(VENV)/.has-test-slow
	$(PYTEST) -m slow

# Every dependency at the lower bound that pyproject.toml gives it, in an environment of its own.
test-oldest: $(OLDEST)/.has-product
	cd $(OLDEST) && rm -rf outputs && bin/bfs-harness run -m out=outputs/runs machine=host,xeon_e7_4870 \
		algorithm=direction_optimizing workers=2 graph.scale=10 roots=2
	cd $(OLDEST) && bin/bfs-harness report outputs/runs

test-numa: $(VENV)/.has-product
	tests/emulated/numa.sh $(BIN)/python build/numa

test-arm: $(VENV)/.has-product
	tests/emulated/arm.sh $(BIN)/python build/arm

verdicts: $(VENV)/.has-product
	$(BIN)/python benchmarks/verdict_pages.py check

races: $(VENV)/.has-product
	$(BIN)/python tests/support/mutants.py

stress: $(VENV)/.has-product
	$(BIN)/bfs-harness run experiment=stress
	$(BIN)/bfs-harness run experiment=stress_tuned

fuzz: $(VENV)/.has-test-slow
	NUMBA_BOUNDSCHECK=1 $(BIN)/python tests/support/fuzzing.py 3600

# mutmut passes over decorated functions, so in its copy the validator's compiled checks are plain Python.
mutations: $(VENV)/.has-mutations
	rm -rf $(MUTATED)
	mkdir -p $(MUTATED)
	tar -cf - --exclude=__pycache__ harness tests pyproject.toml | tar -xf - -C $(MUTATED)
	sed -i.compiled -E '/^@(compiled|helper)$$/d' $(MUTATED)/harness/validation/*.py
	$(MUTMUT) run --max-children 1
	$(MUTMUT) results

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy harness plugins graphs

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(OLDEST)/.has-product: pyproject.toml
	$(PYTHON) -m venv --clear $(OLDEST)
	sed -n -E '/^dependencies/,/^]/s/^ +"([a-z0-9-]+)>=([0-9.]+).*/\1==\2/p' pyproject.toml > $(OLDEST)/pins.txt
	$(OLDEST)/bin/python -m pip install --quiet --no-compile --constraint $(OLDEST)/pins.txt --editable .
	@touch $@

$(VENV)/.has-product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/.has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[$*]'
	@touch $@
