"""Run the gallery's scripts, and write their pictures and the index."""

import io
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

GALLERY = Path(__file__).parents[1] / "gallery"
INTRODUCTION = """# Gallery

Each script answers one question with one figure. Run one with `python gallery/NAME.py`;
`python tools/draw_gallery.py` redraws this page.
"""


def draw(script):
    """Save the script's figure, with a palette to keep it small, and return its index entry."""
    question = runpy.run_path(str(script), run_name="__main__")["__doc__"].splitlines()[0]
    buffer, picture = io.BytesIO(), f"images/{script.stem}.png"
    plt.gcf().savefig(buffer, dpi=110)
    plt.close("all")
    Image.open(buffer).convert("RGB").quantize(256).save(GALLERY / picture, optimize=True)
    link = f"[{script.name}](../gallery/{script.name})"  # a path that also holds from the manual
    return f"\n## {question}\n\n![{question}]({picture})\n\n{link}\n"


if __name__ == "__main__":
    plt.switch_backend("Agg")
    plt.show = lambda: None
    (GALLERY / "images").mkdir(exist_ok=True)
    entries = [draw(script) for script in sorted(GALLERY.glob("*.py"))]
    (GALLERY / "README.md").write_text(INTRODUCTION + "".join(entries))
