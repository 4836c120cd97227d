//! Reading a formula file back.

use std::fmt::Display;
use std::io::{BufRead, Read};

use clap::ValueEnum;
use tswap_encodings::{Format, Lit, Sink};
use tswap_solvers::Answer;

use super::decode::Checker;
use super::header::{ENCODER, Header, MAGIC};
use super::header_reader::HeaderReader;
use super::opb::{read_inequality, read_objective};
use crate::error::Error;
use crate::formula::counting::Outsider;
use crate::formula::options::{Encoding, FormulaOptions, Order};
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::plan::Rules;
use crate::relaxation::Duals;

/// Far more than the longest clause of a formula within the limits on instances.
const MAX_LINE_BYTES: u64 = 1 << 28;

/// A file from [`Formula::write`](crate::formula::Formula::write), of this version or an earlier one.
/// Decoding goes by what the file says, never by the present encoder.
pub struct StoredFormula<R> {
    header: Header<'static>,
    comments: HeaderReader,
    lines: Lines<R>,
}

impl StoredFormula<()> {
    /// Whether a file that begins with `opening` is a formula, by whoever wrote it.
    pub fn is_formula(opening: &[u8]) -> bool {
        let text = String::from_utf8_lossy(opening);
        text.lines().map(str::trim).any(|line| {
            let is_ours = comment(line).is_some_and(|text| text.starts_with(MAGIC));
            let headers = ["p cnf ", "p knf ", "p wcnf ", "* #variable="];
            is_ours || headers.iter().any(|header| line.starts_with(header))
        })
    }
}

impl<R: BufRead> StoredFormula<R> {
    /// Reads the comments of `text`, and leaves its clauses for [`decode`](Self::decode).
    ///
    /// # Errors
    /// They are missing, damaged or from a later version.
    pub fn read(text: R) -> Result<Self, Error> {
        let mut lines = Lines {
            text,
            line: Vec::new(),
            number: 0,
        };
        let mut comments = HeaderReader::default();
        while lines.advance()?
            && let Some(text) = comment(String::from_utf8_lossy(&lines.line).trim())
        {
            comments.comment(text).map_err(|it| lines.malformed(it))?;
        }
        Ok(Self {
            header: comments.finish().map_err(|it| lines.malformed(it))?,
            comments,
            lines,
        })
    }

    /// The instance that the formula is about.
    pub fn instance(&self) -> &Instance {
        &self.header.instance
    }

    /// The number of variables, which reading a solver's output needs.
    pub fn variables(&self) -> u32 {
        self.header.statement.variables as u32
    }

    /// Whether its bound was [left to the caller](crate::formula::Question::leaves_bound_open).
    pub fn is_open(&self) -> bool {
        self.header.statement.outsider == Some(Outsider::Caller)
    }

    /// The rules that the file says it is for.
    pub fn rules(&self) -> Rules {
        self.header.statement.rules
    }

    /// The bound that the file says it has.
    pub(crate) fn bound(&self) -> i64 {
        self.header.statement.bound
    }

    /// Whether today's encoder wrote it, so that its options stand for the same clauses.
    pub(crate) fn is_current(&self) -> bool {
        self.comments.encoder == Some(ENCODER)
    }

    /// The options that the file names. `None` if one is missing or unknown.
    pub(crate) fn options(&self) -> Option<FormulaOptions> {
        let words = || self.comments.options.split_whitespace();
        let word = |key| words().find_map(|word| word.strip_prefix(key));
        let order = word("order=").map(|name| Order::from_str(name, false));
        Some(FormulaOptions {
            encoding: Encoding::from_str(word("encoding=")?, false).ok()?,
            card: Some(word("card=")?.parse().ok()?),
            amo: word("amo=")?.parse().ok()?,
            order: order.transpose().ok()?,
            without: word("without=").unwrap_or_default().parse().ok()?,
            ..FormulaOptions::default()
        })
    }

    /// The duals that the file records, as those of `instance`. Any that can be read are sound.
    pub(crate) fn duals(&self, instance: &Instance) -> Option<Duals> {
        let prices = self.rules().objective.prices(instance);
        Duals::from_record(instance, &prices, &self.comments.duals)
    }

    /// As [`Formula::decode`](crate::formula::Formula::decode), with the clauses of the file.
    ///
    /// # Errors
    /// The file is damaged, or the answer is incomplete or belongs to another formula.
    pub fn decode(self, answer: &Answer) -> Result<(Instance, Outcome), Error> {
        let (header, mut lines) = (self.header, self.lines);
        let outcome = header.outcome(answer, |checker| lines.send_clauses(&header, checker))?;
        Ok((header.instance.into_owned(), outcome))
    }
}

/// The text of a comment. A blank line counts as one.
fn comment(line: &str) -> Option<&str> {
    line.strip_prefix(['c', '*'])
        .map(str::trim)
        .or(line.is_empty().then_some(""))
}

struct Lines<R> {
    text: R,
    line: Vec<u8>,
    number: u64,
}

impl<R: BufRead> Lines<R> {
    /// False at the end.
    fn advance(&mut self) -> Result<bool, Error> {
        self.line.clear();
        let mut text = self.text.by_ref().take(MAX_LINE_BYTES);
        let length = text.read_until(b'\n', &mut self.line)?;
        self.number += u64::from(length > 0);
        if length as u64 == MAX_LINE_BYTES {
            return Err(self.malformed("the line is too long"));
        }
        Ok(length > 0)
    }

    fn malformed(&self, cause: impl Display) -> Error {
        Error::input(format!("line {}: {cause}", self.number.max(1)))
    }

    /// Sends the clauses from the present line on.
    fn send_clauses(&mut self, header: &Header<'_>, sink: &mut Checker) -> Result<(), Error> {
        let (mut clauses, mut lits, mut terms) = (0, Vec::new(), Vec::new());
        let mut hard_mark = b"h".to_vec();
        loop {
            let words = self.line.split(u8::is_ascii_whitespace);
            let mut words = words.filter(|word| !word.is_empty()).peekable();
            match words.peek().map(|word| word[0]) {
                None | Some(b'c' | b'*') => {}
                Some(b'm') if header.format.is_opb() => {
                    read_objective(&self.line, &mut terms)
                        .ok_or_else(|| self.malformed("this is not a whole objective"))?;
                    for &(weight, lit) in &terms {
                        sink.soft_clause(weight as u64, &[!lit]);
                    }
                    clauses += terms.len() as u64;
                }
                Some(_) if header.format.is_opb() => {
                    let least = read_inequality(&self.line, &mut terms)
                        .ok_or_else(|| self.malformed("this is not a whole constraint"))?;
                    sink.at_least(terms.iter().copied(), least);
                    clauses += 1;
                }
                Some(b'k') if header.format == Format::Knf => {
                    let least = words.nth(1).and_then(number::<i64>);
                    let least = least.filter(|_| read_clause(words, &mut lits).is_some());
                    let least =
                        least.ok_or_else(|| self.malformed("this is not a whole constraint"))?;
                    sink.at_least(lits.iter().map(|&lit| (1, lit)), least);
                    clauses += 1;
                }
                Some(b'p') => hard_mark = words.last().unwrap_or_default().to_vec(),
                Some(_) => {
                    let mark = words.next_if(|_| header.format.is_weighted());
                    let weight = mark.filter(|&mark| mark != hard_mark).map(number::<u64>);
                    match (read_clause(words, &mut lits), weight) {
                        (Some(()), None) => sink.clause(&lits),
                        (Some(()), Some(Some(weight @ 1..))) => sink.soft_clause(weight, &lits),
                        _ => return Err(self.malformed("this is not a whole clause")),
                    }
                    clauses += 1;
                }
            }
            if !self.advance()? {
                break;
            }
        }
        let promised = header.statement.clauses;
        if clauses != promised {
            return Err(self.malformed(format!(
                "the formula ends after {clauses} clauses, but should have {promised}"
            )));
        }
        Ok(())
    }
}

/// Literals, then a final 0.
fn read_clause<'a>(mut words: impl Iterator<Item = &'a [u8]>, lits: &mut Vec<Lit>) -> Option<()> {
    lits.clear();
    loop {
        match number::<i32>(words.next()?)? {
            0 => return words.next().is_none().then_some(()),
            lit => lits.push(Lit::from_dimacs(lit)?),
        }
    }
}

fn number<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}
