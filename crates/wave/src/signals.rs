//! The signals of a dump, and the values that they hold.

use crate::error::Error;

/// A dump with more signals or more bits than these is refused, because a viewer would run out of memory.
const MOST_SIGNALS: usize = 2_000_000;
const MOST_BITS: u64 = 64_000_000;

/// What a [`SignalType::Number`] holds while nothing drives it: `z`.
pub const FLOATING: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SignalId(u32);

impl SignalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a signal's 64-bit value is shown. Vectors come with their width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalType {
    Bit,
    Number(u32),
    /// The value is in two's complement.
    Signed(u32),
    /// The value is the place of the one bit that is set.
    OneHot(u32),
    /// The value is the bits of an `f64`.
    Real,
}

impl SignalType {
    pub const COUNTER: SignalType = SignalType::Number(64);

    /// A number that can hold `highest`. It is at least two bits wide, so that viewers show a number and not
    /// a wire.
    pub fn up_to(highest: u64) -> SignalType {
        SignalType::Number((u64::BITS - highest.leading_zeros()).max(2))
    }

    pub fn width(self) -> u32 {
        match self {
            SignalType::Bit => 1,
            SignalType::Number(width) | SignalType::Signed(width) | SignalType::OneHot(width) => width,
            SignalType::Real => 64,
        }
    }

    /// The highest bit of a vector of two or more.
    pub fn top_bit(self) -> Option<u32> {
        Some(self.width() - 1).filter(|&top| top > 0 && self != SignalType::Real)
    }
}

pub struct Signal {
    pub name: String,
    pub kind: SignalType,
    scope: usize,
}

/// One line of a dump's header, which declares the hierarchy of scopes and signals.
pub enum Declaration {
    Enter(String),
    Signal(SignalId),
    Leave,
}

#[derive(Default)]
pub struct Signals {
    signals: Vec<Signal>,
    declarations: Vec<Declaration>,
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
        self.declarations.push(Declaration::Enter(name.to_owned()));
        let made = fill(self)?;
        self.open.pop();
        self.declarations.push(Declaration::Leave);
        if self.signals.len() > MOST_SIGNALS || self.bits > MOST_BITS {
            Err(Error::TooManySignals)
        } else {
            Ok(made)
        }
    }

    /// Declares a scope with an inner scope for each item. With no item it declares nothing.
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

    pub fn add(&mut self, name: impl Into<String>, kind: SignalType) -> SignalId {
        let id = SignalId(self.signals.len() as u32);
        self.signals.push(Signal { name: name.into(), kind, scope: self.open.last().copied().unwrap_or(0) });
        self.declarations.push(Declaration::Signal(id));
        self.bits += u64::from(kind.width());
        id
    }

    /// Adds a signal for each lane, named `stem_0`, `stem_1` and so on.
    pub fn add_lanes(&mut self, stem: &str, lanes: u32, kind: SignalType) -> Vec<SignalId> {
        (0..lanes).map(|lane| self.add(format!("{stem}_{lane}"), kind)).collect()
    }

    pub fn get(&self, id: SignalId) -> &Signal {
        &self.signals[id.index()]
    }

    pub fn all(&self) -> &[Signal] {
        &self.signals
    }

    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The name with its scopes, such as `genet.clusters.A.state`.
    pub fn full_name(&self, id: SignalId) -> String {
        format!("{}.{}", self.scopes[self.get(id).scope], self.get(id).name)
    }
}

/// What each signal holds, and which have changed since the last time step.
pub struct SignalValues {
    held: Vec<u64>,
    changed: Vec<SignalId>,
}

impl SignalValues {
    /// Every signal starts at 0.
    pub fn new(signals: &Signals) -> SignalValues {
        SignalValues { held: vec![0; signals.all().len()], changed: Vec::new() }
    }

    #[inline(always)]
    pub fn set(&mut self, id: SignalId, value: impl Into<u64>) {
        let (held, value) = (&mut self.held[id.index()], value.into());
        if *held != value {
            *held = value;
            self.changed.push(id);
        }
    }

    #[inline(always)]
    pub fn drive(&mut self, id: SignalId, value: Option<impl Into<u64>>) {
        self.set(id, value.map_or(FLOATING, Into::into));
    }

    #[inline(always)]
    pub fn set_real(&mut self, id: SignalId, value: f64) {
        // Adding 0 turns −0 into 0.
        self.set(id, (value + 0.0).to_bits());
    }

    /// As [`SignalValues::set_real`], but it counts as a change even if the value stays.
    pub fn repeat_real(&mut self, id: SignalId, value: f64) {
        self.held[id.index()] = (value + 0.0).to_bits();
        self.changed.push(id);
    }

    pub fn holds(&self, id: SignalId, value: u64) -> bool {
        self.held[id.index()] == value
    }

    pub fn is_high(&self, id: SignalId) -> bool {
        self.holds(id, 1)
    }

    /// Counts every signal as changed, as the first time step must.
    pub fn mark_all_changed(&mut self) {
        self.changed = (0..self.held.len() as u32).map(SignalId).collect();
    }

    #[inline(always)]
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (SignalId, u64)> + '_ {
        self.changed.iter().map(|&id| (id, self.held[id.index()]))
    }

    #[inline(always)]
    pub fn forget_changes(&mut self) {
        self.changed.clear();
    }
}
