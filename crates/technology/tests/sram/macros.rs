//! Real sky130 macros: SRAM22's with one port, and OpenRAM's with two.

use std::process::Command;

use genet_technology::memory::SramFigures;

use crate::{Figures, assert_published, model, ratios, row, testing};

fn label(maker: &str, words: f64, word_bits: f64, role: &str, figures: Figures) -> String {
    format!("{maker} {words} × {word_bits} | {role} | {:.3}", figures[0] / 1e6)
}

#[test]
fn the_worst_area_error_on_held_out_sram22_macros_is_the_one_that_reports_quote() {
    let (mut rows, mut worst) = (Vec::new(), 0.0_f64);
    for line in include_str!("sram22.csv").lines().filter(|line| !line.starts_with('#')).skip(1) {
        let (role, numbers) = line.split_once(',').unwrap();
        let numbers: Vec<f64> = numbers.split(',').map(|it| it.parse().unwrap_or(f64::NAN)).collect();
        let (words, word_bits, figures) = (numbers[0], numbers[1], numbers[3..].try_into().unwrap());
        let ratios = ratios(model(words, word_bits, 1.0), figures);
        rows.push(row(&label("SRAM22", words, word_bits, role, figures), ratios));
        if role == "held out" {
            worst = worst.max((ratios[0] - 1.0).abs());
        }
    }
    assert_published(&rows);
    assert_eq!((100.0 * worst).round(), testing::sky130().sram.area_error.value);
}

/// The first number after each of `marks` has been passed in turn.
fn number_after(text: &str, marks: &[&str]) -> f64 {
    let rest = marks.iter().fold(text, |rest, mark| rest.split_once(mark).unwrap().1);
    rest.split([';', '"']).next().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs the OpenRAM macros in GENET_DATA"]
fn the_openram_macros_are_within_the_quoted_area_error() {
    let data = std::env::var("GENET_DATA").expect("GENET_DATA names the folder of public data");
    let mut rows = Vec::new();
    for (words, word_bits, role) in [(256, 32, "fit"), (1024, 8, "held out"), (512, 32, "held out")] {
        let name = format!("{}kbyte_1rw1r_{word_bits}x{words}_8", words * word_bits / 8192);
        let path = format!("{data}/process/sky130/sram/sky130_sram_{name}_TT_1p8V_25C.lib");
        let text = std::fs::read_to_string(path).unwrap();
        let energy = |when: &str| {
            ["rise_power", "fall_power"]
                .map(|edge| number_after(&text, &[when, edge, "values(\""]))
                .iter()
                .sum()
        };
        let figures = [
            number_after(&text, &["area : "]),
            number_after(&text, &["cell (", "cell_leakage_power : "]) * 1e6,
            energy("\"!csb0 & web0\""),
            energy("\"!csb0 & !web0\""),
            number_after(&text, &["minimum_period", "values(\""]),
        ];
        let (words, word_bits) = (f64::from(words), f64::from(word_bits));
        let ratios = ratios(model(words, word_bits, 2.0), figures);
        rows.push(row(&label("OpenRAM", words, word_bits, role, figures), ratios));
        assert!(100.0 * (ratios[0] - 1.0).abs() <= testing::sky130().sram.area_error.value, "{name}");
    }
    assert_published(&rows);
}

#[test]
#[ignore = "needs Python, and the OpenRAM macros in GENET_DATA"]
fn the_process_file_has_the_figures_that_the_script_fits() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/fit_sram.py");
    let output = Command::new("python3").arg(script).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let fitted: toml::Table = String::from_utf8(output.stdout).unwrap().parse().unwrap();
    let file: toml::Table = include_str!("../../../../processes/sky130.toml").parse().unwrap();
    let from_script = |name: &&str| {
        file["sram"][*name].get("measured").is_some_and(|it| it.as_str().unwrap().contains("fit_sram.py"))
    };
    let names = SramFigures::FIGURES.iter().map(|figure| &figure.name["sram.".len()..]);
    let given = names.filter(from_script).map(|name| (name.to_owned(), file["sram"][name]["value"].clone()));
    assert_eq!(given.collect::<toml::Table>(), fitted);
}
