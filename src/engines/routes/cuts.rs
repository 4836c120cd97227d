//! Cycle cuts on the precedence of meetings, separated and dualised as the search goes
//! (relax-and-cut; Lucena, "Non Delayed Relax-and-Cut Algorithms", 2005).
//!
//! A *precedence cycle* is a cycle of meetings, each joined to the next by a token that is in both.
//! No agenda has every such token go to its first meeting before its second. So if the cycle's first
//! meeting happens, then following the cycle leads to a *break*: a meeting that happens while its
//! token does not go on to the next. The cut is `first meeting - breaks <= 0`. Unlike in the usual
//! cycle inequalities of an ordering problem, each meeting is optional.

use std::ops::{AddAssign, SubAssign};

use super::diagram::Stage;
use super::marginals::Marginals;
use super::trips::{MAX_TOKENS, members};

/// With [`MAX_MULTIPLIER`], this keeps the sums of penalties far from overflow.
const MAX_CUTS: usize = 400;
const MAX_MULTIPLIER: f64 = 2.0;

/// A token, and two partners that it meets in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
struct CycleLink {
    token: usize,
    earlier: usize,
    later: usize,
}

impl CycleLink {
    /// How likely the earlier meeting is with no later one.
    fn breaks(self, marginals: &Marginals) -> f64 {
        (marginals.meets[self.token][self.earlier]
            - marginals.in_order[self.token][self.earlier][self.later])
            .max(0.0)
    }
}

#[derive(Clone)]
pub(super) struct CycleCut {
    /// The first one leaves the cycle's first meeting.
    links: Vec<CycleLink>,
    /// In swaps; never negative.
    multiplier: f64,
}

impl CycleCut {
    pub(super) fn is_active(&self) -> bool {
        self.multiplier > 0.0
    }

    /// A negative multiplier would make the bound false, and a huge one overflow it.
    pub(super) fn is_dual_feasible(&self) -> bool {
        (0.0..=MAX_MULTIPLIER).contains(&self.multiplier)
    }

    /// Raises the multiplier if the marginals violate the cut, and lowers it if not.
    pub(super) fn adjust(&mut self, marginals: &Marginals, step: f64) {
        let first = marginals.meets[self.links[0].token][self.links[0].earlier];
        let breaks: f64 = self.links.iter().map(|link| link.breaks(marginals)).sum();
        let change = step * ((first + 1e-3) / (breaks + 1e-3)).ln().clamp(-2.0, 2.0);
        self.multiplier = if change.is_nan() {
            0.0
        } else {
            (self.multiplier + change).clamp(0.0, MAX_MULTIPLIER)
        };
    }
}

/// The cuts' terms in each token's cost of a meeting: by partner, then by the partners met before.
/// In place of the partner itself stands what the meeting costs in any case.
pub(super) struct Penalties<T>(pub(super) Vec<[[T; MAX_TOKENS]; MAX_TOKENS]>);

impl<T: Copy + Default + AddAssign + SubAssign> Penalties<T> {
    pub(super) fn new(cuts: &[CycleCut], measure: impl Fn(f64) -> T) -> Self {
        let mut penalties = vec![[[T::default(); MAX_TOKENS]; MAX_TOKENS]; MAX_TOKENS];
        for cut in cuts {
            let multiplier = measure(cut.multiplier);
            for (index, link) in cut.links.iter().enumerate() {
                penalties[link.token][link.later][link.earlier] += multiplier;
                if index > 0 {
                    penalties[link.token][link.earlier][link.earlier] -= multiplier;
                }
            }
        }
        Self(penalties)
    }

    pub(super) fn due(&self, token: usize, stage: Stage) -> impl Iterator<Item = T> {
        let (partner, reasons) = match stage {
            Stage::Meets { partner, after } => (partner, after | 1 << partner),
            Stage::OnTheWay | Stage::GoesHome { .. } => (0, 0),
        };
        members(reasons).map(move |reason| self.0[token][partner][reason])
    }
}

/// Drops the cuts whose multiplier is 0, and adds those that `marginals` violate.
pub(super) fn renew(cuts: &mut Vec<CycleCut>, marginals: &Marginals, tokens: usize) {
    cuts.retain(CycleCut::is_active);
    let pairs = (0..tokens).flat_map(|i| (0..i).map(move |j| (i, j)));
    for links in pairs.filter_map(|pair| most_violated(marginals, tokens, pair)) {
        if cuts.len() < MAX_CUTS && cuts.iter().all(|cut| cut.links != links) {
            cuts.push(CycleCut {
                links,
                multiplier: 0.0,
            });
        }
    }
}

/// Separation, by Dijkstra's method over pairs, from the meeting of `first` back to itself.
fn most_violated(
    marginals: &Marginals,
    tokens: usize,
    first: (usize, usize),
) -> Option<Vec<CycleLink>> {
    let pair = |a: usize, b: usize| (a.max(b), a.min(b));
    let limit = marginals.meets[first.0][first.1] - 0.05;
    let mut came_by = [[None; MAX_TOKENS]; MAX_TOKENS];
    let mut at = first;
    let mut breaks = 0.0;
    let mut open = Vec::new();
    while came_by[first.0][first.1].is_none() {
        for (token, earlier) in [at, (at.1, at.0)] {
            let onwards =
                (0..tokens).filter(|&later| marginals.in_order[token][earlier][later] > 0.02);
            let links = onwards.map(|later| CycleLink {
                token,
                earlier,
                later,
            });
            // The small extra prefers short cycles.
            open.extend(links.map(|link| (breaks + link.breaks(marginals) + 0.002, link)));
        }
        open.retain(|&(breaks, link)| {
            let (a, b) = pair(link.token, link.later);
            breaks < limit && came_by[a][b].is_none()
        });
        let &(least, link) = open.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        at = pair(link.token, link.later);
        breaks = least;
        came_by[at.0][at.1] = Some(link);
    }
    let mut links: Vec<CycleLink> = Vec::new();
    while links.is_empty() || at != first {
        let link = came_by[at.0][at.1]?;
        at = pair(link.token, link.earlier);
        links.insert(0, link);
    }
    Some(links)
}
