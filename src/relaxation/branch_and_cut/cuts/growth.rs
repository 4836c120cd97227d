//! Finding a set of steps without which some tokens cannot get home, and that has little flow.
//!
//! Each step is allowed in turn, the one with the most flow first, unless that gets them home.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Effort, Exhausted};
use crate::relaxation::branch_and_cut::point::TRACE;
use crate::relaxation::branch_and_cut::program::Term;

/// What the tokens can do when they are alone on the graph.
pub(super) trait Space {
    type State: Clone + Eq + Hash;

    fn start(&self) -> Self::State;
    fn is_home(&self, state: &Self::State) -> bool;
    fn steps(&self, state: &Self::State, each: impl FnMut(Term, Self::State));
    /// That of one step.
    fn effort(&self) -> Effort;
}

pub(super) struct Growth<'a, S: Space> {
    space: &'a S,
    allowed: FxHashSet<Term>,
    reached: FxHashSet<S::State>,
    /// Where each step that is not allowed would lead.
    waiting: FxHashMap<Term, Vec<S::State>>,
    most_states: usize,
    /// The flow of the steps that it has refused.
    pub(super) barred: f32,
    budget: &'a Budget,
}

impl<'a, S: Space> Growth<'a, S> {
    /// Allows `steps`, each of which comes with its flow and its reduced cost, until the refused
    /// ones have `most` flow. Those with no flow come last, and only while `most_states` allows.
    pub(super) fn new(
        space: &'a S,
        mut steps: Vec<(Term, (f32, f32))>,
        most: f32,
        most_states: usize,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let mut growth = Self {
            space,
            allowed: FxHashSet::default(),
            reached: FxHashSet::default(),
            waiting: FxHashMap::default(),
            most_states,
            barred: 0.0,
            budget,
        };
        if growth.spread(vec![space.start()])? != Some(true) {
            growth.barred = f32::INFINITY;
        }
        steps.sort_by_key(|&(_, (flow, cost))| (-((flow / TRACE) as i32), (cost / TRACE) as i32));
        for (step, (flow, _)) in steps {
            if growth.barred >= most {
                break;
            }
            growth.allowed.insert(step);
            match growth.spread(growth.waiting.get(&step).cloned().unwrap_or_default())? {
                Some(true) => _ = growth.waiting.remove(&step),
                stays_away => {
                    growth.allowed.remove(&step);
                    growth.barred += flow;
                    if stays_away.is_none() {
                        growth.barred += if flow < TRACE { 0.0 } else { f32::INFINITY };
                        break;
                    }
                }
            }
        }
        Ok(growth)
    }

    /// The steps that are not allowed and would reach a new state, ascending.
    pub(super) fn frontier(&self) -> Vec<Term> {
        let leads_out =
            |states: &[S::State]| states.iter().any(|state| !self.reached.contains(state));
        let mut steps = Vec::from_iter(
            self.waiting
                .iter()
                .filter(|it| leads_out(it.1))
                .map(|it| *it.0),
        );
        steps.sort_unstable();
        steps
    }

    /// Adds all that `open` leads to, and says `true`. If that gets the tokens home, it adds
    /// nothing and says `false`, and if that is too much, `None`.
    fn spread(&mut self, mut open: Vec<S::State>) -> Result<Option<bool>, Exhausted> {
        let (mut added, mut refused) = (Vec::new(), Vec::new());
        while let Some(state) = open.pop() {
            if self.reached.contains(&state) {
                continue;
            }
            let is_home = self.space.is_home(&state);
            if is_home || self.reached.len() >= self.most_states {
                added
                    .iter()
                    .for_each(|state| _ = self.reached.remove(state));
                return Ok(is_home.then_some(false));
            }
            let mut steps = 0;
            self.space.steps(&state, |step, next| {
                steps += 1;
                match self.allowed.contains(&step) {
                    true => open.push(next),
                    false => refused.push((step, next)),
                }
            });
            self.budget.spend(self.space.effort() * steps)?;
            self.reached.insert(state.clone());
            added.push(state);
        }
        for (step, next) in refused {
            self.waiting.entry(step).or_default().push(next);
        }
        Ok(Some(true))
    }
}
