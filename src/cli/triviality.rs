//! Saying why a formula leaves a solver nothing to do.

use tswap_enc::formula::{Encoded, Encoding, Question};
use tswap_enc::{ErrorKind, Instance, Stop};

/// Another formula is counted this far, to see that it is not trivial too.
const MOST_CLAUSES_TRIED: u64 = 1_000_000;

/// If `encoded` has nothing to refute or to minimise: why, and what would make it hard.
pub fn triviality(question: &Question, instance: &Instance, encoded: &Encoded) -> Option<String> {
    let is_trivial = |encoded: &Encoded| {
        encoded.is_trivially_refuted || question.format.is_weighted() && encoded.soft_clauses == 0
    };
    if !is_trivial(encoded) {
        return None;
    }
    let is_harder = |mut other: Question| {
        if other.options == question.options {
            return false;
        }
        other.card_command = None;
        other.options.max_clauses = MOST_CLAUSES_TRIED;
        let stop = Stop::default();
        let formula = other.formula(instance, &stop, &|_| {});
        match formula.and_then(|formula| formula.measure(&stop)) {
            Ok(encoded) => !is_trivial(&encoded),
            Err(error) => error.kind() == ErrorKind::TooLarge,
        }
    };
    let finding = if encoded.is_trivially_refuted {
        "refutes the bound"
    } else {
        "rules out every lower cost, so there is nothing to minimise"
    };
    let (mut bare, mut paper) = (question.clone(), question.clone());
    bare.options.without = bare.options.without | "analysis".parse().ok()?;
    paper.options.encoding = Encoding::Paper;
    Some(if encoded.is_too_far {
        "a token is too far from its goal, which refutes the bound; only a higher bound or depth leaves a solver something to do".to_owned()
    } else if is_harder(bare) {
        format!(
            "the analysis behind this formula {finding}; --without analysis leaves that to the solver"
        )
    } else if is_harder(paper) {
        format!(
            "the sum of the tokens' distances {finding}; --encoding paper leaves that to the solver"
        )
    } else {
        format!(
            "the tokens' distance from their goals {finding}; only a higher bound leaves a solver something to do"
        )
    })
}
