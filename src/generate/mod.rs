//! Seeded random instances. A recipe gives the same instance in every release.
//!
//! ```
//! use tswap_enc::generate::{Family, Recipe};
//!
//! let mut recipe = Recipe::new(Family::Grid { rows: 8, columns: 8 });
//! recipe.tokens = Some(6);
//! let instance = recipe.generate()?;
//! assert_eq!(instance.graph().edges().len(), 112);
//! # Ok::<(), tswap_enc::Error>(())
//! ```

mod family;
mod heavy_hex;
mod rng;
#[cfg(test)]
mod tests;

pub use family::Family;
use rng::SeededRng;

use crate::error::Error;
use crate::instance::{Colour, Graph, Instance, MAX_WEIGHT, Vertex};
use crate::plan::Moves;

/// What to generate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// The graph.
    pub family: Family,
    /// How many vertices hold a token. By default all do, or half under [`Moves::Mapf`].
    pub tokens: Option<usize>,
    /// How many colours the tokens share, evenly. By default each has its own.
    pub colours: Option<usize>,
    /// The moves by which the goal can be reached.
    pub moves: Moves,
    /// Decides every random choice.
    pub seed: u64,
    /// Gives each edge a weight from the first to the second, evenly at random. The graph and tokens stay the same.
    pub weights: Option<(u64, u64)>,
}

impl Recipe {
    /// A full board of distinct tokens, with seed 1.
    pub fn new(family: Family) -> Self {
        Self {
            family,
            tokens: None,
            colours: None,
            moves: Moves::Swap,
            seed: 1,
            weights: None,
        }
    }

    /// Makes the instance. Its graph is connected, and it has a plan under its move rule.
    ///
    /// # Errors
    /// The sizes do not fit together, or are past the limits on instances.
    pub fn generate(&self) -> Result<Instance, Error> {
        let mut rng = SeededRng::new(self.seed);
        let graph = self.family.graph(&mut rng)?;
        let mut start = self.tokens_in_order(graph.vertex_count())?;
        rng.shuffle(&mut start);
        let mut goal = start.clone();
        match self.moves {
            Moves::Swap => rng.shuffle(&mut goal),
            Moves::Mapf => wander(&graph, &mut goal, &mut rng),
        }
        let instance = Instance::numbered(graph, start, goal);
        let Some((low, high)) = self.weights else {
            return Ok(instance);
        };
        if !(1..=high).contains(&low) || high > MAX_WEIGHT.into() {
            return Err(Error::input(format!(
                "weights must rise from 1 or more to a million at most, and not from {low} to {high}"
            )));
        }
        instance.weighted(|_, _| low + rng.below((high - low + 1) as usize) as u64)
    }

    fn tokens_in_order(&self, vertices: usize) -> Result<Vec<Colour>, Error> {
        let (by_default, needs_empty_vertex) = match self.moves {
            Moves::Swap => (vertices, false),
            Moves::Mapf => (vertices / 2, true),
        };
        let tokens = self.tokens.unwrap_or(by_default);
        let colours = self.colours.unwrap_or(tokens);
        if tokens > vertices {
            return Err(Error::input(format!(
                "{tokens} tokens do not fit on {vertices} vertices"
            )));
        }
        if needs_empty_vertex && tokens == vertices {
            return Err(Error::input(format!(
                "under mapf moves a vertex must be empty: ask for fewer than {vertices} tokens"
            )));
        }
        if colours > tokens || (colours == 0 && tokens > 0) {
            return Err(Error::input(format!(
                "{tokens} tokens cannot have {colours} colours"
            )));
        }
        let mut placement: Vec<_> = (0..tokens)
            .map(|token| Colour::new(1 + token % colours))
            .collect();
        placement.resize(vertices, Colour::EMPTY);
        Ok(placement)
    }
}

/// Walks the tokens at random, each move into an empty vertex, so that the walk is itself a plan.
///
/// On a grid, as many rounds as there are vertices take a token anywhere.
fn wander(graph: &Graph, placement: &mut [Colour], rng: &mut SeededRng) {
    const MOST_TURNS: usize = 1 << 24;
    let mut walkers: Vec<Vertex> = graph
        .vertices()
        .filter(|v| !placement[v.index()].is_empty())
        .collect();
    for _ in 0..graph.vertex_count().min(MOST_TURNS / walkers.len().max(1)) {
        for here in &mut walkers {
            // Waiting is a choice too. Without it, a bipartite graph would fix each goal's side.
            let choices = graph.neighbours(*here);
            if let Some(&there) = choices.get(rng.below(choices.len() + 1))
                && placement[there.index()].is_empty()
            {
                placement.swap(here.index(), there.index());
                *here = there;
            }
        }
    }
}
