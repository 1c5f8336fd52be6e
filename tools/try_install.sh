#!/usr/bin/env bash
# Install a wheel, an sdist or a git URL into a clean environment, and run the main jobs there.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

unset PYTHONDONTWRITEBYTECODE  # the modules that are used get compiled once, and the rest never
python3 -m venv "$scratch/env"
"$scratch/env/bin/python" -m pip install -q --no-compile "$1"
cp "$root"/examples/*.csv "$scratch"
cd "$scratch"
PATH="$scratch/env/bin:$PATH"

circstats --version
python -m circstats report simulated_wind.csv -o wind.html >/dev/null
circstats test simulated_bearings.csv --by treatment --json | python -m json.tool >/dev/null
circstats screen simulated_events.csv --fmin 2 --fmax 3 -o events.html >/dev/null
circstats convert simulated_wind.csv -o wind.nc >/dev/null
python -c 'import circstats as cs; assert cs.spacings.null_distribution("greenwood", 500).isf(0.05)'
test -s wind.html && test -s events.html && test -s wind.nc
echo "$1 works."
