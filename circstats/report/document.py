"""An analysis as an HTML page."""

from pathlib import Path
from typing import Any

from . import remarks, tabulation, wording
from .analysis import Analysis
from .figures import diagram
from .groups import Group, period_of, pooled
from .methods import methods
from .numbers import counted, listed
from .page import Page, embed, render

_MOST_IN_FULL = 6  # groups; more get a row and a panel each
_PANELS_A_FIGURE = 20  # which fill a printed page
_MOST_PANELS = 200
_FEWEST_FOR_A_SEASON = 100

_CAPTIONS = {
    "rose": "Each petal points to where the wind comes from, and its area shows how often.",
    "dots": "Dots are observations. The arrow is the mean vector, and it passes the dashed circle"
    " where Rayleigh's test rejects uniformity at the 5% level.",
}


def as_page(analysis: Analysis, command: str, title: str | None = None) -> Page:
    """The report, with the `command` that reproduces it."""
    paragraph, references = methods(analysis)
    return render(
        "analysis.html",
        title=title or _title(analysis),
        subtitle=_subtitle(analysis),
        warnings=remarks.warnings(analysis),
        finding=wording.headline(analysis),
        figures=_main_figures(analysis),
        summaries=tabulation.summaries(analysis),
        wind=_wind(analysis),
        **_tests(analysis),
        comparison=_comparison(analysis),
        reading=remarks.reading(analysis),
        tallies=tabulation.tallies(analysis),
        guesses=remarks.guesses(analysis),
        methods=paragraph,
        references=references,
        command=command,
    )


def _title(analysis: Analysis) -> str:
    titles = {"wind": "Wind directions", "phase": "Phases", "orientation": "Orientation"}
    cycle = "year" if analysis.source.scale.convention == "year" else "day"
    subject = titles.get(analysis.source.kind, f"Activity through the {cycle}")
    return f"{subject} by {listed(analysis.plan.by)}" if analysis.plan.by else subject


def _subtitle(analysis: Analysis) -> str:
    files = listed([Path(source.name).name for source in analysis.sources], 3)
    groups = f" in {len(analysis.groups):,} groups" * (len(analysis.groups) > 1)
    return f"{files} · {counted(analysis.total('n'), 'observation')}{groups}"


def _kind(analysis: Analysis) -> str:
    return "rose" if analysis.source.kind == "wind" else "dots"


def _drawn(analysis: Analysis, record: Group, **options: Any) -> str:
    if _kind(analysis) == "dots":
        options["expected"] = analysis.plan.expected
    return embed(diagram(record, analysis.source, kind=_kind(analysis), **options))


def _main_figures(analysis: Analysis) -> list[tuple[str, str, bool]]:
    """The source and caption of each figure, and whether it is narrow."""
    groups, caption = analysis.groups, _CAPTIONS[_kind(analysis)]
    if len(groups) == 1:
        return [(_drawn(analysis, groups[0]), caption, True)]
    figures, shown = [], groups[:_MOST_PANELS]
    for start in range(0, len(shown), _PANELS_A_FIGURE):
        record = pooled(part := shown[start : start + _PANELS_A_FIGURE])
        which = f"Groups {start + 1} to {start + len(part)} of {len(groups):,}. " * (part != groups)
        source = _drawn(analysis, record, by=record.rows["group"], **_columns(len(groups)))
        figures.append((source, which + caption, False))
    return figures


def _columns(panels: int) -> dict[str, int]:
    return {"columns": 4} if panels > 9 else {}


def _wind(analysis: Analysis) -> dict[str, Any] | None:
    """The roses overall and by season, and the frequencies, of one record."""
    if analysis.source.kind != "wind" or len(analysis.sources) > 1:
        return None
    source, record, seasons = analysis.source, pooled(analysis.groups), None
    if "time" in record.rows and not {"season", "month"} & set(analysis.plan.by):
        for period in ("season", "month"):
            labels = period_of(record.rows, period)
            if not seasons and (labels.value_counts() >= _FEWEST_FOR_A_SEASON).sum() > 1:
                seasons = period, _drawn(analysis, record, by=labels)
    return {
        "overall": _drawn(analysis, record) if len(analysis.groups) > 1 else None,
        "seasons": seasons,
        "frequencies": tabulation.frequencies(record, source.speed_unit, source.calm),
    }


def _tests(analysis: Analysis) -> dict[str, Any]:
    summaries, kind = analysis.summaries, analysis.source.kind
    few = len(summaries) <= _MOST_IN_FULL
    names = list(dict.fromkeys(name for each in summaries for name in each.tests))
    groups = [
        {
            "name": each.group.name,
            "verdict": wording.verdict(each, kind),
            "figure": _drawn(analysis, each.group) if len(summaries) > 1 and each.tests else None,
            "tests": tabulation.tests(each.tests) if each.tests else None,
        }
        for each in (summaries if few else ())
    ]
    return {
        "groups": groups,
        "pvalues": tabulation.pvalues(analysis, names) if names and not few else None,
        "notes": remarks.shared_notes(summaries),
    }


def _comparison(analysis: Analysis) -> dict[str, Any] | None:
    if (comparison := analysis.comparison) is None:
        return None
    return {
        "verdict": wording.difference(analysis),
        "overall": tabulation.overall(comparison) if comparison.tests else None,
        "pairs": tabulation.pairs(comparison) if comparison.pairs else None,
        "notes": remarks.comparison_notes(analysis),
    }
