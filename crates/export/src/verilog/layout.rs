//! The sizes of the RTL's parts, and where each cluster's words lie in its column's bank.

use genet_chip::{Chip, ClusterId, Scan, Source};

#[derive(Debug)]
pub struct Layout {
    /// The most sources that any cluster has, and at least 1.
    pub most_sources: u32,
    /// The ports that are in use. A design may have more ports than any cluster has sources.
    pub ports: u32,
    /// The words in the fullest bank, and at least 1.
    pub bank_words: u64,
    pub regions: Vec<BankRegion>,
}

/// Where one cluster's words lie in its column's bank.
#[derive(Clone, Copy, Debug)]
pub struct BankRegion {
    pub first_address: u64,
    pub pass_words: u64,
}

impl Layout {
    pub fn of(chip: &Chip) -> Layout {
        let (network, schedule) = (chip.network(), chip.schedule());
        let mut filled = vec![0; schedule.columns() as usize];
        let place = |cluster| {
            let pass_words = u64::from(match chip.design().scan {
                Scan::All => network.node_count() - network.size(cluster),
                Scan::Neighbours => sources(chip, cluster).map(|source| network.size(source)).sum(),
            });
            let bank = &mut filled[schedule.column_of(cluster) as usize];
            let first_address = *bank;
            *bank += u64::from(schedule.passes(cluster)) * pass_words;
            BankRegion { first_address, pass_words }
        };
        let regions = network.clusters().map(place).collect();
        let most_sources = network.clusters().map(|cluster| schedule.sources(cluster)).fold(1, u32::max);
        Layout {
            most_sources,
            ports: chip.design().ports.min(most_sources),
            bank_words: filled.into_iter().fold(1, u64::max),
            regions,
        }
    }
}

/// The clusters whose words a cluster sums, in order.
pub fn sources(chip: &Chip, cluster: ClusterId) -> impl DoubleEndedIterator<Item = ClusterId> {
    let schedule = chip.schedule();
    (0..schedule.sources(cluster)).filter_map(move |position| match schedule.source(cluster, position) {
        Source::Cluster(source) => Some(source),
        Source::Constraint(_) => None,
    })
}
