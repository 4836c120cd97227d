//! Static symmetry breaking, by the greedy normal form of Cartier and Foata (1969) and a rewriting rule.
//!
//! Among the plans within the bound, take those with the fewest swaps; with no depth limit and
//! swaps as the cost, take of these one whose edges have the least sum of positions; then give each
//! swap its earliest step. The result obeys all rules here at once.

use tswap_encodings::Sink;

use super::compact::Compact;
use super::layout::Layout;
use crate::formula::emit::Clauses;
use crate::plan::{FewestSwaps, Rules};
use crate::technique::Technique;

impl Compact<'_> {
    pub(super) fn break_symmetries(
        &self,
        layout: &Layout,
        rules: Rules,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        let fixes_order = !layout.restrictions.any_order;
        if out.uses(Technique::NoUndo) {
            self.swaps_are_not_undone(out);
        }
        if fixes_order && out.uses(Technique::EarlySteps) {
            self.swaps_come_early(out);
        }
        if fixes_order
            && out.uses(Technique::Triples)
            && let Some(fewest_swaps) = rules.fewest_swaps()
        {
            self.swaps_prefer_early_edges(fewest_swaps, out);
        }
    }

    /// Each swap after the first step touches a swap of the step before. Moving a swap to an
    /// earlier step shows every vertex the same colours, only sooner: no objective gets worse and
    /// no move rule or depth limit breaks.
    fn swaps_come_early(&self, out: &mut Clauses<'_, impl Sink>) {
        for (u, v, swap) in self.network.edges() {
            for t in swap.span().iter().filter(|&t| t > 0) {
                let before = [u, v].map(|end| self.busy[end.index()].at(t - 1));
                out.implies([swap.at(t)], before);
            }
        }
    }

    /// Two swaps in a row across one edge can both be dropped, under all rules.
    fn swaps_are_not_undone(&self, out: &mut Clauses<'_, impl Sink>) {
        for (_, _, swap) in self.network.edges() {
            for t in swap.span().iter() {
                out.implies([swap.at(t), swap.at(t + 1)], []);
            }
        }
    }

    /// The swaps uv, vw, uv do what vw, uv, vw do, if nothing disturbs u meanwhile, so the earlier edge
    /// begins. The replacement may take more steps, weighs differently and pairs other tokens, so this
    /// is for plain token swapping only.
    fn swaps_prefer_early_edges(&self, _: FewestSwaps, out: &mut Clauses<'_, impl Sink>) {
        let (network, graph) = (self.network, self.network.graph);
        for (a, b, first) in network.edges() {
            if out.is_done() {
                return;
            }
            for (u, v) in [(a, b), (b, a)] {
                let is_earlier = |w| graph.edge_between(v, w) < graph.edge_between(a, b);
                for &(_, second) in network.partners(v).iter().filter(|it| is_earlier(it.0)) {
                    for t in first.span().iter() {
                        let disturbed = self.busy[u.index()].at(t + 1);
                        out.implies(
                            [first.at(t), second.at(t + 1), first.at(t + 2)],
                            [disturbed],
                        );
                    }
                }
            }
        }
    }
}
