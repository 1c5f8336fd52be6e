"""The table of tests, which the command line, the report, the accessor and the tests all read."""

from collections.abc import Callable
from dataclasses import dataclass

from .. import classical, spacings
from ..core.errors import check_choice
from ..core.result import Result
from .uniformity import uniformity_test


@dataclass(frozen=True)
class Entry:
    """One test.

    Attributes
    ----------
    name, title : str
        What programs and people call it.
    function : callable
        Takes the sample or samples, then `axis`, `nan_policy` and its own options by keyword.
    kind : {"one-sample", "two-sample", "several-sample", "paired"}
        What it takes. A several-sample test takes two or more.
    family : {"combined", "spacings", "classical"}
        Where it belongs.
    reference : str
        A citation for a methods paragraph.
    needs : tuple of str
        The further arguments that it cannot do without.
    needs_origin : bool
        Whether rotating the data can change the answer.
    null : str
        What a small p-value speaks against: "uniformity", "symmetry", or for several samples
        "same distribution", "same mean" or "same concentration".
    """

    name: str
    title: str
    function: Callable[..., Result]
    kind: str
    family: str
    reference: str
    needs: tuple[str, ...] = ()
    needs_origin: bool = False
    null: str = "uniformity"


def _one(family: str, name: str, title: str, function: Callable, reference: str) -> Entry:
    return Entry(name, title, function, "one-sample", family, reference)


_ENTRIES = (
    _one(
        "combined", "uniformity", "Combined test of uniformity", uniformity_test, "Tippett (1931)"
    ),
    _one("spacings", "rao", "Rao's spacing test", spacings.rao_test, "Rao (1976)"),
    _one("spacings", "greenwood", "Greenwood's test", spacings.greenwood_test, "Greenwood (1946)"),
    _one("spacings", "gini", "Gini test", spacings.gini_test, "Jammalamadaka and Goria (2004)"),
    _one(
        "spacings",
        "extreme",
        "Extreme spacings test",
        spacings.extreme_test,
        "Jammalamadaka and Wells (1988)",
    ),
    _one("spacings", "log", "Log spacings test", spacings.log_spacings_test, "Darling (1953)"),
    _one(
        "spacings", "max", "Largest gap test", spacings.max_gap_test, "Laubscher and Rudolph (1968)"
    ),
    _one("classical", "rayleigh", "Rayleigh's test", classical.rayleigh_test, "Rayleigh (1919)"),
    _one("classical", "z2", "Z² test", classical.z2_test, "Buccheri et al. (1983)"),
    _one(
        "classical", "h", "H test", classical.h_test, "de Jager, Raubenheimer and Swanepoel (1989)"
    ),
)

TESTS: dict[str, Entry] = {entry.name: entry for entry in _ENTRIES}


def entry_named(name: str) -> Entry:
    """The entry of that name, or an error that lists the names."""
    check_choice("test", name, TESTS)
    return TESTS[name]
