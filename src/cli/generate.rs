//! `generate`.

use tswap_enc::generate::{Family, Recipe};
use tswap_enc::{Moves, Objective};

use super::convert::TargetArgs;
use super::{Exit, Failure};

/// Make a random instance
///
/// The graph is connected and the instance has a plan. The same options give the same bytes, in
/// every release.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The kind of graph
    #[arg(ignore_case = true)]
    family: Kind,
    /// The number of vertices, or ROWSxCOLUMNS for a grid
    size: String,
    /// How many vertices hold a token [default: all, or half with `--moves mapf`]
    #[arg(long, value_name = "K")]
    tokens: Option<usize>,
    /// How many colours the tokens share, evenly [default: one each]
    #[arg(long, alias = "colors", value_name = "C")]
    colours: Option<usize>,
    /// The share of all pairs that are edges of a random graph [default: 0.5]
    #[arg(long, value_name = "FRACTION")]
    density: Option<f64>,
    /// The moves that must reach the goal; mapf finds it by random walks
    #[arg(long, default_value = "swap")]
    moves: Moves,
    /// Give each edge a random whole weight from LOW to HIGH, or from 1 if LOW.. is left out
    #[arg(long, value_name = "LOW..HIGH", value_parser = range)]
    weights: Option<(u64, u64)>,
    /// `weight` stands for --weights 1..9
    #[arg(long)]
    objective: Option<Objective>,
    /// Decides every random choice
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    #[command(flatten)]
    target: TargetArgs,
}

const EXAMPLES: &str = "\
Examples:
  tswap-enc generate grid 8x8 --tokens 6 --seed 1
  tswap-enc generate random 16 --density 0.3 --colours 4 -o x.tok
  tswap-enc generate heavy-hex 127 --tokens 10 --format json
  tswap-enc generate ring 8 --weights 1..100
  tswap-enc generate grid 16x16 --tokens 8 --moves mapf";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// A fixed share of all pairs, chosen at random
    Random,
    /// The first vertex joined to all others
    Star,
    /// A row
    Path,
    /// A cycle
    Ring,
    /// Every pair joined
    Clique,
    /// Each vertex joined to a random one of the four before it
    Tree,
    /// Four-connected, numbered row by row
    Grid,
    /// IBM's lattice: 27 is Falcon, 65 Hummingbird and 127 Eagle
    #[value(alias = "heavyhex")]
    HeavyHex,
}

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        self.target.claim()?;
        let mut recipe = Recipe::new(self.family()?);
        recipe.tokens = self.tokens;
        recipe.colours = self.colours;
        recipe.moves = self.moves;
        recipe.seed = self.seed;
        recipe.weights = self
            .weights
            .or((self.objective == Some(Objective::Weight)).then_some((1, 9)));
        self.target.check_weights(recipe.weights.is_some())?;
        self.target
            .write(&recipe.generate().map_err(Failure::usage)?)?;
        Ok(Exit::Done)
    }

    fn family(&self) -> Result<Family, Failure> {
        if self.density.is_some() && self.family != Kind::Random {
            return Err(Failure::usage("--density is only for random graphs"));
        }
        let bad_size =
            |form| Failure::usage(format_args!("the size must be {form}, not {:?}", self.size));
        let vertices = || {
            self.size
                .parse()
                .map_err(|_| bad_size("a number of vertices"))
        };
        Ok(match self.family {
            Kind::Random => Family::Random {
                vertices: vertices()?,
                density: self.density.unwrap_or(0.5),
            },
            Kind::Star => Family::Star(vertices()?),
            Kind::Path => Family::Path(vertices()?),
            Kind::Ring => Family::Ring(vertices()?),
            Kind::Clique => Family::Clique(vertices()?),
            Kind::Tree => Family::Tree(vertices()?),
            Kind::HeavyHex => Family::HeavyHex(vertices()?),
            Kind::Grid => grid(&self.size).ok_or_else(|| bad_size("ROWSxCOLUMNS, such as 8x8"))?,
        })
    }
}

fn grid(size: &str) -> Option<Family> {
    let (rows, columns) = size.split_once(['x', 'X', '×'])?;
    Some(Family::Grid {
        rows: rows.parse().ok()?,
        columns: columns.parse().ok()?,
    })
}

fn range(text: &str) -> Result<(u64, u64), &'static str> {
    let (low, high) = text
        .split_once("..")
        .or(text.split_once('-'))
        .unwrap_or(("1", text));
    let ends = low.parse().ok().zip(high.parse().ok());
    ends.ok_or("expected whole numbers, such as 1..100")
}
