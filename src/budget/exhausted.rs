//! Why work has to end.

/// What has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exhausted {
    /// The deadline has passed, or the stop was raised.
    Stopped,
    Effort,
    Memory,
    /// A plan has grown deeper than is of use.
    Steps,
}
