//! Generating a formula's clauses.

use std::io::Write;

use tswap_encodings::{Counter, Format, Interruptible, Preamble, Sink, Size};
use tswap_solvers::Stop;

use super::clauses::Clauses;
use super::compact::Compact;
use super::encoded::Encoded;
use super::expansion::Expansion;
use super::meetings::Walks;
use super::meter::Meter;
use super::paper::Paper;
use super::swap_map::{SwapMap, SwapRun};
use super::tally::Tally;
use super::waste::count_waste;
use super::{Encoding, Form, Formula, FormulaError, header};
use crate::plan::{Moves, Swap};

impl Formula<'_> {
    /// Counts the CNF without keeping or writing it.
    ///
    /// # Errors
    /// It is too large, or `stop` was raised.
    pub fn measure(&self, stop: &Stop) -> Result<Encoded, FormulaError> {
        Ok(self.count(false, stop)?.0)
    }

    /// Sends the CNF to `sink`, which gets nothing of a formula that is too large.
    ///
    /// # Errors
    /// It is too large, or `stop` or the sink ended it early.
    pub fn encode(&self, sink: &mut impl Sink, stop: &Stop) -> Result<Encoded, FormulaError> {
        self.measure(stop)?;
        self.generate(false, sink, stop)
    }

    /// Streams a file that [`StoredFormula`](super::StoredFormula) can decode. A WCNF is the CNF
    /// with soft clauses for the cost.
    ///
    /// # Errors
    /// It is too large, and nothing was written; or writing failed, or `stop` was raised.
    pub fn write(
        &self,
        format: Format,
        out: impl Write,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let weighted = format != Format::Cnf;
        let (encoded, size) = self.count(weighted, stop)?;
        let mut preamble = Preamble::new(out);
        header::write(self, format, &encoded, &mut preamble);
        let mut writer = preamble.header(format, size);
        let generated = self.generate(weighted, &mut writer, stop);
        if generated.is_ok() || writer.is_done() {
            writer.finish()?;
        }
        generated
    }

    fn count(&self, weighted: bool, stop: &Stop) -> Result<(Encoded, Size), FormulaError> {
        let mut counter = Counter::with_limit(self.options.max_clauses);
        let generated = self.generate(weighted, &mut counter, stop);
        if counter.is_over_limit() {
            return Err(FormulaError::too_large(self.options));
        }
        Ok((generated?, counter.size()))
    }

    pub(super) fn generate(
        &self,
        weighted: bool,
        sink: &mut impl Sink,
        stop: &Stop,
    ) -> Result<Encoded, FormulaError> {
        let mut sink = Interruptible::new(sink, || stop.is_raised());
        let mut meter = Meter::new(&mut sink);
        let out = &mut Clauses::new(&mut meter, self.options.amo);

        let expansion = Expansion::new(self.instance, &self.layout, out);
        expansion.tokens_start_and_end_in_place(out);
        expansion.one_colour_per_vertex(out);
        match self.options.encoding {
            Encoding::Paper => Paper::encode(&expansion, self.rules.moves, out),
            Encoding::Compact => self.compact_moves(&expansion, out),
        }
        if out.is_done() {
            return Err(FormulaError::Stopped);
        }
        let tally = self.tally(&expansion, out);
        let before_bound = out.sink.size();
        tally.at_most(self.layout.bound, self.options.card, out);
        let bound = meter.size() - before_bound;
        if weighted {
            tally.minimise(&mut meter);
        }

        if meter.is_done() {
            return Err(FormulaError::Stopped);
        }
        let size = meter.size();
        Ok(Encoded {
            variables: size.variables,
            clauses: size.clauses,
            bound_variables: bound.variables,
            bound_clauses: bound.clauses,
            swaps: swap_map(&expansion),
            rule: tally.rule,
        })
    }

    fn compact_moves(&self, expansion: &Expansion<'_>, out: &mut Clauses<'_, impl Sink>) {
        let compact = Compact::encode(expansion, self.rules.moves, out);
        compact.swaps_are_not_undone(out);
        if !self.layout.restrictions.any_order {
            compact.swaps_come_early(out);
            if self.rules.is_plain() {
                compact.swaps_prefer_early_edges(out);
            }
        }
        if let Some(cycles) = &self.layout.cycles {
            compact.few_cycles_mix(
                cycles,
                cycles.merges(self.layout.bound),
                self.options.card,
                out,
            );
        }
    }

    fn tally(&self, expansion: &Expansion<'_>, out: &mut Clauses<'_, impl Sink>) -> Tally {
        let descent = self.layout.descent;
        match self.layout.form {
            Form::Swaps => Tally::of_swaps(expansion),
            Form::Steps => Tally::of_steps(expansion, out),
            Form::Delays => {
                let looks_ahead = self.options.encoding == Encoding::Compact;
                Tally::of_delays(expansion, descent, looks_ahead, out)
            }
            Form::Waste => {
                let mut tally = Tally::new(descent, 2);
                count_waste(expansion, &mut tally, out);
                tally
            }
            Form::Meetings => {
                let mut tally = Tally::new(descent, 1);
                let wasted = count_waste(expansion, &mut tally, out);
                match self.rules.moves {
                    Moves::Swap => Walks::encode(&self.layout, &wasted, &mut tally, out)
                        .take_place_in(expansion, out),
                    Moves::Mapf => {}
                }
                tally
            }
        }
    }
}

fn swap_map(expansion: &Expansion<'_>) -> SwapMap {
    let runs = expansion.edges().filter_map(|(u, v, swap)| {
        Some(SwapRun {
            swap: Swap::new(u, v),
            first_step: swap.span().first,
            steps: swap.span().len() as u32,
            first_variable: swap.lits().next()?.to_dimacs(),
        })
    });
    SwapMap(runs.collect())
}
