//! Keeps the key tables of `docs/config.md` in step with the code.

use super::given::Config;
use super::key::{Entry, Fallback, Section};
use super::keys::{self, SECTIONS};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/config.md");
const MARK: &str = "<!-- The rest of this page is generated: UPDATE_DOCS=1 cargo test --lib reference -->\n";

fn section_text(section: &Section) -> String {
    let Section { name, aliases, doc, keys, .. } = section;
    let also: String = aliases.iter().map(|alias| format!(" It may be spelt `[{alias}]`.")).collect();
    let rows: String = keys.iter().copied().map(key_row).collect();
    format!(
        "\n## `[{name}]`\n\n{doc}{also}\n\n| key | meaning | takes | default |\n|---|---|---|---|\n{rows}"
    )
}

fn key_row(key: &Entry) -> String {
    let names: Vec<_> =
        [key.short_name()].iter().chain(key.aliases).map(|name| format!("`{name}`")).collect();
    let unit = if key.unit.is_empty() { String::new() } else { format!(" ({})", key.unit) };
    let default = match key.fallback {
        Fallback::Value(value) => format!("`{value}`"),
        Fallback::Described(words) => words.to_owned(),
    };
    let cells = [names.join(", ") + &unit, key.doc.to_owned(), key.kind.expected(), default];
    format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
}

#[test]
fn the_reference_is_current() {
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (written, _) = page.split_once(MARK).unwrap();
    let current =
        format!("{written}{MARK}{}", SECTIONS.iter().copied().map(section_text).collect::<String>());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, current).unwrap();
    } else {
        assert!(page == current, "docs/config.md is stale: run UPDATE_DOCS=1 cargo test --lib reference");
    }
}

#[test]
fn every_key_has_a_name_of_its_own_and_a_valid_default() {
    for section in SECTIONS {
        for &key in section.keys {
            assert!(
                key.section() == section.name && std::ptr::eq(keys::find(key.name).unwrap(), key),
                "{key}"
            );
            let has_default = matches!(key.fallback, Fallback::Value(_));
            assert_eq!(Config::default().value(key).is_some(), has_default, "{key}");
        }
    }
}
