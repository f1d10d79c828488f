//! Facts about listed domains, each worked out once. Without this, every mention of a variable would scan its list.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::{Domain, Value};

/// Scanning a list of at most this many values is quicker than looking it up.
const SHORT_LIST: usize = 16;

/// What the type and the size of an expression depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DomainSummary {
    /// The lowest and the highest number, if the domain has any.
    pub bounds: Option<(i64, i64)>,
    pub has_words: bool,
}

impl DomainSummary {
    pub fn of(domain: &Domain) -> DomainSummary {
        DomainSummary { bounds: domain.bounds(), has_words: domain.words().next().is_some() }
    }
}

/// Stands for a domain in a hash table. Two keys from one cache are equal exactly if their domains are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DomainKey {
    Range(i64, u32),
    List(usize),
}

#[derive(Default)]
pub(crate) struct DomainCache {
    by_address: RefCell<HashMap<*const Value, Rc<LongList>>>,
    /// Numbers the distinct lists, as variables that are declared apart hold equal lists at different addresses.
    keys: RefCell<HashMap<Arc<[Value]>, usize>>,
}

struct LongList {
    /// Holding the list keeps its address from being used again.
    values: Arc<[Value]>,
    summary: DomainSummary,
    key: OnceCell<DomainKey>,
    /// The value indices, sorted by their values.
    order: OnceCell<Vec<u32>>,
}

impl DomainCache {
    pub fn summary(&self, domain: &Domain) -> DomainSummary {
        self.long_list(domain).map_or_else(|| DomainSummary::of(domain), |list| list.summary)
    }

    pub fn key(&self, domain: &Domain) -> DomainKey {
        let by_content = || match domain {
            Domain::Range { first, len } => DomainKey::Range(*first, *len),
            Domain::List(values) => {
                let mut keys = self.keys.borrow_mut();
                let next = keys.len();
                DomainKey::List(*keys.entry(Arc::clone(values)).or_insert(next))
            }
        };
        self.long_list(domain).map_or_else(by_content, |list| *list.key.get_or_init(by_content))
    }

    /// Does what [`Domain::index_of`] does, by binary search.
    pub fn index_of(&self, domain: &Domain, value: &Value) -> Option<u32> {
        let Some(list) = self.long_list(domain) else { return domain.index_of(value) };
        let order = list.order.get_or_init(|| {
            let mut order = Vec::from_iter(0..domain.len());
            order.sort_unstable_by_key(|&index| &list.values[index as usize]);
            order
        });
        order.binary_search_by_key(&value, |&index| &list.values[index as usize]).ok().map(|at| order[at])
    }

    #[inline]
    fn long_list(&self, domain: &Domain) -> Option<Rc<LongList>> {
        let Domain::List(values) = domain else { return None };
        let new = || {
            let (values, summary) = (Arc::clone(values), DomainSummary::of(domain));
            Rc::new(LongList { values, summary, key: OnceCell::new(), order: OnceCell::new() })
        };
        (values.len() > SHORT_LIST)
            .then(|| Rc::clone(self.by_address.borrow_mut().entry(values.as_ptr()).or_insert_with(new)))
    }
}
