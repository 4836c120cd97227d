#!/usr/bin/env bash
# Fuzzes each parser, starting from the repository's samples. Needs cargo-fuzz.
# Usage: tests/fuzz/run.sh [SECONDS_EACH [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/../.."
crate=tests/fuzz/.crate
[ -f $crate/Cargo.lock ] || cp Cargo.lock $crate
seconds=${1:-60}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=($(cargo fuzz list --fuzz-dir $crate))

cases=tests/fixtures/formats/cases
held=tests/fixtures/as-held
misread=tests/fixtures/misread
stored=tests/fixtures/formats/stored
for target in "${targets[@]}"; do
    corpus=tests/fuzz/corpus/$target
    mkdir -p "$corpus"
    case $target in
        tswap) cp examples/*.tswap $cases/*.tswap "$corpus" ;;
        tok) cp examples/suite/path-8-full-1.tok $stored/*.cpf "$corpus" ;;
        graph) cp $held/*.{json,arch,col} $misread/* tests/fixtures/reports/* tests/fuzz/seeds/graph/* "$corpus" ;;
        json) cp $cases/*.json $held/*.json $stored/instance.json "$corpus" ;;
        scenario) cp examples/*.scen "$corpus" ;;
        map) cp examples/*.map "$corpus" ;;
        plan) cp $stored/grid-* $held/rustworkx-swaps.json "$corpus" ;;
        placement) cp $misread/{mapping,pattern}* tests/fuzz/seeds/placement/* "$corpus" ;;
        solver_output | formula) cp tests/fuzz/seeds/"$target"/* "$corpus" ;;
    esac
    # The parsers are safe Rust, so panics and hangs are what to look for. Without a sanitiser
    # the stable toolchain will do.
    cargo fuzz run --dev --sanitizer none --fuzz-dir $crate --target-dir tests/fuzz/target \
        "$target" "$corpus" -- -max_total_time="$seconds" -timeout=20 -print_final_stats=1 -verbosity=0
done
