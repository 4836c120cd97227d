//! Reading a [`Header`] of any version.

use std::borrow::Cow;

use tswap_encodings::{Format, Var};

use super::header::{Header, MAGIC, Statement, VERSION};
use super::swap_map::{Digits, RankedSwaps, SwapMap, SwapRun};
use crate::formats::instance_from_line;
use crate::instance::{Instance, VertexId};
use crate::plan::Swap;

/// The comments read so far.
#[derive(Default)]
pub(super) struct HeaderReader {
    has_version: bool,
    format: Option<Format>,
    statement: Option<Statement>,
    instance_line: String,
    instance: Option<Instance>,
    swaps: SwapMap,
    /// The words of the `options` line, the encoder's stamp and the duals. Only generating the clauses anew needs them.
    pub(super) options: String,
    pub(super) encoder: Option<u32>,
    pub(super) duals: Vec<i32>,
}

impl HeaderReader {
    /// Takes the text of one comment. Those that it does not know are for people.
    pub(super) fn comment(&mut self, text: &str) -> Result<(), String> {
        if let Some(version) = text.strip_prefix(MAGIC).map(str::trim) {
            self.has_version = version.parse().is_ok_and(|it| (1..=VERSION).contains(&it));
            if !self.has_version {
                return Err(format!(
                    "formula version {version:?} needs a newer tswap-enc"
                ));
            }
        }
        let Some((key, rest)) = text.split_once(char::is_whitespace) else {
            return Ok(());
        };
        match key {
            _ if !self.has_version => {}
            "format" => self.format = Some(rest.trim().parse().map_err(damaged)?),
            "statement" => self.statement = Some(serde_json::from_str(rest).map_err(damaged)?),
            "instance" => self.instance_line += rest.trim(),
            "swap" | "move" => {
                let instance = self.take_instance()?;
                let added = match key {
                    "swap" => self.add_run(&instance, rest),
                    _ => self.add_move(&instance, rest),
                };
                added.ok_or_else(|| damaged(format!("this {key} does not fit the formula")))?;
                self.instance = Some(instance);
            }
            "options" => rest.clone_into(&mut self.options),
            "encoder" => self.encoder = rest.trim().parse().ok(),
            "duals" => {
                for number in rest.split_whitespace() {
                    self.duals.push(number.parse().map_err(damaged)?);
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Result<Header<'static>, String> {
        if !self.has_version {
            let cause = "was not written by `tswap-enc encode`, or has lost its comments";
            return Err(format!("this formula {cause}"));
        }
        let instance = self.take_instance()?;
        let statement = self.statement.ok_or(damaged("it has no statement"))?;
        instance.check_solvable().map_err(damaged)?;
        statement.rules.check(&instance).map_err(damaged)?;
        if statement.variables > Var::MAX {
            return Err(damaged("it claims too many variables"));
        }
        Ok(Header {
            instance: Cow::Owned(instance.with_unit(statement.unit)),
            format: self.format.ok_or(damaged("it names no format"))?,
            statement,
            swaps: Cow::Owned(std::mem::take(&mut self.swaps)),
        })
    }

    fn take_instance(&mut self) -> Result<Instance, String> {
        let parse = || instance_from_line(&self.instance_line).map_err(|error| error.to_string());
        self.instance.take().map_or_else(parse, Ok)
    }

    fn add_run(&mut self, instance: &Instance, numbers: &str) -> Option<()> {
        let [u, v, step, steps, variable]: [u64; 5] = whole_numbers(numbers)?.try_into().ok()?;
        let is_sound =
            steps > 0 && self.has_variables(variable, steps) && fits(step, steps, Var::MAX);
        let run = SwapRun {
            swap: swap(instance, [u, v])?,
            first_step: (step as u32).wrapping_sub(1),
            steps: steps as u32,
            first_variable: variable as i32,
        };
        is_sound.then(|| self.swaps.runs.push(run))
    }

    fn add_move(&mut self, instance: &Instance, numbers: &str) -> Option<()> {
        let numbers = whole_numbers(numbers)?;
        let (&[high, low, rank, first], ends) = numbers.split_first_chunk()?;
        let (pairs, odd) = ends.as_chunks();
        let is_sound = odd.is_empty()
            && self.has_variables(rank, high.checked_add(low)?)
            && self.has_variables(first, pairs.len() as u64);
        let (high, low) = (high as u32, low as u32);
        let swaps = pairs.iter().map(|&ends| swap(instance, ends));
        let ranked = RankedSwaps {
            digits: Digits { high, low },
            rank_variable: rank as i32,
            first_variable: first as i32,
            swaps: swaps.collect::<Option<_>>()?,
        };
        is_sound.then(|| self.swaps.moves.push(ranked))
    }

    fn has_variables(&self, first: u64, count: u64) -> bool {
        let variables = self.statement.map_or(0, |statement| statement.variables);
        fits(first, count, variables.min(Var::MAX))
    }
}

/// Whether `count` numbers from `first` on are between 1 and `last`.
fn fits(first: u64, count: u64, last: u64) -> bool {
    (1..=last).contains(&first) && first.checked_add(count).is_some_and(|end| end - 1 <= last)
}

fn whole_numbers(text: &str) -> Option<Vec<u64>> {
    text.split_whitespace().map(|it| it.parse().ok()).collect()
}

fn swap(instance: &Instance, ends: [u64; 2]) -> Option<Swap> {
    let [u, v] = ends.map(|end| instance.vertex(VertexId(end)));
    Some(Swap::new(u?, v?))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the formula's header is damaged: {cause}")
}
