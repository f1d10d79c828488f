//! Where the stepped engine is in its sequence.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Load,
    NewCycle,
    NewGroup,
    NewStep,
    /// Waiting for a step's words.
    Fetch,
    Sum,
    VerticalCascade,
    HorizontalCascade,
    LearnRead,
    /// Updating the weights that were read, with this many clock cycles to go.
    LearnUpdate(u32),
    LearnWrite,
    Done,
}
