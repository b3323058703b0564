"""Recomputes the comparison tables and verdicts of result folders from their runs.csv, with SciPy."""

import csv
import math
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy import stats


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def means_over_seeds(runs: list[dict[str, str]], variant: str, column: str, of_logs: bool = False) -> list[float]:
    by_instance = defaultdict(list)
    for run in runs:
        if run["variant"] == variant:
            by_instance[run["instance"]].append(math.log(float(run[column])) if of_logs else float(run[column]))
    return [sum(values) / len(values) for values in by_instance.values()]


def expect(row: dict[str, str], column: str, value: float, slack: float = 1e-9) -> None:
    if not math.isclose(float(row[column]), value, rel_tol=1e-5, abs_tol=slack):
        sys.exit(f"{column} should be {value} in {row}")


def check_row(row: dict[str, str], differences: list[float], is_time: bool) -> None:
    """Checks all of a row but its p-values. For times, the differences are those of logarithms."""
    figure = "Time ratio" if is_time else "Change"

    def shown(value: float) -> float:
        return math.exp(value) if is_time else 100 * value

    for column, sign in [("Wins", -1), ("Ties", 0), ("Losses", 1)]:
        expect(row, column, sum(np.sign(differences) == sign))
    expect(row, f"{figure} mean", shown(sum(differences) / len(differences)))
    if len(set(differences)) > 1:
        low, high = map(shown, stats.ttest_1samp(differences, 0).confidence_interval())
        expect(row, f"{figure} low", low, (high - low) / 1000)
        expect(row, f"{figure} high", high, (high - low) / 1000)


def signed_rank_p(differences: list[float]) -> float:
    """SciPy's exact distribution knows no ties, so with ties it is the product of each rank's two signs."""
    nonzero = np.array([difference for difference in differences if difference])
    if len(nonzero) > 50 or 0 < len(nonzero) == len(set(abs(nonzero))):
        return float(stats.wilcoxon(nonzero, method="asymptotic" if len(nonzero) > 50 else "exact").pvalue)
    ranks = (2 * stats.rankdata(abs(nonzero))).astype(int)
    chances = np.ones(1)
    for rank in ranks:
        chances = np.convolve(chances, [0.5, *[0] * (rank - 1), 0.5])
    return float(min(1.0, 2 * chances[: min(ranks[nonzero > 0].sum(), ranks[nonzero < 0].sum()) + 1].sum()))


def check_verdicts(folder: Path) -> None:
    """For a grid of one family, with more differing pairs than the exact test has a say in."""
    runs, rows = read(folder / "runs.csv"), read(folder / "tables" / "verdicts.csv")
    for row in rows:
        base, own = (
            np.array(means_over_seeds(runs, row[side], row["metric"], of_logs=True)) for side in ("baseline", "variant")
        )
        interval = stats.ttest_rel(own, base).confidence_interval(1 - 0.05 / len(rows))
        for column, value in zip(("change", "low", "high"), (np.mean(own - base), *interval), strict=True):
            expect(row, column, 100 * math.expm1(value), 1e-3)


def check_table(folder: Path, is_time: bool) -> set[tuple[bool, bool]]:
    """Returns the kinds of test that it saw: whether exact, and whether with ties or zeros."""
    runs = read(folder / "runs.csv")
    rows = read(folder / "tables" / f"comparison-{'time' if is_time else 'lightpaths'}.csv")
    column = "seconds" if is_time else "lightpaths"
    kinds, p_values = set(), []
    for row in rows:
        pairs = zip(*(means_over_seeds(runs, row[side], column) for side in ("Baseline", "Variant")), strict=True)
        differences = [math.log(own / base) if is_time else (own - base) / base for base, own in pairs]
        check_row(row, differences, is_time)
        if len(differences) < 6:
            if {row["Wilcoxon p raw"], row["Wilcoxon p Holm"]} != {"too few"}:
                sys.exit(f"a p-value from too few instances in {row}")
            continue
        p_values.append(signed_rank_p(differences))
        expect(row, "Wilcoxon p raw", p_values[-1], 0)
        tied = len({abs(difference) for difference in differences} - {0}) < len(differences)
        kinds.add((int(np.count_nonzero(differences)) <= 50, tied))
    ascending = sorted(p_values)
    for row, p in zip(rows, p_values):
        steps = ((len(ascending) - step) * other for step, other in enumerate(ascending) if other <= p)
        expect(row, "Wilcoxon p Holm", min(1.0, max(steps)), 0)
    return kinds


def main() -> None:
    kinds = set()
    for folder in sys.argv[1:]:
        for is_time in (False, True):
            kinds |= check_table(Path(folder), is_time)
    if len(kinds) < 4:
        sys.exit(f"the grids must reach exact and approximate tests, with and without ties; they reach {kinds}")
    check_verdicts(Path(sys.argv[-1]))
    print("the statistics agree with SciPy's")


if __name__ == "__main__":
    main()
