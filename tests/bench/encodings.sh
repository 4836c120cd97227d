#!/usr/bin/env bash
# Compares every --card, and every --amo, with Kissat and CaDiCaL. Each varies while the other stays
# at CARD or AMO. The instances are those of the suite with at most VERTICES vertices: the first COUNT
# in the order of their contents' SHA-256, so that neither a name nor a result picks them.
set -euo pipefail
cd "$(dirname "$0")/../.."

: "${BINARY:=${CARGO_TARGET_DIR:-target}/release/tswap-enc}" "${OUT:=target/encodings}"
: "${COUNT:=24}" "${VERTICES:=20}" "${TIMEOUT:=2.5}" "${JOBS:=2}"
: "${CARD:=totalizer}" "${AMO:=ladder}" "${ENCODING:=compact}" "${SOLVERS:=kissat,cadical}" "${RESUME:=0}"

instances=()
while read -r _ file && ((${#instances[@]} < COUNT)); do
    vertices=$("$BINARY" convert -q "$file" --format tswap | awk '$1 == "p" { print $3 }')
    ((vertices > VERTICES)) || instances+=("$file")
done < <(sha256sum examples/suite/*.tok | LC_ALL=C sort)

mkdir -p "$OUT"
printf '%s\n' "${instances[@]}" >"$OUT/instances.txt"
for axis in card amo; do
    [[ $RESUME != 0 ]] || rm -f "$OUT/$axis.csv"
    choices=(--card all --amo "$AMO")
    [[ $axis == card ]] || choices=(--card "$CARD" --amo all)
    "$BINARY" compare "${instances[@]}" "${choices[@]}" --encoding "$ENCODING" --solver "$SOLVERS" \
        --timeout "$TIMEOUT" --reference-timeout 10 --jobs "$JOBS" \
        --csv "$OUT/$axis.csv" --plot "$OUT/$axis.svg" | tee "$OUT/$axis.md"
    echo
done
echo "The tables, plots and rows are in $OUT" >&2
