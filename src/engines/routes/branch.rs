//! Branching on the most fractional decision: who meets whom, then in which order, then where.
//!
//! The two children partition the agendas of their parent.

use super::diagram::{ArcMeeting, Labels, RouteEdge, Stage};
use super::marginals::Marginals;
use super::subproblem::Subproblem;
use super::trips::{TokenSet, Trips};

/// A likelihood closer than this to 0 or 1 counts as decided.
const DECIDED: f64 = 0.1;
/// So does the place of a meeting that is this close to its likeliest on average, in moves.
const PLACED: f64 = 0.02;

/// A statement that is true or false of each agenda.
pub(super) enum Branching {
    /// The two tokens have one of the meetings that are marked.
    Meet {
        tokens: [usize; 2],
        marked: Vec<bool>,
    },
    /// The token meets both partners, in this order.
    InOrder {
        token: usize,
        earlier: usize,
        later: usize,
    },
}

impl Branching {
    /// The part of `problem` in which the statement has this `truth`.
    pub(super) fn assume(&self, truth: bool, problem: &Subproblem, labels: &Labels) -> Subproblem {
        let restricted = problem.diagrams.iter().enumerate().map(|(own, diagram)| {
            let partner = match *self {
                Self::Meet { tokens: [i, j], .. } if own == i || own == j => i + j - own,
                Self::InOrder { token, later, .. } if own == token => later,
                _ => return diagram.clone(),
            };
            diagram.filtered(|_, edge| match diagram.stages[edge.stage as usize] {
                Stage::Meets {
                    partner: met,
                    after,
                } if met == partner => self.holds_on(edge, after, labels) == truth,
                Stage::GoesHome { after } => !truth || after >> partner & 1 == 1,
                _ => true,
            })
        });
        Subproblem {
            diagrams: restricted.collect(),
            multipliers: problem.multipliers.clone(),
            cuts: problem.cuts.clone(),
        }
    }

    fn holds_on(&self, edge: RouteEdge, after: TokenSet, labels: &Labels) -> bool {
        match self {
            Self::Meet { marked, .. } => labels
                .meeting(edge.label as usize)
                .is_some_and(|meeting| marked[meeting]),
            Self::InOrder { earlier, .. } => after >> earlier & 1 == 1,
        }
    }
}

/// The fractional solution of one subproblem.
pub(super) struct Fractional<'a> {
    pub(super) trips: &'a Trips<'a>,
    pub(super) labels: &'a Labels,
    pub(super) marginals: Marginals,
    /// What the level allows beyond the subproblem's bound, in swaps.
    pub(super) gap: f64,
}

impl Fractional<'_> {
    /// The most open question of who meets whom, or else of order, with its likelihood.
    pub(super) fn open_question(&self) -> Option<(Branching, f64)> {
        let tokens = 0..self.trips.len();
        let marginals = &self.marginals;
        let meets = |i: usize, j: usize| marginals.meets[i][j].midpoint(marginals.meets[j][i]);
        let pairs = self.pairs().map(|[i, j]| ([i, j], meets(i, j)));
        if let Some((tokens, likelihood)) = most_open(pairs) {
            let meetings = self.labels.meetings.iter();
            let marked = meetings.map(|meeting| meeting.tokens == tokens).collect();
            return Some((Branching::Meet { tokens, marked }, likelihood));
        }
        let triples = tokens.flat_map(|token| {
            self.pairs()
                .flat_map(move |[i, j]| [(token, i, j), (token, j, i)])
        });
        most_open(triples.map(|(token, earlier, later)| {
            let branching = Branching::InOrder {
                token,
                earlier,
                later,
            };
            (branching, marginals.in_order[token][earlier][later])
        }))
    }

    /// Halves the places of the meeting that is spread the widest.
    pub(super) fn open_location(&self) -> Option<(Branching, f64)> {
        let likeliest = self.likeliest();
        let off_centre = |meeting: usize, centre: usize| {
            self.likelihood(meeting) * f64::from(self.apart(meeting, centre))
        };
        let spread = |&centre: &usize| {
            self.rivals(centre)
                .map(|meeting| off_centre(meeting, centre))
                .sum::<f64>()
        };
        let spreads = likeliest.iter().map(|centre| (*centre, spread(centre)));
        let (centre, _) = spreads
            .filter(|&(_, spread)| spread > PLACED)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let outlier = self
            .rivals(centre)
            .max_by(|&a, &b| off_centre(a, centre).total_cmp(&off_centre(b, centre)))?;
        let mut marked = vec![false; self.labels.meetings.len()];
        let mut likelihood = 0.0;
        for meeting in self.rivals(centre) {
            if self.apart(meeting, centre) < self.apart(meeting, outlier) {
                marked[meeting] = true;
                likelihood += self.likelihood(meeting);
            }
        }
        let tokens = self.labels.meetings[centre].tokens;
        Some((Branching::Meet { tokens, marked }, likelihood))
    }

    /// Each token's likeliest meetings, in their likeliest order.
    pub(super) fn agenda(&self) -> Vec<Vec<ArcMeeting>> {
        let mut agenda = vec![Vec::new(); self.trips.len()];
        for index in self.likeliest() {
            let meeting = self.labels.meetings[index];
            for side in [meeting, meeting.flipped()] {
                agenda[side.tokens[0]].push(side);
            }
        }
        for (own, in_order) in agenda.iter_mut().zip(&self.marginals.in_order) {
            // How many partners are expected before it.
            let earlier = |meeting: &ArcMeeting| -> f64 {
                in_order.iter().map(|later| later[meeting.tokens[1]]).sum()
            };
            own.sort_by(|a, b| earlier(a).total_cmp(&earlier(b)));
        }
        agenda
    }

    /// For each pair that is likely to meet, its likeliest meeting.
    fn likeliest(&self) -> Vec<usize> {
        let mut best: Vec<Option<usize>> = vec![None; self.trips.len().pow(2)];
        for meeting in 0..self.labels.meetings.len() {
            let [i, j] = self.labels.meetings[meeting].tokens;
            let best = &mut best[i * self.trips.len() + j];
            if self.marginals.meets[i][j] > 0.5
                && best.is_none_or(|best| self.likelihood(meeting) > self.likelihood(best))
            {
                *best = Some(meeting);
            }
        }
        best.into_iter().flatten().collect()
    }

    fn pairs(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        (0..self.trips.len()).flat_map(|j| (0..j).map(move |i| [i, j]))
    }

    /// The meetings of the same two tokens.
    fn rivals(&self, meeting: usize) -> impl Iterator<Item = usize> {
        let meetings = &self.labels.meetings;
        (0..meetings.len()).filter(move |&other| meetings[other].tokens == meetings[meeting].tokens)
    }

    fn likelihood(&self, meeting: usize) -> f64 {
        self.marginals.by_label[self.labels.side(meeting, 0)]
    }

    fn apart(&self, meeting: usize, other: usize) -> u32 {
        let [(u, v), (a, b)] =
            [meeting, other].map(|meeting| self.trips.arcs[self.labels.meetings[meeting].arc]);
        self.trips.distances(a)[u.index()] + self.trips.distances(b)[v.index()]
    }
}

fn most_open<T>(questions: impl Iterator<Item = (T, f64)>) -> Option<(T, f64)> {
    let certainty = |question: &(T, f64)| (question.1 - 0.5).abs();
    questions
        .filter(|question| certainty(question) < 0.5 - DECIDED)
        .min_by(|a, b| certainty(a).total_cmp(&certainty(b)))
}
