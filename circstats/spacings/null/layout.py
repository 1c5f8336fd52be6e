"""How n one-step spacings are gathered into the spacings that a statistic sees."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """n one-step spacings, taken m at a time."""

    n: int
    m: int = 1
    overlap: bool = False

    @property
    def count(self) -> int:
        """M, the number of m-step spacings."""
        return self.n if self.overlap else -(-self.n // self.m)

    @property
    def mean_steps(self) -> float:
        """The number of steps in a spacing, on average."""
        return self.m if self.overlap else self.n / self.count

    @property
    def blocks(self) -> dict[int, int]:
        """How many spacings have each number of steps, which is their Dirichlet parameter."""
        if self.overlap:
            return {self.m: self.n}
        whole, remainder = divmod(self.n, self.m)
        return {self.m: whole, remainder: 1} if remainder else {self.m: whole}
