//! Quick tests on value indices, for table nodes and for filling in pairs.

use std::sync::Arc;

use super::Computed;
use super::table::TableIndex;
use crate::expression::Expression;
use crate::{Problem, Value, Var};

#[derive(Clone, Debug)]
pub(super) enum Predicate {
    Expression(Expression),
    Differ([(Var, i64); 2]),
    Table(Vec<Var>, Arc<TableIndex>),
    /// The answer for each of a few tuples, at the sum of each value index times its stride.
    Listed(Vec<(Var, usize)>, Vec<bool>),
    Computed(Arc<Computed>),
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
            Predicate::Computed(computed) => computed.level(assignment) <= 0,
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
