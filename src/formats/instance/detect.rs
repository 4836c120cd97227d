//! Tells the format of an instance or a graph from its opening.

use super::{foreign, matrix_market, tswap};
use crate::formats::text::{Fault, Line, is_blank, lines, literal, statements};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Tswap,
    Dimacs,
    /// The lines of `.tswap` with no header before them, or edges of a vertex called `e`.
    Headless,
    Tok,
    Json,
    /// A list of edges as Python prints it.
    Tuples,
    GraphMl,
    MatrixMarket,
    Scenario,
    Map,
    Empty,
    Other,
}

/// Whether `text` is a list of edges in a spelling that JSON does not allow.
fn is_python(text: &str) -> bool {
    let list = literal::bare(text);
    let mut line = Line::new(list);
    let is_object = line.has_mark('{') && !line.has_mark('(');
    // A list of JSON objects with a slip in it is better explained by the JSON reader.
    let has_objects = line.has_mark('[') && line.has_mark('{');
    !(is_object || has_objects)
        && literal::is_list_of_tuples(list)
        && serde_json::from_str::<serde::de::IgnoredAny>(text).is_err()
}

/// Tells the format from the first line that is not a comment, and gives that line.
pub(super) fn detect(text: &str) -> Result<(Content, &str), Fault<'_>> {
    const XML_OPENINGS: [&str; 3] = ["<?xml", "<!", "<graphml"];
    // Their openings pass for comments or JSON.
    if let Some(cause) = foreign::recognise(text) {
        return Err(Fault::anywhere(cause));
    }
    let first = lines(text).next().unwrap_or_default();
    if matrix_market::is_banner(first) {
        return Ok((Content::MatrixMarket, first));
    } else if XML_OPENINGS.iter().any(|tag| first.starts_with(tag)) {
        return Ok((Content::GraphMl, first));
    } else if is_python(text) {
        return Ok((Content::Tuples, first));
    }
    let Some(line) = statements(text).next() else {
        return Ok((Content::Empty, text));
    };
    let opening = line
        .chars()
        .take(200)
        .collect::<String>()
        .to_ascii_lowercase();
    let words: Vec<&str> = opening.split(is_blank).filter(|w| !w.is_empty()).collect();
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let formula = || Fault::at(line, "this is a formula, not an instance");
    let content = match words[..] {
        _ if line.starts_with('{') => Content::Json,
        _ if line.starts_with('[') && literal::is_list_of_tuples(line) => Content::Json,
        _ if words.concat().starts_with("v=") => Content::Tok,
        ["p", "cnf" | "wcnf", ..] => return Err(formula()),
        ["h", literal, ..] if is_number(literal) => return Err(formula()),
        ["p", "tswap", ..] => Content::Tswap,
        ["p", kind, ..] if tswap::DIMACS_KINDS.contains(&kind) => Content::Dimacs,
        ["p" | "e" | "v", ..] => Content::Headless,
        ["type"] | ["type", _] => Content::Map,
        ["version"] | ["version", _] => Content::Scenario,
        [_, map, _, ..] if map.ends_with(".map") => Content::Scenario,
        _ => Content::Other,
    };
    Ok((content, line))
}
