//! Instances and graphs in every format. The content of a file picks its reader.

pub(crate) mod builder;
mod detect;
mod draft;
mod foreign;
mod graph;
mod graphml;
mod json;
pub(super) mod line;
mod matrix_market;
mod moving_ai;
pub(super) mod placement;
mod table;
mod tok;
mod tswap;
pub(super) mod weights;
pub(super) mod write;

use std::io::Read;
use std::path::{Path, PathBuf};

use self::detect::{Content, detect};
use self::graph::{GRAPH_ALONE, ListedGraph, WEIGHTS_UNUSED};
use self::placement::Placement;
use self::weights::{ListedWeights, WeightUse};
use crate::formats::text::{Fault, ReadError, Source};
use crate::instance::{Decimal, Instance};

/// What a Moving AI scenario or a graph needs besides itself. Other formats refuse `map` and `tokens`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The map, in place of the one that the scenario names.
    pub map: Option<PathBuf>,
    /// How many of the scenario's rows to take, in place of all.
    pub tokens: Option<usize>,
    /// The tokens. With these, the input is read as a graph, and may be an edge list or a map too.
    pub placement: Option<Placement>,
    /// Whether to read the weights of the edges. Every format takes this.
    pub weights: WeightUse,
    /// The column, key or attribute that holds the weights, where it is not plain which does.
    pub weight: Option<String>,
    /// Rounds each weight to the nearest multiple of this, but not to 0.
    pub unit: Option<Decimal>,
}

/// An instance, with what else its file has to tell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The instance.
    pub instance: Instance,
    /// What was skipped, such as weights and unknown keys, in a line each for the user.
    pub notes: Vec<String>,
    /// The width of its Moving AI map, if it is on one.
    pub map_width: Option<u64>,
    /// The file of the map that a scenario is on.
    pub map: Option<PathBuf>,
    /// With a [placement](ReadOptions::placement), how many of the edges listed were repeats or loops.
    pub repeated_edges: usize,
    /// Why [optional](WeightUse::Optional) weights were left out, if there were some.
    pub unweighted: Option<ReadError>,
}

impl Input {
    /// As [`read_instance`].
    ///
    /// # Errors
    /// The file cannot be read, is malformed, or is past a limit.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        input_in(&Source::open(path)?, folder, options)
    }

    /// As [`parse_instance`].
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(name: &str, bytes: impl Read, options: &ReadOptions) -> Result<Self, ReadError> {
        input_in(&Source::read(name, bytes)?, Path::new(""), options)
    }
}

/// Reads the instance in a file, whose content tells its format, compression and encoding.
///
/// # Errors
/// The file cannot be read, is malformed, or is past a limit.
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Instance, ReadError> {
    Ok(Input::read(path, options)?.instance)
}

/// Reads an instance from bytes or a stream, which errors call `name`. A scenario's map is
/// looked for in the working directory.
///
/// # Errors
/// As for [`read_instance`].
pub fn parse_instance(
    name: &str,
    bytes: impl Read,
    options: &ReadOptions,
) -> Result<Instance, ReadError> {
    Ok(Input::parse(name, bytes, options)?.instance)
}

fn input_in(source: &Source, folder: &Path, options: &ReadOptions) -> Result<Input, ReadError> {
    // Their openings pass for comments or JSON.
    if let Some(cause) = foreign::recognise(source.text()) {
        return Err(source.error(Fault::anywhere(cause)));
    }
    let (content, line) = source.parse(|text| Ok(detect(text)))?;
    let refuse = |cause: &str| Err(source.error(Fault::anywhere(cause)));
    let refuse_line = |cause: &str| Err(source.error(Fault::at(line, cause)));
    let (mut notes, mut repeated_edges) = (Vec::new(), 0);
    let mut map = None;
    let weights = &mut ListedWeights::new(options.weights);
    let (mut instance, map_width) = match (content, &options.placement) {
        (Content::Formula, _) => return refuse_line("this is a formula, not an instance"),
        (Content::Scenario, Some(_)) => {
            return refuse("a scenario has its own tokens: give its map as the graph");
        }
        (Content::Scenario, None) => {
            let (instance, width, path) =
                moving_ai::read(source, folder, options.map.as_deref(), options.tokens)?;
            map = Some(path);
            (instance, Some(width))
        }
        (Content::Map, None) => {
            return refuse_line(
                "this is a Moving AI map, which has no tokens: give the .scen file that goes with it",
            );
        }
        (Content::Empty, None) => {
            return refuse("there is no instance: the input is empty or all comments");
        }
        _ if options.map.is_some() || options.tokens.is_some() => {
            return refuse("--map and --tokens are for Moving AI scenarios, and this is not one");
        }
        (_, Some(placement)) => {
            let tokens = placement.tokens()?;
            let (graph, map_width) =
                source.parse(|text| graph_in(text, content, weights, &mut notes))?;
            let listed = graph.edges.len();
            let instance = graph.place(&tokens, &mut notes).map_err(|mut misfit| {
                misfit.cause = misfit.cause.replace("among `vertices`", "in the graph");
                match misfit.key {
                    "edges" | "vertices" => source.error(Fault::anywhere(misfit.cause)),
                    _ => placement.error(misfit),
                }
            })?;
            repeated_edges = listed - instance.graph().edges().len();
            (instance, map_width)
        }
        (Content::GraphMl | Content::MatrixMarket, None) => return refuse(GRAPH_ALONE),
        (Content::Json, None) => (
            source.parse(|text| json::read_instance(text, weights, &mut notes))?,
            None,
        ),
        (Content::Tok, None) => (source.parse(tok::read)?, None),
        (Content::Tswap | Content::Dimacs | Content::Headless, None) => {
            let instance = source.parse(|text| tswap::read(text, weights, &mut notes))?;
            if content == Content::Dimacs && !has_tokens(&instance) {
                return refuse(GRAPH_ALONE);
            }
            (instance, None)
        }
        (Content::Tuples | Content::Other, None) => {
            let graph = source.parse(|text| graph_in(text, content, weights, &mut notes));
            return match graph {
                Ok((graph, _))
                    if !graph.edges.is_empty()
                        && line.contains(|c: char| c.is_ascii_digit() || c == ',') =>
                {
                    refuse(GRAPH_ALONE)
                }
                _ => refuse_line(
                    "unknown format: expected `p tswap`, `V =`, a JSON object or a scenario's `version`; an edge list goes with --graph",
                ),
            };
        }
    };
    let mut unweighted = None;
    if weights.are_wanted {
        let unit = options.unit.filter(|&unit| unit != Decimal::ZERO);
        notes.retain(|note| !note.ends_with(WEIGHTS_UNUSED));
        match weights
            .of(&instance, unit)
            .map_err(|fault| source.error(fault))
        {
            Ok(weights) => instance = instance.with_weights(Some(weights)).with_unit(unit),
            Err(error) if options.weights == WeightUse::Required => return Err(error),
            Err(error) => {
                notes.extend(
                    weights
                        .has_any()
                        .then(|| format!("{WEIGHTS_UNUSED}, as {}", error.cause())),
                );
                unweighted = weights.has_any().then_some(error);
            }
        }
        // A graph with no edges has weights only for the asking.
        if options.weights == WeightUse::Optional && instance.graph().edges().is_empty() {
            instance = instance.with_weights(None);
        }
    }
    Ok(Input {
        unweighted,
        instance,
        notes,
        map_width,
        map,
        repeated_edges,
    })
}

/// The graph in `text`, and its width if it is a map.
fn graph_in<'a>(
    text: &'a str,
    content: Content,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<(ListedGraph, Option<u64>), Fault<'a>> {
    let of = |instance: Instance| (ListedGraph::of(&instance), has_tokens(&instance));
    let (graph, has_tokens) = match content {
        Content::Map => {
            let (map, width) = moving_ai::read_map(text)?;
            return Ok((ListedGraph::of(&map), Some(width)));
        }
        Content::Json => json::read_graph(text, weights, notes)?,
        Content::Tok => of(tok::read(text)?),
        Content::Tswap | Content::Dimacs => of(tswap::read(text, weights, notes)?),
        Content::GraphMl => (graphml::read(text, weights, notes)?, false),
        Content::MatrixMarket => (matrix_market::read(text, weights, notes)?, false),
        Content::Tuples => (table::read_tuples(text, weights, notes)?, false),
        _ => (table::read_graph(text, weights, notes)?, false),
    };
    notes.extend(has_tokens.then(|| "only its graph is used, and not its tokens".to_owned()));
    Ok((graph, None))
}

fn has_tokens(instance: &Instance) -> bool {
    instance.colours().len() > 1
}
