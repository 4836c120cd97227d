//! The options that say which instance to read.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use tswap_enc::formats::{
    Input, Placement, PlacementKind, PlanReader, ReadOptions, SavedPlan, WeightUse,
};
use tswap_enc::{Decimal, Moves, Objective};

use super::{Failure, console, files};

const ONE_SOURCE: &str = "give either an instance or --graph";

/// An instance as the command's one positional argument.
#[derive(clap::Args, Clone)]
pub struct InputArgs {
    /// The instance: .tswap, .tok, .cpf, JSON or a Moving AI .scen [default: stdin]
    instance: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
}

impl InputArgs {
    /// As [`ReadArgs::input`].
    pub fn input(&self, objective: Option<Objective>) -> Result<Input, Failure> {
        let path = self.instance.as_deref().or(self.read.graph.as_deref());
        if path.is_none() && io::stdin().is_terminal() {
            return Err(Failure::usage(
                "name an instance file or pipe one in; `-` reads the terminal",
            ));
        }
        self.read.input(path.unwrap_or(Path::new("-")), objective)
    }
}

/// A graph and tokens in place of an instance, or what a Moving AI scenario needs besides its path.
#[derive(clap::Args, Clone)]
pub struct ReadArgs {
    /// In place of an instance, a graph: a coupling list, a device's file from IBM, Braket or Rigetti,
    /// node-link JSON, an edge list or adjacency matrix, DIMACS, PACE, Matrix Market or GraphML
    #[arg(long, value_name = "FILE", requires = "placement")]
    pub graph: Option<PathBuf>,
    /// The tokens on --graph, as in Qiskit: with 3,1,2,0 the first vertex gets the token from 3
    #[arg(
        long,
        value_name = "LIST|@FILE",
        requires = "graph",
        group = "placement"
    )]
    pattern: Option<String>,
    /// The tokens on --graph, as in rustworkx: with 0:3,3:0 the token on 0 goes to 3
    #[arg(
        long,
        value_name = "PAIRS|@FILE",
        requires = "graph",
        group = "placement"
    )]
    mapping: Option<String>,
    /// The map of a .scen instance [default: the one it names, beside it]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Take the first K rows of a .scen instance [default: all]
    #[arg(long, value_name = "K")]
    tokens: Option<usize>,
    /// The column, key or attribute that holds the weights [default: `weight`, or the only candidate]
    #[arg(long, value_name = "NAME")]
    weight: Option<String>,
    /// Round each weight to a multiple of U. All figures are then of the rounded weights
    #[arg(long, value_name = "U", value_parser = unit)]
    unit: Option<Decimal>,
}

impl ReadArgs {
    /// Sorts out `INSTANCE [OTHER]`, of which --graph takes the place of the first.
    /// Only one of them can be stdin, which OTHER is if left out and `is_needed`.
    pub fn instance_and(
        &self,
        first: Option<PathBuf>,
        second: Option<PathBuf>,
        is_needed: bool,
    ) -> Result<(PathBuf, Option<PathBuf>), Failure> {
        let (instance, other) = match (self.graph.clone(), first, second) {
            (Some(instance), other, None) | (None, Some(instance), other) => (instance, other),
            _ => return Err(Failure::usage(ONE_SOURCE)),
        };
        self.map.as_deref().map_or(Ok(()), files::protect)?;
        if is_stdin(&instance) && other.as_deref().map_or(is_needed, is_stdin) {
            return Err(Failure::usage("the two inputs cannot both come from stdin"));
        }
        Ok((instance, other))
    }

    /// Reads the instance at `path`, or on stdin for `-`, and says on stderr what was skipped.
    /// It has weights if the `objective` needs them. If that is not known, it has those that there are.
    pub fn input(&self, path: &Path, objective: Option<Objective>) -> Result<Input, Failure> {
        if self.graph.as_ref().is_some_and(|graph| graph != path) {
            return Err(Failure::usage(ONE_SOURCE));
        }
        files::protect(path)?;
        if is_stdin(path) {
            return self.parse(path, io::stdin(), objective);
        }
        let input = Input::read(path, &self.options(objective)?);
        self.noted(path, input.map_err(Failure::usage)?)
    }

    /// The same, where `path` is open already.
    pub fn parse(
        &self,
        path: &Path,
        bytes: impl Read,
        objective: Option<Objective>,
    ) -> Result<Input, Failure> {
        let input = Input::parse(&name(path), bytes, &self.options(objective)?);
        self.noted(path, input.map_err(Failure::usage)?)
    }

    fn noted(&self, path: &Path, input: Input) -> Result<Input, Failure> {
        input.map.as_deref().map_or(Ok(()), files::protect)?;
        for note in &input.notes {
            console::note(format_args!("{}: {note}", name(path)));
        }
        if self.graph.is_some() {
            console::note(format_args!("{}: read {}", name(path), size(&input)));
        }
        Ok(input)
    }

    fn options(&self, objective: Option<Objective>) -> Result<ReadOptions, Failure> {
        let asks_for_weights = self.weight.is_some() || self.unit.is_some();
        let mut options = ReadOptions::default();
        options.weights = match objective {
            Some(Objective::Weight) => WeightUse::Required,
            Some(_) if asks_for_weights => {
                let cause = "--weight and --unit count only with --objective weight";
                return Err(Failure::usage(cause));
            }
            Some(_) => WeightUse::Ignored,
            None if asks_for_weights => WeightUse::Required,
            None => WeightUse::Optional,
        };
        options.weight.clone_from(&self.weight);
        options.unit = self.unit;
        options.map.clone_from(&self.map);
        options.tokens = self.tokens;
        options.placement = self.placement()?;
        Ok(options)
    }

    fn placement(&self) -> Result<Option<Placement>, Failure> {
        let (kind, option, text) = match (&self.pattern, &self.mapping) {
            (Some(text), _) => (PlacementKind::Pattern, "--pattern", text),
            (_, Some(text)) => (PlacementKind::Mapping, "--mapping", text),
            _ => return Ok(None),
        };
        let file = text.strip_prefix('@');
        file.map(Path::new).map_or(Ok(()), files::protect)?;
        let placement = match file {
            Some("-") if self.graph.as_deref().is_some_and(is_stdin) => {
                return Err(Failure::usage(
                    "the graph and its tokens cannot both come from stdin",
                ));
            }
            Some("-") => Placement::parse(kind, "stdin", io::stdin()),
            Some(path) => Placement::read(kind, path),
            None if Path::new(text).is_file() && text.contains(['.', '/']) => {
                return Err(Failure::usage(format_args!(
                    "to read a file, write {option} @{text}"
                )));
            }
            None => Placement::parse(kind, option, text.as_bytes()),
        };
        placement.map(Some).map_err(Failure::usage)
    }
}

/// Reads the plan at `path`, or on stdin for `-`.
pub fn read_plan(reader: PlanReader<'_>, path: &Path) -> Result<SavedPlan, Failure> {
    files::protect(path)?;
    let plan = if is_stdin(path) {
        reader.parse(&name(path), io::stdin())
    } else {
        reader.read(path)
    };
    plan.map_err(Failure::usage)
}

fn unit(text: &str) -> Result<Decimal, &'static str> {
    let unit = text.parse().ok().filter(|&unit| unit > Decimal::default());
    unit.ok_or("expected a number above 0, such as 0.001")
}

/// The size of the graph, by which its owner can see whether it is the one that was meant.
fn size(input: &Input) -> String {
    let graph = input.instance.graph();
    let counted = |count, one, many| format!("{count} {}", if count == 1 { one } else { many });
    let mut text = counted(graph.vertex_count(), "vertex", "vertices");
    text += &format!(" and {}", counted(graph.edges().len(), "edge", "edges"));
    if input.repeated_edges > 0 {
        let repeats = counted(input.repeated_edges, "repeat or loop", "repeats or loops");
        text += &format!(", besides {repeats}");
    }
    let names = graph.vertices().map(|vertex| input.instance.name(vertex));
    let mut names = names.map(|name| name.to_string());
    if let Some((first, last)) = names.next().zip(names.next_back()) {
        text += &format!("; the vertices go from {first:.40} to {last:.40}");
    }
    text
}

/// On a Moving AI map, says that neither move rule is the one that its benchmarks assume.
pub fn note_moves(input: &Input, moves: Moves) {
    if input.map_width.is_none() {
        return;
    }
    let opening = match moves {
        Moves::Mapf => "",
        _ => "neighbouring tokens may swap here, unlike in MAPF; ",
    };
    console::note(format_args!(
        "{opening}--moves mapf is the paper's rule, with no following or rotation: a token may not follow another into the cell that it leaves, so costs can be above those of standard MAPF solvers"
    ));
}

/// The failure of the plan at `path` to check.
pub fn wrong_plan(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::failed(format_args!("{}: {cause}", name(path)))
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if is_stdin(path) {
        "stdin".to_owned()
    } else {
        path.display().to_string()
    }
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}
