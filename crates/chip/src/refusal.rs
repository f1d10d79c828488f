//! The error that names the setting to change, and the cure.

/// Why a chip cannot be built or run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key}: {message}; {cure}")]
pub struct Refusal {
    /// The config key to change, such as `chip.update`.
    pub key: &'static str,
    pub message: String,
    pub cure: String,
}

pub fn refuse<T>(
    key: &'static str,
    message: impl Into<String>,
    cure: impl Into<String>,
) -> Result<T, Refusal> {
    Err(Refusal { key, message: message.into(), cure: cure.into() })
}
