//! The instance of a call: the text of a graph with its tokens in JSON, or that of a whole instance.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyTuple;
use tswap_enc::formats::{
    Format, GraphInput, Input, Placement, PlacementKind, ReadOptions, WeightUse, write_instance,
};
use tswap_enc::{Decimal, Error, Objective};

use crate::errors::invalid;
use crate::options::RulesOptions;

/// Text of this length is parsed in about a millisecond.
pub const SHORT_TEXT: usize = 1 << 16;
/// A graph of this many vertices and edges is copied in less.
const SMALL_GRAPH: usize = 1 << 13;

#[derive(FromPyObject)]
pub struct Described {
    source: Source,
    tokens: Option<String>,
    cache: Option<Py<Cache>>,
}

#[derive(FromPyObject)]
pub struct Source {
    content: PyBackedBytes,
    /// Only a file has one.
    name: Option<String>,
    weight: Option<String>,
}

/// A device's graph, once it is parsed, with the unit that its weights were rounded to.
#[pyclass(frozen, module = "tswap_enc._native")]
#[derive(Default)]
pub struct Cache(Mutex<Option<(Option<Decimal>, Arc<GraphInput>)>>);

#[pymethods]
impl Cache {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// A pickled one is empty.
    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Bound<'py, PyTuple> {
        PyTuple::empty(py)
    }
}

impl Cache {
    fn graph(&self) -> Option<(Option<Decimal>, Arc<GraphInput>)> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.clone()
    }

    /// The lock is not held while parsing, so two threads may both do that.
    fn parse(&self, source: &Source, options: &ReadOptions) -> Result<Arc<GraphInput>, Error> {
        if let Some((unit, graph)) = self.graph()
            && unit == options.unit
        {
            return Ok(graph);
        }
        let graph = Arc::new(GraphInput::parse(source.name(), &*source.content, options)?);
        let kept = Some((options.unit, Arc::clone(&graph)));
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = kept;
        Ok(graph)
    }
}

impl Source {
    fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }
}

impl Described {
    /// Whether parsing is too brief for anyone to interrupt. A file may be compressed.
    pub fn is_small(&self) -> bool {
        let has_small_graph = match self.cache.as_ref().and_then(|cache| cache.get().graph()) {
            Some((_, kept)) => {
                kept.graph().vertex_count() + kept.graph().edges().len() <= SMALL_GRAPH
            }
            None => self.source.name.is_none() && self.source.content.len() <= SHORT_TEXT,
        };
        has_small_graph && self.tokens.as_ref().map_or(0, String::len) <= SHORT_TEXT
    }

    pub fn parse(&self, rules: &RulesOptions) -> PyResult<Input> {
        let mut options = ReadOptions::default();
        if rules.rules()?.objective == Objective::Weight {
            options.weights = WeightUse::Required;
            options.unit = rules.unit()?;
            options.weight.clone_from(&self.source.weight);
        }
        self.parse_with(options)
    }

    /// The caller never saw the JSON, so an error gives no place in it, and a note is only about a file.
    pub fn parse_with(&self, options: ReadOptions) -> PyResult<Input> {
        let input = self.read(options);
        let Some(name) = &self.source.name else {
            let mut input = input.map_err(|error| invalid(error.cause()))?;
            input.notes.clear();
            return Ok(input);
        };
        let mut input = input.map_err(invalid)?;
        for note in &mut input.notes {
            *note = format!("{name}: {note}");
        }
        Ok(input)
    }

    fn read(&self, mut options: ReadOptions) -> Result<Input, Error> {
        let name = self.source.name();
        let place = |tokens| Placement::from_text(PlacementKind::Json, name, tokens);
        match (self.tokens.clone().map(place), &self.cache) {
            (Some(tokens), Some(cache)) => cache.get().parse(&self.source, &options)?.place(tokens),
            (tokens, _) => {
                options.placement = tokens;
                Input::parse(name, &*self.source.content, &options)
            }
        }
    }
}

/// What Python learns from reading an instance's file.
#[derive(IntoPyObject)]
pub struct Checked {
    /// A scenario as JSON, which needs no map beside it.
    json: Option<Vec<u8>>,
    has_coordinates: bool,
}

impl Checked {
    pub fn new(source: &Source, folder: &Path, options: &ReadOptions) -> PyResult<Self> {
        let input = Input::parse_in(folder, source.name(), &*source.content, options);
        let Input { instance, map, .. } = input.map_err(invalid)?;
        let mut json = None;
        if map.is_some() {
            write_instance(json.insert(Vec::new()), &instance, Format::Json)?;
        }
        let mut vertices = instance.graph().vertices();
        Ok(Self {
            json,
            has_coordinates: vertices.any(|v| instance.name(v).coordinates().is_some()),
        })
    }
}
