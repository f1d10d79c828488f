"""Yosys: from exported RTL to a library's cells."""

import shutil
from pathlib import Path

from .library import Library
from .tools import cached, run

# The host's models of the memory and of noise. Synthesis sees only their pins.
BLACK_BOXES = ["genet_weight_bank", "genet_weight_memory", "genet_noise_source"]

# `share` would ask a SAT solver about each pair of operators, which takes most of the time.
TO_GATES = f"""
read_verilog -sv -lib *.box
read_verilog -sv -defer *.v
hierarchy -top genet_chip
setattr -set keep 1 {" ".join(f"t:{name}" for name in BLACK_BOXES)}
synth -flatten -noshare -nofsm -nordff -noabc -top genet_chip
write_rtlil gates.il
"""

# Restructure, map, buffer each net with more than 10 loads, and size the cells.
ABC = """
&get -n; &st; &dch; &nf; &put
topo; buffer -p -N 10; upsize; dnsize
"""

TO_CELLS = """
read_rtlil gates.il
dfflibmap -liberty cells.lib
abc -liberty cells.lib -constr abc.constr -script abc.script
setundef -zero
opt_clean -purge
write_json netlist.json
"""


def yosys(script: str, folder: Path) -> None:
    (folder / "job.ys").write_text(script)
    run(["yosys", "-q", "-s", "job.ys"], folder)


def to_gates(rtl: Path, cache: Path) -> Path:
    """The chip as generic gates, which serve every library."""
    files = sorted(rtl.iterdir())

    def make(folder: Path) -> None:
        for file in files:
            name = f"{file.stem}.box" if file.stem in BLACK_BOXES else file.name
            shutil.copy(file, folder / name)
        yosys(TO_GATES, folder)

    inputs: list[str | bytes] = [
        TO_GATES,
        run(["yosys", "-V"]),
        *(file.read_bytes() for file in files),
    ]
    return cached(cache, "gates", inputs, make)


def to_cells(gates: Path, library: Library, cache: Path) -> Path:
    """The netlist, as Yosys's JSON."""

    def make(folder: Path) -> None:
        # Links keep paths, which may have spaces, out of the scripts.
        (folder / "gates.il").symlink_to(gates / "gates.il")
        (folder / "cells.lib").symlink_to(library.liberty)
        (folder / "abc.script").write_text(ABC)
        load = library.buffer_farads * 1e15
        (folder / "abc.constr").write_text(
            f"set_driving_cell {library.buffer}\nset_load {load}\n"
        )
        yosys(TO_CELLS, folder)

    inputs = [TO_CELLS, ABC, gates.name, library.liberty.read_text(), library.buffer]
    return cached(cache, "cells", inputs, make) / "netlist.json"
