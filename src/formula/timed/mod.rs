//! The two formulas with time steps, `paper` and `compact`.

mod compact;
mod form;
mod layout;
mod meetings;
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
use super::prune::Request;
use crate::plan::Moves;

/// All clauses but the bound, which is on the tally.
pub(super) fn encode(
    request: Request<'_>,
    layout: &Layout,
    out: &mut Clauses<'_, impl Sink>,
) -> (Tally, SwapMap) {
    if layout.is_too_far {
        out.contradiction();
        return (Tally::new(0, 1), SwapMap::default());
    }
    let rules = request.rules;
    let network = &Network::new(request.instance, layout, out);
    network.tokens_start_and_end_in_place(out);
    network.one_colour_per_vertex(out);
    if request.is_paper() {
        Paper::encode(network, rules.moves, out);
    } else {
        Compact::encode(network, rules.moves, out).break_symmetries(layout, rules, out);
    }

    let mut tally = Tally::new(layout.descent, 1 + i64::from(layout.form == Form::Waste));
    match layout.form {
        _ if out.is_done() => {}
        Form::Swaps => tally.add(network.swaps.iter().flat_map(|swap| swap.lits()), 1),
        Form::Weights => network.count_weights(&request.prices(), &mut tally),
        Form::Steps => steps::count_steps(network, &mut tally, out),
        Form::Delays => steps::count_delays(network, !request.is_paper(), &mut tally, out),
        Form::Waste | Form::Meetings => {
            let wasted = waste::count_waste(network, &mut tally, out);
            if layout.form == Form::Meetings && rules.moves == Moves::Swap {
                meetings::count_meetings(layout, network, &wasted, &mut tally, out);
            }
        }
    }
    (tally, network.swap_map())
}
