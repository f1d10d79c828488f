//! The tables of the sum nodes. Each feeder's lowest coefficient is taken from its others and from the bound, so
//! that no coefficient is negative.

use std::io::{self, Write};

use genet_chip::{Feed, Test};

use super::design::Rtl;
use super::hex::{packed, table};
use super::layout::bits;

fn lowest(feed: &Feed) -> i64 {
    feed.coefficients.iter().copied().min().unwrap_or(0)
}

pub fn bounds(Rtl { chip, layout, .. }: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// For each constraint node, the bound of its sum, in two's complement. The host counts from it."
    )?;
    let network = chip.network();
    let bound =
        |node| if let Test::Sum { bound } = network.wiring(node).test { i128::from(bound) } else { 0 };
    let mut bounds: Vec<i128> = network.constraint_nodes().map(bound).collect();
    for feed in network.clusters().flat_map(|cluster| network.feeds(cluster)) {
        bounds[feed.node.index()] -= i128::from(lowest(feed));
    }
    let row = |bound: i128| format!("{:x}", bound.cast_unsigned() & !(!0 << layout.count_bits));
    table(out, layout.constraint_nodes, bounds.into_iter().map(row))
}

/// The bits of each field of a link, the least significant first.
pub fn link_fields(Rtl { chip, layout, .. }: &Rtl) -> Vec<u64> {
    let mut fields = vec![bits(layout.constraint_nodes - 1)];
    fields.extend((0..layout.lanes).map(|_| layout.coefficient_bits));
    if chip.design().holds_sums() {
        fields.extend([bits(layout.clusters - 1), bits(layout.largest_cluster), 1]);
    }
    fields
}

pub fn links(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// One link a line: by cluster, then by pass, then by constraint node. Its packed fields are, from"
    )?;
    writeln!(
        out,
        "// right to left: the constraint node, the coefficient of each of the pass's nodes, and with"
    )?;
    writeln!(out, "// incremental fetch the cluster, the place in it of the pass's first node, and a 1.")?;
    let (network, schedule, widths) = (rtl.chip.network(), rtl.chip.schedule(), link_fields(rtl));
    let passes =
        network.clusters().flat_map(|cluster| (0..schedule.passes(cluster)).map(move |it| (cluster, it)));
    let links =
        passes.flat_map(|(cluster, pass)| network.feeds(cluster).iter().map(move |it| (cluster, pass, it)));
    let rows = links.map(|(cluster, pass, feed)| {
        let (places, lowest) = (schedule.places(cluster, pass), lowest(feed));
        let coefficient = |place| feed.coefficients[network.value(cluster, place) as usize].abs_diff(lowest);
        let mut values = vec![feed.node.0.into()];
        values.extend(places.clone().map(coefficient));
        values.resize(1 + rtl.layout.lanes as usize, 0);
        values.extend([cluster.0, places.start, 1].map(u64::from));
        packed(values.into_iter().zip(widths.iter().copied()))
    });
    table(out, rtl.layout.links, rows)
}
