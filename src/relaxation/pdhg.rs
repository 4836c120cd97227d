//! The primal-dual hybrid gradient method (PDHG; Chambolle and Pock, 2011) for linear programs,
//! with diagonal steps and the reflected Halpern restarts of Lu and Yang (2024).
//!
//! A bound needs only a rough dual, which its user checks in integers. Unlike a simplex or
//! interior-point solver, this gives one at any time, in slices of known work, without ever
//! storing the matrix.

use crate::budget::{Budget, Effort, Exhausted};

/// One step, for ten columns or rows.
const PER_TEN_LINES: Effort = Effort::nanos(14);
/// A restart follows once the residual has fallen to this share of its value at the last one,
const SUFFICIENT_DECAY: f32 = 0.2;
/// or the steps since then are this share of all.
const LONG_RUN: f32 = 0.36;
/// The steps between two looks at the residual.
const STEPS_PER_ROUND: usize = 20;

/// The matrix `A` of the program "minimise `c·x` with `A·x = b` and `x ≥ 0`".
pub(crate) trait Matrix {
    /// Writes `A·x`.
    fn row_sums(&self, x: &[f32], rows: &mut [f32]);
    /// Writes `Aᵀ·y`.
    fn column_sums(&self, y: &[f32], columns: &mut [f32]);
}

/// The columns or the rows of a program.
pub(crate) struct Variables {
    /// `c` or `b`.
    constant: Vec<f32>,
    /// One over the sum of the entries' sizes, or 0 where the value is to stay 0.
    step: Vec<f32>,
    current: Vec<f32>,
    anchor: Vec<f32>,
    sums: Vec<f32>,
}

impl Variables {
    /// From each one's constant and the sum of its entries' sizes. One with no entries is left out
    /// of the program.
    pub(crate) fn new(items: impl Iterator<Item = (f32, usize)>) -> Self {
        let step = |entries: usize| f32::from(entries > 0) / entries.max(1) as f32;
        let items = items.map(|(constant, entries)| (constant, step(entries)));
        let (constant, step): (Vec<_>, Vec<_>) = items.unzip();
        let zeros = vec![0.0; step.len()];
        Self {
            constant,
            step,
            current: zeros.clone(),
            anchor: zeros.clone(),
            sums: zeros,
        }
    }

    /// Begins from `values`, and from 0 only where they end.
    pub(crate) fn starting_at(mut self, mut values: Vec<f32>) -> Self {
        values.resize(self.step.len(), 0.0);
        self.anchor.clone_from(&values);
        self.current = values;
        self
    }

    /// Each one's value and sum, with its constant, step and anchor.
    #[inline]
    fn lines(&mut self) -> impl Iterator<Item = (&mut f32, &mut f32, (f32, f32, f32))> {
        let fixed = self.constant.iter().zip(&self.step).zip(&self.anchor);
        let all = self.current.iter_mut().zip(&mut self.sums).zip(fixed);
        all.map(|((value, sum), ((&constant, &step), &anchor))| {
            (value, sum, (constant, step, anchor))
        })
    }

    /// The squared distance from `current` to `other`, in the norm that the steps define.
    fn distance(&self, other: &[f32]) -> f32 {
        let terms = self.current.iter().zip(other).zip(&self.step);
        terms
            .map(|((a, b), step)| (a - b) * (a - b) / step.max(f32::MIN_POSITIVE))
            .sum()
    }

    /// Turns the plain step from `previous` into one with this `blend`.
    fn reblend(&mut self, previous: &[f32], blend: Blend) {
        for ((value, _, (.., anchor)), &previous) in self.lines().zip(previous) {
            *value = blend.of(previous, *value, anchor);
        }
    }
}

/// The weights that make the next point of the last one, its plain step and the anchor.
#[derive(Clone, Copy)]
struct Blend {
    previous: f32,
    stepped: f32,
    anchor: f32,
}

impl Blend {
    const PLAIN: Self = Self {
        previous: 0.0,
        stepped: 1.0,
        anchor: 0.0,
    };

    /// Steps twice as far, and is drawn to the anchor less and less.
    fn reflected(steps_since_restart: usize) -> Self {
        let pull = 1.0 / (steps_since_restart + 2) as f32;
        Self {
            previous: pull - 1.0,
            stepped: 2.0 - 2.0 * pull,
            anchor: pull,
        }
    }

    fn of(self, previous: f32, stepped: f32, anchor: f32) -> f32 {
        self.previous * previous + self.stepped * stepped + self.anchor * anchor
    }
}

pub(crate) struct Pdhg<M> {
    pub(crate) matrix: M,
    columns: Variables,
    rows: Variables,
    /// The dual solution at the end of the last round.
    pub(crate) duals: Vec<f32>,
    /// The primal one.
    pub(crate) primals: Vec<f32>,
    /// Falls to 0 as both solutions near their optimum.
    pub(crate) residual: f32,
    pub(crate) steps: usize,
    /// How much longer the dual steps are than the primal ones.
    pub(crate) primal_weight: f32,
    /// So many rows at the end say `≥` and not `=`. Each one's dual stays between 0 and its ceiling.
    pub(crate) ceilings: Vec<f32>,
    steps_since_restart: usize,
    residual_at_restart: f32,
}

impl<M: Matrix> Pdhg<M> {
    pub(crate) fn new(matrix: M, columns: Variables, rows: Variables) -> Self {
        Self {
            matrix,
            primals: columns.current.clone(),
            duals: rows.current.clone(),
            columns,
            rows,
            residual: f32::INFINITY,
            steps: 0,
            primal_weight: 1.0,
            ceilings: Vec::new(),
            steps_since_restart: 0,
            residual_at_restart: f32::INFINITY,
        }
    }

    /// Makes a round of steps, or as many as the budget allows.
    pub(crate) fn round(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let per_step = PER_TEN_LINES * (self.columns.step.len() + self.rows.step.len()) as u64 / 10;
        for _ in 1..STEPS_PER_ROUND {
            self.step(Blend::reflected(self.steps_since_restart));
            budget.spend(per_step)?;
        }
        let blend = Blend::reflected(self.steps_since_restart);
        let x = self.columns.current.clone();
        let y = self.rows.current.clone();
        self.step(Blend::PLAIN);
        self.duals.clone_from(&self.rows.current);
        self.primals.clone_from(&self.columns.current);
        self.residual = (self.columns.distance(&x) * self.primal_weight
            + self.rows.distance(&y) / self.primal_weight)
            .sqrt();
        if self.residual < SUFFICIENT_DECAY * self.residual_at_restart
            || self.steps_since_restart as f32 > LONG_RUN * self.steps as f32
        {
            self.restart();
        } else {
            self.columns.reblend(&x, blend);
            self.rows.reblend(&y, blend);
        }
        budget.spend(per_step + Effort::micros(1))
    }

    fn step(&mut self, blend: Blend) {
        let Self { columns, rows, .. } = self;
        let weight = self.primal_weight;
        self.matrix.column_sums(&rows.current, &mut columns.sums);
        let shortening = weight.recip();
        for (x, sum, (cost, step, anchor)) in columns.lines() {
            let moved = *x - step * shortening * (cost - *sum);
            let stepped = if moved > 0.0 { moved } else { 0.0 };
            *sum = 2.0 * stepped - *x;
            *x = blend.of(*x, stepped, anchor);
        }
        self.matrix.row_sums(&columns.sums, &mut rows.sums);
        let equations = rows.step.len() - self.ceilings.len();
        for (row, (y, sum, (wanted, step, anchor))) in rows.lines().enumerate() {
            let mut stepped = *y + step * weight * (wanted - *sum);
            if row >= equations {
                stepped = stepped.min(self.ceilings[row - equations]).max(0.0);
            }
            *y = blend.of(*y, stepped, anchor);
        }
        self.steps += 1;
        self.steps_since_restart += 1;
    }

    fn restart(&mut self) {
        let [primal, dual] = [&mut self.columns, &mut self.rows].map(|side| {
            let travelled = side.distance(&side.anchor).sqrt();
            side.anchor.clone_from(&side.current);
            travelled
        });
        if primal > 1e-4 && dual > 1e-4 {
            self.primal_weight = (self.primal_weight * dual / primal).sqrt();
        }
        self.steps_since_restart = 0;
        self.residual_at_restart = self.residual;
    }
}
