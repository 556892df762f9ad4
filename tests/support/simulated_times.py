"""How often the intervals cover the truth. Run as a script, it prints the table of `docs/statistics.md`."""

from typing import NamedTuple

import numpy as np
from synthetic import run_of

from harness.analysis import resampling
from harness.analysis.estimates import central

_POPULATION = 200_000  # of roots, from which the truth is taken


class Times(NamedTuple):
    """The first two are standard deviations of logarithms."""

    between_roots: float  # for all algorithms alike
    between_algorithms: float  # from one root
    noise: float  # the scale of a delay, which is skewed, as a share of the time
    outliers: float  # the share of trials that take 1.5 to 4 times as long

    def costs(self, random, roots):
        """For the serial search and for two others."""
        shared = random.lognormal(0, self.between_roots, (roots, 1))
        return [shared * speed * random.lognormal(0, self.between_algorithms, (roots, 1)) for speed in SPEEDS]

    def trials(self, random, costs, repeats):
        shape = (len(costs), repeats)
        outliers = np.where(random.random(shape) < self.outliers, random.uniform(1.5, 4, shape), 1)
        return costs * (1 + self.noise * random.gamma(2, 0.7, shape)) * outliers


SPEEDS = (1, 0.4, 0.5)
QUIET, USUAL, ROUGH = Times(0.02, 0.02, 0.03, 0), Times(0.3, 0.15, 0.05, 0.05), Times(0.8, 0.3, 0.1, 0.1)
SPIKY, MODELLED = Times(0.02, 0.02, 0.03, 0.05), Times(0.3, 0.15, 0.01, 0)
FIGURES = ("speed-up", "MTEPS", "compare", "a claim's ratio")


def coverage(times, roots, repeats, experiments, timing="measured"):
    """For each figure, the share of its intervals that cover the truth, or NaN if none is given."""
    random = np.random.default_rng(1)
    if roots == 1:  # the truth is that root's own
        costs = [np.full((_POPULATION, 1), speed) for speed in SPEEDS]
        serial, first, second = (np.median(times.trials(random, each, 1)) for each in costs)
    else:
        costs = times.costs(random, _POPULATION)
        serial, first, second = (np.median(times.trials(random, each, repeats), 1).mean() for each in costs)
    truths = np.array([serial / first, 1 / first, second / first, second / first])
    ends = []
    for _ in range(experiments):
        chosen = random.integers(0, _POPULATION, roots)
        baseline, *others = (times.trials(random, each[chosen], repeats) for each in costs)
        one, other = (
            run_of(each, np.median(baseline, 1), serial_trials=baseline, roots=chosen, timing=timing)
            for each in others
        )
        before, after = resampling.seconds(one), resampling.seconds(other)
        estimates = (resampling.speedup(one), resampling.mteps(one), after / before)
        ends.append([each.interval() or (np.nan, np.nan) for each in estimates])
        ends[-1].append(central(after.draws() / before.draws())[1:])
    low, high = np.moveaxis(ends, 2, 0)
    covered = np.where(np.isnan(low), np.nan, (low <= truths) & (truths <= high))
    return dict(zip(FIGURES, covered.mean(axis=0).tolist(), strict=True))


def coverage_over_processes(roots, processes, experiments, between_processes=0.2):
    """Of the speed-up, when each process has a speed of its own: with the repeats spread, and not."""
    random, shares = np.random.default_rng(1), []
    serial, first, _ = USUAL.costs(random, _POPULATION if roots > 1 else 1)
    for count in (processes, 1):
        covered, process = [], np.arange(count).repeat(3 * processes // count)
        for _ in range(experiments):
            chosen = random.integers(0, len(serial), roots)
            baseline, own = (
                USUAL.trials(random, each[chosen], len(process))
                * random.lognormal(0, between_processes, count)[process]
                for each in (serial, first)
            )
            run = run_of(own, serial_trials=baseline, roots=chosen, processes=count)
            medians = np.median(baseline.reshape(roots, count, -1), axis=2)
            run.outcome.trials |= {
                "process": np.tile(process, roots),
                "baseline_seconds": medians[:, process].ravel(),
            }
            low, high = resampling.speedup(run).interval()
            covered.append(low <= serial.mean() / first.mean() <= high)
        shares.append(float(np.mean(covered)))
    return shares


if __name__ == "__main__":
    KINDS = {"quiet": QUIET, "spiky": SPIKY, "usual": USUAL, "rough": ROUGH}
    rows = [(name, *sizes, "measured") for sizes in ((8, 3), (1, 3)) for name in KINDS]
    rows += [("usual", *sizes, "measured") for sizes in ((3, 3), (8, 1), (1, 30), (64, 3))]
    print(f"| times | roots | repeats | {' | '.join(FIGURES)} |\n" + "|---" * (3 + len(FIGURES)) + "|")
    for name, roots, repeats, timing in [*rows, ("modelled", 8, 1, "modelled")]:
        shares = coverage(KINDS.get(name, MODELLED), roots, repeats, 4000, timing).values()
        cells = ["none" if np.isnan(share) else f"{share:.0%}" for share in shares]
        print(f"| {name} | {roots} | {repeats} | {' | '.join(cells)} |", flush=True)
    print("\n| roots | processes | spread over them | all in one |\n|---|---|---|---|")
    for sizes in ((8, 3), (8, 10), (1, 3), (1, 10)):
        print("| {} | {} | {:.0%} | {:.0%} |".format(*sizes, *coverage_over_processes(*sizes, 4000)))
