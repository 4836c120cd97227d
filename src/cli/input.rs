//! The options that say which instance to read.

use std::io::{IsTerminal, StdinLock};
use std::path::{Path, PathBuf};

use tswap_enc::Error;
use tswap_enc::formats::{
    Input, Placement, PlacementKind, PlanReader, ReadOptions, SavedPlan, WeightUse,
};
use tswap_enc::{Decimal, Instance, Moves, Objective};

use super::files::{self, Files};
use super::{Console, Failure};

const ONE_SOURCE: &str = "give either an instance or --graph";

/// An instance as the command's one positional argument.
#[derive(clap::Args, Clone)]
pub struct InputArgs {
    /// The instance: .tswap, .tok, .cpf, JSON or a Moving AI .scen [default: stdin]
    instance: Option<PathBuf>,
    #[command(flatten)]
    scenario: ReadArgs,
}

impl InputArgs {
    /// As [`ReadArgs::weigh_for`].
    pub fn weigh_for(&mut self, objective: Option<Objective>) {
        self.scenario.weigh_for(objective);
    }

    pub fn files(&self) -> Files {
        let path = self.instance.as_deref().or(self.scenario.graph());
        self.scenario
            .files()
            .reads([path.unwrap_or(Path::new("-"))])
    }

    pub fn input(&self) -> Result<Input, Failure> {
        let path = self.instance.as_deref().or(self.scenario.graph());
        if path.is_none() && std::io::stdin().is_terminal() {
            return Err(Failure::usage(
                "name an instance file or pipe one in; `-` reads the terminal",
            ));
        }
        self.scenario.input(path.unwrap_or(Path::new("-")))
    }
}

/// A graph and tokens in place of an instance, or what a Moving AI scenario needs besides its path.
#[derive(clap::Args, Clone)]
pub struct ReadArgs {
    /// In place of an instance, a graph: a coupling list, a device's file from IBM, Braket or Rigetti,
    /// node-link JSON, an edge list or adjacency matrix, DIMACS, PACE, Matrix Market or GraphML
    #[arg(long, value_name = "FILE", requires = "placement")]
    graph: Option<PathBuf>,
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
    #[arg(skip)]
    weights: WeightUse,
}

impl ReadArgs {
    /// Reads the weights if the `objective` needs them. If that is not known, it reads those that there are.
    pub fn weigh_for(&mut self, objective: Option<Objective>) {
        self.weights = match objective {
            Some(Objective::Weight) => WeightUse::Required,
            Some(_) => WeightUse::Ignored,
            None if self.weight.is_some() || self.unit.is_some() => WeightUse::Required,
            None => WeightUse::Optional,
        };
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.map.clone_from(&self.map);
        options.tokens = self.tokens;
        options.weights = self.weights;
        options.weight.clone_from(&self.weight);
        options.unit = self.unit;
        options
    }

    pub fn files(&self) -> Files {
        let tokens = self.pattern.iter().chain(&self.mapping);
        Files::default()
            .reads(self.graph.iter().chain(&self.map))
            .reads(tokens.filter_map(|text| text.strip_prefix('@')))
    }

    pub fn graph(&self) -> Option<&Path> {
        self.graph.as_deref()
    }

    /// Sorts out `INSTANCE [OTHER]`, of which --graph takes the place of the first.
    pub fn instance_and(
        &self,
        first: Option<PathBuf>,
        second: Option<PathBuf>,
    ) -> Result<(PathBuf, Option<PathBuf>), Failure> {
        match (self.graph.clone(), first, second) {
            (Some(graph), other, None) | (None, Some(graph), other) => Ok((graph, other)),
            _ => Err(Failure::usage(ONE_SOURCE)),
        }
    }

    /// Reads the instance at `path`, or on stdin for `-`.
    pub fn read(&self, path: &Path) -> Result<Instance, Failure> {
        Ok(self.input(path)?.instance)
    }

    /// The same, with what else is known of it. Says on stderr what was skipped.
    pub fn input(&self, path: &Path) -> Result<Input, Failure> {
        if self.graph().is_some_and(|graph| graph != path) {
            return Err(Failure::usage(ONE_SOURCE));
        }
        if self.weights == WeightUse::Ignored && (self.weight.is_some() || self.unit.is_some()) {
            return Err(Failure::usage(
                "--weight and --unit count only with --objective weight",
            ));
        }
        let mut options = self.options();
        options.placement = self.placement()?;
        let input = match stdin_for(path) {
            Some(stdin) => Input::parse(&name(path), stdin, &options),
            None => Input::read(path, &options),
        };
        let input = noted(path, input)?;
        if options.placement.is_some() {
            Console::current().note(format_args!("{}: read {}", name(path), size(&input)));
        }
        Ok(input)
    }

    fn placement(&self) -> Result<Option<Placement>, Failure> {
        let (kind, option, text) = match (&self.pattern, &self.mapping) {
            (Some(text), _) => (PlacementKind::Pattern, "--pattern", text),
            (_, Some(text)) => (PlacementKind::Mapping, "--mapping", text),
            _ => return Ok(None),
        };
        let placement = match text.strip_prefix('@') {
            Some("-") if self.graph().is_some_and(is_stdin) => {
                return Err(Failure::usage(
                    "the graph and its tokens cannot both come from stdin",
                ));
            }
            Some("-") => Placement::parse(kind, "stdin", std::io::stdin().lock()),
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

    /// Reads the instance that a `plan` is for. Either may be on stdin.
    pub fn read_before(&self, instance: &Path, plan: &Path) -> Result<Instance, Failure> {
        if is_stdin(instance) && is_stdin(plan) {
            return Err(Failure::usage(
                "the instance and the plan cannot both come from stdin",
            ));
        }
        self.read(instance)
    }
}

/// Reads the plan at `path`, or on stdin for `-`.
pub fn read_plan(reader: PlanReader<'_>, path: &Path) -> Result<SavedPlan, Failure> {
    let plan = match stdin_for(path) {
        Some(stdin) => reader.parse(&name(path), stdin),
        None => reader.read(path),
    };
    plan.map_err(Failure::usage)
}

/// Says what was skipped in reading `path`, or why it could not be read.
pub fn noted(path: &Path, input: Result<Input, Error>) -> Result<Input, Failure> {
    let input = input.map_err(Failure::usage)?;
    input.map.as_deref().map_or(Ok(()), files::protect)?;
    for note in &input.notes {
        Console::current().note(format_args!("{}: {note}", name(path)));
    }
    Ok(input)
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
pub fn note_moves(input: &Input, moves: Moves, console: &Console) {
    if input.map_width.is_none() {
        return;
    }
    let opening = match moves {
        Moves::Mapf => "",
        _ => "neighbouring tokens may swap here, unlike in MAPF; ",
    };
    console.note(format_args!("{opening}--moves mapf is the paper's rule, with no following or rotation: a token may not follow another into the cell that it leaves, so costs can be above those of standard MAPF solvers"));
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

fn stdin_for(path: &Path) -> Option<StdinLock<'static>> {
    is_stdin(path).then(|| std::io::stdin().lock())
}
