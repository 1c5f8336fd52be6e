"""Draw the README's picture from the simulated files in examples/."""

from io import BytesIO
from pathlib import Path

import pandas as pd
from PIL import Image

import circstats as cs

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"

wind = cs.read(EXAMPLES / "simulated_wind.csv")
birds = cs.read(EXAMPLES / "simulated_bearings.csv")
shifted = birds.direction[birds.treatment == "clock-shifted"]
phases = cs.fold(pd.read_csv(EXAMPLES / "simulated_events.csv").time, 2.5)

figure = cs.plot.new_figure(11.4, 4.1)
parts = figure.subfigures(1, 3, wspace=0.03)
left, middle, right = (part.add_subplot() for part in parts)
cs.plot.rose(wind, ax=left, caption=False)
cs.plot.dots(shifted, expected=40, ax=middle, caption=False)
cs.plot.profile(phases, bins=32, ax=right)
titles = "A year of wind", "Clock-shifted birds", "A pulse at 2.5 Hz"
for part, title in zip(parts, titles, strict=True):
    part.suptitle(title, size=11.5)

picture = Image.open(BytesIO(cs.plot.render(figure, dpi=160))).convert("RGB")
picture.quantize(256, dither=Image.Dither.NONE).save(HERE / "hero.png", optimize=True)
