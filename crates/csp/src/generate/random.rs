//! The random problems of Tsang and Wang (1992).
//!
//! A seed names a problem for good, so the order of the draws here never changes.

use std::collections::HashSet;
use std::sync::Arc;

use super::{GenerateError, count};
use crate::draws::{Purpose, Stream};
use crate::limits::{self, within};
use crate::{Domain, Origin, PairSet, Problem, Rule, Var, Variables};

crate::choice! {
    #[derive(Default)]
    Sampling {
        /// The shares are met as nearly as whole numbers can.
        #[default]
        Exact = "exact",
        /// The shares are probabilities, and each pair is drawn on its own.
        Independent = "independent",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Random {
    /// N, the number of variables.
    pub variables: u64,
    /// d, the mean size of a domain.
    pub domain: u64,
    /// D, the largest size of a domain. Sizes vary if it is above d.
    pub max_domain: Option<u64>,
    /// p1, the share of pairs of variables that are constrained.
    pub density: f64,
    /// p2, the share of pairs of values that a constraint allows.
    pub compatibility: f64,
    pub sampling: Sampling,
    pub seed: u64,
}

impl Random {
    /// The problem that both papers measure.
    pub fn paper(seed: u64) -> Random {
        let sampling = Sampling::Exact;
        Random {
            variables: 170,
            domain: 6,
            max_domain: None,
            density: 0.1,
            compatibility: 0.85,
            sampling,
            seed,
        }
    }

    fn variable_pairs(&self) -> u64 {
        self.variables * (self.variables - 1) / 2
    }

    fn validate(&self) -> Result<(), GenerateError> {
        count("variables", self.variables, limits::VARIABLES)?;
        count("domain", self.domain, limits::DOMAIN)?;
        let largest = self.max_domain.unwrap_or(self.domain);
        count("max_domain", largest, limits::DOMAIN)?;
        if largest < self.domain {
            let message = format!("`max_domain` is {largest}, below the mean `domain` of {}", self.domain);
            return Err(GenerateError {
                key: "max_domain",
                message,
                cure: format!("give at least {}", self.domain),
            });
        }
        for (key, share) in [("density", self.density), ("compatibility", self.compatibility)] {
            if !(0.0..=1.0).contains(&share) {
                let message = format!("`{key}` is {share}, which is not a share");
                return Err(GenerateError { key, message, cure: "give a number from 0 to 1".into() });
            }
        }
        self.expected_size().map_err(GenerateError::too_large("variables")).map_err(|error| GenerateError {
            cure: "lower `variables`, `domain` or `density`".into(),
            ..error
        })
    }

    fn expected_size(&self) -> Result<(), limits::TooLarge> {
        let constraints = u128::from(share_of(self.density, self.variable_pairs()));
        let cells = self.domain * self.domain;
        within("nodes", u128::from(self.variables * self.domain), limits::NODES)?;
        within("constraints", constraints, limits::CONSTRAINTS)?;
        let forbidden = cells - share_of(self.compatibility, cells);
        within("connections", constraints * u128::from(forbidden), limits::CONNECTIONS)?;
        limits::value_pairs(constraints * u128::from(cells))
    }

    fn origin(&self) -> Origin {
        let largest = self.max_domain.filter(|&largest| largest > self.domain);
        let description = format!(
            "random, N = {}, d = {}{}, p1 = {}, p2 = {}, {} sampling, seed {}",
            self.variables,
            self.domain,
            largest.map(|largest| format!(", D = {largest}")).unwrap_or_default(),
            self.density,
            self.compatibility,
            self.sampling,
            self.seed
        );
        let per_pair = libm::log1p(-self.density * (1.0 - self.compatibility)) / std::f64::consts::LN_10;
        // Adding zero turns −0 into 0.
        let tightness = self.variable_pairs() as f64 * per_pair + 0.0;
        Origin {
            log10_tightness: tightness.is_finite().then_some(tightness),
            ..Origin::described(description)
        }
    }
}

/// Draws a random problem, whose variables `x0`… have values from 0.
pub fn random(settings: &Random) -> Result<Problem, GenerateError> {
    settings.validate()?;
    let stream = &mut Stream::new(settings.seed, Purpose::Problem);
    let sizes = domain_sizes(settings, stream);
    let scopes = constrained_pairs(settings, stream);
    let cells = scopes.iter().map(|&(x, y)| u128::from(sizes[x.index()]) * u128::from(sizes[y.index()]));
    limits::value_pairs(cells.sum()).map_err(GenerateError::too_large("domain"))?;
    let compatibility = Decimal::of(settings.compatibility);
    let constraints = scopes.into_iter().map(|(x, y)| {
        let (rows, columns) = (sizes[x.index()], sizes[y.index()]);
        let pairs = match settings.sampling {
            Sampling::Exact => forbid_exactly(rows, columns, compatibility, stream),
            Sampling::Independent => {
                PairSet::from_fn(rows, columns, |_, _| !stream.chance(settings.compatibility))
            }
        };
        Rule::Forbidden { x, y, pairs: Arc::new(pairs) }.into()
    });
    Ok(Problem::new(variables(&sizes), constraints.collect(), settings.origin()))
}

fn variables(sizes: &[u32]) -> Variables {
    let domain = |len| Domain::Range { first: 0, len };
    if sizes.iter().all(|&size| size == sizes[0]) {
        return Variables::Numbered {
            prefix: "x",
            first: 0,
            count: sizes.len() as u32,
            domain: domain(sizes[0]),
        };
    }
    Variables::Named(sizes.iter().enumerate().map(|(at, &size)| (format!("x{at}"), domain(size))).collect())
}

/// Draws sizes from 1 to D whose mean is exactly d. All start at d, and then each variable in turn pools its
/// values with another and splits them at random.
fn domain_sizes(settings: &Random, stream: &mut Stream) -> Vec<u32> {
    let mut sizes = vec![settings.domain as u32; settings.variables as usize];
    let largest = settings.max_domain.unwrap_or(settings.domain) as u32;
    if largest > sizes[0] && sizes.len() > 1 {
        for own in 0..sizes.len() {
            let other = (own + 1 + stream.index(sizes.len() - 1)) % sizes.len();
            let total = sizes[own] + sizes[other];
            let most = largest.min(total - 1);
            let least = total - most;
            sizes[own] = least + stream.below(u64::from(most - least + 1)) as u32;
            sizes[other] = total - sizes[own];
        }
    }
    sizes
}

/// Draws the pairs of variables that are constrained, in lexicographic order. The time grows with the pairs
/// that are chosen, not with all possible pairs.
fn constrained_pairs(settings: &Random, stream: &mut Stream) -> Vec<(Var, Var)> {
    let total = settings.variable_pairs();
    let ranks = match settings.sampling {
        Sampling::Exact => {
            let mut chosen = HashSet::new();
            sample_distinct(share_of(settings.density, total), total, stream, |rank| chosen.insert(rank));
            let mut ranks = Vec::from_iter(chosen);
            ranks.sort_unstable();
            ranks
        }
        Sampling::Independent => successes(settings.density, total, stream),
    };
    let (mut row, mut row_start) = (0, 0);
    let pair = |rank: u64| {
        while rank - row_start >= settings.variables - 1 - row {
            row_start += settings.variables - 1 - row;
            row += 1;
        }
        (Var(row as u32), Var((row + 1 + rank - row_start) as u32))
    };
    ranks.into_iter().map(pair).collect()
}

/// Which of `total` independent trials succeed, found by drawing the geometric gaps between them.
fn successes(probability: f64, total: u64, stream: &mut Stream) -> Vec<u64> {
    let log_failure = libm::log1p(-probability.abs());
    let (mut ranks, mut next) = (Vec::new(), 0u64);
    loop {
        next = next.saturating_add((libm::log(stream.unit()) / log_failure) as u64);
        if next >= total {
            return ranks;
        }
        ranks.push(next);
        next += 1;
    }
}

fn forbid_exactly(rows: u32, columns: u32, compatibility: Decimal, stream: &mut Stream) -> PairSet {
    let cells = u64::from(rows) * u64::from(columns);
    let mut pairs = PairSet::empty(rows, columns);
    sample_distinct(cells - compatibility.times(cells), cells, stream, |cell| {
        pairs.insert_cell(cell as usize)
    });
    pairs
}

/// Floyd's uniform choice of `wanted` numbers below `total`. `insert` says whether its number was new.
fn sample_distinct(wanted: u64, total: u64, stream: &mut Stream, mut insert: impl FnMut(u64) -> bool) {
    for last in total - wanted..total {
        if !insert(stream.below(last + 1)) {
            insert(last);
        }
    }
}

fn share_of(share: f64, total: u64) -> u64 {
    Decimal::of(share).times(total)
}

/// A share as the decimal that the user typed: in binary, 0.58 × 25 falls just short of 14.5.
#[derive(Clone, Copy)]
struct Decimal {
    numerator: u128,
    denominator: u128,
}

impl Decimal {
    fn of(share: f64) -> Decimal {
        let printed = format!("{:.14e}", share.abs()).replace('.', "");
        let exact = printed.split_once('e').and_then(|(digits, exponent)| {
            let places = u32::try_from(14 - exponent.parse::<i32>().ok()?).ok()?;
            Some(Decimal { numerator: digits.parse().ok()?, denominator: 10u128.checked_pow(places)? })
        });
        // A share with too many places rounds every count to nothing.
        exact.unwrap_or(Decimal { numerator: 0, denominator: 1 })
    }

    /// Multiplies `total` by the share, and rounds halves up.
    fn times(self, total: u64) -> u64 {
        ((self.numerator * u128::from(total) + self.denominator / 2) / self.denominator) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_halves_round_up() {
        for thousandths in 0..=1000 {
            for total in [0, 1, 25, 36, 50, 100, 14_365, 49_999_995_000_000] {
                let expected = (thousandths * total + 500) / 1000;
                assert_eq!(share_of(thousandths as f64 / 1000.0, total), expected);
                assert_eq!(share_of(thousandths as f64 / 10.0 / 100.0, total), expected);
            }
        }
        assert_eq!(share_of(1e-300, 1000), 0);
    }
}
