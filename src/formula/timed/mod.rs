//! The two formulas with time steps, `paper` and `compact`.

mod compact;
mod form;
mod layout;
mod meetings;
mod moves;
mod network;
mod paper;
mod route;
mod steps;
mod symmetry;
mod waste;

pub(crate) use form::Form;
pub(super) use layout::Layout;
use tswap_encodings::Sink;

use self::compact::Compact;
use self::network::Network;
use self::paper::Paper;
use super::emit::{Clauses, Tally};
use super::file::SwapMap;
use super::options::{Encoding, Order};
use crate::instance::Instance;
use crate::plan::{Moves, Rules};

/// All clauses but the bound, which is on the tally.
pub(super) fn encode(
    instance: &Instance,
    rules: Rules,
    layout: &Layout,
    out: &mut Clauses<'_, impl Sink>,
) -> (Tally, SwapMap) {
    if layout.is_too_far {
        out.contradiction();
        return (Tally::new(0, 1), SwapMap::default());
    }
    let is_paper = out.options.encoding == Encoding::Paper;
    let order = out.options.order;
    let network = &Network::new(instance, layout, out);
    network.tokens_start_and_end_in_place(out);
    network.one_colour_per_vertex(out);
    let paper = is_paper.then(|| Paper::encode(network, rules.moves, out));
    if !is_paper {
        Compact::encode(network, rules.moves, out).break_symmetries(layout, rules, out);
    }

    let prices = rules.objective.prices(instance);
    let mut tally = Tally::new(layout.descent, 1 + i64::from(layout.form == Form::Waste));
    match layout.form {
        _ if out.is_done() => {}
        Form::Steps => steps::count_steps(network, &mut tally, out),
        Form::Delays => steps::count_delays(network, !is_paper, &mut tally, out),
        _ if order != Some(Order::Token) => tally = network.count_swaps(order, &prices),
        Form::Swaps | Form::Weights => {
            tally = moves::count_moves(network, paper.as_ref(), &prices, out)
        }
        Form::Waste | Form::Meetings => {
            let wasted = waste::count_waste(network, &mut tally, out);
            if layout.form == Form::Meetings && rules.moves == Moves::Swap {
                meetings::count_meetings(layout, network, &wasted, &mut tally, out);
            }
        }
    }
    (tally, network.swap_map())
}
