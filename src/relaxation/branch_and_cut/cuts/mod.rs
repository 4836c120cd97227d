//! Separation: looking for hints that a node's solution breaks. No bound rests on these searches,
//! only on the checks of what they find.

mod growth;
mod landmarks;
mod precedence;
mod separation;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tswap_checker::{Event, Hint, Kind, Model};

use self::separation::{Separation, VIOLATION, hint};
use super::point::Point;
use super::program::{Program, Row, Term};
use crate::budget::{Budget, Effort, Exhausted, Lease};
use crate::relaxation::dual::{Landmark, When};
use crate::relaxation::lp;
use crate::technique::Technique;

/// The checker's search, for each of a hint's events.
const PER_EVENT: Effort = Effort::micros(5);
/// On more vertices, the checker could give up on a landmark that the LP has confirmed.
const SURELY_CONFIRMED: usize = 512;
const BYTES_PER_TERM: usize = 128;

/// The families of cuts, the cheapest to find first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Pairs,
    Precedence,
    Triples,
    All,
}

impl Family {
    pub(super) fn technique(self) -> Technique {
        match self {
            Self::Pairs => Technique::Landmarks,
            Self::Precedence => Technique::PrecedenceCuts,
            Self::Triples | Self::All => Technique::GroupLandmarks,
        }
    }
}

/// Every cut so far, so that each is confirmed once, and is one row of the model.
pub(super) struct Pool<'a> {
    model: &'a Model<'a>,
    rows: FxHashMap<Hint, Arc<Row>>,
    memory: Lease,
}

impl<'a> Pool<'a> {
    pub(super) fn new(model: &'a Model<'a>, memory: Lease) -> Self {
        Self {
            model,
            rows: FxHashMap::default(),
            memory,
        }
    }

    /// The row of a landmark that has been confirmed.
    pub(super) fn add_landmark(
        &mut self,
        program: &Program<'_>,
        landmark: &Landmark,
    ) -> Result<Option<Arc<Row>>, Exhausted> {
        let [a, b] = landmark.colours;
        let (low, high) = (a.min(b).into(), a.max(b).into());
        let mut events = match landmark.when {
            When::Apart => vec![Event::Meet(low, high)],
            When::Meeting => vec![Event::Apart(low, high)],
            When::Always => Vec::new(),
        };
        for (&colour, arcs) in landmark.colours.iter().zip(&landmark.arcs) {
            let moves = arcs
                .iter()
                .map(|&arc| Term::Move(program.move_of(colour, arc)));
            events.extend(moves.filter_map(|each| program.event(each, false)));
        }
        self.add(
            program,
            hint(Kind::Landmark, &landmark.colours, events),
            program.instance.start().len() <= SURELY_CONFIRMED,
        )
    }

    fn add(
        &mut self,
        program: &Program<'_>,
        hint: Hint,
        is_confirmed: bool,
    ) -> Result<Option<Arc<Row>>, Exhausted> {
        if let Some(row) = self.rows.get(&hint) {
            return Ok(Some(row.clone()));
        }
        let is_true = is_confirmed || self.model.confirms(&hint);
        debug_assert!(self.model.confirms(&hint), "{hint:?}");
        let Some(row) = program.row(hint.clone()).filter(|_| is_true) else {
            return Ok(None);
        };
        self.memory.grow(BYTES_PER_TERM * (2 + hint.events.len()))?;
        Ok(Some(self.rows.entry(hint).or_insert(row.into()).clone()))
    }

    /// The cuts of one `family` that `point` breaks.
    pub(super) fn separate(
        &mut self,
        program: &Program<'_>,
        point: &Point,
        family: Family,
        budget: &Budget,
    ) -> Result<Vec<Arc<Row>>, Exhausted> {
        let (separation, mut rows) = (|| Separation::new(program, point, budget), Vec::new());
        let hints = match family {
            Family::Pairs => {
                let ranks = Vec::from_iter(point.costs.iter().map(|cost| (3.0 * cost) as u8));
                for landmark in lp::separate(
                    program.instance,
                    &program.arcs,
                    &point.by_move,
                    &point.by_pair,
                    &ranks,
                    budget,
                )? {
                    rows.extend(self.add_landmark(program, &landmark)?);
                }
                Vec::new()
            }
            Family::Precedence => precedence::separate(&separation())?,
            Family::Triples => landmarks::of_triples(&separation())?,
            Family::All => landmarks::of_all(&separation())?.into_iter().collect(),
        };
        for hint in hints {
            budget.spend(PER_EVENT * hint.events.len() as u64)?;
            rows.extend(self.add(program, hint, false)?);
        }
        rows.retain(|row| point.surplus(row) < -VIOLATION / 2.0);
        Ok(rows)
    }
}
