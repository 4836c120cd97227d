//! The words, numbers and marks that the line-based formats are made of.

use std::borrow::Cow;

use nom::Parser;
use nom::bytes::complete::{tag_no_case, take_till1, take_while};
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::{eof, not, opt, recognize, verify};
use nom::sequence::terminated;

use super::error::Fault;
use crate::instance::VertexName;

/// A value, and where the input has it.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a, T> {
    pub(crate) value: T,
    pub(crate) at: &'a str,
}

type Mismatch<'a> = nom::error::Error<&'a str>;

/// White space, with the invisible characters that pasted text brings along.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// The lines that are not blank, trimmed.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split('\n')
        .map(|line| line.trim_matches(is_blank))
        .filter(|line| !line.is_empty())
}

/// The [`lines`] that are not comments either.
pub(crate) fn statements(text: &str) -> impl Iterator<Item = &str> {
    lines(text).filter(|line| !line.starts_with(['c', 'C', '#']))
}

/// The vertex that a person typed. Undecodable bytes could make two names one.
pub(crate) fn vertex_name(text: &str) -> Result<VertexName, &'static str> {
    if text.contains(char::REPLACEMENT_CHARACTER) {
        Err("this vertex is not valid UTF-8: save the file as UTF-8")
    } else if text.is_empty() {
        Err("expected a vertex, but its name is empty")
    } else {
        Ok(text.into())
    }
}

/// A float as the whole number that it stands for. NumPy writes integers so.
pub(crate) fn whole(number: f64) -> Option<i64> {
    const EXACT_BELOW: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (number.fract() == 0.0 && number.abs() < EXACT_BELOW).then_some(number as i64)
}

/// A cell of a table or a list, without its quotes or the `np.int64(…)` that NumPy prints.
pub(crate) fn unquoted(cell: &str) -> Cow<'_, str> {
    let between = |quote| cell.strip_prefix(quote)?.strip_suffix(quote);
    match between('"') {
        // CSV doubles a quote, and R escapes it.
        Some(inside) if inside.contains("\"\"") => inside.replace("\"\"", "\"").into(),
        Some(inside) if inside.contains('"') => inside.replace("\\\"", "\"").into(),
        Some(inside) => inside.into(),
        None => between('\'').or(numpy_scalar(cell)).unwrap_or(cell).into(),
    }
}

fn numpy_scalar(cell: &str) -> Option<&str> {
    const TYPES: [&str; 5] = ["int", "uint", "float", "long", "str_"];
    let call = cell.strip_prefix("np.")?.strip_suffix(')')?;
    let (name, value) = call.split_once('(')?;
    let is_type = TYPES.iter().any(|known| name.starts_with(known));
    is_type.then(|| value.trim_matches('\''))
}

/// A title in lower case, with only its letters and digits.
pub(crate) fn letters(title: &str) -> String {
    let lower = title.to_lowercase();
    lower.replace(|c: char| !c.is_alphanumeric(), "")
}

/// Whether `cell` is made of numbers alone, in any country's spelling.
pub(crate) fn is_number(cell: &str) -> bool {
    let text = unquoted(cell);
    let is_part = |c: char| c.is_ascii_digit() || is_blank(c) || ".,+-eE".contains(c);
    text.starts_with(|c: char| c.is_ascii_digit() || ".+-".contains(c)) && text.chars().all(is_part)
}

/// The whole number in `cell`, which may be written as a float.
pub(crate) fn number(cell: &str) -> Option<u64> {
    if let Ok(number) = cell.parse() {
        return Some(number);
    }
    let text = unquoted(cell);
    let text = text.trim();
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let number = u64::try_from(whole(text.parse().ok()?)?).ok()?;
    // A spreadsheet's 1.23457E+11 has lost its last digits.
    let fraction = text.split_once('.').unwrap_or_default().1;
    let (digits, power) = fraction.split_once(['e', 'E']).unwrap_or_default();
    let is_rounded = power.parse().is_ok_and(|power: usize| power > digits.len());
    (!is_rounded).then_some(number)
}

/// The vertex in a cell, which may write a whole number as a float.
pub(crate) fn vertex(cell: &str) -> Result<VertexName, Fault<'_>> {
    match number(cell) {
        Some(number) => Ok(number.into()),
        None => vertex_name(&unquoted(cell)).map_err(|cause| Fault::at(cell, cause)),
    }
}

/// What is left of a line. Each method skips blanks, then takes one item or says what it missed.
pub(crate) struct Line<'a>(&'a str);

impl<'a> Line<'a> {
    pub(crate) fn new(line: &'a str) -> Self {
        Self(line)
    }

    /// The rest, from its first item.
    pub(crate) fn rest(&self) -> &'a str {
        self.0.trim_start_matches(is_blank)
    }

    /// Takes what `parser` matches, if it does.
    pub(crate) fn accept<T>(
        &mut self,
        mut parser: impl Parser<&'a str, Output = T, Error = Mismatch<'a>>,
    ) -> Option<T> {
        let (rest, value) = parser.parse_complete(self.rest()).ok()?;
        self.0 = rest;
        Some(value)
    }

    /// The fault of not finding `what` here.
    pub(crate) fn expected(&self, what: &str) -> Fault<'a> {
        let rest = self.rest();
        let cause = match rest.split(is_blank).next() {
            None | Some("") => format!("expected {what}, but the line ends"),
            Some(word) => format!("expected {what}, found `{word:.24}`"),
        };
        Fault::at(rest, cause)
    }

    /// Takes `keyword`, in any letter case, if it is next and no letter follows.
    pub(crate) fn has_keyword(&mut self, keyword: &str) -> bool {
        let letter = satisfy(char::is_alphabetic);
        self.accept(terminated(tag_no_case(keyword), not(letter)))
            .is_some()
    }

    pub(crate) fn has_mark(&mut self, mark: char) -> bool {
        self.accept(char(mark)).is_some()
    }

    pub(crate) fn mark(&mut self, mark: char) -> Result<(), Fault<'a>> {
        if self.has_mark(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    /// Takes everything up to the next blank.
    pub(crate) fn word(&mut self, what: &str) -> Result<&'a str, Fault<'a>> {
        self.accept(take_till1(is_blank))
            .ok_or_else(|| self.expected(what))
    }

    /// Takes a whole number that is not negative, and not the beginning of `2.5` or `2nd`.
    pub(crate) fn number(&mut self, what: &str) -> Result<Found<'a, u64>, Fault<'a>> {
        let suffix = take_while(|c: char| c.is_alphanumeric() || matches!(c, '.' | '_'));
        let digits = terminated(digit1, verify(suffix, str::is_empty));
        let at = self.accept(digits).ok_or_else(|| self.expected(what))?;
        match at.parse() {
            Ok(value) => Ok(Found { value, at }),
            Err(_) => Err(Fault::at(
                at,
                format!("this number is past the limit of {}", u64::MAX),
            )),
        }
    }

    /// Takes a vertex: a JSON string, text in single quotes, coordinates, or what comes before a
    /// blank or one of `ends`.
    pub(crate) fn vertex(&mut self, what: &str, ends: &str) -> Result<VertexName, Fault<'a>> {
        let at = self.rest();
        let closed_by = |close| at[1..].find(close).map(|inside| inside + 2);
        let taken: Option<(usize, Cow<'_, str>)> = match at.chars().next() {
            Some('"') => {
                let mut strings = serde_json::Deserializer::from_str(at).into_iter::<String>();
                let text = strings.next().and_then(Result::ok);
                text.map(|text| (strings.byte_offset(), text.into()))
            }
            Some('\'') => closed_by('\'').map(|end| (end, at[1..end - 1].into())),
            Some('(') => closed_by(')').map(|end| (end, at[..end].into())),
            Some('[') => closed_by(']').map(|end| (end, at[..end].into())),
            _ => {
                let ends_word = |c: char| !c.is_ascii_digit() && (is_blank(c) || ends.contains(c));
                let end = at.find(ends_word).unwrap_or(at.len());
                (end > 0).then(|| (end, at[..end].into()))
            }
        };
        let (end, text) = taken.ok_or_else(|| self.expected(what))?;
        self.0 = &at[end..];
        vertex_name(&text).map_err(|cause| Fault::at(at, cause))
    }

    /// Passes over a whole number of either sign.
    pub(crate) fn skip_integer(&mut self) -> Result<(), Fault<'a>> {
        let integer = recognize((opt(char('-')), digit1));
        self.accept(integer)
            .map(drop)
            .ok_or_else(|| self.expected("a number"))
    }

    pub(crate) fn is_done(&mut self) -> bool {
        self.accept(eof).is_some()
    }

    pub(crate) fn end(&mut self) -> Result<(), Fault<'a>> {
        if self.is_done() {
            Ok(())
        } else {
            Err(self.expected("the end of the line"))
        }
    }
}
