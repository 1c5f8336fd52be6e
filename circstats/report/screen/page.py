"""Screenings as one HTML page."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ... import __version__, plot
from ...battery.table import TESTS
from ...core.angles import Angles
from .. import numbers
from ..page import Page, embed, render
from . import summary
from .analysis import Failure, Screening
from .records import all_notes, frequency_unit
from .request import Request

_MOST_DRAWN = 12

_FINUFFT = "Barnett, Magland and af Klinteberg (2019)"
_DAVIES = "Davies (1987)"
_FDR = "Benjamini and Hochberg (1995)"
_KERR = "Kerr (2011)"
_REFERENCES = {
    _FINUFFT: "A parallel nonuniform fast Fourier transform library based on an “exponential of"
    " semicircle” kernel. SIAM Journal on Scientific Computing 41, C479–C504.",
    _DAVIES: "Hypothesis testing when a nuisance parameter is present only under the alternative."
    " Biometrika 74, 33–43.",
    _FDR: "Controlling the false discovery rate. Journal of the Royal Statistical Society B 57,"
    " 289–300.",
    _KERR: "Improving sensitivity to weak pulsations with photon probability weighting."
    " The Astrophysical Journal 732, 38.",
}


def page(entries: Sequence[Screening | Failure], request: Request, command: str) -> Page:
    """The finding, each source's figures and tables, what was read, and the methods."""
    found = [entry for entry in entries if isinstance(entry, Screening)]
    shown = sorted(found, key=lambda entry: entry.log_pvalue)[:_MOST_DRAWN]
    several, events = len(entries) > 1, found[0].events
    used = [*request.tests, *[request.statistic] * bool(request.band)]
    methods = _methods(found, request, several)
    return render(
        "screen.html",
        title=f"{len(entries):,} sources" if several else events.target or Path(events.source).name,
        subtitle=f"A {'search' if request.band else 'test'} for pulsations in"
        f" {sum(entry.n for entry in found):,} events",
        finding=summary.overall_finding(entries, request) if several else summary.finding(found[0]),
        warnings=summary.shared_notes(entries, "warnings"),
        overview=summary.overview(entries, request) if several else None,
        sections=[_section(entry, request) for entry in shown],
        hidden=len(found) - len(shown),
        errors=[entry.error for entry in entries if isinstance(entry, Failure)],
        methods=methods,
        references=[
            *(TESTS[name].reference for name in used),
            *(f"{key}. {text}" for key, text in _REFERENCES.items() if _cite(key) in methods),
        ],
        command=command,
    )


def _section(entry: Screening, request: Request) -> dict[str, Any]:
    folded = entry.folded
    phases, weights = Angles(folded.phases, "turn"), folded.weights
    caption = "The pulse profile over two cycles, with 1σ errors. The dashed line is its mean."
    if folded.coverage:
        caption += " The counts are not corrected for the uneven exposure."
    section = {
        "label": summary.label(entry),
        "finding": summary.finding(entry),
        "profile": (_drawn(lambda ax: plot.profile(phases, weights=weights, ax=ax)), caption),
        "periodogram": None,
        "candidates": None,
        "phaseogram": None,
        "tests": summary.tests_table(entry, request),
        "notes": all_notes(entry),
        "reading": summary.reading(entry, request),
    }
    if (scan := entry.scan) is not None:
        scan = scan.assign_coords(
            frequency=scan.frequency.assign_attrs(units=frequency_unit(entry))
        )
        caption = "The periodogram. Noise passes the threshold in 1% of such searches."
        section["periodogram"] = _drawn(lambda ax: plot.periodogram(scan, ax=ax)), caption
        section["candidates"] = summary.candidates_table(entry, request)
    if (times := entry.times) is not None:
        unit = entry.events.timescale.unit
        name = f"Time ({unit})" if unit else "Time"
        section["phaseogram"] = (
            _drawn(
                lambda ax: plot.phaseogram(phases, times, ax=ax, weights=weights, time_label=name),
                height=4.2,
            ),
            "Phase against time. A steady pulse at the right frequency is an upright stripe.",
        )
    return section


def _drawn(draw: Callable[[Any], Any], height: float = 3.3) -> str:
    figure = plot.new_figure(7, height)
    draw(figure.add_subplot())
    return embed(figure)


def _methods(found: Sequence[Screening], request: Request, several: bool) -> str:
    def cited(name: str) -> str:
        harmonics = f" with {request.harmonics} harmonics" * (name == "z2")
        return f"{numbers.title(TESTS[name])}{harmonics} {_cite(TESTS[name].reference)}"

    sentences = [f"The events were analysed with circstats {__version__}."]
    if request.band:
        low, high = request.band
        sentences.append(
            f"Frequencies from {low:g} to {high:g} {frequency_unit(found[0])}"
            + (
                " and values of f1 from {:g} to {:g}".format(*request.f1_band)
                if request.f1_band
                else ""
            )
            + f" were searched with {cited(request.statistic)}, and peaks were refined."
        )
        sentences.append(
            f"The sums came from a non-uniform FFT {_cite(_FINUFFT)}, and global p-values from the"
            f" expected number of excursions of noise above each peak {_cite(_DAVIES)}."
            if request.statistic in ("z2", "h")
            else "Global p-values count every point of the grid as a trial."
        )
        sentences.append("The times were then folded at the best candidate.")
    elif request.needs_times:
        sentences.append("The times were folded with a Taylor series in the spin frequency.")
    else:
        sentences.append("The phases were taken from the file.")
    sentences.append(f"Uniformity was tested with {numbers.listed([*map(cited, request.tests)])}.")
    if request.weights:
        sentences.append(f"Z² and H were weighted by {request.weights} {_cite(_KERR)}.")
    if request.needs_times or any(entry.folded.coverage for entry in found):
        sentences.append("Unpulsed events were taken to arrive steadily in the observing windows.")
    sentences.append("Significances in σ are two-sided Gaussian equivalents.")
    if several:
        sentences.append(
            f"The false discovery rate was held to {100 * request.fdr:g}% {_cite(_FDR)}."
        )
    return " ".join(sentences)


def _cite(work: str) -> str:
    return f"({work.replace('(', '')}"
