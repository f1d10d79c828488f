"""From measured designs to the figures of [digital]."""

from collections.abc import Callable

from .least_squares import Sample, fit
from .measurement import Measurement
from .model import Prediction
from .process_file import Figure

# Each fitted figure: its usual size in gates, and what it is for.
AREAS = {
    "adder_area": (5.0, "a bit of an adder"),
    "comparator_area": (2.5, "a bit of a comparison"),
    "multiplexer_area": (2.0, "an input of a multiplexer"),
    "gate_area": (1.0, "a gate"),
    "constant_area": (0.25, "a bit of a constant table"),
}
DELAYS = {
    "flip_flop_delay": (5.0, "clock to output, and setup"),
    "adder_delay": (3.0, "a level of full adders"),
    "carry_delay": (2.0, "a doubling of a carry's bits"),
    "multiplexer_delay": (1.5, "a doubling of a multiplexer's inputs"),
    "gate_delay": (1.0, "a gate, or a doubling of its loads"),
}
ENERGIES = {
    "control_energy": (1.0, "control logic in a clock cycle"),
    "address_energy": (1.0, "address logic at work"),
    "data_energy": (1.0, "weight and sum logic at work"),
}
ERRORS = ["area_error", "cycle_error", "power_error"]
SCRIPT = "scripts/digital.py"

UNITS = {
    **dict.fromkeys(["flip_flop_area", *AREAS], "um2"),
    **dict.fromkeys(DELAYS, "ns"),
    "clock_energy": "fJ",
    **dict.fromkeys(ENERGIES, "fJ/um2"),
    "leakage": "nW/um2",
    **dict.fromkeys(ERRORS, "%"),
}
# A section that genet accepts, with which it gives the counts.
BLANK = {name: Figure(1, unit, "not yet known") for name, unit in UNITS.items()}


def figures_of(
    measured: list[Measurement],
    predict: Callable[[dict[str, Figure]], list[Prediction]],
    library: str,
) -> dict[str, Figure]:
    """`predict` runs the model on the same designs. The errors are left for the caller to find."""

    figures = dict(BLANK)
    designs = f"{len(measured)} designs in {library}"

    def mean(name: str, what: str, value: float) -> None:
        figures[name] = Figure(
            value, UNITS[name], f"{SCRIPT}: {what}, the mean of {designs}"
        )

    def fitted(table: dict[str, tuple[float, str]], samples: list[Sample]) -> None:
        known = {name: figure.value for name, figure in figures.items()}
        ratios = {name: ratio for name, (ratio, _) in table.items()}
        for name, value in fit(samples, ratios, known).items():
            figures[name] = Figure(
                value, UNITS[name], f"{SCRIPT}: {table[name][1]}, fitted to {designs}"
            )

    flip_flops = sum(it.flip_flops for it in measured)
    flip_flop_um2 = sum(it.flip_flop_area_um2 for it in measured)
    mean("flip_flop_area", "a flip-flop", flip_flop_um2 / flip_flops)
    clock_fj = sum(it.clock_pj / it.clock_cycles for it in measured) * 1e3
    mean("clock_energy", "a flip-flop at rest", clock_fj / flip_flops)
    leakage_nw = sum(it.leakage_mw for it in measured) * 1e6
    mean("leakage", "all cells", leakage_nw / sum(it.area_um2 for it in measured))

    pairs = list(zip(measured, predict(figures)))
    fitted(AREAS, [Sample(m.area_um2, [p.area_counts]) for m, p in pairs])
    fitted(DELAYS, [Sample(m.cycle_ns, p.path_counts) for m, p in pairs])
    # Energy goes with area, so its counts are known only now.
    pairs = list(zip(measured, predict(figures)))
    fitted(
        ENERGIES,
        [Sample(m.clock_pj + m.switching_pj, [p.switching_counts]) for m, p in pairs],
    )
    return figures
