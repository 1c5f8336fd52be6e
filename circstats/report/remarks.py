"""What a careful reader must know beside the findings, each thing said once."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..battery.table import TESTS
from ..core.result import Result
from .analysis import Analysis
from .dependence import repeated_visits, suggested_thinning
from .numbers import counted, listed, meaning
from .summary import Summary, is_small

_MOST_NOTES = 30


def warnings(analysis: Analysis, summaries: list[Summary] | None = None) -> list[str]:
    """Why the p-values of these groups, or of all, cannot be trusted, and what to do."""
    summaries = analysis.summaries if summaries is None else summaries
    found = (_serial(summaries), _visits(summaries), _pooled(analysis, summaries))
    return [text for text in found if text]


def group_notes(summary: Summary) -> list[str]:
    """The notes on one group."""
    tests = dict(summary.tests)
    if combined := tests.pop("uniformity", None):  # its own notes only repeat the others'
        tests = tests or {"uniformity": replace(combined, notes=combined.notes[1:])}
    notes = [*_of_tests(tests), *summary.notes]
    if is_small(summary.rayleigh) and not summary.departs:
        notes.append(
            "Rayleigh's test rejects uniformity and the combined test does not. Rely on Rayleigh's"
            " if one preferred direction was the hypothesis before the data were seen."
        )
    return notes


def comparison_notes(analysis: Analysis) -> list[str]:
    """The notes on the comparison of the groups."""
    if (comparison := analysis.comparison) is None:
        return []
    of_pairs = (note for pair in comparison.pairs for note in pair.result.notes)
    said = {note for result in comparison.tests.values() for note in result.notes}
    pairs = [f"Pairs: {note}" for note in dict.fromkeys(of_pairs) if note not in said]
    own = _by_note({str(group.name): group.notes for group in analysis.groups})
    groups = [f"{note} [{listed(names, 4)}]" for note, names in own.items()]
    return _capped([*comparison.notes, *groups, *_of_tests(comparison.tests), *pairs])


def shared_notes(summaries: list[Summary]) -> list[str]:
    """The notes on all the groups, with the names of those that each concerns."""
    concerned = _by_note({str(each.group.name): group_notes(each) for each in summaries})
    return _capped(
        [
            note if len(names) == len(summaries) else f"{note} [{listed(names, 4)}]"
            for note, names in concerned.items()
        ]
    )


def reading(analysis: Analysis) -> dict[str, str]:
    """What was read and left out, by topic."""
    sources, plan = analysis.sources, analysis.plan
    files = [f"{each.name} ({each.dataset.attrs.get('format', 'in memory')})" for each in sources]
    columns = listed([f"“{name}”" for name in dict.fromkeys(each.column for each in sources)])
    facts = {"File": listed(files), "Column": f"{columns}, as {meaning(analysis.source.scale)}"}
    if times := [
        time for each in analysis.groups if "time" in each.rows and each.rows["time"].notna().any()
        for time in (each.rows["time"].min(), each.rows["time"].max())
    ]:  # fmt: skip
        ends = dict.fromkeys(f"{time:%Y-%m-%d %H:%M}" for time in (min(times), max(times)))
        facts["Period"] = " to ".join(ends)
    steps = []
    if unselected := sum(each.unselected for each in sources):
        steps.append(f"{counted(unselected, 'row')} not selected")
    read, kept = sum(group.rows_read for group in analysis.groups), analysis.total("rows")
    changes = [f"thinned by {plan.thin}"] * (plan.thin is not None)
    changes += [f"reduced to one mean for each {plan.unit_of}"] * (plan.unit_of is not None)
    noun = "observation" if any("count" in each.dataset for each in sources) else "row"
    steps.append(
        f"{counted(read, noun)} read" + f", {listed(changes)}, leaving {kept:,}" * bool(changes)
    )
    tally = [f"{analysis.total('n'):,} used"]
    tally += [
        f"{n:,} {name}" for name in ("missing", "calm", "variable") if (n := analysis.total(name))
    ]
    facts["Rows"] = f"{'; '.join(steps)}: {listed(tally) if tally[1:] else 'all used'}"
    return facts


def guesses(analysis: Analysis) -> list[str]:
    """What the reader had to guess, with the names of the files where they differ."""
    concerned = _by_note({source.name: source.guesses for source in analysis.sources})
    files = len({source.name for source in analysis.sources})
    return [
        guess if len(names) == files else f"{guess} [{listed(names, 4)}]"
        for guess, names in concerned.items()
    ]


def _of_tests(results: Mapping[str, Result]) -> list[str]:
    """Each note once. One that concerns few of the tests names them, unless their "≤" does."""
    notes = []
    for note, names in _by_note({name: each.notes for name, each in results.items()}).items():
        few = len(names) <= min(2, len(results) / 2) and "upper bound" not in note
        notes.append(f"{listed([TESTS[name].title for name in names])}: {note}" if few else note)
    return notes


def _by_note(notes: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    concerned = defaultdict(list)
    for name, texts in notes.items():
        for text in dict.fromkeys(texts):
            concerned[text].append(name)
    return concerned


def _capped(notes: list[str]) -> list[str]:
    more = len(notes) - _MOST_NOTES
    return notes if more < 2 else [*notes[:_MOST_NOTES], f"{more:,} more notes are left out."]


def _serial(summaries: list[Summary]) -> str | None:
    voided = [each for each in summaries if each.void]
    found = [each.persistence for each in voided if each.persistence]
    if not found:
        return None
    n, worth = sum(each.group.tally["n"] for each in voided), sum(e.effective_n for e in found)
    lags = dict.fromkeys(f"{lag:.2f}" for lag in (f(e.lag1 for e in found) for f in (min, max)))
    return (
        f"Serial correlation voids the p-values{_of_groups(voided, summaries)}. Each direction"
        f" resembles the one before (lag-1 correlation {' to '.join(lags)}), so these {n:,} rows"
        f" are worth about {worth:,.0f} independent ones. Means and frequencies still describe the"
        f" record; for tests and intervals, use --thin {suggested_thinning(found)}."
    )


def _visits(summaries: list[Summary]) -> str | None:
    if not (repeating := [each for each in summaries if repeated_visits(each.group)]):
        return None
    return (
        f"Repeated records make the p-values{_of_groups(repeating, summaries)} too small: many"
        " follow another within two minutes, as when one visit triggers a camera again. Use"
        " --thin 30min to count each visit once."
    )


def _pooled(analysis: Analysis, summaries: list[Summary]) -> str | None:
    source, column = analysis.source, analysis.source.animal
    series = [each.group.directed["series"] for each in summaries]
    if source.dataset["direction"].ndim > 1 and any(each.nunique() > 1 for each in series):
        return (
            "The p-values treat the cells of the grid as independent, which neighbours seldom are."
            " Select one cell with --where, or test each with --by."
        )
    repeated = any(1 < each.nunique() < len(each) / 1.5 for each in series)
    if column is None or source.kind != "orientation" or not repeated:
        return None
    return (
        "The p-values treat repeated rows of one animal as independent. To draw conclusions about"
        f" the animals, use --unit-of {shlex.quote(column)}."
    )


def _of_groups(some: list[Summary], summaries: list[Summary]) -> str:
    names = [f"“{each.group.name}”" for each in some]
    return f" of {listed(names, 4)}" if len(some) < len(summaries) else ""
