//! The swaps that a node has not fixed to 0.

use std::rc::Rc;

use super::program::{ColourPair, Column, Program};

/// By arc, the pairs whose greater colour may go along it. At the root, all arcs share one list,
/// so millions of swaps take no memory.
#[derive(Clone)]
pub(super) struct CandidateSwaps(Rc<[Rc<[ColourPair]>]>);

impl CandidateSwaps {
    pub(super) fn all(program: &Program<'_>) -> Self {
        Self(vec![program.pairs.clone(); program.graph.arc_count()].into())
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|pairs| pairs.len()).sum()
    }

    /// Ascending, also from one arc to the next.
    #[inline]
    pub(super) fn on(&self, program: &Program<'_>, arc: usize) -> impl Iterator<Item = Column> {
        self.0[arc].iter().map(move |it| program.column(arc, it))
    }

    pub(super) fn contains(&self, program: &Program<'_>, column: &Column) -> bool {
        let pairs = &self.0[program.parts(column.moves[0]).1];
        pairs
            .binary_search_by_key(&column.pair, |it| it.number)
            .is_ok()
    }

    pub(super) fn filtered(&self, program: &Program<'_>, stays: impl Fn(&Column) -> bool) -> Self {
        let on_arc = |(arc, pairs): (usize, &Rc<[ColourPair]>)| {
            let kept = pairs.iter().filter(|it| stays(&program.column(arc, it)));
            kept.copied().collect()
        };
        Self(self.0.iter().enumerate().map(on_arc).collect())
    }
}
