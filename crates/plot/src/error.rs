//! Why a plot could not be made.

#[derive(Debug, thiserror::Error)]
pub enum PlotError {
    #[error("cannot tell a plot's format from the name `{0}`: end it with .svg or .png")]
    Format(String),
    #[error("cannot draw the plot: {0}")]
    Drawing(String),
}
