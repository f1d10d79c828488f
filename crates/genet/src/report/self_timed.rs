//! What only a self-timed chip has to report: its delays, its wishes, and the neighbours that lock in step.

use genet_chip::{Chip, Delays, Picoseconds, SelfTimedResult};
use genet_experiment::delays::StoredDelays;
use genet_plot::words::{count, counted, duration, exact_duration, percent};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::layout::TextLayout;
use crate::text::json_number;

const PAIRS_SHOWN: usize = 3;
/// Less jitter than this takes long to part a pair, however short the wire.
const LEAST_JITTER: f64 = 0.05;
/// With more than this, many of the delays that are drawn would be cut off at 1 ps.
const MOST_JITTER: f64 = 0.5;
/// Where a change goes unseen for more cluster delays than this, slower clusters do better than any jitter.
const MOST_UNSEEN: f64 = 2.0;

/// The object `delays` of JSON reports.
#[derive(Clone, Copy, Debug)]
pub struct DelayFacts(pub StoredDelays);

impl DelayFacts {
    pub fn of(delays: &Delays) -> DelayFacts {
        DelayFacts(StoredDelays::of(delays))
    }

    /// Each by the name of its key.
    pub fn fields(delays: Option<StoredDelays>) -> [(&'static str, Option<f64>); 6] {
        let ns = |ps: fn(StoredDelays) -> u64| delays.map(|it| Picoseconds(ps(it)).ns());
        [
            ("cluster_delay_ns", ns(|it| it.cluster_ps)),
            ("delay_spread", delays.map(|it| it.spread)),
            ("jitter", delays.map(|it| it.jitter)),
            ("wire_ns", ns(|it| it.wire_ps)),
            ("quiet_ns", ns(|it| it.quiet_ps)),
            ("learn_ns", ns(|it| it.learn_ps)),
        ]
    }

    pub fn describe(&self, out: &mut TextLayout) {
        let StoredDelays { cluster_ps, spread, jitter, wire_ps, quiet_ps, learn_ps } = self.0;
        let [cluster, wire, quiet, learn] = [cluster_ps, wire_ps, quiet_ps, learn_ps].map(exact_duration);
        let [spread, jitter] = [spread, jitter].map(percent);
        out.row(
            "Delays",
            format!("cluster {cluster} ({spread} spread, {jitter} jitter), wire {wire}, quiet {quiet}, learning {learn}"),
        );
    }

    /// What parts neighbours that are locked in step.
    pub fn cure(&self) -> String {
        let StoredDelays { cluster_ps, jitter, quiet_ps, .. } = self.0;
        // By default the wait for quiet is as long as a change can go unseen.
        let unseen = (quiet_ps as f64 / cluster_ps as f64 * 100.0).ceil() / 100.0;
        let more = (2.0 * jitter).max(unseen).clamp(LEAST_JITTER, MOST_JITTER);
        if more > jitter && unseen <= MOST_UNSEEN {
            return format!("--set timing.jitter={more}, which parts them, or a shorter timing.wire_ns");
        }
        let slower = Picoseconds(5 * quiet_ps.max(cluster_ps)).ns();
        let jitter = if jitter < MOST_JITTER / 2.0 { " --set timing.jitter=0.25" } else { "" };
        format!(
            "--set timing.cluster_delay_ns={slower}{jitter}, so that a cluster sees a change before it latches"
        )
    }
}

impl Serialize for DelayFacts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_map(DelayFacts::fields(Some(self.0)).map(|(name, value)| (name, value.map(json_number))))
    }
}

/// The object `self_timed` of a run's JSON report.
pub struct SelfTimedFacts {
    pub result: SelfTimedResult,
    /// The names of the clusters in `result.locked`.
    pub locked: Vec<[String; 2]>,
}

impl SelfTimedFacts {
    pub fn of(chip: &Chip, result: &SelfTimedResult) -> SelfTimedFacts {
        let names = |pair: &[_; 2]| {
            pair.map(|it: genet_chip::ClusterId| chip.network().problem().name(it.var()).into())
        };
        SelfTimedFacts { locked: result.locked.iter().map(names).collect(), result: result.clone() }
    }

    pub fn describe_wishes(&self, out: &mut TextLayout) {
        let SelfTimedResult { time, learning_time, wishes, dropped_wishes, .. } = self.result;
        out.row(
            "Wishes",
            format!("{} to change, of which {} were dropped", count(wishes), count(dropped_wishes)),
        );
        if learning_time.0 > 0 {
            let share = percent(learning_time.0 as f64 / time.0 as f64);
            out.row(
                "Learning",
                format!("took {}, which is {share} of the chip time", duration(learning_time.ns())),
            );
        }
    }

    pub fn describe_locked(&self, out: &mut TextLayout) {
        let shown = self.locked.iter().take(PAIRS_SHOWN).map(|[one, other]| format!("{one} with {other}"));
        let more = self.locked.len().checked_sub(PAIRS_SHOWN).filter(|&more| more > 0);
        out.row(
            "Locked",
            shown.chain(more.map(|more| counted(more, "more pair"))).collect::<Vec<_>>().join("; "),
        );
    }
}

impl Serialize for SelfTimedFacts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("SelfTimed", 5)?;
        fields.serialize_field("learning_time_ns", &self.result.learning_time.ns())?;
        fields.serialize_field("wishes", &self.result.wishes)?;
        fields.serialize_field("dropped_wishes", &self.result.dropped_wishes)?;
        fields.serialize_field("changes_since_quiet", &self.result.changes_since_quiet)?;
        fields.serialize_field("locked", &self.locked)?;
        fields.end()
    }
}
