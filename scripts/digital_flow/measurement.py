"""What Yosys, OpenSTA and Icarus Verilog say of one design."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from . import netlist, opensta, simulation, synthesis
from .library import Library
from .tools import cached


@dataclass(frozen=True)
class Measurement:
    area_um2: float
    flip_flops: int
    flip_flop_area_um2: float
    cycle_ns: float
    leakage_mw: float
    # Over the whole run: what the clock takes inside the flip-flops, and all other switching.
    clock_pj: float
    switching_pj: float
    # It must be what `genet run` says.
    clock_cycles: int

    def power_mw(self) -> float:
        """The mean over the run, at the shortest clock cycle."""
        run_ns = self.clock_cycles * self.cycle_ns
        return (self.clock_pj + self.switching_pj) / run_ns + self.leakage_mw


def measure(rtl: Path, library: Library, cache: Path) -> Measurement:
    mapped = synthesis.to_cells(synthesis.to_gates(rtl, cache), library, cache)

    def make(folder: Path) -> None:
        chip = netlist.read(mapped, library)
        cycle_ns, powers = opensta.analyse(chip, library, folder)
        ran = simulation.simulate(chip, rtl, library, folder)
        flip_flops = [it for it in chip.cells if it.kind in library.flip_flops]
        clock_joules = sum(powers[cell.name].clock_joules for cell in flip_flops)
        switching_joules = sum(
            powers[cell.name].toggle_joules * ran.toggles[net]
            for cell in chip.cells
            for net in netlist.nets_of(cell.outputs)[:1]
        )
        measured = Measurement(
            area_um2=sum(library.areas[cell.kind] for cell in chip.cells),
            flip_flops=len(flip_flops),
            flip_flop_area_um2=sum(library.areas[cell.kind] for cell in flip_flops),
            cycle_ns=cycle_ns,
            leakage_mw=sum(it.leakage_watts for it in powers.values()) * 1e3,
            clock_pj=clock_joules * ran.clock_cycles * 1e12,
            switching_pj=switching_joules * 1e12,
            clock_cycles=ran.clock_cycles,
        )
        (folder / "measured.json").write_text(json.dumps(asdict(measured)))

    sources = [__file__, netlist.__file__, opensta.__file__, simulation.__file__]
    inputs = [mapped.parent.name, *(Path(it).read_text() for it in sources)]
    folder = cached(cache, "measured", inputs, make)
    return Measurement(**json.loads((folder / "measured.json").read_text()))
