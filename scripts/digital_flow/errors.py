"""The model set against the tools."""

from dataclasses import dataclass

from .measurement import Measurement
from .model import Prediction

# The largest error in % that the check lets pass.
LIMITS = {"area": 15, "cycle": 20, "power": 30}


@dataclass(frozen=True)
class Comparison:
    name: str
    measured: Measurement
    model: Prediction

    def errors(self) -> dict[str, float]:
        """In % of what was measured. Both powers are at the measured clock, so no error hides another."""
        measured, model = self.measured, self.model
        ratios = {
            "area": model.area_um2 / measured.area_um2,
            "cycle": model.cycle_ns / measured.cycle_ns,
            "power": model.power_mw(measured.cycle_ns) / measured.power_mw(),
        }
        return {name: 100 * (ratio - 1) for name, ratio in ratios.items()}


def worst(comparisons: list[Comparison]) -> dict[str, float]:
    return {name: max(abs(it.errors()[name]) for it in comparisons) for name in LIMITS}


def table(comparisons: list[Comparison]) -> str:
    """Markdown, with the smallest design first."""
    rows = [
        ["design", "area (µm²)", "error", "cycle (ns)", "error", "power (mW)", "error"],
        ["---"] * 7,
    ]
    for it in sorted(comparisons, key=lambda it: it.measured.area_um2):
        area, cycle, power = (f"{round(error):+}%" for error in it.errors().values())
        um2, ns, mw = it.measured.area_um2, it.measured.cycle_ns, it.measured.power_mw()
        rows.append(
            [it.name, f"{um2:,.0f}", area, f"{ns:.3g}", cycle, f"{mw:.3g}", power]
        )
    area, cycle, power = (f"{error:.1f}%" for error in worst(comparisons).values())
    rows.append(["worst", "", area, "", cycle, "", power])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
