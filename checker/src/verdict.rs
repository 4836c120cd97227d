//! What a certificate proves, once VeriPB has spoken.

use crate::Error;

/// A plan that was replayed, and a bound that is yet to be proven. Only a
/// [check](crate::Certificate::check) makes one.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Claim {
    pub(crate) cost: u64,
    pub(crate) bound: u64,
}

/// What is proven. A cost is the number of swaps, or their weight if the instance has weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No plan costs less than this one.
    Optimal { cost: u64 },
    /// No plan costs less than `bound`, which is below this one's `cost`.
    Gap { cost: u64, bound: u64 },
}

impl Claim {
    /// Takes whether VeriPB exited with 0 on the model and the screened proof, and all that it printed.
    pub fn verdict(self, has_succeeded: bool, output: &str) -> Result<Verdict, Error> {
        let Self { cost, bound } = self;
        let wanted = format!("s VERIFIED BOUNDS {bound} <= obj <= INF");
        let is_verified = output.lines().any(|line| line.trim() == wanted);
        if !has_succeeded || !is_verified || output.contains("Warning") {
            Err(Error::Proof)
        } else if cost == bound {
            Ok(Verdict::Optimal { cost })
        } else {
            Ok(Verdict::Gap { cost, bound })
        }
    }
}
