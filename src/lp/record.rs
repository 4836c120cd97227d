//! Duals as a list of numbers, so that a formula can say what it rests on.
//!
//! First come the potentials without cuts, by vertex and colour. If there are cuts, their potentials
//! follow, and then for each landmark: its multiplier, its two colours, the plans that it speaks of,
//! how many arcs each colour has, and those arcs.

use super::arcs::Arcs;
use super::duals::Duals;
use super::landmarks::{Explorer, Landmark, When};
use crate::instance::{Colour, Instance};

/// Far more than a formula has time to find, and few enough that no sum overflows.
const MAX_LANDMARKS: usize = 1 << 16;

impl Duals {
    pub(crate) fn record(&self) -> Vec<i32> {
        let mut numbers = self.both()[0].potentials().to_vec();
        if self.has_cuts() {
            numbers.extend(self.potentials());
        }
        for (
            Landmark {
                colours,
                when,
                arcs,
            },
            multiplier,
        ) in self.landmarks()
        {
            let head = [
                usize::from(*multiplier),
                colours[0].index(),
                colours[1].index(),
                *when as usize,
                arcs[0].len(),
                arcs[1].len(),
            ];
            numbers.extend(
                head.iter()
                    .chain(arcs.iter().flatten())
                    .map(|&number| number as i32),
            );
        }
        numbers
    }

    /// Sound whatever the numbers: `None` unless they are whole and each landmark is a true one.
    pub(crate) fn from_record(instance: &Instance, numbers: &[i32]) -> Option<Self> {
        let count = instance.start().len() * instance.colours().len();
        let (potentials, rest) = numbers.split_at_checked(count)?;
        let uncut = Self::new(instance, potentials.to_vec(), Vec::new());
        if rest.is_empty() {
            return Some(uncut);
        }
        let (potentials, rest) = rest.split_at_checked(count)?;
        let rest: Vec<usize> = rest
            .iter()
            .map(|&number| number.try_into().ok())
            .collect::<Option<_>>()?;
        let (mut rest, mut landmarks) = (&rest[..], Vec::new());
        while !rest.is_empty() {
            let (&[multiplier, a, b, when, of_a, of_b], arcs) = rest.split_first_chunk()?;
            let (ones, others);
            (ones, rest) = arcs.split_at_checked(of_a)?;
            (others, rest) = rest.split_at_checked(of_b)?;
            let landmark = Landmark {
                colours: [a, b].map(Colour::new),
                when: *When::ALL.get(when)?,
                arcs: [ones.to_vec(), others.to_vec()],
            };
            let is_set = |arcs: &Vec<usize>| arcs.is_sorted_by(|a, b| a < b);
            (landmarks.len() < MAX_LANDMARKS && landmark.arcs.iter().all(is_set)).then_some(())?;
            landmarks.push((landmark, multiplier.try_into().ok()?));
        }
        Explorer::bytes(instance)?;
        let arcs = Arcs::of(instance.graph());
        let mut explorer = Explorer::new(instance, &arcs);
        let are_true = landmarks
            .iter()
            .all(|(landmark, _)| explorer.confirms(landmark));
        are_true.then(|| Self::new(instance, potentials.to_vec(), landmarks).after(uncut))
    }
}
