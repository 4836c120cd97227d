//! Fines for meetings that wait for one another in a circle.
//!
//! Take a circle of meetings, each joined to the next by a token that is in both. No agenda has
//! every such token go to its first meeting before its second. So if the circle's first meeting
//! happens, then following the circle leads to one that happens while its token does not go on to
//! the next. Counting +1 for the former and -1 for each of the latter gives nothing positive.

use std::ops::{AddAssign, SubAssign};

use super::balance::Mix;
use super::diagram::Stage;
use super::trips::{MAX_TOKENS, members};

/// With [`MAX_FINE`], this keeps the sums of fines far from overflow.
const MAX_CIRCLES: usize = 400;
const MAX_FINE: f64 = 2.0;

/// A token, and two partners that it meets in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Link {
    token: usize,
    earlier: usize,
    later: usize,
}

impl Link {
    /// How often the mix has the earlier meeting with no later one.
    fn breaks(self, mix: &Mix) -> f64 {
        (mix.meets[self.token][self.earlier] - mix.in_order[self.token][self.earlier][self.later])
            .max(0.0)
    }
}

#[derive(Clone)]
pub(super) struct Circle {
    /// The first one leaves the circle's first meeting.
    links: Vec<Link>,
    /// In swaps; never negative.
    fine: f64,
}

impl Circle {
    /// Raises the fine if the mix offends against the circle, and lowers it if not.
    pub(super) fn adjust(&mut self, mix: &Mix, step: f64) {
        let offence = mix.meets[self.links[0].token][self.links[0].earlier];
        let excuses: f64 = self.links.iter().map(|link| link.breaks(mix)).sum();
        let change = step * ((offence + 1e-3) / (excuses + 1e-3)).ln().clamp(-2.0, 2.0);
        self.fine = if change.is_nan() {
            0.0
        } else {
            (self.fine + change).clamp(0.0, MAX_FINE)
        };
    }
}

/// What each token is charged at a meeting: by partner, then by the partners met before.
/// In place of the partner itself stands what the meeting costs in any case.
pub(super) struct Fines<T>(pub(super) Vec<[[T; MAX_TOKENS]; MAX_TOKENS]>);

impl<T: Copy + Default + AddAssign + SubAssign> Fines<T> {
    pub(super) fn new(circles: &[Circle], measure: impl Fn(f64) -> T) -> Self {
        let mut fines = vec![[[T::default(); MAX_TOKENS]; MAX_TOKENS]; MAX_TOKENS];
        for circle in circles {
            let fine = measure(circle.fine);
            for (index, link) in circle.links.iter().enumerate() {
                fines[link.token][link.later][link.earlier] += fine;
                if index > 0 {
                    fines[link.token][link.earlier][link.earlier] -= fine;
                }
            }
        }
        Self(fines)
    }

    pub(super) fn due(&self, token: usize, stage: Stage) -> impl Iterator<Item = T> {
        let (partner, reasons) = match stage {
            Stage::Meets { partner, after } => (partner, after | 1 << partner),
            Stage::OnTheWay | Stage::GoesHome { .. } => (0, 0),
        };
        members(reasons).map(move |reason| self.0[token][partner][reason])
    }
}

/// Drops the circles that are not fined, and adds those that `mix` offends against.
pub(super) fn renew(circles: &mut Vec<Circle>, mix: &Mix, tokens: usize) {
    circles.retain(|circle| circle.fine > 0.0);
    let pairs = (0..tokens).flat_map(|i| (0..i).map(move |j| (i, j)));
    for links in pairs.filter_map(|pair| least_excused(mix, tokens, pair)) {
        if circles.len() < MAX_CIRCLES && circles.iter().all(|circle| circle.links != links) {
            circles.push(Circle { links, fine: 0.0 });
        }
    }
}

/// Dijkstra's method over pairs, from the meeting of `first` back to itself.
fn least_excused(mix: &Mix, tokens: usize, first: (usize, usize)) -> Option<Vec<Link>> {
    let pair = |a: usize, b: usize| (a.max(b), a.min(b));
    let limit = mix.meets[first.0][first.1] - 0.05;
    let mut came_by = [[None; MAX_TOKENS]; MAX_TOKENS];
    let (mut at, mut excuses, mut open) = (first, 0.0, Vec::new());
    while came_by[first.0][first.1].is_none() {
        for (token, earlier) in [at, (at.1, at.0)] {
            let onwards = (0..tokens).filter(|&later| mix.in_order[token][earlier][later] > 0.02);
            let links = onwards.map(|later| Link {
                token,
                earlier,
                later,
            });
            // The small extra prefers short circles.
            open.extend(links.map(|link| (excuses + link.breaks(mix) + 0.002, link)));
        }
        open.retain(|&(excuses, link)| {
            let (a, b) = pair(link.token, link.later);
            excuses < limit && came_by[a][b].is_none()
        });
        let &(least, link) = open.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        (at, excuses) = (pair(link.token, link.later), least);
        came_by[at.0][at.1] = Some(link);
    }
    let mut links: Vec<Link> = Vec::new();
    while links.is_empty() || at != first {
        let link = came_by[at.0][at.1]?;
        at = pair(link.token, link.earlier);
        links.insert(0, link);
    }
    Some(links)
}
