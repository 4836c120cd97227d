//! A step in JSON: a list of swaps, or one swap. `[0, 1]` may be a swap or coordinates, and only
//! its place tells which.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::formats::text::json::VertexVisitor;
use crate::instance::VertexName;

const NO_SWAP: &str = "expected a pair of vertices [u, v], or a list of such swaps";

/// A part of a step. Two numbers are taken for a pair until a vertex is needed.
pub(super) enum Item {
    Vertex(VertexName),
    Pair([VertexName; 2]),
    /// It can only be a coordinate.
    Negative(i64),
}

/// The swaps of the step that has these `items`. `[[0, 1], [1, 1]]` is taken for two, and the
/// replay makes them one where the vertices are coordinates.
pub(super) fn swaps(items: Vec<Item>) -> Result<Vec<[VertexName; 2]>, &'static str> {
    if items.iter().all(|item| matches!(item, Item::Pair(_))) {
        return Ok(items.into_iter().filter_map(Item::into_pair).collect());
    }
    let [u, v] = <[Item; 2]>::try_from(items).map_err(|_| NO_SWAP)?;
    let ends = u.into_vertex().zip(v.into_vertex()).ok_or(NO_SWAP)?;
    Ok(vec![ends.into()])
}

/// The coordinates that a pair of numbers would be.
pub(super) fn as_point([x, y]: &[VertexName; 2]) -> Option<VertexName> {
    Some(VertexName::point([coordinate(x)?, coordinate(y)?]))
}

fn coordinate(name: &VertexName) -> Option<i64> {
    name.number()?.try_into().ok()
}

impl Item {
    fn into_pair(self) -> Option<[VertexName; 2]> {
        match self {
            Self::Pair(pair) => Some(pair),
            _ => None,
        }
    }

    fn into_vertex(self) -> Option<VertexName> {
        match self {
            Self::Vertex(vertex) => Some(vertex),
            Self::Pair(pair) => as_point(&pair),
            Self::Negative(_) => None,
        }
    }

    fn coordinate(&self) -> Option<i64> {
        match self {
            Self::Vertex(name) => coordinate(name),
            Self::Pair(_) => None,
            Self::Negative(number) => Some(*number),
        }
    }
}

impl<'de> Deserialize<'de> for Item {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(ItemVisitor)
    }
}

struct ItemVisitor;

impl<'de> Visitor<'de> for ItemVisitor {
    type Value = Item;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a vertex, or a pair of them")
    }

    fn visit_u64<E: Error>(self, id: u64) -> Result<Item, E> {
        Ok(Item::Vertex(id.into()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Item, E> {
        Ok(Item::Negative(number))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Item, E> {
        VertexVisitor.visit_f64(number).map(Item::Vertex)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Item, E> {
        VertexVisitor.visit_str(text).map(Item::Vertex)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Item, A::Error> {
        let no_swap = || A::Error::custom(NO_SWAP);
        let first: Item = list.next_element()?.ok_or_else(no_swap)?;
        let second: Option<Item> = list.next_element()?;
        // Any more are coordinates.
        let mut rest = Vec::new();
        while second.is_some()
            && let Some(item) = list.next_element::<Item>()?
        {
            let is_room = rest.len() < VertexName::MOST_COORDINATES;
            rest.push(item.coordinate().filter(|_| is_room).ok_or_else(no_swap)?);
        }
        let item = match (first, second) {
            (Item::Vertex(u), Some(Item::Vertex(v))) if rest.is_empty() => Some(Item::Pair([u, v])),
            (u, Some(v)) if u.coordinate().and(v.coordinate()).is_none() && rest.is_empty() => {
                let ends = u.into_vertex().zip(v.into_vertex());
                ends.map(|ends| Item::Pair(ends.into()))
            }
            (first, second) => {
                let leading = [first]
                    .into_iter()
                    .chain(second)
                    .map(|item| item.coordinate());
                let all: Option<Vec<i64>> = leading.chain(rest.into_iter().map(Some)).collect();
                all.map(|all| Item::Vertex(VertexName::point(all)))
            }
        };
        item.ok_or_else(no_swap)
    }
}
