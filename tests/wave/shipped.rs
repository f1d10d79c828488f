//! The dumps in `traces/` are what their commands write today.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Scratch, genet, repo};

/// Every file under a folder, by its path from `root`.
fn texts(root: &Path, folder: &Path, found: &mut BTreeMap<PathBuf, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            texts(root, &path, found);
        } else if !path.ends_with("runs.txt") && !path.ends_with("README.md") {
            found.insert(
                path.strip_prefix(root).unwrap().to_owned(),
                fs::read_to_string(&path).unwrap().replace('\r', ""),
            );
        }
    }
}

#[test]
fn the_shipped_traces_are_not_stale() {
    let (scratch, shipped) = (Scratch::new(), PathBuf::from(repo("traces")));
    for line in
        fs::read_to_string(shipped.join("runs.txt")).unwrap().lines().filter(|line| !line.starts_with('#'))
    {
        let mut words = line.split_whitespace();
        let dump = scratch.path(&format!("{}.vcd", words.next().unwrap()));
        genet(&["run", "--vcd", dump.to_str().unwrap()].into_iter().chain(words).collect::<Vec<_>>());
    }
    let [old, new] = [&shipped, scratch.root()].map(|root| {
        let mut found = BTreeMap::new();
        texts(root, root, &mut found);
        found
    });
    let stale: Vec<_> =
        old.keys().chain(new.keys()).filter(|path| old.get(*path) != new.get(*path)).collect();
    assert!(stale.is_empty() && !new.is_empty(), "run scripts/traces.sh to renew {stale:?}");
}
