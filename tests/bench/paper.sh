#!/usr/bin/env bash
# Repeats the paper's experiments: minutes by default, and at the paper's own scale with FULL=1.
# Arguments go to paper/run.py.
set -euo pipefail
cd "$(dirname "$0")/../.."

export PYTHONPATH=$PWD/.tools/plotting PYTHONDONTWRITEBYTECODE=1
python3 -c 'import matplotlib' 2>/dev/null ||
    python3 -m pip install --quiet --target "$PYTHONPATH" matplotlib

options=(--binary "${BINARY:-${CARGO_TARGET_DIR:-target}/release/tswap-enc}" --jobs "${JOBS:-2}")
[[ ${FULL:-0} == 0 ]] || options+=(--full)
[[ ${RESUME:-0} == 0 ]] || options+=(--resume)
exec python3 tests/bench/paper/run.py "${options[@]}" "$@"
