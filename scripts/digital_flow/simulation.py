"""Icarus Verilog: how often each net toggles while the netlist runs its problem."""

import json
import shutil
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .library import Library
from .netlist import Netlist, for_simulation
from .synthesis import BLACK_BOXES
from .tools import run

HOST = ["genet_tb", "genet_device_model", *BLACK_BOXES]


@dataclass(frozen=True)
class Run:
    clock_cycles: int

    # By the net's number. Gates have no delay, so there are no glitches among them.
    toggles: Counter[int]


def simulate(netlist: Netlist, rtl: Path, library: Library, folder: Path) -> Run:
    """Runs the exported test bench, with the netlist in place of the RTL."""
    work = Path(shutil.copytree(rtl, folder / "simulation"))
    (work / "netlist.v").write_text("\n".join(for_simulation(netlist)) + "\n")
    files = [*(f"{name}.v" for name in HOST), "netlist.v", library.folder / "cells.v"]
    run(["iverilog", "-g2012", "-s", "genet_tb", "-o", "sim", *map(str, files)], work)
    report = json.loads(run(["vvp", "sim", "+vcd=run.vcd"], work).splitlines()[-1])
    with (work / "run.vcd").open() as dump:
        toggles = count_toggles(dump)
    shutil.rmtree(work)
    return Run(report["clock_cycles"], toggles)


def count_toggles(dump: Iterable[str]) -> Counter[int]:
    """The changes of each net in a VCD, once the reset has ended."""
    nets: dict[str, list[int]] = {}
    values: dict[str, str] = {}
    changes: Counter[str] = Counter()
    reset, is_running = "", False
    for line in dump:
        if line[0] in "01xz":
            code = line[1:].rstrip()
            if is_running and values[code] != line[0]:
                changes[code] += 1
            values[code] = line[0]
        elif line[0] == "#":
            is_running = values.get(reset) == "0"
        elif line.startswith("$var"):
            code, name = line.split()[3:5]
            if name == "reset":
                reset = code
            elif name[0] == "n" and name[1:].isdigit():
                nets.setdefault(code, []).append(int(name[1:]))
    return Counter({net: changes[code] for code in nets for net in nets[code]})
