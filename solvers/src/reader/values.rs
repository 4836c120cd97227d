//! The `v` lines: literals, as numbers or as `x1 -x2`, or a string of zeros and ones.

use super::ReadError;
use super::lines::{Line, number, quote, words};
use crate::Model;

/// Solvers that wrap their models keep lines below this length.
const WRAPPED_LINE: usize = 100;

pub(super) struct Values {
    variables: u32,
    /// Of the latest model.
    values: Vec<Option<bool>>,
    assigned: usize,
    lines: u64,
    last_line: Option<u64>,
    is_bits: bool,
    /// The model has come to its final 0, or to the end of a definition.
    is_closed: bool,
    /// The model is one whole line that is not just the first of many. z3 and rc2.py end
    /// theirs so, with no 0 and without unused variables.
    is_one_line: bool,
    /// After the formula's variables, the model went on with some of the solver's own.
    has_own_variables: bool,
    /// The model before the latest, if there is one. It is whole.
    earlier: Option<Vec<Option<bool>>>,
}

impl Values {
    pub fn new(variables: u32) -> Self {
        Self {
            variables,
            values: Vec::new(),
            assigned: 0,
            lines: 0,
            last_line: None,
            is_bits: false,
            is_closed: false,
            is_one_line: false,
            has_own_variables: false,
            earlier: None,
        }
    }

    pub fn last_line(&self) -> Option<u64> {
        self.last_line
    }

    /// Whether a model has begun, and not come to its final 0.
    pub fn is_open(&self) -> bool {
        self.lines > 0 && !self.is_closed
    }

    pub fn has_own_variables(&self) -> bool {
        self.has_own_variables
    }

    pub fn read(&mut self, text: &[u8], line: Line) -> Result<(), ReadError> {
        if self.is_closed || (self.is_total() && text != b"0" && !text.is_empty()) {
            *self = Self {
                earlier: Some(std::mem::take(&mut self.values)),
                ..Self::new(self.variables)
            };
        }
        if self.lines == 0 {
            self.is_bits = self.starts_bits(text);
        }
        self.lines += 1;
        self.last_line = Some(line.number);
        let read = if self.is_bits {
            self.read_bits(text, line)
        } else {
            self.read_literals(text, line)
        };
        if line.is_too_long && !self.has_own_variables {
            return Err(line.malformed("the model is too long for this formula".into()));
        }
        self.is_one_line =
            self.lines == 1 && line.is_ended && !text.is_empty() && !self.may_be_wrapped(text);
        match read {
            // The last literal may have been cut in two.
            Err(ReadError::Malformed { .. }) if !line.is_ended && !text.ends_with(b" 0") => {
                Err(ReadError::Truncated)
            }
            read => read,
        }
    }

    fn may_be_wrapped(&self, first_line: &[u8]) -> bool {
        first_line.len() < WRAPPED_LINE
            && self.variables as usize > WRAPPED_LINE
            && !self.lists_only_true()
    }

    /// Exact skips the variables that are false.
    fn lists_only_true(&self) -> bool {
        self.values.contains(&None) && !self.values.contains(&Some(false))
    }

    /// `v 10` is two values if the formula has two variables, and a literal if it has ten.
    fn starts_bits(&self, text: &[u8]) -> bool {
        let is_literal = !text.starts_with(b"0")
            && number(text).is_some_and(|variable| variable <= self.variables.into());
        text.len() > 1 && text.iter().all(|digit| b"01".contains(digit)) && !is_literal
    }

    fn read_bits(&mut self, text: &[u8], line: Line) -> Result<(), ReadError> {
        text.iter().try_for_each(|&digit| match digit {
            b'0' | b'1' => self.assign(self.assigned as u64 + 1, digit == b'1', line),
            _ => Err(line.malformed(format!("{} in a 0/1 model", quote(&[digit])))),
        })
    }

    fn read_literals(&mut self, text: &[u8], line: Line) -> Result<(), ReadError> {
        for word in words(text) {
            if self.is_closed {
                return Err(line.malformed("text after the model's final 0".into()));
            }
            let (value, name) = match word {
                [b'-' | b'~', name @ ..] => (false, name),
                [b'+', name @ ..] | name => (true, name),
            };
            let opb_name = name.strip_prefix(b"x");
            let variable = number(opb_name.unwrap_or(name))
                .ok_or_else(|| line.malformed(format!("{} is not a literal", quote(word))))?;
            // RoundingSat numbers its own variables on from the header's.
            if opb_name.is_some() && self.is_total() && variable == u64::from(self.variables) + 1 {
                self.has_own_variables = true;
                break;
            }
            match variable {
                0 => self.is_closed = true,
                _ => self.assign(variable, value, line)?,
            }
        }
        Ok(())
    }

    /// Takes one of Z3's definitions, which come in any order and leave out unused variables.
    pub fn define(&mut self, variable: u64, value: bool, line: Line) -> Result<(), ReadError> {
        self.last_line = Some(line.number);
        self.lines += 1;
        self.assign(variable, value, line)
    }

    /// Definitions have no mark at their end, so any whole one may be the last.
    pub fn set_closed(&mut self, is_closed: bool) {
        self.is_closed = is_closed;
    }

    fn assign(&mut self, variable: u64, value: bool, line: Line) -> Result<(), ReadError> {
        if variable > self.variables.into() {
            return Err(ReadError::ForeignVariable {
                line: line.number,
                variable,
                variables: self.variables,
            });
        }
        if self.values.len() < variable as usize {
            self.values.resize(variable as usize, None);
        }
        match self.values[variable as usize - 1].replace(value) {
            None => self.assigned += 1,
            Some(old) if old == value => {}
            Some(_) => {
                return Err(line.malformed(format!("variable {variable} is both true and false")));
            }
        }
        Ok(())
    }

    fn is_total(&self) -> bool {
        self.assigned == self.variables as usize
    }

    /// As [`finish`](Self::finish), but a model that is cut off yields to the one before.
    pub fn last_whole(mut self, cost: Option<u64>) -> Result<Model, ReadError> {
        let earlier = self
            .earlier
            .take()
            .map(|values| Model { values, cost: None });
        self.finish(cost).or_else(|error| earlier.ok_or(error))
    }

    pub fn finish(mut self, cost: Option<u64>) -> Result<Model, ReadError> {
        if !(self.is_closed || self.is_total() || self.is_one_line) {
            return Err(match self.lines {
                0 => ReadError::NoModel,
                _ => ReadError::Truncated,
            });
        }
        if self.is_one_line && !self.is_closed && !self.values.contains(&Some(false)) {
            // Only the true literals were listed.
            self.values.resize(self.variables as usize, None);
            for value in &mut self.values {
                value.get_or_insert(false);
            }
        }
        Ok(Model {
            values: self.values,
            cost,
        })
    }
}
