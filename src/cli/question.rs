//! From the options to the formula that they ask for, or to why there is none.

use std::borrow::Cow;
use std::time::Duration;

use indicatif::HumanBytes;
use tswap_enc::formula::{
    Card, Encoded, Encoding, Format, Formula, FormulaError, FormulaOptions, check_digits,
    estimate_size,
};
use tswap_enc::{Instance, Moves, Objective, Rules, Stop, Without, without_heavy_edges};

use super::formula_args::{FormulaArgs, one_of};
use super::rules_args::BoundedRulesArgs;
use super::{Failure, optimum, solve};

const BYTES_PER_CLAUSE: u64 = 24;
const MOST_CLAUSES_NAMED: u64 = 1_000_000_000_000;
/// A formula that is suggested as a harder one is counted this far, to see that it is not trivial too.
const MOST_CLAUSES_TRIED: u64 = 1_000_000;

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
    /// `wcnf` is the MaxSAT format of 2022, and `wcnf-old` has `p wcnf`. `opb` keeps the cardinality
    /// constraints whole, and `opb-2024` has the competition's header of that year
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
            Some(Format::Cnf) => Err(Failure::usage(
                "a CNF has no objective, so --minimise needs the format opb or wcnf",
            )),
            format => Ok(Some(format.unwrap_or(Format::Opb).minimising())),
        }
    }

    /// The instance that the formula is about.
    pub fn lightened<'a>(&self, instance: &'a Instance) -> Result<Cow<'a, Instance>, Failure> {
        Ok(without_heavy_edges(instance, self.bounded.rules()?))
    }

    /// Solves the instance first, if the bound asks for its optimum.
    pub fn about<'a>(&self, instance: &'a Instance) -> Result<Question<'a>, Failure> {
        let rules = self.bounded.rules()?;
        check_digits(instance, rules).map_err(failure)?;
        let bound = (self.bounded.bound())
            .map(|it| optimum::number(it, instance, rules, self.reference_timeout));
        Ok(Question {
            instance,
            rules,
            bound: bound.transpose()?,
            options: self.formula.options(rules.objective),
            shuffle: self.shuffle,
        })
    }

    pub fn objective(&self) -> Objective {
        self.bounded.objective()
    }

    pub fn moves(&self) -> Moves {
        self.bounded.moves()
    }

    /// Whether the options ask for anything but the default formula.
    pub fn is_given(&self) -> bool {
        self.bounded.is_given()
            || self.shuffle.is_some()
            || self.formula.options(self.objective()) != FormulaOptions::default()
    }
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    instance: &'a Instance,
    pub rules: Rules,
    bound: Option<u64>,
    options: FormulaOptions,
    shuffle: Option<u64>,
}

impl<'a> Question<'a> {
    pub fn formula(&self, format: Format) -> Result<Formula<'a>, Failure> {
        let formula = self
            .unshuffled(format)
            .map_err(|error| self.failure(error, format))?;
        Ok(formula.shuffled(self.shuffle))
    }

    fn unshuffled(&self, format: Format) -> Result<Formula<'a>, FormulaError> {
        let Self {
            instance,
            rules,
            options,
            ..
        } = *self;
        match self.bound {
            Some(bound) => Formula::new(instance, rules, bound, options),
            None if !format.is_weighted() => Formula::with_quick_horizon(instance, rules, options),
            None => Formula::with_quick_bound(instance, rules, options),
        }
    }

    /// If `encoded` leaves a solver nothing to refute or to minimise: why, and what would make it hard.
    pub fn triviality(&self, encoded: &Encoded, format: Format) -> Option<String> {
        let is_trivial =
            |it: &Encoded| it.is_trivially_refuted || format.is_weighted() && it.soft_clauses == 0;
        if !is_trivial(encoded) {
            return None;
        } else if encoded.is_too_far {
            return Some("a token is too far from its goal, which refutes the bound; only a higher bound or depth leaves a solver something to do".to_owned());
        }
        let (mut bare, mut paper) = (*self, *self);
        bare.options.without = bare.options.without | "analysis".parse::<Without>().ok()?;
        paper.options.encoding = Encoding::Paper;
        let is_harder = |(other, _): &(Self, &str)| {
            let mut other = *other;
            other.options.max_clauses = MOST_CLAUSES_TRIED;
            match other
                .unshuffled(format)
                .and_then(|it| it.measure_as(format, &Stop::default()))
            {
                Ok(encoded) => !is_trivial(&encoded),
                Err(error) => matches!(error, FormulaError::TooLarge { .. }),
            }
        };
        let changes = [(bare, "--without analysis"), (paper, "--encoding paper")];
        let mut changes = changes
            .into_iter()
            .filter(|it| it.0.options != self.options);
        let remedy = changes.find(is_harder).map_or(
            "only a higher bound leaves a solver something to do".to_owned(),
            |(_, option)| format!("{option} leaves that to the solver"),
        );
        let finding = match encoded.is_trivially_refuted {
            true => "refutes the bound by itself",
            false => "rules out every lower cost, so there is nothing to minimise",
        };
        Some(format!(
            "the analysis behind this formula {finding}; {remedy}"
        ))
    }

    /// As [`failure`], but a refusal also says how large the formula is, and what would fit.
    pub fn failure(&self, error: FormulaError, format: Format) -> Failure {
        let (FormulaError::TooLarge { .. }, options) = (&error, self.options) else {
            return failure(error);
        };
        if self.rules.objective == Objective::Weight
            && matches!(options.card, Card::Totalizer | Card::Seqcounter)
            && !format.is_opb()
        {
            return Failure::usage(format_args!(
                "{error}: --card {} grows with the weights, so try watchdog or adder; or limit --depth, or raise --max-clauses",
                options.card
            ));
        }
        let size = estimate_size(self.instance, self.rules, self.bound, format, options);
        let (about, clauses) = match size.clauses {
            clauses if size.is_exact => ("", clauses),
            MOST_CLAUSES_NAMED.. => ("over ", MOST_CLAUSES_NAMED),
            clauses if size.is_least => ("at least roughly ", rounded_up(clauses)),
            clauses => ("roughly ", rounded_up(clauses)),
        };
        let which = if options.encoding == Encoding::Clocks && !size.is_exact {
            "--encoding compact would have"
        } else {
            "it has"
        };
        let fits = size.clauses <= options.max_clauses;
        if fits && size.is_exact {
            return Failure::usage(format_args!(
                "{error}: it has only {clauses}, but takes more room before it is pruned; raise --max-clauses"
            ));
        }
        let remedy = match size.fitting_depth {
            None if fits && options.encoding == Encoding::Clocks => "that may fit".to_owned(),
            // Both numbers would come from lower bounds, which a plan hardly ever meets.
            Some(_) if size.is_least => {
                "a low --depth with a low --cost may fit, but no such plan was found".to_owned()
            }
            Some(depth) => {
                // With no plan that shallow, the default bound would be far higher.
                let bound = self.bound.is_none().then(|| {
                    format!(
                        " --cost {}",
                        self.rules.objective.decimal(self.instance, size.bound)
                    )
                });
                let bound = bound.unwrap_or_default();
                format!("--depth {depth}{bound} should fit, but may leave out every plan")
            }
            None => "no --depth that leaves a plan is likely to fit".to_owned(),
        };
        Failure::usage(format_args!(
            "{error}: {which} {about}{clauses}, or {} of text; {remedy}; or lower the bound, or raise --max-clauses",
            HumanBytes(clauses.saturating_mul(BYTES_PER_CLAUSE))
        ))
    }
}

/// To two significant digits.
fn rounded_up(number: u64) -> u64 {
    let unit = 10_u64.pow(number.max(10).ilog10() - 1);
    number.div_ceil(unit).saturating_mul(unit)
}

/// How a command ends when it has no formula.
pub fn failure(error: FormulaError) -> Failure {
    match error {
        FormulaError::Unsolvable(_) => Failure::no_plan(format_args!("no plan exists: {error}")),
        FormulaError::Rules(_)
        | FormulaError::NotForClocks
        | FormulaError::NotForWeights(_)
        | FormulaError::TooManyDigits { .. } => Failure::usage(error),
        FormulaError::NoBound => {
            Failure::usage(format_args!("{error}; give --cost N or --depth T"))
        }
        FormulaError::TooLarge { .. } => Failure::usage(format_args!(
            "{error}; lower the bound, limit --depth, or raise --max-clauses"
        )),
        _ => Failure::failed(error),
    }
}
