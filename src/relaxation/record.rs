//! Duals as a list of numbers, so that a formula can say what it rests on.
//!
//! First come the potentials without cuts, by vertex and colour. If there are cuts, their potentials
//! follow, and then for each landmark: its multiplier, its two colours, the plans that it speaks of,
//! how many arcs each colour has, and those arcs.

use super::candidates::CandidateSwaps;
use super::dual_bound::DualBound;
use super::duals::Duals;
use super::landmark::{PairLandmark, When};
use super::program::{Program, Reason};
use crate::instance::{Colour, Instance, Prices};

/// Far more than a formula has time to find, and few enough that no sum overflows.
const MAX_LANDMARKS: usize = 1 << 16;
/// The same for their multipliers together, which add up again along a token's walk.
const MAX_MULTIPLIERS: i64 = 1 << 36;

/// What a recorded number is multiplied by, so that the unit of a large weight is no fraction.
pub(super) fn scale(prices: &Prices) -> i64 {
    prices.typical().min(1 << 10).into()
}

impl Duals {
    pub(crate) fn record(&self) -> Vec<i32> {
        let number = |dual: &i64| (dual / scale(self.prices())) as i32;
        let mut numbers = Vec::from_iter(self.both()[0].checked.potentials.iter().map(number));
        if self.has_cuts() {
            numbers.extend(self.checked.potentials.iter().map(number));
        }
        for (constraint, multiplier) in &self.checked.constraints {
            if let Reason::Landmark(landmark) = &constraint.reason {
                numbers.push(number(multiplier));
                numbers.extend(landmark.colours.map(|colour| colour.index() as i32));
                numbers.push(landmark.when as i32);
                numbers.extend(landmark.arcs.iter().map(|arcs| arcs.len() as i32));
                numbers.extend(landmark.arcs.iter().flatten().map(|&arc| arc as i32));
            }
        }
        numbers
    }

    /// Sound whatever the numbers: `None` unless none is missing and each landmark is a true one.
    pub(crate) fn from_record(
        instance: &Instance,
        prices: &Prices,
        numbers: &[i32],
    ) -> Option<Self> {
        let sites = instance.start().len() * instance.colours().len();
        let (potentials, rest) = numbers.split_at_checked(sites)?;
        let program = Program::new(instance, prices);
        let uncut = Self::from_numbers(&program, potentials, Vec::new());
        if rest.is_empty() {
            return Some(uncut);
        }
        let (potentials, rest) = rest.split_at_checked(sites)?;
        let rest = rest.iter().map(|&number| number.try_into().ok());
        let rest: Vec<usize> = rest.collect::<Option<_>>()?;
        let mut rest = &rest[..];
        let mut landmarks = Vec::new();
        while !rest.is_empty() {
            let (&[multiplier, a, b, when, of_a, of_b], tail) = rest.split_first_chunk()?;
            let (arcs_of_a, tail) = tail.split_at_checked(of_a)?;
            let (arcs_of_b, tail) = tail.split_at_checked(of_b)?;
            rest = tail;
            let landmark = PairLandmark {
                colours: [a, b].map(Colour::new),
                when: *When::ALL.get(when)?,
                arcs: [arcs_of_a.to_vec(), arcs_of_b.to_vec()],
            };
            if landmarks.len() == MAX_LANDMARKS || !landmark.holds(&program) {
                return None;
            }
            landmarks.push((landmark, multiplier as i32));
        }
        let total: i64 = landmarks.iter().map(|it| i64::from(it.1)).sum();
        (total <= MAX_MULTIPLIERS)
            .then(|| Self::from_numbers(&program, potentials, landmarks).after(uncut))
    }

    /// The `landmarks` must hold.
    pub(super) fn from_numbers(
        program: &Program<'_>,
        potentials: &[i32],
        landmarks: Vec<(PairLandmark, i32)>,
    ) -> Self {
        let scaled = |number: i32| i64::from(number) * scale(&program.prices);
        let potentials = potentials.iter().copied().map(scaled).collect();
        let constraints = landmarks
            .into_iter()
            .map(|(landmark, number)| (landmark.constraint(program).into(), scaled(number)))
            .collect();
        let checked = DualBound::new(
            program,
            &CandidateSwaps::all(program),
            potentials,
            constraints,
        );
        Self::new(program, checked.into())
    }
}
