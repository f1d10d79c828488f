//! The keys that a sweep varies, from `[sweep.vary]` and `--vary`, and the config at each point.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::units::{count, json_number};
use genet_experiment::sweep::{Grid, Varied};
use serde_json::Value as Json;

use super::range::{self, MOST_ROWS};
use crate::commands::estimate::options;
use crate::config::{Config, Field, Item, KeyId, Kind, Node, Value, spells};
use crate::console::Console;
use crate::failure::{Failure, Place, Result};

/// The sections that describe what is simulated.
pub const SIMULATED: [&str; 7] = ["problem", "chip", "timing", "memory", "analogue", "energy", "run"];

pub const CYCLE: &str = "timing.cycle_ns";

/// A key with its values, each in the form that a report records. Null stands for the key's default.
pub struct Axis {
    pub id: KeyId,
    pub values: Vec<Json>,
    place: Place,
}

pub struct Points {
    /// It records the axes too, so that a saved report repeats the sweep.
    pub base: Config,
    pub axes: Vec<Axis>,
    pub grid: Grid,
}

impl Points {
    pub fn read(mut base: Config, flags: &[String], console: Console) -> Result<Points> {
        let mut axes = read_axes(&base, flags, console)?;
        let table = Json::Object(axes.iter().map(|axis| (axis.id.to_string(), axis.recorded())).collect());
        let table = Node::from_json(&table, &Place::argument("--vary", ""));
        base.set_node(KeyId::find("sweep.vary")?, &table, Path::new(""))?;
        // Cycle times share their runs wherever they can, so they are not points.
        let cycles_at = axes.iter().position(|axis| axis.id.to_string() == CYCLE);
        if let Some(axis) = cycles_at.map(|at| axes.remove(at)) {
            let cycles = Node::from_json(&axis.recorded(), &axis.place);
            base.set_node(KeyId::find("estimate.cycle_ns")?, &cycles, Path::new(""))?;
        }
        let grid =
            Grid { varied: axes.iter().map(Axis::varied).collect(), cycles_at, ..options::grid(&base)? };
        if grid.points().saturating_mul(grid.cycles_ps.len()) > MOST_ROWS {
            let message = format!("the sweep has more than the limit of {} rows", count(MOST_ROWS));
            return Err(Failure::new(message).help("vary fewer keys, or give them fewer values"));
        }
        Ok(Points { base, axes, grid })
    }

    pub fn config(&self, point: usize) -> Result<Config> {
        let mut config = self.base.clone();
        for (axis, position) in self.axes.iter().zip(self.grid.positions(point)) {
            match &axis.values[position] {
                Json::Null => config.unset(&axis.id.to_string()),
                value => config.set_node(axis.id, &Node::from_json(value, &axis.place), Path::new(""))?,
            }
        }
        Ok(config)
    }

    /// The files that the sweep reads.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let varied = self.axes.iter().filter(|axis| is_path(axis.id)).flat_map(|axis| &axis.values);
        self.base.inputs().chain(varied.filter_map(Json::as_str).map(PathBuf::from)).collect()
    }
}

pub fn is_path(id: KeyId) -> bool {
    matches!(id.key().kind, Kind::Path)
}

impl Axis {
    /// Checks each value against the key's kind. Paths are relative to `folder`.
    fn read(name: &str, place: &Place, written: &[Node], folder: &Path, console: Console) -> Result<Axis> {
        let id = KeyId::find(name).map_err(|failure| failure.at(place))?;
        if !SIMULATED.contains(&id.section().name) {
            let cure = format!("vary keys of {}", crate::units::listed(SIMULATED, "or"));
            return Err(Failure::new(format!("`{id}` does not describe what is simulated"))
                .at(place)
                .help(cure));
        }
        let mut axis = Axis { id, values: Vec::new(), place: place.clone() };
        let mut seen = HashSet::new();
        for node in written {
            for node in axis.expand(node)? {
                let value = axis.value(&node, folder, console)?;
                if !seen.insert(value.to_string()) || seen.len() > MOST_ROWS {
                    let why = if seen.len() > MOST_ROWS {
                        "too many values".to_owned()
                    } else {
                        format!("the value {} twice", label(&value))
                    };
                    return Err(Failure::new(format!("`{id}` has {why}"))
                        .at(&node.place)
                        .help("shorten the list"));
                }
                axis.values.push(value);
            }
        }
        if axis.values.is_empty() {
            return Err(Failure::new(format!("`{id}` has no values"))
                .at(place)
                .help("list some, such as 1,2,4"));
        }
        Ok(axis)
    }

    fn expand(&self, node: &Node) -> Result<Vec<Node>> {
        let text = node.text().filter(|_| !matches!(self.id.key().kind, Kind::Path | Kind::Text));
        let numbers = text.map_or(Ok(None), range::expand).map_err(|failure| failure.at(&node.place))?;
        let nodes = |numbers: Vec<f64>| {
            numbers.into_iter().map(|n| Node::from_json(&json_number(n), &node.place)).collect()
        };
        Ok(numbers.map_or_else(|| vec![node.clone()], nodes))
    }

    fn value(&self, node: &Node, folder: &Path, console: Console) -> Result<Json> {
        if node.text().is_some_and(|text| spells(text, "default")) {
            return Ok(Json::Null);
        }
        let mut scratch = Config::default();
        scratch.set_node(self.id, node, folder)?;
        scratch.take_warnings().iter().for_each(|warning| console.warn(warning));
        Ok(match scratch.value(self.id) {
            // `problem.variables` may be a count, which the command line gives as text.
            Some(Value::Tree(tree)) => tree.number().map_or_else(|| tree.to_json(), json_number),
            value => value.map_or(Json::Null, |value| value.to_json()),
        })
    }

    fn recorded(&self) -> Json {
        self.values
            .iter()
            .map(|value| if value.is_null() { "default".into() } else { value.clone() })
            .collect()
    }

    fn varied(&self) -> Varied {
        let mut values: Vec<String> = self.values.iter().map(label).collect();
        if is_path(self.id) {
            // Without the folders that they share, so that a table reads the same on any machine.
            let mut shared = PathBuf::from(&values[0]);
            while shared.pop() && !values.iter().all(|value| Path::new(value).starts_with(&shared)) {}
            let inside = |value: &String| {
                Path::new(value).strip_prefix(&shared).unwrap_or(Path::new(value)).display().to_string()
            };
            values = values.iter().map(inside).collect();
        }
        Varied { key: self.id.to_string(), unit: self.id.key().unit.to_owned(), values }
    }
}

fn label(value: &Json) -> String {
    match value {
        Json::Null => "default".to_owned(),
        Json::String(text) => text.clone(),
        Json::Number(number) if number.is_f64() => {
            number.as_f64().map_or(Json::Null, json_number).to_string()
        }
        other => other.to_string(),
    }
}

/// The config's axes, with those of the command line added or in their place.
fn read_axes(base: &Config, flags: &[String], console: Console) -> Result<Vec<Axis>> {
    let mut axes = Vec::new();
    if let Some(table) = base.get::<Arc<Node>>("sweep.vary") {
        read_table(&table, "", &mut axes, console)?;
    }
    // A key that is set on the command line stays at that value.
    let pinned = |key: &str| base.is_typed(key) || key == CYCLE && base.is_typed("estimate.cycle_ns");
    axes.retain(|axis| !pinned(&axis.id.to_string()));
    let mut typed = HashSet::new();
    for flag in flags {
        let axis = read_flag(flag, console)?;
        if pinned(&axis.id.to_string()) || !typed.insert(axis.id.to_string()) {
            let failure = Failure::new(format!("`{}` is given twice on the command line", axis.id));
            return Err(failure.at(&axis.place).help("list all its values in one --vary"));
        }
        match axes.iter_mut().find(|known| known.id == axis.id) {
            Some(known) => *known = axis,
            None => axes.push(axis),
        }
    }
    if axes.is_empty() && !base.is_given("estimate.cycle_ns") {
        let cure =
            "add --vary KEY=A,B,C, or [sweep.vary] to the config; `genet estimate` does a single point";
        return Err(Failure::new("the sweep varies nothing").help(cure));
    }
    Ok(axes)
}

/// Reads `"chip.ports" = …` and `chip.ports = …`, which TOML makes a table in a table.
fn read_table(table: &Node, prefix: &str, axes: &mut Vec<Axis>, console: Console) -> Result<()> {
    let fields = table.fields().ok_or_else(|| {
        table
            .mismatch("`sweep.vary`", "a table of keys")
            .help("write [sweep.vary], and below it chip.columns = [1, 2, 4]")
    })?;
    for Field { name, place, node } in fields {
        if prefix.is_empty() && !name.contains('.') && node.fields().is_some() {
            read_table(node, &format!("{name}."), axes, console)?;
            continue;
        }
        let folder = Path::new(&place.source.name).parent().unwrap_or(Path::new(""));
        let values = node.text().map_or_else(|| node.items().to_vec(), |text| split(text, &node.place));
        let axis = Axis::read(&format!("{prefix}{name}"), place, &values, folder, console)?;
        if axes.iter().any(|known| known.id == axis.id) {
            return Err(Failure::new(format!("`{}` is varied twice", axis.id))
                .at(place)
                .help("remove one of them"));
        }
        axes.push(axis);
    }
    // Nested tables group keys by section, and the order in the file is that of the table and the plots.
    axes.sort_by_key(|axis| axis.place.span.as_ref().map(|span| span.start));
    Ok(())
}

fn read_flag(flag: &str, console: Console) -> Result<Axis> {
    let place = Place::argument("--vary", flag);
    let (name, values) = flag.split_once('=').ok_or_else(|| {
        Failure::new("--vary takes a key and its values")
            .at(&place)
            .help("for example: --vary chip.columns=1,2,4")
    })?;
    let list = Node::from_toml_value(values.trim(), &place).filter(|node| matches!(node.item, Item::List(_)));
    let values = list.map_or_else(|| split(values, &place), |list| list.items().to_vec());
    Axis::read(name, &place, &values, Path::new(""), console)
}

/// Values with commas between them, as typed in a shell.
fn split(text: &str, place: &Place) -> Vec<Node> {
    let inside = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
    let words =
        inside.split(',').map(|word| word.trim().trim_matches(['"', '\''])).filter(|word| !word.is_empty());
    words.map(|word| Node { item: Item::Text(word.to_owned()), place: place.clone() }).collect()
}
