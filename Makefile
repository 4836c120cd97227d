CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
BINARY := $(TARGET)/release/tswap-enc
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
RELEASE = tswap-enc-$(VERSION)-$(shell rustc --print host-tuple)
FUZZ_SECONDS ?= 120

export PATH := $(PATH):$(CURDIR)/.tools/bin

.PHONY: build help solvers test python lint bench benchmarks paper compare dist fuzz clean

build: ## Build target/release/tswap-enc
	$(CARGO) build --release --locked

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "%-10s %s\n", $$1, $$2 }' Makefile

solvers: ## Install the real solvers, the proof checkers and GNU parallel
	solvers/install.sh

test: ## Run all tests; those that need a missing solver are skipped
	$(CARGO) test

python: ## Build the Python package, and test it against Qiskit and others
	.ci/python

lint: ## Check the formatting, clippy with and without the embedded solver, the API docs, the Python and the imports
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --all-targets --no-default-features -- -D warnings
	$(CARGO) clippy --locked -p tswap-enc-python -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps --lib
	.ci/lint-python
	.ci/imports.py --parents

bench: build ## Run the benchmarks
	bench/run.py

benchmarks: build ## Write a graded set of formulas, with their answers, into target/benchmarks
	bench/run.py graded

paper: build ## Repeat the paper's experiments
	bench/run.py paper

compare: build ## Compare the encodings on the suite
	bench/run.py encodings

dist: build ## Pack a release archive into dist/
	rm -rf dist/$(RELEASE)
	mkdir -p dist/$(RELEASE)/completions
	cp -R "$(BINARY)" README.md CHANGELOG.md LICENSE docs examples dist/$(RELEASE)/
	"$(BINARY)" man > dist/$(RELEASE)/tswap-enc.1
	"$(BINARY)" completions bash > dist/$(RELEASE)/completions/tswap-enc.bash
	"$(BINARY)" completions fish > dist/$(RELEASE)/completions/tswap-enc.fish
	"$(BINARY)" completions zsh > dist/$(RELEASE)/completions/_tswap-enc
	tar -C dist -czf dist/$(RELEASE).tar.gz $(RELEASE)
	rm -rf dist/$(RELEASE)

fuzz: ## Fuzz each parser for FUZZ_SECONDS
	$(CARGO) fuzz --version || $(CARGO) install --locked --root .tools cargo-fuzz
	tests/fuzz/run.sh $(FUZZ_SECONDS)

clean: ## Remove what was built, but not the solvers
	$(CARGO) clean
	rm -rf dist
