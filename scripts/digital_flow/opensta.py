"""OpenSTA: a netlist's shortest clock cycle, and what each of its cells takes."""

import re
from dataclasses import dataclass
from pathlib import Path

from .library import Library
from .netlist import Netlist, for_timing
from .tools import FlowError, run

# Any period serves, since paths are found from their slack and energies from power.
PERIOD_S = 1e-6

# `ideal` joins an address to its word. `gauge` takes 1 pJ for each toggle, which shows how OpenSTA
# counts: version 2.0.17 charges every toggle for both a rise and a fall.
ARC = """timing () { related_pin : "%s"; timing_sense : %s_unate;
  cell_rise (scalar) { values ("0"); } cell_fall (scalar) { values ("0"); }
  rise_transition (scalar) { values ("0"); } fall_transition (scalar) { values ("0"); } }"""
HELPERS = f"""library (helpers) {{
delay_model : table_lookup; time_unit : "1ns"; voltage_unit : "1V"; current_unit : "1mA";
leakage_power_unit : "1nW"; capacitive_load_unit (1, pf); nom_voltage : 1; voltage_map (VDD, 1);
input_threshold_pct_rise : 50; input_threshold_pct_fall : 50;
output_threshold_pct_rise : 50; output_threshold_pct_fall : 50;
slew_lower_threshold_pct_rise : 20; slew_lower_threshold_pct_fall : 20;
slew_upper_threshold_pct_rise : 80; slew_upper_threshold_pct_fall : 80;
cell (ideal) {{
  pin (A) {{ direction : input; capacitance : 0; }}
  pin (B) {{ direction : input; capacitance : 0; }}
  pin (Y) {{ direction : output; function : "A^B"; {ARC % ("A", "non")} {ARC % ("B", "non")} }}
}}
cell (gauge) {{
  pg_pin (VDD) {{ pg_type : primary_power; voltage_name : VDD; }}
  pin (A) {{ direction : input; capacitance : 0; }}
  pin (Y) {{ direction : output; function : "A"; {ARC % ("A", "positive")}
    internal_power () {{ related_pin : "A"; related_pg_pin : VDD;
      rise_power (scalar) {{ values ("1"); }} fall_power (scalar) {{ values ("1"); }} }} }}
}}
}}
"""

# Version 2.0.17 overwrites an activity that is given for a pin. Power is linear in activity, so each
# cell is asked for its power at rest and with a toggle in every clock cycle.
SCRIPT = """
read_liberty cells.lib
read_liberty helpers.lib
read_verilog chip.v
link_design chip
create_clock -name clock -period [sta::time_sta_ui {period}] [get_ports n{clock}]
foreach port [all_inputs] {{
    if {{[get_full_name $port] != "n{clock}"}} {{ set_input_delay -clock clock 0 $port }}
}}
set_output_delay -clock clock 0 [all_outputs]
report_checks -digits 4 > path.txt
puts "slack [[lindex [find_timing_paths] 0] slack]"
foreach activity {{0 1}} {{
    set_power_activity -global -activity $activity
    foreach cell [get_cells {{c* gauge}}] {{
        puts "power [get_full_name $cell] [sta::instance_power $cell [sta::cmd_corner]]"
    }}
}}
"""


@dataclass(frozen=True)
class CellPower:
    # In each clock cycle, whatever the data does. Only a flip-flop has any.
    clock_joules: float
    # For each toggle of its output, inside the cell and in the pins that it drives.
    toggle_joules: float
    leakage_watts: float


def analyse(
    netlist: Netlist, library: Library, folder: Path
) -> tuple[float, dict[str, CellPower]]:
    """The shortest clock cycle in ns, and each cell's power by its name."""
    *lines, end = for_timing(netlist)
    lines += [
        "wire gauged;",
        f"gauge gauge (.A(n{netlist.inputs['reset'][0]}), .Y(gauged));",
        end,
    ]
    (folder / "chip.v").write_text("\n".join(lines) + "\n")
    (folder / "cells.lib").symlink_to(library.liberty)
    (folder / "helpers.lib").write_text(HELPERS)
    script = SCRIPT.format(period=PERIOD_S, clock=netlist.inputs["clk"][0])
    (folder / "job.tcl").write_text(script)
    printed = run(["sta", "-no_init", "-no_splash", "-exit", "job.tcl"], folder)

    # Each cell's internal, switching and leakage power: at rest, and then toggling.
    watts: dict[str, list[float]] = {}
    for name, numbers in re.findall(r"^power (\S+) (.*)$", printed, re.MULTILINE):
        watts.setdefault(name, []).extend(map(float, numbers.split()[:3]))
    slack = re.search(r"^slack (\S+)$", printed, re.MULTILINE)
    errors = re.findall(r"^Error.*", printed, re.MULTILINE)
    if errors or not slack or len(watts.get("gauge", [])) != 6:
        raise FlowError("\n".join(["sta failed:", *errors[:10]]))
    overcount = watts.pop("gauge")[3] * PERIOD_S / 1e-12
    powers = {
        name: CellPower(
            clock_joules=at_rest / overcount * PERIOD_S,
            toggle_joules=((internal - at_rest) / overcount + switching) * PERIOD_S,
            leakage_watts=leakage,
        )
        for name, (at_rest, _, leakage, internal, switching, _) in watts.items()
    }
    return (PERIOD_S - float(slack[1])) * 1e9, powers
