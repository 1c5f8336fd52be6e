"""Z² and H."""

from typing import Any

from ..core.blocks import Block
from ..core.result import Outcome, Result
from ..core.samples import prepare
from . import harmonics as hm


def z2_test(phases: Any, *, harmonics: int = 2, weights: Any = None, **options: Any) -> Result:
    """The Z² test."""

    def kernel(block: Block) -> Outcome:
        z2 = hm.z2_statistic(hm.harmonic_powers(block.turns, harmonics, block.weights))
        p = hm.z2_log_pvalue(z2, block.n, harmonics)
        return Outcome(z2, p, "asymptotic", details={"sigma": hm.sigma(p)})

    return prepare(phases, weights=weights, minimum=2, **options).test("z2", kernel)


def h_test(phases: Any, *, weights: Any = None, **options: Any) -> Result:
    """The H test."""

    def kernel(block: Block) -> Outcome:
        h = hm.h_statistic(hm.harmonic_powers(block.turns, 20, block.weights))
        p = hm.h_log_pvalue(h, block.n)
        return Outcome(h, p, "asymptotic", details={"sigma": hm.sigma(p)})

    return prepare(phases, weights=weights, minimum=2, **options).test("h", kernel)
