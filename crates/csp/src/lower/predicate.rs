//! Quick tests on value indices, for table nodes and for filling in pairs.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::expression::Expression;
use crate::{Domain, Problem, Table, Value, Var};

#[derive(Clone, Debug)]
pub(super) enum Predicate {
    Expression(Expression),
    Differ([(Var, i64); 2]),
    Table(Vec<Var>, Arc<TableIndex>),
    /// The answer for each of a few tuples, at the sum of each value index times its stride.
    Listed(Vec<(Var, usize)>, Vec<bool>),
}

impl Predicate {
    #[inline]
    pub fn holds(&self, problem: &Problem, assignment: &[u32]) -> bool {
        match self {
            Predicate::Expression(expression) => expression.is_true(problem, assignment),
            Predicate::Differ(terms) => {
                match terms.map(|(var, _)| problem.domain(var).value(assignment[var.index()])) {
                    [Value::Int(a), Value::Int(b)] => {
                        i128::from(a) - i128::from(b) != i128::from(terms[1].1) - i128::from(terms[0].1)
                    }
                    [a, b] => a != b,
                }
            }
            Predicate::Table(scope, index) => index.allows(|column| assignment[scope[column].index()]),
            Predicate::Listed(strides, answers) => {
                answers[strides
                    .iter()
                    .map(|&(var, stride)| assignment[var.index()] as usize * stride)
                    .sum::<usize>()]
            }
        }
    }

    /// Works out every answer beforehand. `tuples` is the product of the scope's domain sizes.
    pub fn listed(&self, problem: &Problem, scope: &[Var], tuples: usize, scratch: &mut [u32]) -> Predicate {
        let size = |var: Var| problem.domain(var).len() as usize;
        let with_stride =
            |next: &mut usize, &var: &Var| Some((var, std::mem::replace(next, *next * size(var))));
        let strides: Vec<(Var, usize)> = scope.iter().scan(1, with_stride).collect();
        let answer = |tuple: usize| {
            strides
                .iter()
                .for_each(|&(var, stride)| scratch[var.index()] = (tuple / stride % size(var)) as u32);
            self.holds(problem, scratch)
        };
        let answers = (0..tuples).map(answer).collect();
        Predicate::Listed(strides, answers)
    }
}

/// A table's tuples as value indices, grouped by the columns that are not `*`, and sorted for binary search.
#[derive(Debug)]
pub(super) struct TableIndex {
    table: Arc<Table>,
    domains: Vec<Domain>,
    groups: BTreeMap<Vec<usize>, Vec<Box<[u32]>>>,
}

impl TableIndex {
    pub fn new(table: &Arc<Table>, domains: Vec<Domain>) -> TableIndex {
        let lookups: Vec<_> = domains.iter().map(lookup).collect();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for tuple in &table.tuples {
            let cells =
                || tuple.iter().enumerate().filter_map(|(column, cell)| Some((column, cell.as_ref()?)));
            // A tuple with a value from outside a domain matches nothing.
            if let Some(row) = cells().map(|(column, value)| lookups[column](value)).collect() {
                groups.entry(cells().map(|cell| cell.0).collect()).or_default().push(row);
            }
        }
        groups.values_mut().for_each(|rows| rows.sort_unstable());
        drop(lookups);
        TableIndex { table: Arc::clone(table), domains, groups }
    }

    pub fn serves(&self, table: &Arc<Table>, domains: &[Domain]) -> bool {
        Arc::ptr_eq(&self.table, table) && self.domains == domains
    }

    fn allows(&self, index_at: impl Fn(usize) -> u32) -> bool {
        let listed = self.groups.iter().any(|(columns, rows)| {
            rows.binary_search_by(|row| {
                row.iter().copied().cmp(columns.iter().map(|&column| index_at(column)))
            })
            .is_ok()
        });
        listed == self.table.allowed
    }
}

/// Does what `Domain::index_of` does, with a hash table in place of its linear search.
fn lookup(domain: &Domain) -> impl Fn(&Value) -> Option<u32> {
    let listed: Option<HashMap<&Value, u32>> = match domain {
        Domain::List(values) => Some(values.iter().zip(0..).collect()),
        Domain::Range { .. } => None,
    };
    move |value| listed.as_ref().map_or_else(|| domain.index_of(value), |listed| listed.get(value).copied())
}
