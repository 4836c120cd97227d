//! JSON instances and graphs: our own keys, a backend's configuration, node-link data, a bare list
//! of edges, or a device.

mod devices;
mod edges;
mod members;
mod tokens;

use self::members::Members;
use super::draft::Draft;
use super::graph::{ListedGraph, Misfit, TOKENS_UNUSED, Tokens, Vertices};
use super::weights::{ListedWeights, Repeats};
use crate::formats::text::json::{items, members};
use crate::formats::text::{Fault, listing};

const EDGE_KEYS: [&str; 3] = ["edges", "coupling_map", "links"];
const VERTEX_KEYS: [&str; 4] = ["vertices", "nodes", "n_qubits", "num_qubits"];
/// Node-link data always has these.
const SILENT_KEYS: [&str; 4] = ["directed", "multigraph", "graph", "attrs"];

/// An instance with its own tokens.
pub(super) fn read<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<Draft, Fault<'a>> {
    let top = top_level(text)?;
    let placed = graph(&top, weights, notes)?.place(&tokens::read(&top)?, notes);
    placed.map_err(|misfit| match place_of(&top, &misfit) {
        Some(at) => Fault::at(at, misfit.cause),
        None => Fault::anywhere(misfit.cause),
    })
}

pub(super) fn read_graph<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<ListedGraph, Fault<'a>> {
    let top = top_level(text)?;
    if tokens::KEYS.iter().any(|key| top.get(key).is_some()) {
        notes.push(TOKENS_UNUSED.to_owned());
    }
    graph(&top, weights, notes)
}

pub(super) fn read_tokens(text: &str) -> Result<Tokens<'_>, Fault<'_>> {
    tokens::read(&top_level(text)?)
}

fn top_level(text: &str) -> Result<Members<'_>, Fault<'_>> {
    let text = text.trim_start();
    let all = if text.starts_with('[') {
        vec![("edges".to_owned(), text)]
    } else {
        members(text)?
    };
    let top = Members { text, all };
    for key in known_keys() {
        if let Some((_, again)) = top.among(&[key]).nth(1) {
            return Err(Fault::at(again, format!("duplicate key `{key}`")));
        }
    }
    Ok(top)
}

fn graph<'a>(
    top: &Members<'a>,
    weights: &mut ListedWeights<'a>,
    notes: &mut Vec<String>,
) -> Result<ListedGraph, Fault<'a>> {
    let lists = Vec::from_iter(top.among(&EDGE_KEYS));
    if lists.is_empty()
        && let Some(graph) = devices::read(top, weights, notes)?
    {
        return Ok(graph);
    }
    notes.extend(note_unknown(top)?);
    let list = match lists[..] {
        [] => {
            return Err(Fault::anywhere(
                "missing key `edges`: the top level needs it, or `coupling_map` or `links`",
            ));
        }
        [(key, null @ "null")] => {
            let cause = format!("`{key}` is null: list the pairs, even if all are coupled");
            return Err(Fault::at(null, cause));
        }
        [(_, list)] => list,
        [(one, _), (other, list), ..] => {
            let cause = format!("both `{one}` and `{other}` give edges: keep one");
            return Err(Fault::at(list, cause));
        }
    };
    if top.get("directed") == Some("false") {
        weights.repeats = Repeats::Undirected;
    }
    Ok(ListedGraph {
        edges: edges::edges(list, weights)?,
        vertices: vertices(top)?,
    })
}

/// A count may stand beside a list, or beside another count, if they agree.
fn vertices<'a>(top: &Members<'a>) -> Result<Option<Vertices>, Fault<'a>> {
    let count = |vertices: &Vertices| match vertices {
        Vertices::Count(count) => *count,
        Vertices::Listed(names) => names.len() as u64,
    };
    let mut found: Option<(&str, Vertices)> = None;
    for (key, value) in top.among(&VERTEX_KEYS).filter(|member| member.1 != "null") {
        let vertices = edges::vertices(value)?;
        match (&found, &vertices) {
            (Some((other, Vertices::Listed(_))), Vertices::Listed(_)) => {
                let cause = format!("both `{other}` and `{key}` list vertices: keep one");
                return Err(Fault::at(value, cause));
            }
            (Some((other, known)), _) if count(known) != count(&vertices) => {
                let (known, own) = (count(known), count(&vertices));
                let cause = format!("`{other}` gives {known} vertices, but `{key}` gives {own}");
                return Err(Fault::at(value, cause));
            }
            (Some(_), Vertices::Count(_)) => {}
            _ => found = Some((key, vertices)),
        }
    }
    Ok(found.map(|(_, vertices)| vertices))
}

/// The note on keys that are skipped. A slip for a known key is an error.
fn note_unknown<'a>(top: &Members<'a>) -> Result<Option<String>, Fault<'a>> {
    const MOST_HINTS: usize = 5;
    let is_known = |key: &str| known_keys().chain(SILENT_KEYS).any(|known| known == key);
    let unknown = top.all.iter().filter(|(key, _)| !is_known(key));
    let misses = unknown.clone().filter_map(|(key, value)| {
        let hint = format!("unknown key `{key}`: did you mean `{}`?", near_miss(key)?);
        Some((*value, hint))
    });
    let (places, hints): (Vec<&str>, Vec<String>) = misses.take(MOST_HINTS).unzip();
    if let Some(first) = places.first() {
        return Err(Fault::at(first, hints.join(" And ")));
    }
    let keys = listing(unknown.map(|(key, _)| key));
    Ok((!keys.is_empty()).then(|| format!("unknown keys are ignored: {keys}")))
}

fn place_of<'a>(top: &Members<'a>, misfit: &Misfit) -> Option<&'a str> {
    let keys: &[&str] = match misfit.key {
        "edges" => &EDGE_KEYS,
        "vertices" => &VERTEX_KEYS,
        key => &[key],
    };
    let (_, value) = top.among(keys).next()?;
    match misfit.item {
        Some(item) if misfit.key == "mapping" && value.starts_with('[') => {
            items(value).flat_map(items).nth(item)
        }
        Some(item) => items(value).nth(item),
        None => Some(value),
    }
}

fn known_keys() -> impl Iterator<Item = &'static str> {
    EDGE_KEYS.into_iter().chain(VERTEX_KEYS).chain(tokens::KEYS)
}

/// The known key that `key` is a slip for. Tools write `nodes` and `links`, and have keys such as
/// `notes` and `qubits` of their own, so the allowance is smaller there.
fn near_miss(key: &str) -> Option<&'static str> {
    let letters = |key: &str| key.to_lowercase().replace(['_', '-', ' '], "");
    let typed = Some(key).filter(|key| key.len() <= 32).map(letters)?;
    known_keys().find(|&known| {
        let allowance = match known {
            "nodes" | "links" | "n_qubits" => 0,
            "edges" | "start" | "goal" | "num_qubits" => 1,
            _ => 2,
        };
        let known = letters(known);
        typed.len().abs_diff(known.len()) <= allowance
            && strsim::damerau_levenshtein(&typed, &known) <= allowance
    })
}
