//! The multi-valued decision diagram (MDD) of the routes that one token may still take (Sharon, Stern,
//! Goldenberg and Felner, "The Increasing Cost Tree Search", 2013). Unlike there, its arcs have
//! costs, and it holds every route within a limit, not only those of one cost.

use std::mem::swap;
use std::ops::Range;
use std::rc::Rc;

use super::cutoff::Cutoff;
use crate::budget::{Budget, Lease};
use crate::instance::Vertex;
use crate::planner::Stamped;

/// What a token does in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Wait,
    /// Waits on its goal, which it never leaves again. Only sum of costs tells this from waiting.
    Rest,
    /// Swaps with an empty vertex.
    Slide,
    /// Swaps with another real token.
    Meet,
}

/// An arc of an MDD.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub(super) from: Vertex,
    pub(super) to: Vertex,
    /// Its [`arc`](Self::arc) and whether it [`parks`](Self::parks), packed: the passes are bound by memory.
    arc_and_parks: u32,
    /// How much dearer the cheapest route through this hop is than the cheapest of all.
    pub(super) excess: u32,
    pub(super) action: Action,
    cost: [u8; 3],
}

/// The excess of a hop that a constraint forbids, and the cost of a route that does not exist.
pub(super) const BANNED: u32 = u32::MAX / 4;

impl Hop {
    /// The `cost` is three times the greatest weight at most.
    #[inline]
    pub(super) fn new(
        [from, to]: [Vertex; 2],
        action: Action,
        parks: bool,
        arc: u32,
        cost: u32,
    ) -> Self {
        let [cost @ .., high] = cost.to_le_bytes();
        assert_eq!(high, 0);
        Self {
            from,
            to,
            arc_and_parks: arc << 1 | u32::from(parks),
            excess: 0,
            action,
            cost,
        }
    }

    /// For a meeting: the graph's number of the arc.
    #[inline]
    pub(super) fn arc(&self) -> usize {
        self.arc_and_parks as usize >> 1
    }

    /// Whether the token rests from here on.
    #[inline]
    pub(super) fn parks(&self) -> bool {
        self.arc_and_parks & 1 == 1
    }

    #[inline]
    pub(super) fn cost(&self) -> u32 {
        u32::from_le_bytes([self.cost[0], self.cost[1], self.cost[2], 0])
    }

    #[inline]
    pub(super) fn moves(&self) -> bool {
        self.from != self.to
    }

    /// The node that it leaves: 0 for the resting token, else one more than the vertex.
    #[inline]
    pub(super) fn tail(&self) -> usize {
        usize::from(self.action != Action::Rest) * (self.from.index() + 1)
    }

    /// The node that it enters.
    #[inline]
    pub(super) fn head(&self) -> usize {
        usize::from(!self.parks()) * (self.to.index() + 1)
    }
}

/// Values on the nodes of two neighbouring layers.
pub(super) struct LayerValues<T> {
    pub(super) known: Stamped<T>,
    pub(super) next: Stamped<T>,
}

impl<T: Copy + Default> LayerValues<T> {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self {
            known: Stamped::new(vertex_count + 1),
            next: Stamped::new(vertex_count + 1),
        }
    }

    /// Starts a pass with `value` on `nodes`.
    pub(super) fn begin(&mut self, nodes: impl Iterator<Item = usize>, value: T) {
        self.next.clear();
        nodes.for_each(|node| self.next.set(node, value));
        self.advance();
    }

    #[inline]
    pub(super) fn advance(&mut self) {
        swap(&mut self.known, &mut self.next);
        self.next.clear();
    }
}

pub(super) struct AgentMdd {
    hops: Vec<Hop>,
    /// Where each step's hops begin, then their end.
    first: Vec<u32>,
    /// The cost of the cheapest route.
    pub(super) cost: u32,
    /// The greatest excess.
    pub(super) spread: u32,
    /// Whether hops were banned since the last [`AgentMdd::tighten`].
    pub(super) stale: bool,
    _lease: Lease,
}

impl AgentMdd {
    /// Every hop of the first step must leave the start, and every one of the last end on a goal.
    pub(super) fn new(hops: Vec<Hop>, first: Vec<u32>, budget: &Budget) -> Result<Self, Cutoff> {
        Ok(Self {
            // With the route that is chosen from it, and what a search keeps for each of its steps.
            _lease: budget.lease((hops.len() + 3 * first.len() + 8) * size_of::<Hop>())?,
            hops,
            first,
            cost: 0,
            spread: 0,
            stale: true,
        })
    }

    /// Copies the MDD first if another node shares it.
    pub(super) fn edit<'m>(mdd: &'m mut Rc<Self>, budget: &Budget) -> Result<&'m mut Self, Cutoff> {
        if Rc::get_mut(mdd).is_none() {
            budget.require(size_of_val(&*mdd.hops))?;
            let mut copy = Self::new(mdd.hops.clone(), mdd.first.clone(), budget)?;
            copy.cost = mdd.cost;
            copy.spread = mdd.spread;
            copy.stale = mdd.stale;
            *mdd = Rc::new(copy);
        }
        Ok(Rc::get_mut(mdd).expect("the copy is not shared"))
    }

    /// Bans the hops of `step` that are `forbidden`.
    #[inline]
    pub(super) fn ban(
        mdd: &mut Rc<Self>,
        step: usize,
        budget: &Budget,
        forbidden: impl Fn(&Hop) -> bool,
    ) -> Result<(), Cutoff> {
        if let Some(first) = mdd.step(step).iter().position(&forbidden) {
            let mdd = Self::edit(mdd, budget)?;
            mdd.stale = true;
            let span = mdd.span(step);
            for hop in &mut mdd.hops[span][first..] {
                if forbidden(hop) {
                    hop.excess = BANNED;
                }
            }
        }
        Ok(())
    }

    pub(super) fn steps(&self) -> usize {
        self.first.len() - 1
    }

    pub(super) fn hops(&self) -> &[Hop] {
        &self.hops
    }

    #[inline]
    pub(super) fn span(&self, step: usize) -> Range<usize> {
        self.first[step] as usize..self.first[step + 1] as usize
    }

    #[inline]
    pub(super) fn step(&self, step: usize) -> &[Hop] {
        &self.hops[self.span(step)]
    }

    /// The hops of `step` that lie on a cheapest route.
    #[inline]
    pub(super) fn cheapest(&self, step: usize) -> impl Iterator<Item = &Hop> + Clone {
        self.within(step, 0)
    }

    /// The hops of `step` that lie on a route at most `excess` dearer than the cheapest.
    #[inline]
    pub(super) fn within(&self, step: usize, excess: u32) -> impl Iterator<Item = &Hop> + Clone {
        self.step(step)
            .iter()
            .filter(move |hop| hop.excess <= excess)
    }

    /// The low-level search: finds the cheapest route through each hop, drops the hops where that
    /// costs more than `limit`, and marks the steps that lost some as `changed`.
    pub(super) fn tighten(
        &mut self,
        limit: u32,
        costs: &mut LayerValues<u32>,
        changed: &mut [bool],
    ) -> Result<(), Cutoff> {
        let steps = self.steps();
        costs.begin(self.step(0).iter().map(Hop::tail), 0);
        for step in 0..steps {
            let span = self.span(step);
            for hop in &mut self.hops[span] {
                match costs.known.get(hop.tail()) {
                    Some(before) if hop.excess != BANNED => {
                        hop.excess = before + hop.cost();
                        costs.next.merge(hop.head(), hop.excess, u32::min);
                    }
                    _ => hop.excess = BANNED,
                }
            }
            costs.advance();
        }
        let last = self.hops[self.span(steps - 1)].iter();
        self.cost = last.clone().map(|hop| hop.excess).min().unwrap_or(BANNED);
        if self.cost > limit {
            return Err(Cutoff::Refuted);
        }
        costs.begin(last.map(Hop::head), 0);
        for step in (0..steps).rev() {
            let span = self.span(step);
            for hop in &mut self.hops[span] {
                match costs.known.get(hop.head()) {
                    Some(after) if hop.excess + after <= limit => {
                        hop.excess = hop.excess + after - self.cost;
                        let onwards = after + hop.cost();
                        costs.next.merge(hop.tail(), onwards, u32::min);
                    }
                    _ => hop.excess = BANNED,
                }
            }
            costs.advance();
        }
        self.drop_banned(changed);
        Ok(())
    }

    fn drop_banned(&mut self, changed: &mut [bool]) {
        let mut kept = 0;
        self.spread = 0;
        for (step, changed) in changed.iter_mut().enumerate() {
            let span = self.span(step);
            self.first[step] = kept as u32;
            for index in span {
                let hop = self.hops[index];
                if hop.excess == BANNED {
                    *changed = true;
                } else {
                    self.spread = self.spread.max(hop.excess);
                    self.hops[kept] = hop;
                    kept += 1;
                }
            }
        }
        self.first[changed.len()] = kept as u32;
        self.hops.truncate(kept);
        self.stale = false;
    }
}
