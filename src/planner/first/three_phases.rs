//! A full grid in three phases (Alon, Chung and Graham, 1994): the columns are sorted so that each
//! row has one token for every column, then the rows, and then the columns again.

use super::assignment;
use super::odd_even::{Priority, sort_when_idle};
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Graph, Instance, Vertex};
use crate::plan::Plan;
use crate::planner::builder::PlanBuilder;

/// Each row takes an assignment, whose time is cubic in the width.
const WIDEST: usize = 256;
/// Each row also looks at every cell. This is the most rows times cells.
const MOST_WORK: usize = 1 << 24;
const PER_PAIR: Effort = Effort::nanos(60);
const PER_CELL: Effort = Effort::nanos(10);
/// On a grid of more cells, a step or two are not worth another plan.
const SMALL: usize = 1 << 11;
/// In the choice of a token for a row, where it is counts so many times as much as where it goes.
const START_OVER_GOAL: usize = 6;
/// The cost of a token that is not there.
const NEVER: i64 = 1 << 48;

/// The vertices of a rectangular grid, whatever their numbers.
pub(crate) struct Grid {
    width: usize,
    /// Row by row.
    cells: Vec<Vertex>,
}

impl Grid {
    /// The grid of `instance` in both orientations, if it is one and its tokens are distinct.
    pub(crate) fn of(instance: &Instance) -> Vec<Self> {
        let graph = instance.graph();
        let is_corner = |v: &Vertex| graph.neighbours(*v).len() == 2;
        let corners = Vec::from_iter(graph.vertices().filter(is_corner));
        match corners[..] {
            [origin, a, b, c] if instance.is_permutation() => {
                let grid = |end| Self::with_first_row(graph, origin, end);
                [a, b, c].into_iter().filter_map(grid).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The distances from the two ends of the first row tell each vertex's row and column.
    fn with_first_row(graph: &Graph, origin: Vertex, end: Vertex) -> Option<Self> {
        let [from_origin, from_end] = [origin, end].map(|corner| graph.distances_from([corner]));
        let width = from_end[origin.index()].checked_add(1)? as usize;
        let mut cells = Vec::from_iter(graph.vertices());
        cells.sort_by_key(|v| {
            let near = from_origin[v.index()];
            (near.saturating_add(from_end[v.index()]), near)
        });
        let is_joined = |cell: usize| {
            (cell.is_multiple_of(width) || graph.has_edge(cells[cell - 1], cells[cell]))
                && (cell < width || graph.has_edge(cells[cell - width], cells[cell]))
        };
        let is_grid = cells.len().is_multiple_of(width) && (0..cells.len()).all(is_joined);
        (is_grid && width <= WIDEST && cells.len() / width * cells.len() <= MOST_WORK)
            .then_some(Self { width, cells })
    }

    pub(crate) fn priorities(&self) -> &'static [Priority] {
        if self.cells.len() <= SMALL {
            &[Priority::Parity, Priority::Distance]
        } else {
            &[Priority::Parity]
        }
    }

    pub(crate) fn plan(
        &self,
        instance: &Instance,
        priority: Priority,
        budget: &Budget,
    ) -> Result<Plan, Exhausted> {
        let width = self.width;
        let colour = |cell: usize, side: &[Colour]| side[self.cells[cell].index()].index();
        // By colour: the cell of its goal.
        let mut goals = vec![0; instance.colours().len()];
        for cell in 0..self.cells.len() {
            goals[colour(cell, instance.goal())] = cell;
        }
        let starts = (0..self.cells.len()).map(|cell| goals[colour(cell, instance.start())]);
        let rows = self.rows_to_cross_by(&Vec::from_iter(starts), budget)?;

        let mut builder = PlanBuilder::new(instance, budget)?;
        let mut sort = |line: &[Vertex], place: &dyn Fn(usize) -> usize| {
            let target = |v: &Vertex| place(goals[builder.placement()[v.index()].index()]);
            sort_when_idle(
                line,
                line.iter().map(target).collect(),
                priority,
                &mut builder,
            )
        };
        let column =
            |first: usize| Vec::from_iter(self.cells[first..].iter().copied().step_by(width));
        for first in 0..width {
            sort(&column(first), &|goal| rows[goal])?;
        }
        for row in self.cells.chunks(width) {
            sort(row, &|goal| goal % width)?;
        }
        for first in 0..width {
            sort(&column(first), &|goal| goal / width)?;
        }
        builder.finish()
    }

    /// By goal, the row in which its token changes columns. `goals` has that of the token on each
    /// cell. A row takes one token from every column and one for every column, which Hall's theorem
    /// always allows. The outer rows choose first, and the outermost tokens, so that few go far.
    /// Those that go there anyway are preferred, which shortens the last phase.
    fn rows_to_cross_by(&self, goals: &[usize], budget: &Budget) -> Result<Vec<usize>, Exhausted> {
        let width = self.width;
        let height = goals.len() / width;
        let mut rows = vec![0; goals.len()];
        let mut waiting = Vec::from_iter(0..goals.len());
        for turn in 0..height {
            budget.spend(PER_PAIR * (width * width) as u64 + PER_CELL * waiting.len() as u64)?;
            let is_upper = turn.is_multiple_of(2);
            let from_edge = |row: usize| if is_upper { row } else { height - 1 - row };
            // By a token's column and its goal's: the cost and the cell of the best.
            let mut best = vec![(NEVER, 0); width * width];
            for &cell in &waiting {
                let pair = &mut best[cell % width * width + goals[cell] % width];
                let [start, goal] = [cell, goals[cell]].map(|it| from_edge(it / width));
                *pair = ((START_OVER_GOAL * start + goal) as i64, cell).min(*pair);
            }
            let matched = assignment::cheap(width, |from, to| best[from * width + to].0, budget);
            let matched = matched.ok_or(Exhausted::Stopped)?;
            let chosen = |column: usize| best[column * width + matched[column]].1;
            for column in 0..width {
                rows[goals[chosen(column)]] = from_edge(turn / 2);
            }
            waiting.retain(|&cell| cell != chosen(cell % width));
        }
        Ok(rows)
    }
}
