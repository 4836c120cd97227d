//! What JSON instances and plans share: vertices, lists of bounded length, and errors with a place.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::error::Fault;
use super::limits::MAX_EDGES;
use super::syntax::{vertex_name, whole};
use crate::instance::VertexName;

/// Deserialises all of `text`, which may be a part of a file.
pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault<'a>> {
    parse_with(text, PhantomData)
}

/// The same, through a `seed`.
pub(crate) fn parse_with<'a, S: DeserializeSeed<'a>>(
    text: &'a str,
    seed: S,
) -> Result<S::Value, Fault<'a>> {
    let mut json = serde_json::Deserializer::from_str(text);
    let value = seed.deserialize(&mut json);
    let value = value.and_then(|value| json.end().map(|()| value));
    value.map_err(|error| {
        let mut lines = text.split('\n');
        let line = lines.nth(error.line().saturating_sub(1)).unwrap_or(text);
        let at = &line[line.floor_char_boundary(error.column().saturating_sub(1))..];
        let hint = match at.chars().next() {
            _ if error.is_eof() => " (the file is cut short, or a bracket is not closed)",
            Some('\'' | '“' | '”' | '‘' | '’') => " (JSON needs straight double quotes)",
            Some('/' | '#') => " (JSON has no comments)",
            Some('(') => " (JSON writes a pair as [u, v])",
            Some('N') if at.starts_with("None") => " (JSON writes None as null)",
            Some('N' | 'I') if at.starts_with("NaN") || at.starts_with("Infinity") => {
                " (JSON has no NaN or Infinity: write null)"
            }
            _ => "",
        };
        Fault::at(at, cause(&error) + hint)
    })
}

/// What is wrong, in JSON's own words and without the place.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let parts = message.rsplit_once(" at line ");
    parts
        .map_or(message.as_str(), |(cause, _)| cause)
        .replace("field `", "key `")
        .replace("sequence,", "list,")
        .replace("trailing characters", "there is more here than expected")
}

/// The text of each item of a list or an object. An object's are its keys and values in turn.
pub(crate) fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text.trim_start().strip_prefix(['[', '{']);
    std::iter::from_fn(move || {
        let item = rest?.trim_start();
        let mut values = serde_json::Deserializer::from_str(item).into_iter::<IgnoredAny>();
        values.next()?.ok()?;
        let (item, after) = item.split_at(values.byte_offset());
        rest = after.trim_start().strip_prefix([',', ':']);
        Some(item)
    })
}

/// The entries of a list.
pub(crate) fn list<'a, T: Deserialize<'a>>(text: &'a str) -> Result<Vec<T>, Fault<'a>> {
    parse(text).map(|List(entries)| entries)
}

/// The keys of an object, with repeats, and the text of each value. That may nest to any depth.
pub(crate) fn members<'a, K: Deserialize<'a>>(
    text: &'a str,
) -> Result<Vec<(K, &'a str)>, Fault<'a>> {
    parse(text).map(|Members(members)| members)
}

/// A list that ends at the limit: two bytes of text can stand for an entry many times their size.
pub(crate) struct List<T>(pub(crate) Vec<T>);

struct Members<'a, K>(Vec<(K, &'a str)>);

fn push<T, E: Error>(entries: &mut Vec<T>, entry: T) -> Result<(), E> {
    if entries.len() == MAX_EDGES {
        let cause = format_args!("this is past the limit of {MAX_EDGES} entries");
        return Err(E::custom(cause));
    }
    entries.push(entry);
    Ok(())
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(entry) = list.next_element()? {
            push(&mut self.0, entry)?;
        }
        Ok(self)
    }
}

impl<'de, K: Deserialize<'de>> Deserialize<'de> for Members<'de, K> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Self(Vec::new()))
    }
}

impl<'de, K: Deserialize<'de>> Visitor<'de> for Members<'de, K> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = object.next_entry::<K, &RawValue>()? {
            push(&mut self.0, (key, value.get()))?;
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for VertexName {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(VertexVisitor)
    }
}

pub(crate) struct VertexVisitor;

impl<'de> Visitor<'de> for VertexVisitor {
    type Value = VertexName;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a vertex: a whole number from 0 to 2^64 - 1, a name or coordinates")
    }

    fn visit_u64<E: Error>(self, id: u64) -> Result<VertexName, E> {
        Ok(id.into())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<VertexName, E> {
        match whole(number).and_then(|id| u64::try_from(id).ok()) {
            Some(id) => Ok(id.into()),
            None => Err(E::invalid_value(Unexpected::Float(number), &self)),
        }
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<VertexName, E> {
        vertex_name(text).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<VertexName, A::Error> {
        const MOST: usize = VertexName::MOST_COORDINATES;
        let mut point = Vec::new();
        while let Some(number) = list.next_element::<serde_json::Number>()? {
            let coordinate = number.as_i64().or_else(|| whole(number.as_f64()?));
            let fraction = || A::Error::custom("a vertex's coordinates must be whole numbers");
            point.push(coordinate.ok_or_else(fraction)?);
            if point.len() > MOST {
                let cause = format_args!("this is past the limit of {MOST} coordinates");
                return Err(A::Error::custom(cause));
            }
        }
        if point.is_empty() {
            return Err(A::Error::invalid_length(0, &self));
        }
        Ok(VertexName::point(point))
    }
}
