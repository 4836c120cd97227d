//! The syntax of DRAT (Wetzler, Heule and Hunt, SAT 2014), in text and binary, read as a stream.
//!
//! This tells a whole proof from a cut one or another format. It does not check the reasoning.

/// Both forms can begin with `d`, so both are followed until the bytes rule one out.
pub(super) struct Scanner {
    binary: Reading<Binary>,
    text: Reading<Text>,
    is_empty: bool,
}

/// What a stream turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Whole steps, one of which adds the empty clause.
    Refutation,
    /// No bytes at all.
    Empty,
    /// Whole steps, none of which adds the empty clause.
    Unfinished,
    /// It ends within a step.
    Cut,
    NotDrat,
}

impl Scanner {
    pub fn new() -> Self {
        Self {
            binary: Reading::new(),
            text: Reading::new(),
            is_empty: true,
        }
    }

    /// False once the stream cannot be DRAT.
    pub fn feed(&mut self, bytes: &[u8]) -> bool {
        self.is_empty &= bytes.is_empty();
        self.binary.feed(bytes);
        self.text.feed(bytes);
        self.binary.state.is_some() || self.text.state.is_some()
    }

    pub fn finish(mut self) -> Shape {
        if !self.feed(&[]) {
            return Shape::NotDrat;
        }
        // The last line needs no line end.
        self.text.feed(b"\n");
        if self.is_empty {
            Shape::Empty
        } else if self.binary.is_refutation() || self.text.is_refutation() {
            Shape::Refutation
        } else if self.binary.is_whole() || self.text.is_whole() {
            Shape::Unfinished
        } else {
            Shape::Cut
        }
    }
}

trait State: Copy + PartialEq {
    const BETWEEN_STEPS: Self;
    /// Just after a step that adds the empty clause.
    const REFUTED: Self;

    fn next(self, byte: u8) -> Option<Self>;
}

struct Reading<S> {
    state: Option<S>,
    has_empty_clause: bool,
}

impl<S: State> Reading<S> {
    fn new() -> Self {
        Self {
            state: Some(S::BETWEEN_STEPS),
            has_empty_clause: false,
        }
    }

    fn feed(&mut self, bytes: &[u8]) {
        self.state = self.state.and_then(|state| {
            bytes.iter().try_fold(state, |state, &byte| {
                let next = state.next(byte)?;
                self.has_empty_clause |= next == S::REFUTED;
                Some(next)
            })
        });
    }

    /// CaDiCaL may go on deleting clauses after the empty one.
    fn is_refutation(&self) -> bool {
        self.has_empty_clause && self.is_whole()
    }

    fn is_whole(&self) -> bool {
        [Some(S::BETWEEN_STEPS), Some(S::REFUTED)].contains(&self.state)
    }
}

/// A step is `a` or `d`, literals in groups of seven bits, and a zero byte.
#[derive(Clone, Copy, PartialEq)]
enum Binary {
    BetweenSteps,
    Refuted,
    Adding,
    BetweenLiterals,
    InLiteral,
}

impl State for Binary {
    const BETWEEN_STEPS: Self = Self::BetweenSteps;
    const REFUTED: Self = Self::Refuted;

    fn next(self, byte: u8) -> Option<Self> {
        Some(match (self, byte) {
            (Self::BetweenSteps | Self::Refuted, b'a') => Self::Adding,
            (Self::BetweenSteps | Self::Refuted, b'd') => Self::BetweenLiterals,
            (Self::BetweenSteps | Self::Refuted, _) | (Self::InLiteral, 0) => return None,
            (Self::Adding, 0) => Self::Refuted,
            (Self::BetweenLiterals, 0) => Self::BetweenSteps,
            (_, 0x80..) => Self::InLiteral,
            _ => Self::BetweenLiterals,
        })
    }
}

/// A step is perhaps `d`, literals, and a `0` that ends its line. LRAT goes on after the `0`.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    BetweenSteps,
    Refuted,
    Comment,
    BetweenLiterals,
    Sign,
    InLiteral,
    AfterZero,
    AfterLoneZero,
}

impl State for Text {
    const BETWEEN_STEPS: Self = Self::BetweenSteps;
    const REFUTED: Self = Self::Refuted;

    fn next(self, byte: u8) -> Option<Self> {
        use Text::*;
        let state = if self == Refuted { BetweenSteps } else { self };
        Some(match (state, byte) {
            (Comment | AfterZero, b'\n') => BetweenSteps,
            (AfterLoneZero, b'\n') => Refuted,
            (Comment, _) | (BetweenSteps, b'c') => Comment,
            (BetweenSteps, b'd') => BetweenLiterals,
            (BetweenSteps, b'0') => AfterLoneZero,
            (BetweenLiterals, b'0') => AfterZero,
            (BetweenSteps | BetweenLiterals, b'-') => Sign,
            (BetweenSteps | BetweenLiterals | Sign, b'1'..=b'9') | (InLiteral, b'0'..=b'9') => {
                InLiteral
            }
            (InLiteral, _) if byte.is_ascii_whitespace() => BetweenLiterals,
            _ if byte.is_ascii_whitespace() && state != Sign => state,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(bytes: &[u8]) -> Shape {
        let mut scanner = Scanner::new();
        for byte in bytes.chunks(1) {
            scanner.feed(byte);
        }
        scanner.finish()
    }

    #[test]
    fn no_prefix_of_a_proof_is_a_refutation() {
        let text = b"d 1 -20 0\r\nc 0\n10 0\nd 0\n-3\n0\n0";
        for proof in [&text[..], b"d\x02\x80\x01\0aa\0d\0a\x64\0a\0"] {
            assert_eq!(shape(proof), Shape::Refutation);
            for length in 1..proof.len() {
                let found = shape(&proof[..length]);
                assert!(matches!(found, Shape::Cut | Shape::Unfinished), "{length}");
            }
        }
        assert_eq!(shape(b""), Shape::Empty);
    }

    #[test]
    fn only_whole_steps_may_follow_the_empty_clause() {
        assert_eq!(shape(b"a\0d\x03\0"), Shape::Refutation);
        assert_eq!(shape(b"0\nd -1 0\n"), Shape::Refutation);
        assert_eq!(shape(b"a\0d\x03"), Shape::Cut);
        assert_eq!(shape(b"0\nd -1"), Shape::Cut);
    }

    #[test]
    fn other_formats_are_not_drat() {
        let (frat, lrat, binary_lrat) = (b"o 1 1 0\n", b"3 0 1 2 0\n", b"a\x06\0\x02\x04\0");
        for proof in [&frat[..], lrat, binary_lrat, b"\x1f\x8b", b"a\x02\0\0\0a\0"] {
            assert_eq!(shape(proof), Shape::NotDrat);
        }
    }
}
