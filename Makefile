# Each target first sets up .venv, so a fresh machine needs only Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
PACKAGES := adversary algorithms hardpack hardpack_cli plots yao

.PHONY: demo test lint lean lean-proofs bench mutate figures

demo: .venv/has-hardpack
	$(BIN)/hardpack demo

# Many tests start an interpreter, and none of them should have to compile the source.
test: .venv/has-dev
	$(BIN)/python -m compileall -q $(PACKAGES)
	$(BIN)/pytest -n 2

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The proofs, and then the tests that compare Lean's definitions and bounds with Python's.
lean: lean-proofs .venv/has-dev
	$(BIN)/pytest tests/lean --lake="$$(proofs/lean/find-lake.sh)"

# A warning, such as that for `sorry`, fails the build. leanchecker replays it in Lean's kernel.
lean-proofs:
	lake="$$(proofs/lean/find-lake.sh)" && cd proofs/lean && "$$lake" build --wfail \
		&& "$$lake" env leanchecker Statements Algorithms Proofs && "$$lake" env lean --run Audit.lean

bench: .venv/has-hardpack
	$(BIN)/python -m benchmarks $(PARTS)

mutate: .venv/has-dev
	$(BIN)/python -m pip install --quiet "mutmut>=3.10"
	$(BIN)/mutmut run
	$(BIN)/mutmut results

figures: .venv/has-hardpack
	$(BIN)/hardpack plot --out docs/figures/ratio.png
	$(BIN)/hardpack plot --figure bounds --out docs/figures/bounds.png
	$(BIN)/hardpack plot --figure lemma11 --trials 1000 --out docs/figures/lemma11.png
	$(BIN)/hardpack plot --figure lemma12 --out docs/figures/lemma12.png
	$(BIN)/hardpack demo -k 6 -a random-priority --graph docs/figures/adaptive.png
	$(BIN)/hardpack demo phased --ell 4 --graph docs/figures/phased.png
	$(BIN)/hardpack demo compact -k 5 --seed 1 --graph docs/figures/compact.png

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-hardpack: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/has-hardpack
