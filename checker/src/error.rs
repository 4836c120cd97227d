//! The error type.

/// Why a certificate is refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("its format has version {0}, but only 1, and 2 with weights, are known here")]
    Version(u32),
    #[error("its instance is not well formed")]
    Instance,
    #[error("its plan does not lead along edges from the start to the goal, or is below its bound")]
    Plan,
    #[error("hint {0} is not true, or takes too long to confirm")]
    Hint(usize),
    #[error(
        "line {0} is not allowed: it has another rule, such as the assumption rule, a `rup` without hints, or huge numbers"
    )]
    Rule(usize),
    #[error("VeriPB does not accept its proof")]
    Proof,
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
