#!/usr/bin/env bash
# Compares every --card and every --amo, for each formula and solver, within BUDGET seconds. Each of
# the two varies while the other keeps its default. The formulas run side by side, one to a core.
#
# The candidates are the suite and some small instances, since few of the suite suit the paper's
# formula. They are tried in the order of their contents' SHA-256, so that no name picks one. A
# pilot keeps those whose two queries take from LEAST to MOST seconds of CPU time together. It has a
# seed of its own, and takes each encoding and solver in turn, so that its choice favours none.
# If they run out before the time does, the rest goes to further repeats.
set -euo pipefail
cd "$(dirname "$0")/../.."
export LC_ALL=C

: "${BINARY:=${CARGO_TARGET_DIR:-target}/release/tswap-enc}" "${OUT:=target/encodings}"
: "${BUDGET:=360}" "${LEAST:=0.1}" "${MOST:=1}" "${TIMEOUT:=4}" "${REPEATS:=2}"
: "${FORMULAS:=paper auto}" "${SOLVERS:=kissat,cadical}" "${SUITE:=examples/suite}"
IFS=, read -ra solvers <<< "$SOLVERS"
for program in "$BINARY" "${solvers[@]}"; do
    command -v "$program" > /dev/null || { echo "$program is missing: run make build solvers" >&2; exit 2; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$OUT/small"
for family in 'clique 8' 'random 8' 'random 10' 'star 12' 'tree 10' 'ring 8' 'path 8' 'grid 3x3'; do
    for seed in {101..110}; do
        "$BINARY" generate -q "${family% *}" "${family#* }" --seed "$seed" -o "$OUT/small/${family/ /-}-$seed.tok"
    done
done

# The columns of a row.
declare -A column=([instance]=2 [card]=7 [amo]=8 [solver]=9 [repeat]=10)

# The names in column $1 of a sweep with the further options.
names() {
    "$BINARY" compare examples/tiny.tswap --sizes-only --swaps 2 --csv - "${@:2}" |
        tail -n +2 | cut -d, -f"${column[$1]}"
}
mapfile -t cards < <(names card --card all)
mapfile -t amos < <(names amo --amo all)
declare -A default=([card]=$(names card) [amo]=$(names amo))

time_left() { ((SECONDS < BUDGET)) && echo $((BUDGET - SECONDS)); }

# Whether file $2, which is candidate number $3, takes long enough to tell with formula $1.
pilot() {
    local formula=$1 file=$2 turn=$3 cnf=$work/$1.cnf total=0 optimum bound cpu status
    optimum=$("$BINARY" solve -q "$file" --json --threads 1 --timeout "$MOST" |
        sed -nE '/"status": ?"optimal"/s/.*"cost": ?([1-9][0-9]*).*/\1/p')
    [[ $optimum ]] || return 1
    for bound in $((optimum - 1)) "$optimum"; do
        "$BINARY" encode -q "$file" --swaps "$bound" --encoding "$formula" --shuffle 0 -o "$cnf" \
            --card "${cards[turn % ${#cards[@]}]}" --amo "${amos[turn / 2 % ${#amos[@]}]}" \
            --max-clauses 2000000 2> /dev/null || return 1
        status=0
        cpu=$(
            exec 2>&1
            ulimit -t "$MOST"
            TIMEFORMAT='%U %S'
            time "${solvers[turn % ${#solvers[@]}]}" "$cnf" > /dev/null 2>&1
        ) || status=$?
        ((status == 10 || status == 20)) || return 1
        total=$(awk -v total="$total" '{ print total + $1 + $2 }' <<< "$cpu")
    done
    awk "BEGIN { exit !($LEAST <= $total && $total <= $MOST) }"
}

# Makes the runs that file $2 lacks for $3 repeats with formula $1. Only if all of them fit the
# budget is the file listed, so that every table covers the same runs.
measure() {
    local axis left status=0
    for axis in card amo; do
        left=$(time_left) || return 0
        timeout --foreground --preserve-status "$left" "$BINARY" compare -q "$2" --encoding "$1" \
            "--$axis" all --solver "$SOLVERS" --shuffle 1 --repeats "$3" --timeout "$TIMEOUT" \
            --csv "$OUT/$1.csv" > /dev/null || status=$?
        ((status == 0)) || { time_left > /dev/null && return "$status"; return 0; }
    done
    echo "$2,$3" >> "$work/$1.done"
    echo "at $SECONDS s: $1, $2, $3 repeats" >&2
}

sweep() {
    local formula=$1 repeats=$REPEATS turn=0 chosen=() file
    rm -f "$OUT/$formula.csv" "$OUT/$formula"-*.{csv,md,svg}
    : > "$work/$formula.done"
    while read -r _ file && time_left > /dev/null; do
        if pilot "$formula" "$file" $((turn++)); then
            chosen+=("$file")
            measure "$formula" "$file" "$repeats"
        fi
    done < <(sha256sum "$SUITE"/*.tok "$OUT"/small/*.tok | sort)
    while ((${#chosen[@]} > 0)) && time_left > /dev/null; do
        repeats=$((repeats + 1))
        for file in "${chosen[@]}"; do measure "$formula" "$file" "$repeats"; done
    done
}

# The tables and plots of formula $1, where $2 varies, with solver $3.
report() {
    local name=$OUT/$1-$2-$3 other=card
    [[ $2 == amo ]] || other=amo
    awk -F, -v instance="${column[instance]}" -v repeat="${column[repeat]}" \
        -v solver="${column[solver]}" -v wanted="$3" -v other="${column[$other]}" -v fixed="${default[$other]}" '
        NR == FNR { repeats[$1] = $2; next }
        FNR == 1 || ($solver == wanted && $other == fixed && $repeat <= repeats[$instance] + 0)
    ' "$work/$1.done" "$OUT/$1.csv" > "$name.csv"
    "$BINARY" compare --merge "$name.csv" --plot "$name.svg" --scatter "$name-scatter.svg" > "$name.md"
    printf '## %s: --%s with %s and --%s %s\n\n' "$1" "$2" "$3" "$other" "${default[$other]}"
    sed -n '/^All queries/,$p' "$name.md" | tail -n +3
    echo
}

jobs=()
for formula in $FORMULAS; do
    sweep "$formula" &
    jobs+=($!)
done
failed=0
for job in "${jobs[@]}"; do wait "$job" || failed=1; done
((failed == 0)) || exit 1

for formula in $FORMULAS; do
    [[ -s $work/$formula.done ]] || { echo "no instance was measured with $formula" >&2; exit 4; }
    awk -F, '{ repeats[$1] = $2 } END { for (file in repeats) print file, repeats[file] }' \
        "$work/$formula.done" | sort > "$OUT/$formula-instances.txt"
    for axis in card amo; do
        for solver in "${solvers[@]}"; do report "$formula" "$axis" "$solver"; done
    done
done | tee "$OUT/summary.md"
echo "The tables, plots and rows are in $OUT" >&2
