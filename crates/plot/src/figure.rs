//! A whole plot: its title, its panels and its notes.

use crate::panel::Panel;

/// A title over a stack of panels. Neighbouring panels whose x axes are equal share one.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) title: String,
    pub(super) notes: Vec<String>,
    pub(super) panels: Vec<Panel>,
}

impl Figure {
    pub fn new(title: impl Into<String>) -> Figure {
        Figure { title: title.into(), notes: Vec::new(), panels: Vec::new() }
    }

    /// Adds a line of small print below the panels, such as what the intervals mean.
    pub fn note(mut self, note: impl Into<String>) -> Figure {
        self.notes.push(note.into());
        self
    }

    pub fn panel(mut self, panel: Panel) -> Figure {
        self.panels.push(panel);
        self
    }
}
