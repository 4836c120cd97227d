//! From the options to the formula that they ask for.

use std::time::{Duration, Instant};

use tswap_enc::formula::{Bound, Format, Formula, FormulaOptions, Question};
use tswap_enc::{Instance, Stop};

use super::formula_args::{FormulaArgs, one_of};
use super::rules_args::BoundedRulesArgs;
use super::{Failure, progress, solve};

/// Everything that decides which formula `encode` writes for an instance.
#[derive(clap::Args, Clone)]
pub struct QuestionArgs {
    #[command(flatten)]
    bounded: BoundedRulesArgs,
    /// The limit for finding the optimum, where the bound asks for it [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = solve::seconds)]
    reference_timeout: Option<Duration>,
    #[command(flatten)]
    formula: FormulaArgs,
    /// `wcnf` is the MaxSAT format of 2022, and `wcnf-old` has `p wcnf`. `knf` keeps the bound whole, `opb` all
    /// cardinality constraints, and `opb-2024` has the competition's header of that year
    /// [default: from the extension of the file, else cnf]
    #[arg(long, ignore_case = true, value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// Give an OPB file the cost as its objective, which makes the format `opb-min` or `opb-min-2024`
    #[arg(long, alias = "minimize")]
    minimise: bool,
    /// Permute the variables, the clauses and their literals
    #[arg(long, value_name = "SEED")]
    shuffle: Option<u64>,
}

impl QuestionArgs {
    /// The format that the options ask for, or else the one that is `named` by a file.
    pub fn format(&self, named: Option<Format>) -> Result<Option<Format>, Failure> {
        match self.format.or(named) {
            format if !self.minimise => Ok(format),
            Some(Format::Cnf | Format::Knf) => Err(Failure::usage(
                "a CNF or KNF has no objective, so --minimise needs the format opb or wcnf",
            )),
            format => Ok(Some(format.unwrap_or(Format::Opb).minimising())),
        }
    }

    pub fn question(&self, format: Format) -> Result<Question, Failure> {
        let mut question = Question::default();
        question.rules = self.bounded.rules()?;
        question.bound = self.bounded.bound();
        question.reference_timeout = self.reference_timeout;
        question.format = format;
        question.options = self.formula.options();
        question.card_command = self.formula.card_command.clone();
        question.keeps_analysis = !self.formula.without.is_empty();
        question.shuffle = self.shuffle;
        Ok(question)
    }

    /// Whether the options ask for anything but the default formula.
    pub fn is_given(&self) -> bool {
        self.bounded.is_given()
            || self.shuffle.is_some()
            || self.formula.card_command.is_some()
            || self.formula.options() != FormulaOptions::default()
    }
}

/// The formula for `question`. If that counts from the optimum, it has the number afterwards, so
/// that nothing is solved twice.
pub fn ask<'a>(question: &mut Question, instance: &'a Instance) -> Result<Formula<'a>, Failure> {
    let stop = Stop::default();
    if !matches!(question.bound, Some(Bound::FromOptimum(_))) {
        return Ok(question.formula(instance, &stop, &|_| {})?);
    }
    let advice = "--reference-timeout SECONDS sets a limit";
    let advice = question.reference_timeout.is_none().then_some(advice);
    let observer = progress::observer(Instant::now(), advice);
    let formula = question.formula(instance, &stop, &observer)?;
    question.bound = Some(Bound::Number(formula.bound()));
    question.options.without = formula.options().without;
    Ok(formula)
}
