#!/usr/bin/env python3
"""Set OR-Tools CP-SAT beside the chip and genet's solvers, as a Markdown table.

Each problem is a .csp file, a .cnf file, or a graph with its colours as GRAPH.col:K.
This script reads the files itself, and `genet check` then verifies every solution that
CP-SAT gives. Times are medians. Needs `pip install ortools`.
"""

import argparse
import json
import math
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

# For each variable's name, its values and the literal that is true when it takes each.
Labels = dict[str, dict[int, Any]]


@dataclass(frozen=True)
class Problem:
    path: Path
    colours: int | None

    @classmethod
    def parse(cls, text: str) -> "Problem":
        match = re.fullmatch(r"(.*\.col):(\d+)", text, re.IGNORECASE)
        problem = cls(Path(match[1]), int(match[2])) if match else cls(Path(text), None)
        if not match and problem.path.suffix.lower() not in (".csp", ".cnf"):
            raise argparse.ArgumentTypeError(
                f"{text}: give FILE.csp, FILE.cnf or FILE.col:COLOURS"
            )
        if not problem.path.is_file():
            raise argparse.ArgumentTypeError(f"{problem.path}: no such file")
        return problem

    def arguments(self) -> list[str]:
        colours = (
            [] if self.colours is None else ["--set", f"problem.colours={self.colours}"]
        )
        return [str(self.path), *colours]

    def __str__(self) -> str:
        return f"`{self.path.name}`" + (
            "" if self.colours is None else f", {self.colours} colours"
        )


def one_of(model: cp_model.CpModel, values: range) -> dict[int, Any]:
    literals = {value: model.new_bool_var("") for value in values}
    model.add_exactly_one(literals.values())
    return literals


def model_pairs(model: cp_model.CpModel, lines: list[str], _: Problem) -> Labels:
    forbidden: list[tuple[int, int, int, int]] = []
    for line in lines:
        if match := re.match(r"\s*(\d+)\s+(\d+)\s*:(.*)", line):
            pairs = re.findall(r"\(\s*(\d+)\s+(\d+)\s*\)", match[3])
            forbidden += [
                (int(match[1]), int(a), int(match[2]), int(b)) for a, b in pairs
            ]
    variables = 1 + max(max(x, y) for x, _a, y, _b in forbidden)
    values = range(1 + max(max(a, b) for _x, a, _y, b in forbidden))
    labels = {f"x{index}": one_of(model, values) for index in range(variables)}
    for x, a, y, b in forbidden:
        model.add_bool_or([~labels[f"x{x}"][a], ~labels[f"x{y}"][b]])
    return labels


def header_count(lines: list[str]) -> int:
    return next(int(line.split()[2]) for line in lines if line.startswith("p"))


def model_graph(model: cp_model.CpModel, lines: list[str], problem: Problem) -> Labels:
    colours = range(1, (problem.colours or 0) + 1)
    labels = {
        f"v{vertex + 1}": one_of(model, colours)
        for vertex in range(header_count(lines))
    }
    edges = {tuple(sorted(line.split()[1:3])) for line in lines if line.startswith("e")}
    for u, v in sorted(edge for edge in edges if edge[0] != edge[1]):
        for colour in colours:
            model.add_bool_or([~labels[f"v{u}"][colour], ~labels[f"v{v}"][colour]])
    return labels


def model_clauses(model: cp_model.CpModel, lines: list[str], _: Problem) -> Labels:
    truths = [model.new_bool_var("") for _variable in range(header_count(lines))]
    labels: Labels = {
        f"x{index + 1}": {0: ~truth, 1: truth} for index, truth in enumerate(truths)
    }
    body = " ".join(
        line for line in lines if not line.startswith(("c", "p"))
    ).partition("%")[0]
    clause: list[Any] = []
    for literal in map(int, body.split()):
        if literal == 0:
            model.add_bool_or(clause)
            clause = []
        else:
            clause.append(labels[f"x{abs(literal)}"][int(literal > 0)])
    return labels


MODELS: dict[str, Callable[[cp_model.CpModel, list[str], Problem], Labels]] = {
    ".csp": model_pairs,
    ".col": model_graph,
    ".cnf": model_clauses,
}


def run_genet(genet: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(
        [genet, *arguments, "--quiet"], capture_output=True, text=True, check=False
    )
    if done.returncode not in (0, 1):
        sys.exit(done.stderr.strip())
    return done


def verify(genet: str, problem: Problem, assignment: dict[str, int]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "solution.json")
        solution.write_text(json.dumps({"assignment": assignment}))
        if (
            run_genet(
                genet, "check", *problem.arguments(), "--solution", str(solution)
            ).returncode
            != 0
        ):
            sys.exit(f"genet rejects CP-SAT's solution of {problem.path}")


def duration(seconds: float) -> str:
    units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next((it for it in units if seconds >= it[0]), (1e-9, "ns"))
    return f"{float(f'{seconds / scale:.3g}'):g} {unit}"


def cp_sat_cell(problem: Problem, options: argparse.Namespace) -> str:
    """The median time to an answer. A run without one counts as the longest."""
    model = cp_model.CpModel()
    lines = [
        line.strip() for line in problem.path.read_text(encoding="latin-1").splitlines()
    ]
    labels = MODELS[problem.path.suffix.lower()](model, lines, problem)
    times: list[float] = []
    note = ""
    while len(times) < options.seeds and 2 * times.count(math.inf) < options.seeds:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = options.workers
        solver.parameters.max_time_in_seconds = options.time_limit
        solver.parameters.random_seed = len(times)
        status = solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            chosen = {
                name: next(v for v, on in each.items() if solver.boolean_value(on))
                for name, each in labels.items()
            }
            verify(options.genet, problem, chosen)
        elif status == cp_model.INFEASIBLE:
            note = " (no solution)"
        times.append(math.inf if status == cp_model.UNKNOWN else solver.wall_time)
    median = statistics.median_high(times)
    return (
        f"over {duration(options.time_limit)}"
        if median == math.inf
        else duration(median) + note
    )


def genet_cells(problem: Problem, options: argparse.Namespace) -> list[str]:
    limit = ["--time-limit", str(options.time_limit), "--trials", str(options.seeds)]
    report = json.loads(
        run_genet(
            options.genet, "compare", *problem.arguments(), *limit, "--json"
        ).stdout
    )
    answered = [
        row for row in report["software"] if row["host_time_ns"]["median"] is not None
    ]
    best = min(answered, key=lambda row: row["host_time_ns"]["median"], default=None)
    chip = report["chip"]["time_ns"]["median"]
    return [
        f"{duration(best['host_time_ns']['median'] / 1e9)}, `{best['name']}`"
        if best
        else "no answer",
        "no answer" if chip is None else duration(chip / 1e9),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="+", type=Problem.parse, metavar="PROBLEM")
    parser.add_argument("--genet", default="genet", help="the binary (default: genet)")
    parser.add_argument(
        "--time-limit", type=float, default=10.0, metavar="SECONDS", help="default: 10"
    )
    parser.add_argument(
        "--seeds", type=int, default=5, help="runs of each solver (default: 5)"
    )
    parser.add_argument(
        "--workers",
        type=int,
        default=1,
        help="CP-SAT's threads (default: 1, as genet's solvers)",
    )
    options = parser.parse_args()
    if not (options.seeds > 0 and options.workers > 0 and options.time_limit > 0):
        parser.error("--seeds, --workers and --time-limit must be above 0")
    print("| problem | CP-SAT | best of genet's software | chip (simulated) |")
    print("|---|--:|--:|--:|")
    for problem in options.problems:
        cells = genet_cells(problem, options)
        print(
            "|",
            " | ".join([str(problem), cp_sat_cell(problem, options), *cells]),
            "|",
            flush=True,
        )


if __name__ == "__main__":
    main()
