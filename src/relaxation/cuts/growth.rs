//! The landmark finder: a set of steps that has little flow, and without which some tokens cannot get home.
//!
//! Each step is allowed in turn, the one with the most flow first, unless that gets them home. The
//! landmark is whatever else they could do next.

use rustc_hash::FxHashMap;

use super::set::{HybridSet, Numbered};
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::Colour;
use crate::relaxation::program::Term;
use crate::relaxation::solution::{LpSolution, TRACE};

/// Beyond that of its steps.
const PER_SPREAD: Effort = Effort::nanos(150);

/// What some tokens can do when they are alone on the graph.
pub(super) trait Space {
    type State: Numbered;

    fn start(&self) -> Self::State;
    fn is_home(&self, state: &Self::State) -> bool;
    fn steps(&self, state: &Self::State, each: impl FnMut(Term, Self::State));
    /// That of one step.
    fn effort(&self) -> Effort;
    /// The most states that a search may reach.
    fn most_states(&self) -> usize;
}

/// A step to try.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) step: Term,
    flow: f32,
    reduced_cost: f32,
}

impl Trial {
    /// The most flow comes first, and then the least reduced cost.
    fn rank(&self) -> (i32, i32) {
        let [flow, cost] = [self.flow, self.reduced_cost].map(|it| (it / TRACE) as i32);
        (-flow, cost)
    }
}

/// The moves of `colour` and its swaps with `partners` that have flow or cost less than `cheap`.
/// A move that `is_alone` does not count those swaps.
pub(super) fn trials(
    point: &LpSolution<'_>,
    colour: Colour,
    partners: &[Colour],
    is_alone: bool,
    cheap: f32,
) -> Vec<Trial> {
    let trial = |step| Trial {
        step,
        flow: point.flow(step),
        reduced_cost: point.reduced_cost(step),
    };
    let is_wanted = |it: &Trial| it.flow > TRACE || it.reduced_cost < cheap;
    let mut trials = Vec::new();
    for &arc in &point.arcs[colour.index()] {
        let mut own = trial(Term::Move(point.program.move_of(colour, arc)));
        if !is_wanted(&own) {
            continue;
        }
        for &partner in partners.iter().filter(|&&partner| partner != colour) {
            let swap = trial(Term::Swap(point.program.swap_of(colour, arc, partner)));
            if is_alone {
                own.flow = (own.flow - swap.flow).max(0.0);
            }
            trials.push(swap);
        }
        trials.push(own);
    }
    trials.retain(is_wanted);
    trials
}

enum Spread {
    StaysAway,
    GetsHome,
    TooManyStates,
}

pub(super) struct Growth<'a, S: Space> {
    space: &'a S,
    allowed: HybridSet<Term>,
    /// The states that the allowed steps lead to, in order and as a set.
    states: Vec<S::State>,
    reached: HybridSet<S::State>,
    /// Where each step that is not allowed would lead.
    waiting: FxHashMap<Term, Vec<S::State>>,
    /// The flow of the steps that it has refused.
    pub(super) barred: f32,
}

impl<'a, S: Space> Growth<'a, S> {
    /// `None` if the steps that it has to refuse have `most` flow, or more. Those with no flow come
    /// last, and are tried only while the states are few enough.
    pub(super) fn new(
        space: &'a S,
        trials: &mut [Trial],
        most: f32,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let mut growth = Self {
            space,
            allowed: HybridSet::new(),
            states: Vec::new(),
            reached: HybridSet::new(),
            waiting: FxHashMap::default(),
            barred: 0.0,
        };
        if most <= 0.0 || !matches!(growth.spread(&[space.start()], budget)?, Spread::StaysAway) {
            return Ok(None);
        }
        trials.sort_by_cached_key(Trial::rank);
        for trial in trials {
            growth.allowed.insert(&trial.step);
            let Some(next) = growth.waiting.remove(&trial.step) else {
                continue;
            };
            let spread = growth.spread(&next, budget)?;
            if matches!(spread, Spread::StaysAway) {
                continue;
            }
            growth.allowed.remove(&trial.step);
            growth.waiting.insert(trial.step, next);
            growth.barred += trial.flow;
            if matches!(spread, Spread::TooManyStates) {
                return Ok((trial.flow < TRACE).then_some(growth));
            } else if growth.barred >= most {
                return Ok(None);
            }
        }
        Ok(Some(growth))
    }

    /// The steps that would reach a new state, ascending.
    pub(super) fn frontier(&self) -> Vec<Term> {
        let mut steps = Vec::new();
        for (&step, states) in &self.waiting {
            if states.iter().any(|state| !self.reached.contains(state)) {
                steps.push(step);
            }
        }
        steps.sort_unstable();
        steps
    }

    /// Adds `sources` and all that they lead to, but only if the tokens then stay away from home.
    fn spread(&mut self, sources: &[S::State], budget: &Budget) -> Result<Spread, Exhausted> {
        let known = self.states.len();
        let new = sources.iter().filter(|it| self.reached.insert(it));
        self.states.extend(new.cloned());
        let mut spread = Spread::StaysAway;
        let mut refused = Vec::new();
        let mut steps = sources.len() as u64;
        let mut position = known;
        while let Some(state) = self.states.get(position).cloned() {
            if self.space.is_home(&state) {
                spread = Spread::GetsHome;
                break;
            } else if position >= self.space.most_states() {
                spread = Spread::TooManyStates;
                break;
            }
            self.space.steps(
                &state,
                #[inline(always)]
                |step, next| {
                    steps += 1;
                    if !self.allowed.contains(&step) {
                        refused.push((step, next));
                    } else if self.reached.insert(&next) {
                        self.states.push(next);
                    }
                },
            );
            position += 1;
        }
        if matches!(spread, Spread::StaysAway) {
            for (step, next) in refused {
                self.waiting.entry(step).or_default().push(next);
            }
        } else {
            for state in self.states.drain(known..) {
                self.reached.remove(&state);
            }
        }
        budget.spend(self.space.effort() * steps + PER_SPREAD)?;
        Ok(spread)
    }
}
