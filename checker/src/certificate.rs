//! The file `certificate.json`, and replaying its plan.

use serde::{Deserialize, Serialize};

use crate::{Claim, Edge, Error, Hint, Instance, Model};

/// The claim that `plan` solves `instance`, and that no plan costs less than `bound`. The
/// `hints` add rows to the model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    pub(crate) version: u32,
    pub instance: Instance,
    pub plan: Vec<Edge>,
    pub bound: u64,
    pub hints: Vec<Hint>,
}

impl Certificate {
    /// Replays the plan, confirms the hints, and writes the model to `out`. What is left to show
    /// is the bound, by a [screened](crate::screen_proof) proof from that model.
    pub fn check(&self, out: &mut impl std::io::Write) -> Result<Claim, Error> {
        let (cost, model) = (self.cost()?, Model::new(&self.instance)?);
        model.write(out)?;
        for (number, hint) in (1..).zip(&self.hints) {
            if !model.confirms(hint) {
                return Err(Error::Hint(number));
            }
            model.write_hint(out, hint)?;
        }
        let bound = self.bound;
        Ok(Claim { cost, bound })
    }

    /// The swaps of the plan, or their weight. It must lead along edges from the start to the goal,
    /// and cost no less than the bound.
    pub fn cost(&self) -> Result<u64, Error> {
        if self.version != 1 + u32::from(self.instance.weights.is_some()) {
            return Err(Error::Version(self.version));
        }
        let model = Model::new(&self.instance)?;
        let (mut placement, mut cost) = (self.instance.start.clone(), 0);
        for &(u, v) in &self.plan {
            cost += model.cost(u, v).ok_or(Error::Plan)? as u64;
            placement.swap(u.0, v.0);
        }
        if placement != self.instance.goal || cost < self.bound {
            return Err(Error::Plan);
        }
        Ok(cost)
    }
}
