//! The signals of a dump, and the values that they hold.

use crate::Error;

/// Past either, a viewer would run out of memory, and so might we.
const MOST_SIGNALS: usize = 2_000_000;
const MOST_BITS: u64 = 64_000_000;

/// What a [`Shape::Number`] holds while nothing drives it: `z`.
pub const FLOATING: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Id(u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a signal's 64-bit value is shown. Vectors come with their width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Bit,
    Number(u32),
    /// Two's complement.
    Signed(u32),
    /// The value is the place of the one bit that is set.
    OneHot(u32),
    /// The value is the bits of an `f64`.
    Real,
}

impl Shape {
    pub const COUNTER: Shape = Shape::Number(64);

    /// At least two bits wide, so that viewers show a number and not a wire.
    pub fn up_to(highest: u64) -> Shape {
        Shape::Number((u64::BITS - highest.leading_zeros()).max(2))
    }

    pub fn width(self) -> u32 {
        match self {
            Shape::Bit => 1,
            Shape::Number(width) | Shape::Signed(width) | Shape::OneHot(width) => width,
            Shape::Real => 64,
        }
    }

    /// The highest bit of a vector of two or more.
    pub fn top_bit(self) -> Option<u32> {
        Some(self.width() - 1).filter(|&top| top > 0 && self != Shape::Real)
    }
}

pub struct Signal {
    pub name: String,
    pub shape: Shape,
    scope: usize,
}

/// The hierarchy, in the order in which a dump declares it.
pub enum Entry {
    Enter(String),
    Signal(Id),
    Leave,
}

#[derive(Default)]
pub struct Signals {
    signals: Vec<Signal>,
    entries: Vec<Entry>,
    /// The full name of each scope.
    scopes: Vec<String>,
    open: Vec<usize>,
    bits: u64,
}

impl Signals {
    /// Declares a scope, with all that `fill` declares inside it.
    pub fn scope<T>(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut Signals) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outer = self.open.last().map(|&outer| format!("{}.", self.scopes[outer]));
        self.open.push(self.scopes.len());
        self.scopes.push(outer.unwrap_or_default() + name);
        self.entries.push(Entry::Enter(name.to_owned()));
        let made = fill(self)?;
        self.open.pop();
        self.entries.push(Entry::Leave);
        if self.signals.len() > MOST_SIGNALS || self.bits > MOST_BITS {
            Err(Error::TooManySignals)
        } else {
            Ok(made)
        }
    }

    /// A scope with a scope inside it for each item, or none if there is no item.
    pub fn scopes<I, T>(
        &mut self,
        name: &str,
        items: impl Iterator<Item = (String, I)>,
        mut fill: impl FnMut(&mut Signals, I) -> T,
    ) -> Result<Vec<T>, Error> {
        let mut items = items.peekable();
        if items.peek().is_none() {
            return Ok(Vec::new());
        }
        self.scope(name, |signals| {
            items.map(|(name, item)| signals.scope(&name, |signals| Ok(fill(signals, item)))).collect()
        })
    }

    pub fn add(&mut self, name: impl Into<String>, shape: Shape) -> Id {
        let id = Id(self.signals.len() as u32);
        self.signals.push(Signal { name: name.into(), shape, scope: self.open.last().copied().unwrap_or(0) });
        self.entries.push(Entry::Signal(id));
        self.bits += u64::from(shape.width());
        id
    }

    /// `stem_0`, `stem_1` and so on.
    pub fn add_lanes(&mut self, stem: &str, lanes: u32, shape: Shape) -> Vec<Id> {
        (0..lanes).map(|lane| self.add(format!("{stem}_{lane}"), shape)).collect()
    }

    pub fn get(&self, id: Id) -> &Signal {
        &self.signals[id.index()]
    }

    pub fn all(&self) -> &[Signal] {
        &self.signals
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Such as `genet.clusters.A.state`.
    pub fn full_name(&self, id: Id) -> String {
        format!("{}.{}", self.scopes[self.get(id).scope], self.get(id).name)
    }
}

/// What each signal holds, and which have changed since the last time step.
pub struct Values {
    held: Vec<u64>,
    changed: Vec<Id>,
}

impl Values {
    /// Every signal starts at 0.
    pub fn new(signals: &Signals) -> Values {
        Values { held: vec![0; signals.all().len()], changed: Vec::new() }
    }

    #[inline(always)]
    pub fn set(&mut self, id: Id, value: impl Into<u64>) {
        let (held, value) = (&mut self.held[id.index()], value.into());
        if *held != value {
            *held = value;
            self.changed.push(id);
        }
    }

    #[inline(always)]
    pub fn drive(&mut self, id: Id, value: Option<impl Into<u64>>) {
        self.set(id, value.map_or(FLOATING, Into::into));
    }

    #[inline(always)]
    pub fn set_real(&mut self, id: Id, value: f64) {
        // Adding 0 turns −0 into 0.
        self.set(id, (value + 0.0).to_bits());
    }

    /// Counts every signal as changed, as the first time step must.
    pub fn touch_all(&mut self) {
        self.changed = (0..self.held.len() as u32).map(Id).collect();
    }

    #[inline(always)]
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (Id, u64)> + '_ {
        self.changed.iter().map(|&id| (id, self.held[id.index()]))
    }

    #[inline(always)]
    pub fn forget_changes(&mut self) {
        self.changed.clear();
    }
}
