//! The model of `z3 -wcnf -model`: a definition for each variable, and then the cost.
//!
//! ```text
//! (define-fun k!9 () Bool
//!   true)
//!    5
//! ```

use super::ReadError;
use super::lines::{Line, number, quote, words};
use super::values::Values;

const OPENING: &[u8] = b"(define-fun ";

#[derive(Default)]
pub(super) struct Definitions {
    have_begun: bool,
    /// The variable whose value is to come.
    variable: Option<u64>,
}

impl Definitions {
    /// Whether the line is part of such a model.
    pub fn takes(&self, text: &[u8]) -> bool {
        let may_be_cost = matches!(text, [b'0'..=b'9' | b'[', ..]);
        text.starts_with(OPENING) || self.variable.is_some() || (self.have_begun && may_be_cost)
    }

    /// Gives the cost, if the line is one number. Until Z3 has proven it, the cost is a range.
    pub fn read(
        &mut self,
        text: &[u8],
        line: Line,
        values: &mut Values,
    ) -> Result<Option<u64>, ReadError> {
        self.have_begun = true;
        for word in words(text) {
            if let Some(digits) = word.strip_prefix(b"k!") {
                self.variable = number(digits).filter(|&variable| variable > 0);
            } else if word == b"true)" || word == b"false)" {
                let nameless = || line.malformed(format!("{} is of no variable", quote(word)));
                let variable = self.variable.take().ok_or_else(nameless)?;
                values.define(variable, word == b"true)", line)?;
            }
        }
        values.set_closed(self.variable.is_none() && line.is_ended);
        Ok(number(text).filter(|_| line.is_ended))
    }
}
