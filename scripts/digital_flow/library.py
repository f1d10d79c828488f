"""Makes one library of plain gates and flip-flops from a user's Liberty files."""

import gzip
import json
import re
import zlib
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from . import liberty
from .liberty import Group, parse
from .tools import FlowError, cached, run

# Cells for power gating, probing, delay and clock trees, which no attribute marks.
UNSUITABLE_NAMES = ["*lpflow*", "*probe*", "*dly*", "*__clk*", "CKINV*", "HB[0-9]*"]
UNSUITABLE_MARKS = [
    "dont_use",
    "always_on",
    "is_isolation_cell",
    "is_level_shifter",
    "is_macro_cell",
    "pad_cell",
]
UNSUITABLE_GROUPS = {"latch", "statetable", "test_cell", "bus", "bundle", "memory"}
# Current-source and noise models, which neither tool reads, and guesses at wires.
UNREAD = re.compile(
    r"output_current|receiver_cap|ccsn_|.*_ccb$|.*wire_load|dynamic_cur"
)
UNITS = ["time_unit", "voltage_unit", "leakage_power_unit", "capacitive_load_unit"]


@dataclass(frozen=True)
class Library:
    """A folder with the cells as `cells.lib`, and their Verilog models as `cells.v`."""

    folder: Path
    names: list[str]
    areas: dict[str, float]
    outputs: dict[str, list[str]]
    flip_flops: list[str]
    # ABC takes the smallest buffer to drive each input, and its input to load each output.
    buffer: str
    buffer_farads: float

    @property
    def liberty(self) -> Path:
        return self.folder / "cells.lib"


def load(paths: list[Path], leave_out: list[str], cache: Path) -> Library:
    texts = [read(path) for path in paths]

    def make(folder: Path) -> None:
        library = merge([parse(text, str(p)) for text, p in zip(texts, paths)])
        library.groups = [
            group
            for group in library.groups
            if group.kind != "cell" or is_suitable(group, leave_out)
        ]
        for group in [library, *library.descendants()]:
            group.groups = [it for it in group.groups if not UNREAD.match(it.kind)]
            group.simple = {
                k: v for k, v in group.simple.items() if not UNREAD.match(k)
            }
        (folder / "facts.json").write_text(json.dumps(facts(library)))
        (folder / "cells.lib").write_text("\n".join(library.lines()) + "\n")
        # Flip-flops start at 0, since gates spread an unknown that the RTL would ignore.
        models = "read_liberty cells.lib; setundef -zero -init; opt_clean -purge; write_verilog -noattr cells.v"
        run(["yosys", "-q", "-p", models], folder)

    inputs: list[str | bytes] = [
        *texts,
        *leave_out,
        *(Path(it).read_bytes() for it in (__file__, liberty.__file__)),
    ]
    folder = cached(cache, "library", inputs, make)
    known = json.loads((folder / "facts.json").read_text())
    return Library(folder, [path.name.removesuffix(".gz") for path in paths], **known)


def read(path: Path) -> str:
    try:
        data = path.read_bytes()
        is_packed = data.startswith(b"\x1f\x8b")
        return (gzip.decompress(data) if is_packed else data).decode("latin-1")
    except (OSError, EOFError, zlib.error) as error:
        raise FlowError(f"cannot read {path}: {error}") from error


def unit(library: Group, key: str) -> str:
    text = library.get(key) or dict(library.complex).get(key, "")
    return re.sub(r'["\s]|\.0*(?!\d)', "", text).lower()


def merge(libraries: list[Group]) -> Group:
    """Yosys reads one file. Files may give one name to different templates, so all are renamed."""
    first = libraries[0]
    for number, other in enumerate(libraries[1:], 2):
        for key in [*UNITS, "nom_voltage"]:
            if unit(other, key) != unit(first, key):
                raise FlowError(
                    f"{first.name} and {other.name} differ in {key}: give files of one library and corner"
                )
        templates = [it for it in other.groups if it.kind.endswith("_template")]
        renamed = {it.name: f"{it.name}_of_{number}" for it in templates}
        for group in other.descendants():
            if group.kind not in ("cell", "pin"):
                group.arguments = renamed.get(group.name, group.arguments)
        known = {cell.name for cell in first.each("cell")}
        first.groups += templates
        first.groups += [it for it in other.each("cell") if it.name not in known]
        supplies = [it for it in other.complex if it[0] == "voltage_map"]
        first.complex += [it for it in supplies if it not in first.complex]
    return first


def pins(cell: Group, direction: str) -> list[Group]:
    return [pin for pin in cell.each("pin") if pin.get("direction") == direction]


def is_suitable(cell: Group, leave_out: list[str]) -> bool:
    """Whether it is a gate with one output, or a D flip-flop with nothing more."""
    inputs, outputs = pins(cell, "input"), pins(cell, "output")
    if (
        any(fnmatch(cell.name, pattern) for pattern in UNSUITABLE_NAMES + leave_out)
        or any(cell.get(mark) == "true" for mark in UNSUITABLE_MARKS)
        or any(group.kind in UNSUITABLE_GROUPS for group in cell.groups)
        or not (cell.get("area") and inputs and outputs)
        or any(pin.get("three_state") or not pin.get("function") for pin in outputs)
    ):
        return False
    for flip_flop in cell.each("ff"):
        rises = flip_flop.get("clocked_on").strip("()") in (it.name for it in inputs)
        return rises and len(inputs) == 2
    return len(outputs) == 1


def facts(library: Group) -> dict[str, object]:
    cells = library.each("cell")
    scale = re.fullmatch(r"([\d.]+),([fp])f", unit(library, "capacitive_load_unit"))
    if not scale:
        raise FlowError(f"{library.name} needs a capacitive_load_unit, in ff or pf")
    farads = float(scale[1]) * {"f": 1e-15, "p": 1e-12}[scale[2]]
    flip_flops = [cell.name for cell in cells if cell.each("ff")]
    buffers = [
        cell
        for cell in cells
        if pins(cell, "output")[0].get("function").strip("()")
        == pins(cell, "input")[0].name
    ]
    if not (flip_flops and buffers):
        lacks = "buffer" if flip_flops else "plain D flip-flop for a rising clock"
        raise FlowError(f"the library has no {lacks}: give all of its files")
    buffer = min(buffers, key=lambda cell: float(cell.get("area")))
    return {
        "areas": {cell.name: float(cell.get("area")) for cell in cells},
        "outputs": {it.name: [pin.name for pin in pins(it, "output")] for it in cells},
        "flip_flops": flip_flops,
        "buffer": buffer.name,
        "buffer_farads": float(pins(buffer, "input")[0].get("capacitance") or 0)
        * farads,
    }
