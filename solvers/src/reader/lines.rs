//! Cutting bytes into words and lines of bounded length, whatever the line ends.

use super::ReadError;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: u64,
    pub text: &'a [u8],
    /// False if the output stops before the line's end.
    pub is_ended: bool,
    /// The line went on beyond `text`.
    pub is_too_long: bool,
}

impl Line<'_> {
    pub fn malformed(self, cause: String) -> ReadError {
        ReadError::Malformed {
            line: self.number,
            cause,
        }
    }
}

pub(super) struct Lines {
    text: Vec<u8>,
    longest: usize,
    number: u64,
    after_return: bool,
}

impl Lines {
    pub fn new(longest: usize) -> Self {
        Self {
            text: Vec::new(),
            longest,
            number: 1,
            after_return: false,
        }
    }

    /// What follows the last line end.
    pub fn rest(&self) -> Line<'_> {
        Line {
            number: self.number,
            text: &self.text,
            is_ended: false,
            is_too_long: self.text.len() >= self.longest,
        }
    }

    pub fn feed<E>(
        &mut self,
        bytes: &[u8],
        mut read: impl FnMut(Line) -> Result<(), E>,
    ) -> Result<(), E> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
            let completes_line_end = self.after_return && piece == b"\n";
            self.after_return = piece.ends_with(b"\r");
            if completes_line_end {
                continue;
            }
            let room = self.longest - self.text.len();
            self.text.extend_from_slice(&piece[..piece.len().min(room)]);
            if self.after_return || piece.ends_with(b"\n") {
                read(Line {
                    is_ended: true,
                    ..self.rest()
                })?;
                self.text.clear();
                self.number += 1;
            }
        }
        Ok(())
    }
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

pub(super) fn number(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0u64, |number, &digit| {
        number
            .checked_mul(10)?
            .checked_add(char::from(digit).to_digit(10)?.into())
    })
}

pub(super) fn quote(text: &[u8]) -> String {
    format!("`{}`", text[..text.len().min(40)].escape_ascii())
}
