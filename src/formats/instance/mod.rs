//! Instances and graphs in every format. The content of a file picks its reader.

pub(crate) mod builder;
mod detect;
mod device;
mod draft;
mod foreign;
mod graph;
pub(super) mod graph_input;
mod graphml;
mod json;
pub(super) mod line;
mod map;
mod matrix_market;
pub(super) mod placement;
mod scenario;
mod table;
mod tok;
mod tswap;
pub(super) mod weights;
pub(super) mod write;

use std::io::Read;
use std::path::{Path, PathBuf};

use self::detect::{Content, detect};
use self::draft::Draft;
use self::graph::{GRAPH_ALONE, ListedGraph, TOKENS_UNUSED};
use self::placement::Placement;
use self::weights::{ListedWeights, WeightUse};
use crate::error::Error;
use crate::formats::text::{Fault, Source};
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
    /// How many of the edges listed were repeats or loops.
    pub repeated_edges: usize,
    /// Why [optional](WeightUse::Optional) weights were left out, if the edges seem to have some.
    pub unweighted: Option<Error>,
}

impl Input {
    /// Reads the instance in a file, whose content tells its format, compression and encoding.
    ///
    /// # Errors
    /// The file cannot be read, is malformed, or is past a limit.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        input_in(&Source::open(path)?, folder, options)
    }

    /// Reads bytes or a stream, which errors call `name`. A scenario's map is looked for in the
    /// working directory.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(name: &str, bytes: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        Self::parse_in(Path::new(""), name, bytes, options)
    }

    /// The same, but a scenario's map is looked for in `folder`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse_in(
        folder: &Path,
        name: &str,
        bytes: impl Read,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        input_in(&Source::read(name, bytes)?, folder, options)
    }
}

fn input_in(source: &Source, folder: &Path, options: &ReadOptions) -> Result<Input, Error> {
    let mut reader = Reader::new(source, options);
    let (content, line) = detect(source.text()).map_err(|fault| source.error(fault))?;
    let is_scenario = content == Content::Scenario;
    if !is_scenario && (options.map.is_some() || options.tokens.is_some()) {
        let cause = "--map and --tokens are for Moving AI scenarios, and this is not one";
        return Err(source.error(Fault::anywhere(cause)));
    }
    let draft = match &options.placement {
        Some(placement) => reader.placed(content, placement)?,
        None if is_scenario => reader.scenario(folder)?,
        None => source.parse(|text| reader.instance(text, content, line))?,
    };
    reader.finish(draft)
}

/// An input, and what has been found in it so far.
struct Reader<'a> {
    source: &'a Source,
    options: &'a ReadOptions,
    weights: ListedWeights<'a>,
    notes: Vec<String>,
    map_width: Option<u64>,
    map: Option<PathBuf>,
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source, options: &'a ReadOptions) -> Self {
        Self {
            source,
            options,
            weights: ListedWeights::new(options.weights, options.weight.as_deref(), options.unit),
            notes: Vec::new(),
            map_width: None,
            map: None,
        }
    }

    fn scenario(&mut self, folder: &Path) -> Result<Draft, Error> {
        let ReadOptions { map, tokens, .. } = self.options;
        let (map, path) = scenario::read(self.source, folder, map.as_deref(), *tokens)?;
        self.map_width = Some(map.size[0]);
        self.map = Some(path);
        Ok(map.draft)
    }

    /// A file with its own tokens. `line` is what its format was told by.
    fn instance(
        &mut self,
        text: &'a str,
        content: Content,
        line: &'a str,
    ) -> Result<Draft, Fault<'a>> {
        const MAP: &str =
            "this is a Moving AI map, which has no tokens: give the .scen file that goes with it";
        const UNKNOWN: &str = "unknown format: expected `p tswap`, `V =`, a JSON object or a scenario's `version`; an edge list goes with --graph";
        match content {
            Content::Json => json::read(text, &mut self.weights, &mut self.notes),
            Content::Tok => tok::read(text),
            Content::Tswap | Content::Dimacs | Content::Headless => {
                let draft = tswap::read(text, &mut self.weights, &mut self.notes)?;
                if content == Content::Dimacs && !draft.has_tokens() {
                    return Err(Fault::anywhere(GRAPH_ALONE));
                }
                Ok(draft)
            }
            Content::Map => Err(Fault::at(line, MAP)),
            Content::Empty => Err(Fault::anywhere(
                "there is no instance: the input is empty or all comments",
            )),
            Content::GraphMl | Content::MatrixMarket => Err(Fault::anywhere(GRAPH_ALONE)),
            Content::Tuples | Content::Scenario | Content::Other => {
                // Any two words would pass for an edge.
                let is_prose = !line.contains(|c: char| c.is_ascii_digit() || c == ',');
                match self.graph(text, content) {
                    Ok(graph) if !graph.edges.is_empty() && !is_prose => {
                        Err(Fault::anywhere(GRAPH_ALONE))
                    }
                    _ => Err(Fault::at(line, UNKNOWN)),
                }
            }
        }
    }

    /// The file's graph, with the tokens of `placement`.
    fn placed(&mut self, content: Content, placement: &Placement) -> Result<Draft, Error> {
        let tokens = placement.tokens()?;
        let graph = self.source.parse(|text| self.graph(text, content))?;
        let placed = graph.place(&tokens, &mut self.notes);
        placed.map_err(|misfit| match misfit.key {
            "edges" | "vertices" => self.source.error(Fault::anywhere(misfit.cause)),
            _ => placement.error(misfit.item, misfit.cause),
        })
    }

    fn graph(&mut self, text: &'a str, content: Content) -> Result<ListedGraph, Fault<'a>> {
        let Self { weights, notes, .. } = self;
        let draft = match content {
            Content::Scenario => {
                let cause = "a scenario has its own tokens: give its map as the graph";
                return Err(Fault::anywhere(cause));
            }
            Content::Json => return json::read_graph(text, weights, notes),
            Content::GraphMl => return graphml::read(text, weights),
            Content::MatrixMarket => return matrix_market::read(text, weights),
            Content::Tuples => return table::read_tuples(text, weights, notes),
            Content::Headless | Content::Empty | Content::Other => {
                return table::read_graph(text, weights, notes);
            }
            Content::Tok => tok::read(text)?,
            Content::Tswap | Content::Dimacs => tswap::read(text, weights, notes)?,
            Content::Map => {
                let map = map::read(text)?;
                self.map_width = Some(map.size[0]);
                map.draft
            }
        };
        notes.extend(draft.has_tokens().then(|| TOKENS_UNUSED.to_owned()));
        Ok(ListedGraph::of(&draft))
    }

    fn finish(mut self, draft: Draft) -> Result<Input, Error> {
        const WEIGHTS_UNUSED: &str = "the weights are not used: every swap costs the same";
        let listed_count = draft.edges.len();
        let is_weighed = match self.options.weights {
            WeightUse::Required => true,
            WeightUse::Optional => self.weights.seem_present(),
            WeightUse::Ignored => false,
        };
        let listed = is_weighed.then(|| draft.edges.clone());
        let mut instance = draft.finish();
        let mut unweighted = None;
        if let Some(listed) = listed {
            if let Err(fault) = self.weights.weigh(&mut instance, &listed, &mut self.notes) {
                let error = self.source.error(fault);
                if self.options.weights == WeightUse::Required {
                    return Err(error);
                }
                let note = format!("{WEIGHTS_UNUSED}, as {}", error.cause());
                self.notes.push(note);
                unweighted = Some(error);
            }
        } else if self.weights.seem_present() {
            self.notes.push(WEIGHTS_UNUSED.to_owned());
        }
        self.notes.extend(self.weights.note_others());
        Ok(Input {
            repeated_edges: listed_count - instance.graph().edges().len(),
            instance,
            notes: self.notes,
            map_width: self.map_width,
            map: self.map,
            unweighted,
        })
    }
}
