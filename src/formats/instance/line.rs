//! An instance on one line, for a comment in a formula file.
//!
//! The line is a JSON object in printable ASCII with no spaces. It keeps the ids, the names and
//! the numbering of the colours. Stored formulas hold it, so every version must be read for ever.
//! Version 2 adds the names of vertices, and is written only where they have some.
//! Version 3 adds weights, and is written only where they are the cost.
//! Version 4 adds units that are no power of ten, and is written only where the weights need one.

use std::borrow::Cow;
use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::instance::{Colour, Decimal, Graph, Instance, VertexId, VertexName, Weights};
use crate::plan::Objective;

const NUMBERED: u32 = 1;
const NAMED: u32 = 2;
const WEIGHTED: u32 = 3;
const ANY_UNIT: u32 = 4;

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

/// `edges` holds positions in `ids`; `start` and `goal` hold positions in `colours`.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    version: u32,
    ids: Vec<VertexId>,
    /// By id.
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Cow<'a, [VertexName]>>,
    edges: Vec<[usize; 2]>,
    /// By edge, in units of so many decimal `places`, or else of `unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    places: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<Decimal>,
    colours: Vec<Cow<'a, str>>,
    start: Vec<usize>,
    goal: Vec<usize>,
}

pub(crate) fn instance_to_line(instance: &Instance, objective: Objective) -> String {
    let graph = instance.graph();
    let weights = objective.prices(instance).0;
    let positions = |side: &[Colour]| side.iter().map(|colour| colour.index()).collect();
    let unit = weights.as_ref().map(|it| it.unit);
    let odd_unit = unit.filter(|&unit| unit != Decimal::new(1, unit.places()));
    let stored = Stored {
        version: match weights {
            Some(_) if odd_unit.is_some() => ANY_UNIT,
            Some(_) => WEIGHTED,
            None => instance.names().map_or(NUMBERED, |_| NAMED),
        },
        weights: weights.as_ref().map(|it| it.by_edge.clone()),
        places: unit.filter(|_| odd_unit.is_none()).map(Decimal::places),
        unit: odd_unit,
        names: instance.names().map(Cow::Borrowed),
        ids: graph.vertices().map(|vertex| instance.id(vertex)).collect(),
        edges: graph
            .edges()
            .iter()
            .map(|(u, v)| [u.index(), v.index()])
            .collect(),
        colours: instance
            .colours()
            .map(|colour| instance.colour_name(colour).into())
            .collect(),
        start: positions(instance.start()),
        goal: positions(instance.goal()),
    };
    let json = serde_json::to_string(&stored).expect("numbers and strings always serialise");
    let mut line = String::with_capacity(json.len());
    for c in json.chars() {
        if c.is_ascii_graphic() {
            line.push(c);
        } else {
            for unit in c.encode_utf16(&mut [0; 2]) {
                write!(line, "\\u{unit:04x}").expect("a string takes any text");
            }
        }
    }
    line
}

pub(crate) fn instance_from_line(line: &str) -> Result<Instance, Error> {
    restore(line).map_err(|cause| Error::reading("the stored instance", cause))
}

fn restore(line: &str) -> Result<Instance, String> {
    let damaged = |error| format!("it is damaged: {error}");
    let Versioned { version } = serde_json::from_str(line).map_err(damaged)?;
    if !matches!(version, NUMBERED..=ANY_UNIT) {
        return Err(format!(
            "it has version {version}, which needs a newer tswap-enc"
        ));
    }
    let stored: Stored<'_> = serde_json::from_str(line).map_err(damaged)?;
    if !stored.is_consistent() {
        return Err("it is damaged: its vertices, edges and colours do not agree".to_owned());
    }
    let graph = Graph::numbered(stored.ids.len(), stored.edges.into_iter().map(Into::into));
    let power_of_ten = Decimal::new(1, stored.places.unwrap_or(0));
    let weights = stored.weights.map(|by_edge| {
        Weights::in_units(&graph, by_edge, stored.unit.unwrap_or(power_of_ten))
            .ok_or("it is damaged: its weights do not fit its edges")
    });
    let weights = weights.transpose()?;
    let start = stored.start.into_iter().map(Colour::new).collect();
    let goal = stored.goal.into_iter().map(Colour::new).collect();
    let instance = Instance::from_parts(graph, start, goal, stored.ids, stored.colours);
    let names = stored.names.map(Into::into);
    Ok(instance.with_weights(weights).with_names(names))
}

impl Stored<'_> {
    fn is_consistent(&self) -> bool {
        let Self { ids, edges, .. } = self;
        let is_weighted = self.version >= WEIGHTED;
        let fits_version = self.weights.is_some() == is_weighted
            && (is_weighted || self.names.is_some() == (self.version == NAMED));
        let names_fit = self.names.as_deref().is_none_or(|names| {
            names.is_sorted_by(|a, b| a < b) && ids.iter().all(|id| id.0 < names.len() as u64)
        });
        // Weights go by the order that a graph gives its edges.
        let is_ordered = edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|[u, v]| u < v);
        let colours = self.colours.len();
        let fits = |side: &[usize]| side.len() == ids.len() && side.iter().all(|&it| it < colours);
        fits_version
            && names_fit
            && ids.is_sorted_by(|a, b| a < b)
            && edges.iter().flatten().all(|&end| end < ids.len())
            && (is_ordered || !is_weighted)
            && self.places <= Some(Decimal::MOST_PLACES)
            && colours > 0
            && fits(&self.start)
            && fits(&self.goal)
    }
}
