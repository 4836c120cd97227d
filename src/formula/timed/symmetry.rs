//! Static symmetry breaking, by the greedy normal form of Cartier and Foata (1969) and two rewriting
//! rules; and what the cycle bound implies.
//!
//! Among the plans within the bound, take those with the fewest swaps; with no depth limit and
//! swaps as the cost, take of these one whose edges have the least sum of positions; then give each
//! swap its earliest step. The result obeys all rules here at once.

use tswap_encodings::Sink;

use super::compact::Compact;
use super::layout::Layout;
use super::network::edge_index;
use crate::analysis::Permutation;
use crate::formula::emit::{Clauses, name};
use crate::formula::span::Span;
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
        if fixes_order && let Some(fewest_swaps) = rules.fewest_swaps() {
            self.swaps_prefer_early_edges(fewest_swaps, out);
        }
        if let Some(cycles) = layout
            .cycles
            .as_ref()
            .filter(|_| out.uses(Technique::CycleMixing))
        {
            self.few_cycles_mix(cycles, cycles.merges(layout.bound), out);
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

    /// Some short runs of swaps can be replaced by as many over earlier edges. The replacement may
    /// take more steps, weighs differently and pairs other tokens, so this is for plain token swapping only.
    fn swaps_prefer_early_edges(&self, _: FewestSwaps, out: &mut Clauses<'_, impl Sink>) {
        let (network, graph) = (self.network, self.network.graph);
        let [triangles, triples] =
            [Technique::Triangles, Technique::Triples].map(|it| out.uses(it));
        for (a, b, first) in network.edges() {
            if out.is_done() {
                return;
            }
            let position = edge_index(graph, a, b);
            for (u, v) in [(a, b), (b, a)] {
                for &w in graph.neighbours(v).iter().filter(|&&w| w != u) {
                    let (second, next_position) = (network.swap(v, w), edge_index(graph, v, w));
                    let run = |t| [first.at(t), second.at(t + 1)];
                    let later = position.max(next_position);
                    if triangles && graph.has_edge(u, w) && edge_index(graph, u, w) < later {
                        // Any two sides of a triangle can turn it either way.
                        for t in first.span().iter() {
                            out.implies(run(t), []);
                        }
                    } else if triples && next_position < position {
                        // uv, vw, uv does what vw, uv, vw does, if nothing disturbs u meanwhile.
                        for t in first.span().iter() {
                            let disturbed = self.busy[u.index()].at(t + 1);
                            out.implies(run(t), [disturbed, !first.at(t + 2)]);
                        }
                    }
                }
            }
        }
    }

    /// Implied: the first swap between a cycle of the start and any vertex outside it is a merge,
    /// and one merge can be the first for two cycles at most.
    fn few_cycles_mix(
        &self,
        cycles: &Permutation,
        merges: usize,
        out: &mut Clauses<'_, impl Sink>,
    ) {
        if 2 * merges >= cycles.cycles() {
            return;
        }
        let mixes = out.series(Span::new(0, cycles.cycles() as u32), name!(mixes), "cycle");
        for (u, v, swap) in self.network.edges() {
            let ends = [u, v].map(|end| cycles.cycle_of(end) as u32);
            for t in swap.span().iter().filter(|_| ends[0] != ends[1]) {
                for cycle in ends {
                    out.implies([swap.at(t)], [mixes.at(cycle)]);
                }
            }
        }
        out.at_most(&mixes.lits().collect::<Vec<_>>(), 2 * merges);
    }
}
