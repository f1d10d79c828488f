//! The files that `$readmemh` reads: the chip's tables, the memory image and the start state.

use std::io::{self, Write};

use genet_chip::{ClusterId, NodeId, Scan, Ties, Update, deviation};

use super::design::Rtl;
use super::layout::sources;

pub fn clusters(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// For each cluster: first node, nodes, sources, words in a pass, first address in its bank."
    )?;
    let (network, schedule) = (rtl.chip.network(), rtl.chip.schedule());
    for_each_cluster(rtl, out, |cluster| {
        let region = rtl.layout.regions[cluster.index()];
        let counts = [network.nodes(cluster).start, network.size(cluster), schedule.sources(cluster)];
        fields(counts.map(u64::from).into_iter().chain([region.pass_words, region.first_address]))
    })
}

pub fn neighbours(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// With scan = \"neighbours\", each cluster's sources from right to left. A source has two"
    )?;
    writeln!(out, "// fields: the nodes before it that belong to no source, and its number.")?;
    let network = rtl.chip.network();
    for_each_cluster(rtl, out, |cluster| {
        let (mut listed, mut stored) = (Vec::new(), 0);
        if rtl.chip.design().scan == Scan::Neighbours {
            for source in sources(rtl.chip, cluster) {
                listed.extend([source.0, network.nodes(source).start - stored]);
                stored += network.size(source);
            }
        }
        fields(listed.into_iter().rev().map(u64::from))
    })
}

pub fn rivals(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// With update = \"arbitrated\", for each cluster a bit for each lower column of its group"
    )?;
    writeln!(out, "// whose cluster shares a connection with it.")?;
    let schedule = rtl.chip.schedule();
    let arbitrated = rtl.chip.design().update == Update::Arbitrated;
    for_each_cluster(rtl, out, |cluster| {
        let lower = cluster.0 - schedule.column_of(cluster)..cluster.0;
        let mut bits = WideNumber::default();
        for rival in rtl.chip.network().neighbours(cluster) {
            if arbitrated && lower.contains(&rival.0) {
                bits.set(schedule.column_of(*rival));
            }
        }
        bits.hex()
    })
}

/// Writes ranks, because only the order of a column's offsets matters to an integer comparator.
pub fn deviations(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// For each column, the rank of each channel's offset, from right to left. The highest wins a"
    )?;
    writeln!(out, "// tie. With ties = \"lowest\" they are all equal.")?;
    let design = rtl.chip.design();
    for column in 0..rtl.chip.schedule().columns() {
        let draw =
            |lane| if design.ties == Ties::Deviation { deviation(rtl.run.die(), column, lane) } else { 0 };
        let draws: Vec<u64> = (0..design.width()).map(draw).collect();
        let rank = |own: &u64| draws.iter().filter(|&other| other < own).count() as u64;
        writeln!(out, "{}", fields(draws.iter().rev().map(rank)))?;
    }
    Ok(())
}

pub fn weights(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// The memory image, one word a line: by cluster, then by pass, then by source node. A word"
    )?;
    writeln!(
        out,
        "// holds the magnitudes of the weights from that node to the pass's, from right to left."
    )?;
    let (network, schedule) = (rtl.chip.network(), rtl.chip.schedule());
    for cluster in network.clusters() {
        writeln!(out, "// cluster {}", cluster.0)?;
        for pass in 0..schedule.passes(cluster) {
            let places = schedule.places(cluster, pass);
            let first = network.node(cluster, places.start).0;
            for from in sources(rtl.chip, cluster).flat_map(|source| network.nodes(source)) {
                let mut word = WideNumber::default();
                network.for_each_joined_in(NodeId(from), first..first + places.len() as u32, |to, _| {
                    word.set((to.0 - first) * rtl.chip.design().weight_bits);
                });
                writeln!(out, "{}", word.hex())?;
            }
        }
    }
    writeln!(out, "// a spare word\n0")
}

pub fn start(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// The start state: the index of each cluster's node that is on. Any state may be put here."
    )?;
    writeln!(out, "// The comments give each cluster's variable, and the values of its nodes in order.")?;
    let network = rtl.chip.network();
    for (cluster, on) in network.clusters().zip(&rtl.start) {
        let (name, domain) = (network.problem().name(cluster.var()), network.problem().domain(cluster.var()));
        let value = |place| domain.value(network.value(cluster, place)).to_string();
        let values: Vec<String> = (0..network.size(cluster)).map(value).collect();
        // A line break in a name would end the comment.
        let comment = format!("{name}: {}", values.join(", ")).replace(char::is_control, " ");
        writeln!(out, "{on:x} // {comment}")?;
    }
    Ok(())
}

/// One row for each cluster, and zeros for the columns that the last group leaves idle.
fn for_each_cluster(rtl: &Rtl, out: &mut dyn Write, row: impl Fn(ClusterId) -> String) -> io::Result<()> {
    let (network, schedule) = (rtl.chip.network(), rtl.chip.schedule());
    network.clusters().try_for_each(|cluster| writeln!(out, "{}", row(cluster)))?;
    (network.cluster_count()..schedule.groups() * schedule.columns()).try_for_each(|_| writeln!(out, "0"))
}

/// A row of 32-bit fields, the most significant first.
fn fields(values: impl Iterator<Item = u64>) -> String {
    let digits: Vec<String> = values.map(|value| format!("{value:08x}")).collect();
    if digits.is_empty() { "0".to_owned() } else { digits.join("_") }
}

/// A number of any width, as hexadecimal digits from the least significant.
#[derive(Default)]
struct WideNumber(Vec<u32>);

impl WideNumber {
    fn set(&mut self, bit: u32) {
        let digit = bit as usize / 4;
        self.0.resize(self.0.len().max(digit + 1), 0);
        self.0[digit] |= 1 << (bit % 4);
    }

    fn hex(&self) -> String {
        let digits: String = self.0.iter().rev().filter_map(|&digit| char::from_digit(digit, 16)).collect();
        if digits.is_empty() { "0".to_owned() } else { digits }
    }
}
