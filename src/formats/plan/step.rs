//! A step in JSON: a list of swaps, or one swap. `[0, 1]` may be a swap or coordinates, and only
//! its place tells which.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use smallvec::SmallVec;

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
    if !items.iter().all(|item| matches!(item, Item::Pair(_))) {
        return Ok(vec![as_swap(&items).ok_or(NO_SWAP)?]);
    }
    let pairs = items.into_iter().filter_map(|item| match item {
        Item::Pair(pair) => Some(pair),
        _ => None,
    });
    Ok(pairs.collect())
}

fn as_swap(items: &[Item]) -> Option<[VertexName; 2]> {
    let [u, v] = items else { return None };
    Some([u.vertex()?, v.vertex()?])
}

/// The coordinates that a pair of numbers would be.
pub(super) fn as_point([x, y]: &[VertexName; 2]) -> Option<VertexName> {
    Some(VertexName::point([coordinate(x)?, coordinate(y)?]))
}

fn coordinate(name: &VertexName) -> Option<i64> {
    name.number()?.try_into().ok()
}

impl Item {
    fn vertex(&self) -> Option<VertexName> {
        match self {
            Self::Vertex(vertex) => Some(vertex.clone()),
            Self::Pair(pair) => as_point(pair),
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
        let mut items = SmallVec::<[Item; 2]>::new();
        while let Some(item) = list.next_element()? {
            if items.len() == VertexName::MOST_COORDINATES {
                return Err(no_swap());
            }
            items.push(item);
        }
        if let [Item::Vertex(u), Item::Vertex(v)] = &items[..] {
            return Ok(Item::Pair([u.clone(), v.clone()]));
        }
        let coordinates: Option<Vec<i64>> = items.iter().map(Item::coordinate).collect();
        match coordinates.filter(|all| !all.is_empty()) {
            Some(all) => Ok(Item::Vertex(VertexName::point(all))),
            None => as_swap(&items).map(Item::Pair).ok_or_else(no_swap),
        }
    }
}
