"""The findings of an analysis in plain sentences."""

import math

import numpy as np

from ..battery.table import TESTS
from ..core.compass import point_of
from ..descriptive.roses import rose_table
from ..plot.ticks import is_day, name_of
from .analysis import Analysis
from .comparison import Comparison, holm
from .numbers import counted, listed, p_equals, percent
from .plan import LEVEL
from .summary import Summary, is_small

_MOST_NAMED = 6
_DIFFERENCES = {"same mean": " in mean direction", "same concentration": " in concentration"}


def headline(analysis: Analysis) -> str:
    """All that was found, in a sentence or two."""
    named = analysis.comparison and len(analysis.comparison.names) == len(analysis.groups)
    return f"{finding(analysis)} {difference(analysis, 'the groups' if named else '')}".strip()


def finding(analysis: Analysis) -> str:
    """What the groups show by themselves."""
    if len(analysis.summaries) == 1:
        return verdict(analysis.summaries[0], analysis.source.kind)
    tested = [each for each in analysis.summaries if each.verdict]
    if not tested:
        return "No group has enough directions for a test."
    caveat = ", if the rows were independent" * any(each.void for each in tested)
    if len(tested) > _MOST_NAMED:
        logs = np.array([each.verdict.log_pvalue for each in tested if each.verdict])
        plain, corrected = sum(e.departs for e in tested), (holm(logs) <= math.log(LEVEL)).sum()
        after = "with or without" if corrected == plain else f"and {corrected or 'none'} after"
        return (
            f"Of the {len(tested):,} groups tested, {plain or 'none'} depart{'s' * (plain < 2)}"
            f" from uniformity at the {LEVEL:.0%} level, {after} Holm's correction{caveat}."
        )
    oriented = [each for each in tested if each.is_oriented]
    uneven = [each for each in tested if each.departs and not each.is_oriented]
    even = [each for each in tested if not each.departs]
    verb = "centred" if analysis.source.kind in ("activity", "phase") else "oriented"
    means = listed([_mean(each) for each in oriented])
    clauses = [
        _clause(oriented, ("is", "are"), f"{verb} near {means}"),
        _clause(uneven, ("departs", "depart"), "from uniformity with no one mean direction"),
        _clause(even, ("shows", "show"), "no evidence of a departure from uniformity"),
    ]
    return _sentence("; ".join(filter(None, clauses)) + caveat)


def verdict(summary: Summary, kind: str) -> str:
    """One sentence on whether a group's directions are uniform, and how they are not."""
    group, result = summary.group, summary.verdict
    n, things = group.tally["n"], _things(summary, kind)
    if result is None:
        calm = group.tally["calm"] and not n
        return f"With {n:,} usable {things}{' and only calms' * calm}, there is nothing to test."
    evidence = p_equals(result) + ", if the rows were independent" * summary.void
    if not summary.departs:
        text = f"the {n:,} {things} show no evidence of a departure from uniformity ({evidence})"
    elif kind == "wind":
        text = f"the {n:,} {things} are not uniform ({evidence})"
        text += f", and their mean is {_mean(summary)}" * summary.is_oriented
    else:
        text = f"the {n:,} {things} are not uniform ({evidence}): they show {_departure(summary)}"
    return _sentence(f"{_prevailing(summary)}; {text}" if kind == "wind" else text)


def difference(analysis: Analysis, subject: str = "") -> str:
    """One sentence on whether the groups differ, and which of them."""
    comparison = analysis.comparison
    if comparison is None or len(comparison.names) < 2:
        return ""
    names, clauses = comparison.names, []
    subject = subject or (
        f"groups {listed(_quoted(names))}" if len(names) == 2 else f"the {len(names):,} groups"
    )
    for name, result in list(comparison.tests.items())[:1]:
        entry, void = TESTS[name], any(each.void for each in analysis.summaries)
        claim = f"{subject} differ{_DIFFERENCES.get(entry.null, '')}"
        evidence = f"{entry.title}, {p_equals(result)}" + ", if the rows were independent" * void
        if math.isnan(result.log_pvalue):
            clauses.append(f"{entry.title} cannot tell whether {claim}")
        else:
            clauses.append(
                f"{'there is no evidence that ' * (not is_small(result))}{claim} ({evidence})"
            )
    if comparison.pairs:
        clauses.append(f"after Holm's correction, {_differing_pairs(comparison)}")
    return _sentence("; ".join(clauses))


def _differing_pairs(comparison: Comparison) -> str:
    differing = [pair.names for pair in comparison.pairs if pair.differs]
    if not differing:
        return "no pair differs"
    if len(differing) == len(comparison.pairs):
        return "every pair differs"
    if len(differing) > _MOST_NAMED:
        return f"{len(differing)} of the {counted(len(comparison.pairs), 'pair')} differ"
    clauses: list[str] = []
    while differing:
        name = max(comparison.names, key=lambda name: sum(name in pair for pair in differing))
        others = [a if b == name else b for a, b in differing if name in (a, b)]
        differing = [pair for pair in differing if name not in pair]
        clauses.append(f"“{name}” {'differs ' * (not clauses)}from {listed(_quoted(others))}")
    return ", and ".join(clauses)


def _departure(summary: Summary) -> str:
    assert summary.verdict is not None
    scale, departure = summary.group.scale, summary.verdict.details["departure"]
    noun = "direction"
    if scale.axial or is_day(scale) or scale.convention in ("year", "phase"):
        noun = "axis" if scale.axial else "phase" if scale.convention == "phase" else "time"
    departure = departure.replace("direction", noun)
    return f"{departure}, with a mean of {_mean(summary)}" if summary.is_oriented else departure


def _prevailing(summary: Summary) -> str:
    group = summary.group
    observed = group.tally["rows"] - group.tally["missing"]
    counts = rose_table(group.angles.to("deg", "compass"))["count"].values
    text = (
        f"the commonest wind direction is {point_of(22.5 * counts.argmax())}"
        f" ({percent(counts.max() / observed)} of the time"
    )
    calm = group.tally["calm"]
    return text + f", with {percent(calm / observed)} calm" * bool(calm) + ")"


def _things(summary: Summary, kind: str) -> str:
    if summary.group.scale.axial:
        return "axes"
    return {"activity": "times", "phase": "phases"}.get(kind, "directions")


def _mean(summary: Summary) -> str:
    turns, scale = summary.turns("mean"), summary.group.scale
    in_degrees = scale.unit != "deg" and scale.convention in ("compass", "math")
    return name_of(turns, scale) + f" ({360 * turns:.0f}°)" * in_degrees


def _clause(summaries: list[Summary], verbs: tuple[str, str], rest: str) -> str:
    names = _quoted([str(each.group.name) for each in summaries])
    several = len(names) > 1
    return f"group{'s' * several} {listed(names)} {verbs[several]} {rest}" if names else ""


def _quoted(names: list[str]) -> list[str]:
    return [f"“{name}”" for name in names]


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}." if text else ""
