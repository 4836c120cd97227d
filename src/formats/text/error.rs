//! Faults that a reader finds in its text.

use crate::error::{Error, printable};

/// What is wrong, as a reader sees it: at a slice of its text, with no name or line number yet.
#[derive(Clone, Debug)]
pub(crate) struct Fault<'a> {
    at: Option<&'a str>,
    cause: String,
}

/// The first few `names`, for a message.
pub(crate) fn listing(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const MOST_NAMED: usize = 8;
    let mut names = names.into_iter();
    let first = names.by_ref().take(MOST_NAMED);
    let first = Vec::from_iter(first.map(|name| format!("`{:.40}`", printable(name.as_ref()))));
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

impl<'a> Fault<'a> {
    /// A fault where the slice `at` begins.
    pub(crate) fn at(at: &'a str, cause: impl Into<String>) -> Self {
        Self {
            at: Some(at),
            cause: cause.into(),
        }
    }

    /// A fault of the input as a whole.
    pub(crate) fn anywhere(cause: impl Into<String>) -> Self {
        Self {
            at: None,
            cause: cause.into(),
        }
    }

    /// The error for a user. The fault must be in `text`, which comes after so many `lines` of the input `name`.
    pub(crate) fn locate(self, name: &str, lines: usize, text: &str) -> Error {
        let offset = self
            .at
            .and_then(|at| at.as_ptr().addr().checked_sub(text.as_ptr().addr()));
        let halves = offset.and_then(|offset| text.split_at_checked(offset));
        let mut error = Error::reading(name, self.cause);
        if let (Some(source), Some((before, after))) = (&mut error.source, halves) {
            source.point(lines, before, after);
        }
        error
    }
}
