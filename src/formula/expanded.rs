//! Putting together the two time-expanded formulas, `paper` and `compact`.

use tswap_encodings::Sink;

use super::clauses::Clauses;
use super::compact::Compact;
use super::expansion::Expansion;
use super::form::Form;
use super::layout::Layout;
use super::meetings::Walks;
use super::options::{Encoding, FormulaOptions};
use super::paper::Paper;
use super::swap_map::{SwapMap, SwapRun};
use super::tally::{Counts, Tally};
use super::waste::count_waste;
use crate::instance::Instance;
use crate::plan::{Moves, Rules, Swap};

/// All clauses but the bound.
pub(super) fn encode(
    instance: &Instance,
    rules: Rules,
    options: FormulaOptions,
    layout: &Layout,
    out: &mut Clauses<'_, impl Sink>,
) -> (Counts, SwapMap) {
    let expansion = Expansion::new(instance, layout, out);
    expansion.tokens_start_and_end_in_place(out);
    expansion.one_colour_per_vertex(out);
    if options.encoding == Encoding::Paper {
        Paper::encode(&expansion, rules.moves, out);
    } else {
        compact_moves(layout, rules, options, &expansion, out);
    }
    let tally = match out.is_done() {
        true => Tally::new(0, 1),
        false => tally(layout, rules, options, &expansion, out),
    };
    (Counts::same(tally), swap_map(&expansion))
}

fn compact_moves(
    layout: &Layout,
    rules: Rules,
    options: FormulaOptions,
    expansion: &Expansion<'_>,
    out: &mut Clauses<'_, impl Sink>,
) {
    let compact = Compact::encode(expansion, rules.moves, out);
    compact.swaps_are_not_undone(out);
    if !layout.restrictions.any_order {
        compact.swaps_come_early(out);
        if rules.is_plain() {
            compact.swaps_prefer_early_edges(out);
        }
    }
    if let Some(cycles) = &layout.cycles {
        compact.few_cycles_mix(cycles, cycles.merges(layout.bound), options.card, out);
    }
}

fn tally(
    layout: &Layout,
    rules: Rules,
    options: FormulaOptions,
    expansion: &Expansion<'_>,
    out: &mut Clauses<'_, impl Sink>,
) -> Tally {
    let descent = layout.descent;
    match layout.form {
        Form::Swaps => Tally::of_swaps(expansion),
        Form::Steps => Tally::of_steps(expansion, out),
        Form::Delays => {
            let looks_ahead = options.encoding == Encoding::Compact;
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
            match rules.moves {
                Moves::Swap => {
                    Walks::encode(layout, &wasted, &mut tally, out).take_place_in(expansion, out)
                }
                Moves::Mapf => {}
            }
            tally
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
    SwapMap {
        runs: runs.collect(),
        moves: Vec::new(),
    }
}
