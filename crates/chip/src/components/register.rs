//! The single-bit state register: whether one node is on.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Register(bool);

impl Register {
    pub fn new(on: bool) -> Register {
        Register(on)
    }

    pub fn is_on(self) -> bool {
        self.0
    }

    /// Takes `input` if the latch is enabled, and says whether that changed it.
    pub fn clock(&mut self, enable: bool, input: bool) -> bool {
        let changes = enable && self.0 != input;
        self.0 ^= changes;
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_until_it_is_enabled() {
        let mut register = Register::new(false);
        assert!(!register.clock(false, true) && !register.is_on());
        assert!(register.clock(true, true) && register.is_on());
        assert!(!register.clock(true, true) && register.is_on());
        assert!(register.clock(true, false) && !register.is_on());
    }
}
