//! Whether a sweep shuffles its formulas.

use std::str::FromStr;

/// Whether a sweep shuffles its formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shuffle {
    /// As the stored rows do, or else from the seed 1 if there are repeats.
    #[default]
    Auto,
    /// No.
    Off,
    /// With this seed in the first repeat. Each later repeat adds 1.
    Seed(u64),
}

impl FromStr for Shuffle {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("none") {
            return Ok(Self::Off);
        }
        let seed = text.parse().map_err(|_| "expected a number, or `none`")?;
        Ok(Self::Seed(seed))
    }
}
