"""The parts that need no outside program. Run `python3 -m unittest digital_flow.tests` in scripts/."""

import unittest

from .least_squares import Sample, fit
from .process_file import Figure, with_digital
from .simulation import count_toggles
from .tools import FlowError

FIGURES = {"gate_area": Figure(1.23456, "um2", 'a "gate"')}
LINE = 'gate_area = { value = 1.235, unit = "um2", measured = "a \\"gate\\"" }\n'


class Tests(unittest.TestCase):
    def test_the_fit_finds_the_figures_of_the_longest_path(self) -> None:
        samples = [
            Sample(
                max(3 * a + 0.5 * b + 7, 4 * b),
                [{"a": a, "b": b, "known": 1}, {"b": 8 * b}],
            )
            for a in range(1, 9)
            for b in range(1, 9)
        ]
        found = fit(samples, {"a": 1, "b": 1}, {"known": 7})
        self.assertAlmostEqual(found["a"], 3, delta=0.03)
        self.assertAlmostEqual(found["b"], 0.5, delta=0.005)

    def test_only_the_digital_section_is_rewritten(self) -> None:
        before, after = (
            "# mine\n[digital] # cells\n",
            "\n# memory\n[sram]\nx = 1 # kept\n",
        )
        rewritten = with_digital(f"{before}old = 1\n# why\nolder = 2\n{after}", FIGURES)
        self.assertEqual(rewritten, before + LINE + after)
        self.assertEqual(with_digital(after, FIGURES), f"{after}\n[digital]\n{LINE}")

    def test_a_section_that_is_not_one_block_is_refused(self) -> None:
        with self.assertRaises(FlowError):
            with_digital("digital.gate_area = 1\n", FIGURES)

    def test_toggles_count_from_the_end_of_the_reset(self) -> None:
        header = ["$var wire 1 r reset $end", "$var wire 1 ! n7 $end"]
        dump = [
            "#0",
            "1r",
            "x!",
            "#1",
            "1!",
            "#2",
            "0r",
            "0!",
            "#3",
            "1!",
            "#4",
            "1!",
            "#5",
            "0!",
        ]
        self.assertEqual(count_toggles(header + dump), {7: 2})
