"""The power of each test of uniformity against each kind of departure: a table for the docs."""

from departures import DEPARTURES, uniform

import circstats as cs
from circstats.battery import TESTS

N = 100
SAMPLES = 4000

if __name__ == "__main__":
    columns = {"uniform": uniform, **DEPARTURES}
    print(f"| test | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for name, entry in TESTS.items():
        if entry.null == "uniformity" and not entry.needs:
            powers = (cs.power(name, draw, N, n_resamples=SAMPLES) for draw in columns.values())
            print(f"| `{name}` | {' | '.join(f'{power:.2f}' for power in powers)} |", flush=True)
