//! The files that only the test bench reads: the memory image and the start state.

use std::io::{self, Write};

use genet_chip::{ClusterId, NodeId};

use super::design::Rtl;
use super::hex::WideNumber;
use super::layout::sources;

pub fn weights(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    let (chip, network) = (rtl.chip, rtl.chip.network());
    let passes = |cluster| 0..chip.schedule().passes(cluster);
    let order = match chip.design().holds_sums() {
        true => "by source node, then by cluster, then by pass",
        false => "by cluster, then by pass, then by source node",
    };
    writeln!(out, "// The memory image, one word a line: {order}. A word")?;
    writeln!(
        out,
        "// holds the magnitudes of the weights from that node to the pass's, from right to left."
    )?;
    for cluster in network.clusters() {
        writeln!(out, "// cluster {}", cluster.0)?;
        if chip.design().holds_sums() {
            for (from, reader) in
                network.nodes(cluster).flat_map(|it| sources(chip, cluster).map(move |to| (it, to)))
            {
                passes(reader).try_for_each(|pass| word(rtl, reader, pass, NodeId(from), out))?;
            }
        } else {
            for pass in passes(cluster) {
                let mut nodes = sources(chip, cluster).flat_map(|source| network.nodes(source));
                nodes.try_for_each(|from| word(rtl, cluster, pass, NodeId(from), out))?;
            }
        }
    }
    if network.constraint_count() > 0 && !chip.design().holds_sums() {
        writeln!(out, "// the constraint nodes' weights")?;
        network.constraint_nodes().try_for_each(|_| writeln!(out, "1"))?;
    }
    writeln!(out, "// a spare word\n0")
}

fn word(rtl: &Rtl, cluster: ClusterId, pass: u32, from: NodeId, out: &mut dyn Write) -> io::Result<()> {
    let (network, places) = (rtl.chip.network(), rtl.chip.schedule().places(cluster, pass));
    let (first, mut word) = (network.node(cluster, places.start).0, WideNumber::default());
    network.for_each_joined_in(from, first..first + places.len() as u32, |to, _| {
        word.set(((to.0 - first) * rtl.chip.design().weight_bits).into());
    });
    writeln!(out, "{}", word.hex())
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
