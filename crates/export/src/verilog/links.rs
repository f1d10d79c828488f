//! The tables of the sum nodes. Each feeder's lowest coefficient is taken from its others and from the bound, so
//! that no coefficient is negative.

use std::io::{self, Write};

use genet_chip::{Feed, Test};

use super::design::Rtl;
use super::hex::{WideNumber, fields, table};

fn lowest(feed: &Feed) -> i64 {
    feed.coefficients.iter().copied().min().unwrap_or(0)
}

pub fn bounds(Rtl { chip, layout, .. }: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "// For each constraint node, the bound of its sum, in two's complement.")?;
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

pub fn links(Rtl { chip, layout, .. }: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "// One link a line: by cluster, then by constraint node, then by pass. It has the coefficients of the"
    )?;
    writeln!(
        out,
        "// pass's nodes from right to left, and then: pass, nodes, first node, cluster, constraint node."
    )?;
    let (network, schedule) = (chip.network(), chip.schedule());
    let feeds =
        network.clusters().flat_map(|cluster| network.feeds(cluster).iter().map(move |feed| (cluster, feed)));
    let rows = feeds.flat_map(|(cluster, feed)| {
        let lowest = lowest(feed);
        (0..schedule.passes(cluster)).map(move |pass| {
            let (mut coefficients, bits) = (WideNumber::default(), layout.coefficient_bits);
            for (lane, place) in (0..).zip(schedule.places(cluster, pass)) {
                let coefficient = feed.coefficients[network.value(cluster, place) as usize];
                coefficients.put(lane * bits, bits, coefficient.abs_diff(lowest).into());
            }
            let wiring = [pass, network.size(cluster), network.nodes(cluster).start, cluster.0, feed.node.0];
            format!("{}_{}", coefficients.hex(), fields(wiring.map(u64::from)))
        })
    });
    table(out, layout.links, rows)
}
