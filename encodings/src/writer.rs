//! Streaming a formula as DIMACS CNF, KNF, WCNF or OPB.

use std::io::{self, Write};

use crate::digits::{SLOT, put_lit};
use crate::opb::{Inequality, OpbSurvey};
use crate::{Block, Format, Lit, Sink, Size, Var};

/// Small enough to stay in the processor's cache, and large enough to make system calls rare.
const CAPACITY: usize = 1 << 16;

/// Buffered output that remembers its first error and drops everything after it.
struct Buffer<W> {
    out: W,
    bytes: Box<[u8; CAPACITY + SLOT]>,
    len: usize,
    error: Option<io::Error>,
}

impl<W: Write> Buffer<W> {
    #[cold]
    fn drain(&mut self, len: usize) {
        if self.error.is_none() {
            self.error = self.out.write_all(&self.bytes[..len]).err();
        }
    }

    /// The next bytes after `len`. The test for room also spares the bounds check.
    #[inline(always)]
    fn slot(&mut self, len: &mut usize) -> &mut [u8; SLOT] {
        if *len > CAPACITY {
            self.drain(*len);
            *len = 0;
        }
        self.bytes[*len..]
            .first_chunk_mut()
            .expect("a slot follows the capacity")
    }

    fn text(&mut self, text: &str) {
        let mut len = self.len;
        for piece in text.as_bytes().chunks(SLOT) {
            self.slot(&mut len)[..piece.len()].copy_from_slice(piece);
            len += piece.len();
        }
        self.len = len;
    }

    #[inline(always)]
    fn clause(&mut self, lits: &[Lit]) {
        // A local length stays in a register.
        let mut len = self.len;
        for &lit in lits {
            len += put_lit(self.slot(&mut len), lit);
        }
        self.slot(&mut len)[..2].copy_from_slice(b"0\n");
        self.len = len + 2;
    }
}

/// The start of a formula file: the only place for comments, since some solvers reject later ones.
pub struct Preamble<W> {
    out: W,
    /// They wait for the header, since the format decides their mark and their place.
    comments: String,
    survey: Option<OpbSurvey>,
}

impl<W: Write> Preamble<W> {
    /// Starts a file. `out` needs no buffer of its own.
    pub fn new(out: W) -> Self {
        Self {
            out,
            comments: String::new(),
            survey: None,
        }
    }

    /// Takes a survey of the whole formula, for a format that [needs one](Format::needs_survey).
    pub fn survey(&mut self, survey: OpbSurvey) {
        self.survey = Some(survey);
    }

    /// Writes each line of `text` as a comment. Other characters that some reader might take for
    /// the end of a line or file become spaces.
    pub fn comment(&mut self, text: &str) {
        let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        for line in text.split('\n') {
            self.comments += &line.replace(is_unsafe, " ");
            self.comments.push('\n');
        }
    }

    /// Writes the header of a formula of exactly this `size`, as a [`Counter`](crate::Counter) gives it.
    pub fn header(self, format: Format, size: Size) -> Writer<W> {
        let mut buffer = Buffer {
            out: self.out,
            bytes: Box::new([0; CAPACITY + SLOT]),
            len: 0,
            error: None,
        };
        let (variables, clauses) = (size.variables, size.clauses);
        let objective = self.survey.as_ref().and_then(OpbSurvey::objective);
        let mark = if format.is_opb() { "*" } else { "c" };
        if format.is_opb() {
            let constraints = clauses - size.soft_clauses;
            buffer.text(&format!(
                "* #variable= {variables} #constraint= {constraints}"
            ));
            if let (Format::Opb2024 | Format::OpbMin2024, Some(survey)) = (format, &self.survey) {
                buffer.text(&format!(" #equal= 0 intsize= {}", survey.intsize()));
            }
            buffer.text("\n");
        }
        for line in self.comments.lines() {
            for piece in [mark, if line.is_empty() { "" } else { " " }, line, "\n"] {
                buffer.text(piece);
            }
        }
        let hard_prefix = match format {
            Format::Cnf | Format::Knf => {
                buffer.text(&format!("p {format} {variables} {clauses}\n"));
                None
            }
            Format::Opb | Format::Opb2024 => None,
            Format::OpbMin | Format::OpbMin2024 => {
                buffer.text(objective.as_deref().unwrap_or_default());
                None
            }
            Format::Wcnf => Some("h ".to_owned()),
            Format::WcnfOld => {
                let top = size.soft_weight.saturating_add(1);
                buffer.text(&format!("p wcnf {variables} {clauses} {top}\n"));
                Some(format!("{top} "))
            }
        };
        let refusal = if variables > Var::MAX {
            Some("the formula has more variables than DIMACS can number")
        } else if !format.is_weighted() && size.soft_clauses > 0 {
            Some("only WCNF can hold soft clauses")
        } else if format.needs_survey() && self.survey.is_none() {
            Some("this form of OPB needs a survey")
        } else if format.is_opb() && format.is_weighted() && objective.is_none() {
            Some("an OPB objective needs soft clauses, each the negation of one variable")
        } else if format.is_opb() && variables == 0 && clauses > 0 {
            Some("OPB cannot hold a constraint without a variable")
        } else {
            None
        };
        if let Some(refusal) = refusal {
            buffer.error.get_or_insert(io::Error::other(refusal));
        }
        Writer {
            buffer,
            hard_prefix,
            inequality: format.is_opb().then(Inequality::default),
            format,
            promised: size,
            written: Size::default(),
        }
    }
}

/// A sink that streams its clauses. [`Preamble::header`] makes one.
#[must_use = "only `finish` writes the last clauses and reports errors"]
pub struct Writer<W> {
    buffer: Buffer<W>,
    hard_prefix: Option<String>,
    /// For OPB.
    inequality: Option<Inequality>,
    format: Format,
    promised: Size,
    written: Size,
}

impl<W: Write> Writer<W> {
    /// Flushes, and gives the output back.
    ///
    /// # Errors
    /// The first error in writing, or that the formula is not the one that the header promised.
    pub fn finish(self) -> io::Result<W> {
        let mut buffer = self.buffer;
        if self.written != self.promised {
            let mismatch = io::Error::other("the formula does not match its header");
            buffer.error.get_or_insert(mismatch);
        }
        buffer.drain(buffer.len);
        match buffer.error {
            Some(error) => Err(error),
            None => buffer.out.flush().map(|()| buffer.out),
        }
    }
}

impl<W: Write> Sink for Writer<W> {
    #[inline]
    fn reserve(&mut self, count: usize) -> Block {
        self.written.reserve(count)
    }

    #[inline]
    fn clause(&mut self, lits: &[Lit]) {
        self.written.count_clause(lits);
        if let Some(inequality) = &mut self.inequality {
            return self.buffer.text(inequality.clause(lits));
        }
        if let Some(prefix) = &self.hard_prefix {
            self.buffer.text(prefix);
        }
        self.buffer.clause(lits);
    }

    fn soft_clause(&mut self, weight: u64, lits: &[Lit]) {
        self.written.count_soft_clause(weight, lits);
        // OPB has had its objective.
        if self.inequality.is_none() {
            self.buffer.text(&format!("{weight} "));
            self.buffer.clause(lits);
        }
    }

    #[inline]
    fn is_done(&self) -> bool {
        self.buffer.error.is_some()
    }

    fn constraint(&mut self, terms: &[(Lit, u64)], k: u64) {
        self.written.count_constraint(terms);
        if let Some(inequality) = &mut self.inequality {
            self.buffer.text(inequality.at_most(terms, k));
        } else if self.format == Format::Knf && terms.iter().all(|term| term.1 == 1) {
            // KNF says "at least", here of the negations.
            let least = (terms.len() as u64).saturating_sub(k);
            self.buffer.text(&format!("k {least} "));
            self.buffer
                .clause(&Vec::from_iter(terms.iter().map(|term| !term.0)));
        } else {
            let refusal = format!("{} cannot hold this constraint", self.format);
            self.buffer.error.get_or_insert(io::Error::other(refusal));
        }
    }
}
