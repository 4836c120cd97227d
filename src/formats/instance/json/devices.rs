//! Devices as IBM, Amazon Braket and Rigetti publish them, and each vertex with its neighbours.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::members::Members;
use crate::formats::instance::device::Device;
use crate::formats::instance::graph::ListedGraph;
use crate::formats::instance::weights::ListedWeights;
use crate::formats::text::json::{List, list, members, parse};
use crate::formats::text::{Fault, MAX_EDGES, MAX_VERTICES, within};
use crate::instance::{GateRate, VertexName};

/// In IBM's properties.
#[derive(Deserialize)]
struct Gate {
    gate: String,
    qubits: Vec<u64>,
    parameters: Vec<Parameter>,
}

#[derive(Deserialize)]
struct Parameter {
    name: String,
    value: Value,
}

/// Braket's.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Paradigm<'a> {
    qubit_count: u64,
    #[serde(borrow)]
    connectivity: Connectivity<'a>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Connectivity<'a> {
    #[serde(default)]
    fully_connected: bool,
    #[serde(borrow)]
    connectivity_graph: &'a RawValue,
}

/// Rigetti's.
#[derive(Deserialize)]
struct Architecture {
    nodes: List<Node>,
    edges: List<Edge>,
}

#[derive(Deserialize)]
struct Node {
    node_id: VertexName,
}

#[derive(Deserialize)]
struct Edge {
    node_ids: [VertexName; 2],
}

/// An object with the neighbours of each vertex. A neighbour need not be a key.
struct Neighbours {
    vertices: Vec<VertexName>,
    edges: Vec<[VertexName; 2]>,
}

/// The graph, if `document` is in one of these forms.
pub(super) fn read<'a>(
    document: &Members<'a>,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<Option<ListedGraph>, Fault<'a>> {
    let object = |key| document.get(key).filter(|value| value.starts_with('{'));
    let graph = if let Some(paradigm) = object("paradigm") {
        braket(paradigm)?
    } else if object("connectivity").is_some() && document.get("qubitCount").is_some() {
        braket(document.text)?
    } else if let Some(graph) = object("connectivityGraph")
        && document.get("fullyConnected") != Some("true")
    {
        let Neighbours { vertices, edges } = neighbours(graph)?;
        ListedGraph::on(vertices, edges)
    } else if let Some(architecture) = object("architecture") {
        rigetti(parse(architecture)?)
    } else if let Some((qubits, gates)) = document.get("qubits").zip(document.get("gates")) {
        ibm(list(qubits)?, list(gates)?).graph(gates, weights, notes)?
    } else {
        let graph = neighbours(document.text).ok();
        let graph = graph.filter(|graph| is_unmistakable(graph, document.all.len()));
        return Ok(graph.map(|graph| ListedGraph::on(graph.vertices, graph.edges)));
    };
    Ok(Some(graph))
}

fn ibm(qubits: Vec<Vec<Parameter>>, gates: Vec<Gate>) -> Device {
    let value = |parameters: &[Parameter], name| {
        let value = &parameters.iter().find(|it| it.name == name)?.value;
        value.as_f64().or(value.as_bool().map(f64::from))
    };
    let is_faulty = |parameters: &[Parameter]| value(parameters, "operational") == Some(0.0);
    let faulty = (0..).zip(&qubits).filter(|(_, qubit)| is_faulty(qubit));
    let sound = gates
        .into_iter()
        .filter(|gate| !is_faulty(&gate.parameters));
    let rated = sound.map(|gate| GateRate {
        rate: value(&gate.parameters, "gate_error"),
        name: gate.gate,
        qubits: gate.qubits,
    });
    Device {
        qubits: (0..qubits.len() as u64).collect(),
        faulty: faulty.map(|(qubit, _)| qubit).collect(),
        gates: rated.collect(),
    }
}

fn braket(text: &str) -> Result<ListedGraph, Fault<'_>> {
    let paradigm: Paradigm<'_> = parse(text)?;
    let Neighbours {
        vertices: mentioned,
        mut edges,
    } = neighbours(paradigm.connectivity.connectivity_graph.get())?;
    let count = paradigm.qubit_count;
    within(MAX_VERTICES, "vertices", count, text)?;
    // The graph may leave out a qubit with no coupling. Some makers count from 0, and some from 1.
    let is_among = |first: u64, name: &VertexName| {
        name.number()
            .is_some_and(|id| (first..first + count).contains(&id))
    };
    let fits = |&first: &u64| mentioned.iter().all(|name| is_among(first, name));
    let qubits = match Vec::from_iter((0..2).filter(fits))[..] {
        [first] => Vec::from_iter((first..first + count).map(VertexName::from)),
        _ if mentioned.is_empty() => (0..count).map(VertexName::from).collect(),
        _ => mentioned,
    };
    if paradigm.connectivity.fully_connected {
        within(MAX_EDGES, "edges", (qubits.len() as u64).pow(2) / 2, text)?;
        edges.clear();
        for (index, u) in qubits.iter().enumerate() {
            edges.extend(qubits[..index].iter().map(|v| [v.clone(), u.clone()]));
        }
    }
    Ok(ListedGraph::on(qubits, edges))
}

fn rigetti(Architecture { nodes, edges }: Architecture) -> ListedGraph {
    let nodes = nodes.0.into_iter().map(|node| node.node_id);
    let edges = edges.0.into_iter().map(|edge| edge.node_ids);
    ListedGraph::on(nodes.collect(), edges.collect())
}

fn neighbours(text: &str) -> Result<Neighbours, Fault<'_>> {
    let mut vertices = Vec::new();
    let mut edges = Vec::new();
    for (u, others) in members::<VertexName>(text)? {
        edges.extend(list(others)?.into_iter().map(|v| [u.clone(), v]));
        within(MAX_EDGES, "edges", edges.len() as u64, others)?;
        vertices.push(u);
    }
    let mut known = HashSet::<_>::from_iter(vertices.iter().map(VertexName::folded));
    let neighbours = edges.iter().map(|[_, v]| v);
    vertices.extend(neighbours.filter(|v| known.insert(v.folded())).cloned());
    Ok(Neighbours { vertices, edges })
}

/// Columns such as `{"source": [0, 1], "target": [1, 2]}`, and numbered edges, have the same shape.
fn is_unmistakable(Neighbours { vertices, edges }: &Neighbours, keys: usize) -> bool {
    let are_numbers = vertices.iter().all(|name| name.number().is_some());
    !edges.is_empty()
        && (are_numbers || vertices.len() == keys)
        && edges.iter().all(|[u, v]| u != v)
}
