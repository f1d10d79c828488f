"""What the `genet` program says of a design. The model's formulas are there, and none is here."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .designs import Design
from .tools import run


@dataclass(frozen=True)
class Prediction:
    area_um2: float
    cycle_ns: float
    leakage_mw: float
    switching_pj: float
    # What each figure is multiplied by.
    area_counts: dict[str, float]
    path_counts: list[dict[str, float]]
    switching_counts: dict[str, float]
    clock_cycles: int

    def power_mw(self, cycle_ns: float) -> float:
        return self.switching_pj / (self.clock_cycles * cycle_ns) + self.leakage_mw


@dataclass(frozen=True)
class Genet:
    program: str
    scratch: Path

    def call(
        self, command: list[str], design: Design, ok: tuple[int, ...] = (0,)
    ) -> str:
        config = self.scratch / f"{design.name}.toml"
        config.write_text(design.config())
        return run([self.program, *command, "--quiet", str(config)], ok=ok)

    def export(self, design: Design) -> Path:
        folder = self.scratch / design.name
        self.call(["export", "verilog", "--out", str(folder)], design)
        return folder

    def predict(self, design: Design, process: str) -> Prediction:
        """`process` is the text of a process file."""
        file = self.scratch / "process.toml"
        file.write_bytes(process.encode())
        technology = [
            f"technology.process={json.dumps(str(file))}",
            "technology.summation=digital",
        ]
        command = ["run", "--json", *(f"--set={it}" for it in technology)]
        report: dict[str, Any] = json.loads(self.call(command, design))
        rtl = report["technology"]["rtl"]
        return Prediction(
            area_um2=rtl["area_um2"],
            cycle_ns=rtl["cycle_ns"],
            leakage_mw=rtl["leakage_mw"],
            switching_pj=rtl["switching_pj"],
            area_counts=rtl["counts"]["area"],
            path_counts=rtl["counts"]["paths"],
            switching_counts=rtl["counts"]["switching"],
            clock_cycles=report["clock_cycles"],
        )
