"""How hits fared against the references, and the measures that follow from it."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Counts:
    """Counts add up: `sum(many, Counts())` pools queries, recognisers or folds."""

    exact: int = 0  # said, written and found
    repair: int = 0  # said, written as something else, and found
    false_exact: int = 0  # written and found, but not said
    false_repair: int = 0
    missed_exact: int = 0  # said and written, yet not found
    missed_repair: int = 0
    neutral: int = 0  # hits on an inflection or another spacing, or where there is no reference

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(**{name: count + vars(other)[name] for name, count in vars(self).items()})

    @property
    def spoken(self) -> int:
        return self.right + self.missed

    @property
    def lost(self) -> int:
        """Occurrences that the recogniser wrote as something else."""
        return self.repair + self.missed_repair

    @property
    def proposed(self) -> int:
        return self.repair + self.false_repair

    @property
    def right(self) -> int:
        return self.exact + self.repair

    @property
    def false(self) -> int:
        return self.false_exact + self.false_repair

    @property
    def missed(self) -> int:
        return self.missed_exact + self.missed_repair

    @property
    def repair_precision(self) -> float:
        return _share(self.repair, self.proposed)

    @property
    def repair_recall(self) -> float:
        return _share(self.repair, self.lost)

    def repair_f(self, beta: float) -> float:
        """The F measure. A beta below 1 favours precision."""
        return _share((1 + beta**2) * self.repair, beta**2 * self.lost + self.proposed)

    @property
    def repair_f1(self) -> float:
        return self.repair_f(1)

    @property
    def search_precision(self) -> float:
        return _share(self.right, self.right + self.false)

    @property
    def search_recall(self) -> float:
        return _share(self.right, self.spoken)

    @property
    def search_f1(self) -> float:
        return _share(2 * self.right, self.right + self.false + self.spoken)

    @property
    def term_error_rate(self) -> float:
        return _share(self.missed + self.false, self.spoken)


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
