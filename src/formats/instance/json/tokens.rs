//! The tokens of a JSON instance: `mapping`, `pattern`, or `start` and `goal`.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::members::Members;
use crate::formats::instance::graph::{Colouring, GRAPH_ALONE, Tokens};
use crate::formats::text::json::{items, list, members, parse};
use crate::formats::text::{Fault, whole};
use crate::instance::VertexName;

pub(super) const KEYS: [&str; 4] = ["mapping", "pattern", "start", "goal"];

pub(super) fn read<'a>(document: &Members<'a>) -> Result<Tokens<'a>, Fault<'a>> {
    match KEYS.map(|key| document.get(key)) {
        [Some(pairs), None, None, None] => mapping(pairs).map(Tokens::Mapping),
        [None, Some(sources), None, None] => list(sources).map(Tokens::Pattern),
        [None, None, Some(start), Some(goal)] => {
            Ok(Tokens::Colours([colouring(start)?, colouring(goal)?]))
        }
        [None, None, Some(start), None] => Err(Fault::at(start, "`start` needs a `goal`")),
        [None, None, None, Some(goal)] => Err(Fault::at(goal, "`goal` needs a `start`")),
        [None, None, None, None] => Err(Fault::anywhere(format!(
            "{GRAPH_ALONE}; or give its JSON object `mapping`, `pattern`, or `start` and `goal`"
        ))),
        [Some(one), ..] | [_, Some(one), ..] => Err(Fault::at(
            one,
            "give only one of `mapping`, `pattern`, or `start` and `goal`",
        )),
    }
}

/// An object from source to destination, or a list of such pairs.
fn mapping(text: &str) -> Result<Vec<[VertexName; 2]>, Fault<'_>> {
    if text.starts_with('{') {
        let pairs = members(text)?.into_iter();
        return pairs.map(|(from, to)| Ok([from, parse(to)?])).collect();
    } else if items(text).next().is_some_and(|it| !it.starts_with('[')) {
        let cause = r#"`mapping` must be an object, such as {"0": 2}, or pairs [from, to]: a flat list does not say which way it goes"#;
        return Err(Fault::at(text, cause));
    }
    list(text)
}

/// An object whose keys are vertices, or a list.
fn colouring(text: &str) -> Result<Colouring<'_>, Fault<'_>> {
    let mut vertices = None;
    let values: Vec<&str> = if text.starts_with('{') {
        let (keys, values) = members(text)?.into_iter().unzip();
        vertices = Some(keys);
        values
    } else {
        list(text)?.into_iter().map(RawValue::get).collect()
    };
    let colours = values.into_iter().map(colour).collect::<Result<_, _>>()?;
    Ok(Colouring { vertices, colours })
}

/// A number is the name that it spells.
fn colour(text: &str) -> Result<Option<Cow<'_, str>>, Fault<'_>> {
    if text == "null" {
        return Ok(None);
    } else if text.starts_with('"') {
        return Ok(Some(Cow::Owned(parse(text)?)));
    } else if text.trim_start_matches('-').parse::<u64>().is_ok() {
        return Ok(Some(text.into()));
    }
    match text.parse().ok().and_then(whole) {
        Some(number) => Ok(Some(number.to_string().into())),
        None => Err(Fault::at(
            text,
            "expected a colour: a string, a whole number or null",
        )),
    }
}
