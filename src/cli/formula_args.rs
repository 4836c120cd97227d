//! The options that shape a formula.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tswap_enc::Without;
use tswap_enc::formula::{Amo, Card, CardCommand, Encoding, FormulaOptions, Order};

#[derive(clap::Args, Clone)]
pub struct FormulaArgs {
    /// Which formula
    #[arg(long, default_value_t, ignore_case = true)]
    encoding: Encoding,
    /// The cardinality encoding of the bound [default: totalizer, or watchdog for weights]
    #[arg(long, ignore_case = true, value_parser = one_of(Card::ALL, Card::name))]
    card: Option<Card>,
    /// Your own encoding of the bound: a program that reads a KNF with one constraint, and prints a CNF
    #[arg(long, value_name = "[NAME=]COMMAND", conflicts_with = "card")]
    pub card_command: Option<CardCommand>,
    /// How the literals of the bound are grouped [default: token, or edge where that is faster]
    #[arg(long, ignore_case = true)]
    order: Option<Order>,
    /// The at-most-one encoding
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of(Amo::ALL, Amo::name))]
    amo: Amo,
    /// Refuse a formula of more than N clauses
    #[arg(long, value_name = "N", default_value_t = FormulaOptions::default().max_clauses)]
    max_clauses: u64,
    /// Switch these techniques off, to measure them; `tswap-enc techniques` lists the names
    #[arg(long, value_name = "NAME,...")]
    pub without: Vec<Without>,
}

impl FormulaArgs {
    pub fn options(&self) -> FormulaOptions {
        let mut options = FormulaOptions::default();
        options.encoding = self.encoding;
        options.card = self.card;
        options.order = self.order;
        options.amo = self.amo;
        options.max_clauses = self.max_clauses;
        options.without = (self.without.iter()).fold(Without::default(), |all, &more| all | more);
        options
    }
}

/// Parses a name from a table, and lists the table in `--help` and in completions.
pub fn one_of<T>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}
