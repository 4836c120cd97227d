//! Whether any sequence of swaps reaches the goal.

use super::{Colour, Instance, Vertex};
use crate::error::{Error, ErrorKind};

impl Instance {
    /// Checks that each component has the same colours at start and goal, which is all that
    /// swaps need.
    ///
    /// # Errors
    /// Names the first colour that does not add up.
    pub fn check_solvable(&self) -> Result<(), Error> {
        let mut surplus = vec![0; self.colours().len()];
        let everywhere: Vec<Vertex> = self.graph.vertices().collect();
        self.tally(&everywhere, &mut surplus);
        if let Some(colour) = self.colours().skip(1).find(|c| surplus[c.index()] != 0) {
            let count = |side: &[Colour]| side.iter().filter(|&&c| c == colour).count();
            let (start, goal) = (count(&self.start), count(&self.goal));
            let colour = self.colour_name(colour);
            let cause =
                format!("colour {colour:?} has {start} tokens at the start and {goal} at the goal");
            return Err(Error::new(ErrorKind::NoPlan, cause));
        }
        // The totals agree, so a shortage in one component is a surplus in another.
        for component in self.graph.components() {
            self.tally(&component, &mut surplus);
            for &vertex in &component {
                let colour = self.start[vertex.index()];
                if !colour.is_empty() && surplus[colour.index()] > 0 {
                    let cause = format!(
                        "token {:?} on vertex {} cannot reach its goal: its component has too few goals of that colour",
                        self.colour_name(colour),
                        self.name(vertex)
                    );
                    return Err(Error::new(ErrorKind::NoPlan, cause));
                }
            }
            for vertex in &component {
                surplus[self.start[vertex.index()].index()] = 0;
                surplus[self.goal[vertex.index()].index()] = 0;
            }
        }
        Ok(())
    }

    fn tally(&self, vertices: &[Vertex], surplus: &mut [i64]) {
        for vertex in vertices {
            surplus[self.start[vertex.index()].index()] += 1;
            surplus[self.goal[vertex.index()].index()] -= 1;
        }
    }
}
