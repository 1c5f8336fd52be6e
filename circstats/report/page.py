"""One self-contained HTML page, from a template that extends ``templates/base.html``."""

from __future__ import annotations

import base64
import functools
import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

import jinja2

from .. import __version__
from ..io.output import FilePath, atomic_write
from .tables import Strong, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGEST_SVG = 250_000  # bytes; a busier figure is smaller and quicker to show as PNG


@dataclass(frozen=True)
class Page:
    """A finished report. A notebook displays it, and `html` holds its text."""

    html: str = field(repr=False)
    title: str

    def save(self, path: FilePath, *, inputs: Iterable[FilePath] = ()) -> None:
        """Write the page, whole or not at all, and never over one of `inputs`."""
        with atomic_write(path, inputs=inputs) as draft:
            draft.write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook.
        style = "width:100%;height:48rem;border:0"
        return f'<iframe title="Report" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


def render(template: str, *, title: str, **content: Any) -> Page:
    """Fill a template, escaping every value. ``base.html`` lists the values that it needs."""
    html = _environment().get_template(template).render(title=title, **content)
    return Page(html, title)


def embed(figure: Figure) -> str:
    """A figure as a data URI: SVG, or PNG where that would be large."""
    import matplotlib as mpl

    kind, image = "svg+xml", io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "circstats", "svg.fonttype": "path"}):
        figure.savefig(image, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Type")))
    if image.tell() > _LARGEST_SVG:
        kind, image = "png", io.BytesIO()
        figure.savefig(image, format="png", dpi=180)
    return f"data:image/{kind};base64,{base64.b64encode(image.getvalue()).decode()}"


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: value if hasattr(value, "__html__") else printable(value),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = __version__
    environment.tests["strong"] = lambda cell: isinstance(cell, Strong)
    return environment
