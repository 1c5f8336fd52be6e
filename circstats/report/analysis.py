"""A whole analysis as data: what was read, each group's summary, and their comparison."""

from collections.abc import Callable
from dataclasses import dataclass

from ..core.errors import InputError
from .comparison import Comparison, compare
from .groups import Group, make_groups
from .plan import Plan
from .sources import Source
from .summary import Summary, summarise


@dataclass(frozen=True)
class Analysis:
    """Everything that the text, JSON, CSV and HTML renderings show."""

    sources: list[Source]
    plan: Plan
    summaries: list[Summary]
    comparison: Comparison | None = None

    @property
    def source(self) -> Source:
        """The first source, whose scale all groups share."""
        return self.sources[0]

    @property
    def groups(self) -> list[Group]:
        """The groups of observations."""
        return [summary.group for summary in self.summaries]

    @property
    def paths(self) -> list[str]:
        """The files that no output may replace."""
        return [path for source in self.sources for path in source.paths]

    def total(self, count: str) -> int:
        """The sum over all groups of "rows", "n", "missing", "calm" or "variable"."""
        return sum(group.tally[count] for group in self.groups)


def analyse(
    sources: list[Source],
    plan: Plan,
    *,
    comparing: bool,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Analysis:
    """Summarise each group, and compare the groups if asked to and if there are several."""
    groups = make_groups(sources, plan.by, plan.thin, plan.unit_of)
    if all(group.tally["missing"] == group.tally["rows"] for group in groups):
        raise InputError(
            f"{sources[0].name}: no row has a direction in {sources[0].column!r}. Name another"
            " --column, or select other rows."
        )
    summaries = []
    for group in groups:
        summaries.append(summarise(group, plan, sources[0].kind))
        progress(len(summaries), len(groups) + comparing)
    comparison = compare(groups, plan) if comparing and len(groups) > 1 else None
    return Analysis(sources, plan, summaries, comparison)
