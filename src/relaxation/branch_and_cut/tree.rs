//! Refuting one cutoff after another.

use tswap_checker::Model;

use super::branch::PseudoCosts;
use super::cuts::Pool;
use super::node::Node;
use super::program::Program;
use super::proof::Proof;
use super::search::{Learnt, Open, Search};
use crate::budget::{Budget, Exhausted};
use crate::instance::{Colour, UNREACHABLE, Vertex};
use crate::relaxation::dual::Duals;

pub(crate) struct Tree<'a> {
    program: &'a Program<'a>,
    learnt: Learnt<'a>,
    keeps_steps: bool,
}

impl<'a> Tree<'a> {
    /// Begins from the flow LP's `duals`, or else from half of each token's distance.
    pub(crate) fn new(
        program: &'a Program<'a>,
        model: &'a Model<'a>,
        duals: Option<&Duals>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (mut pool, mut rows) = (
            Pool::new(model, budget.lease(0)?),
            Vec::from_iter(program.cycles.clone().zip(Some(0.0))),
        );
        let (instance, unit) = (
            program.instance,
            duals.map_or(1, Duals::typical_swap) as f32,
        );
        let scale = Duals::scale(&program.prices) as f32;
        for (landmark, multiplier) in duals.iter().flat_map(|duals| duals.landmarks()) {
            rows.extend(
                pool.add_landmark(program, landmark)?
                    .map(|row| (row, *multiplier as f32 * scale / unit)),
            );
        }
        let given = |v: Vertex, colour| match duals {
            Some(duals) => duals.potential(colour, v) as f32 / unit,
            None => {
                program
                    .prices
                    .in_swaps((program.to_goals.of(colour)[v.index()] % UNREACHABLE).into())
                    / 2.0
            }
        };
        // A node's LP has no rows for the empties, so their potentials must be 0. Taking the same
        // from every colour on a vertex changes no swap's gain.
        let potential = |v, colour| given(v, colour) - given(v, Colour::EMPTY);
        let limit = |a, b| duals.map_or(0, |duals| duals.pair_dual(a, b)) as f32 / unit;
        let root = Node {
            candidates: program.columns.clone(),
            flows: Vec::new(),
            potentials: instance
                .graph()
                .vertices()
                .flat_map(|v| instance.colours().map(move |colour| potential(v, colour)))
                .collect(),
            limits: instance
                .colours()
                .flat_map(|a| instance.colours().take(a.index()).map(move |b| limit(a, b)))
                .collect(),
            rows,
            primal_weight: 1.0,
        };
        let learnt = Learnt {
            root,
            pool,
            costs: PseudoCosts::default(),
        };
        Ok(Self {
            program,
            learnt,
            keeps_steps: false,
        })
    }

    /// The same, but its proofs have their steps, and not only their bounds.
    pub(crate) fn keeping_steps(self) -> Self {
        Self {
            keeps_steps: true,
            ..self
        }
    }

    /// Proves a cost of `least`, or more if that takes no search. `None` if it cannot, or once that
    /// bound no longer `is_open`. A plan must exist.
    pub(crate) fn prove(
        &mut self,
        least: u64,
        budget: &Budget,
        is_open: &dyn Fn(u64) -> bool,
    ) -> Result<Option<Proof>, Exhausted> {
        let (program, gains) = (self.program, self.learnt.root.gains(self.program));
        let mut bound = gains.weight().map_or(program.least, |weight| {
            weight.max(least).next_multiple_of(program.step())
        });
        while bound < least || gains.unit_and_slack(bound).1 < 0 {
            bound += program.step();
        }
        let memory = self.keeps_steps.then(|| budget.lease(0)).transpose()?;
        let mut proof = Proof {
            bound,
            steps: Vec::new(),
            memory,
        };
        match Search::run(program, &mut self.learnt, &mut proof, budget, is_open) {
            Ok(()) => Ok(Some(proof)),
            Err(Open::Undecided) => Ok(None),
            Err(Open::Exhausted(what)) => Err(what),
        }
    }
}
