//! Putting the flow LP's bound and prices on the board.

use super::board::{Board, Event};
use crate::bounds::FlowLp;
use crate::outcome::Argument;

/// Solves the LP, unless it needs more than `memory` bytes. `spend` hears of the microseconds of
/// each round.
pub(super) fn run(board: &Board<'_>, memory: usize, mut spend: impl FnMut(u64)) {
    let Some(mut program) = FlowLp::new(board.instance, memory) else {
        return;
    };
    let mut best = program.prices();
    while !program.is_finished() && !board.stop.is_raised() {
        spend(program.advance());
        let prices = program.prices();
        if prices.strength() > best.strength() {
            board.raise(prices.bound(), Argument::FlowLp);
            best = prices;
        }
    }
    board.tell(Event::Detail(&format!(
        "flow LP: at least {:.2} swaps",
        best.strength()
    )));
    board.prices.get_or_init(|| best);
}
