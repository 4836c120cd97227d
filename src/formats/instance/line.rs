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
    let (graph, weights) = (instance.graph(), objective.prices(instance).0);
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
    let Stored {
        ids,
        names: vertex_names,
        edges,
        weights,
        places,
        unit,
        colours,
        start,
        goal,
        ..
    } = serde_json::from_str(line).map_err(damaged)?;
    let fits = [start.len(), goal.len()] == [ids.len(); 2]
        && ids.is_sorted_by(|a, b| a < b)
        && edges.iter().flatten().all(|&end| end < ids.len())
        && (version >= WEIGHTED || vertex_names.is_some() == (version == NAMED))
        && weights.is_some() == (version >= WEIGHTED)
        && places <= Some(Decimal::MOST_PLACES)
        && (weights.is_none()
            || edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|[u, v]| u < v))
        && vertex_names.as_deref().is_none_or(|names| {
            names.is_sorted_by(|a, b| a < b) && ids.iter().all(|id| id.0 < names.len() as u64)
        })
        && !colours.is_empty()
        && start
            .iter()
            .chain(&goal)
            .all(|&colour| colour < colours.len());
    if !fits {
        return Err("it is damaged: its vertices, edges and colours do not agree".to_owned());
    }
    let graph = Graph::numbered(ids.len(), edges.into_iter().map(Into::into));
    let [start, goal] = [start, goal].map(|side| side.into_iter().map(Colour::new).collect());
    let weights = weights.map(|it| {
        Weights::in_units(
            &graph,
            it,
            unit.unwrap_or(Decimal::new(1, places.unwrap_or(0))),
        )
        .ok_or("it is damaged: its weights do not fit its edges")
    });
    let weights = weights.transpose()?;
    Ok(Instance::from_parts(graph, start, goal, ids, colours)
        .with_weights(weights)
        .with_names(vertex_names.map(Into::into)))
}
