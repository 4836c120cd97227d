#!/usr/bin/env bash
# The benchmarks of docs/benchmarks.md. Name sections to run only those; --help lists them.
set -euo pipefail
cd "$(dirname "$0")/../.."

export PYTHONPATH=$PWD/.tools/peers PYTHONDONTWRITEBYTECODE=1
python3 -c 'import rustworkx' 2>/dev/null ||
    python3 -m pip install --quiet --target "$PYTHONPATH" rustworkx

exec python3 tests/bench/speed/run.py --binary "${BINARY:-${CARGO_TARGET_DIR:-target}/release/tswap-enc}" "$@"
