//! Duals as a list of numbers, so that a formula can say what it rests on.
//!
//! First come the potentials without cuts, by vertex and colour. If there are cuts, their potentials
//! follow, and then for each landmark: its multiplier, its two colours, the plans that it speaks of,
//! how many arcs each colour has, and those arcs.

use super::Duals;
use super::arcs::Arcs;
use super::landmarks::{Explorer, Landmark, When};
use crate::instance::{Colour, Instance, Prices};

/// Far more than a formula has time to find, and few enough that no sum overflows.
const MAX_LANDMARKS: usize = 1 << 16;

impl Duals {
    pub(crate) fn record(&self) -> Vec<i32> {
        let mut numbers = self.both()[0].potentials.clone();
        let Some(cuts) = &self.cuts else {
            return numbers;
        };
        numbers.extend(&self.potentials);
        for (landmark, multiplier) in &cuts.landmarks {
            numbers.push(*multiplier as i32);
            numbers.extend(landmark.colours.map(|colour| colour.index() as i32));
            numbers.push(landmark.when as i32);
            numbers.extend(landmark.arcs.iter().map(|arcs| arcs.len() as i32));
            numbers.extend(landmark.arcs.iter().flatten().map(|&arc| arc as i32));
        }
        numbers
    }

    /// Sound whatever the numbers: `None` unless they are whole and each landmark is a true one.
    pub(crate) fn from_record(
        instance: &Instance,
        prices: &Prices,
        numbers: &[i32],
    ) -> Option<Self> {
        let count = instance.start().len() * instance.colours().len();
        let (potentials, rest) = numbers.split_at_checked(count)?;
        let uncut = Self::new(instance, prices, potentials.to_vec(), Vec::new());
        if rest.is_empty() {
            return Some(uncut);
        }
        let (potentials, rest) = rest.split_at_checked(count)?;
        let rest = rest.iter().map(|&number| number.try_into().ok());
        let rest: Vec<usize> = rest.collect::<Option<_>>()?;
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
        let are_true = landmarks.iter().all(|(it, _)| explorer.confirms(it));
        are_true.then(|| Self::new(instance, prices, potentials.to_vec(), landmarks).after(uncut))
    }
}
