"""Fits positive figures so that sums of counts times figures match what was measured."""

import math
from dataclasses import dataclass

# How hard the figures are held to their usual ratios. It decides only where the designs cannot.
PULL = 0.01
ROUNDS = 2000
MOMENTUM = 0.95


@dataclass(frozen=True)
class Sample:
    measured: float
    # Each gives a count for each figure. The model is the largest, as a clock is its longest path.
    sums: list[dict[str, float]]


def fit(
    samples: list[Sample], ratios: dict[str, float], known: dict[str, float]
) -> dict[str, float]:
    """The figures named in `ratios`, with the least squared log error. `known` has the others."""
    logs = dict.fromkeys(ratios, 0.0)
    speeds = dict.fromkeys(ratios, 0.0)
    figures = dict(known)
    # Starting at the right scale keeps the descent from stalling behind the known terms.
    scale = sum(it.measured for it in samples) / sum(
        it.sums[0].get(name, 0) * ratios[name] for it in samples for name in ratios
    )
    for _ in range(ROUNDS):
        figures |= {it: scale * ratios[it] * math.exp(logs[it]) for it in ratios}
        mean = sum(logs.values()) / len(logs)
        slopes = {name: PULL * (logs[name] - mean) for name in ratios}
        for sample in samples:
            terms = max(
                ({k: n * figures[k] for k, n in it.items()} for it in sample.sums),
                key=lambda it: sum(it.values()),
            )
            total = sum(terms.values())
            for name in ratios:
                error = math.log(total / sample.measured)
                slopes[name] += error * terms.get(name, 0) / total
        for name in ratios:
            speeds[name] = MOMENTUM * speeds[name] - slopes[name] / len(samples)
            logs[name] += speeds[name]
    return {name: figures[name] for name in ratios}
