//! The values of the JSON formats, each with an error that says what belongs there.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

/// Deserialises whatever is there through the given visitor.
macro_rules! deserialize_with {
    ($type:ident $(<$item:ident>)?, $visitor:expr) => {
        impl<'de $(, $item: Deserialize<'de>)?> Deserialize<'de> for $type $(<$item>)? {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any($visitor)
            }
        }
    };
}

/// A float as the whole number that it stands for. NumPy writes integers so.
fn whole(number: f64) -> Option<i64> {
    const EXACT_BELOW: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (number.fract() == 0.0 && number.abs() < EXACT_BELOW).then_some(number as i64)
}

/// A vertex id: a whole number, which as an object's key is in quotes.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Id(pub(in crate::formats) u64);

struct IdVisitor;
deserialize_with!(Id, IdVisitor);

impl Visitor<'_> for IdVisitor {
    type Value = Id;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a vertex: a whole number from 0 to 2^64 - 1")
    }

    fn visit_u64<E: Error>(self, id: u64) -> Result<Id, E> {
        Ok(Id(id))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Id, E> {
        let id = whole(number).and_then(|id| id.try_into().ok());
        id.map(Id)
            .ok_or_else(|| E::invalid_value(Unexpected::Float(number), &self))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Id, E> {
        text.trim()
            .parse()
            .map(Id)
            .map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }
}

/// An edge or a swap.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Pair(pub(in crate::formats) [u64; 2]);

struct PairVisitor;
deserialize_with!(Pair, PairVisitor);

impl<'de> Visitor<'de> for PairVisitor {
    type Value = Pair;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a pair of vertices [u, v]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Pair, A::Error> {
        if let Some(Id(u)) = list.next_element()?
            && let Some(Id(v)) = list.next_element()?
            && list.next_element::<serde::de::IgnoredAny>()?.is_none()
        {
            return Ok(Pair([u, v]));
        }
        Err(A::Error::custom("expected exactly two vertices [u, v]"))
    }
}

/// A colour's name. A number is the name that it spells.
pub(super) struct Name(pub(super) String);

struct NameVisitor;
deserialize_with!(Name, NameVisitor);

impl Visitor<'_> for NameVisitor {
    type Value = Name;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a colour: a string, a whole number or null")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Name, E> {
        Ok(Name(number.to_string()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Name, E> {
        Ok(Name(number.to_string()))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Name, E> {
        match whole(number) {
            Some(number) => self.visit_i64(number),
            None => Err(E::invalid_value(Unexpected::Float(number), &self)),
        }
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Name, E> {
        Ok(Name(text.to_owned()))
    }
}

/// The vertices: their ids, or how many there are, numbered from 0.
pub(super) enum Vertices {
    Listed(Vec<Id>),
    Count(u64),
}

struct VerticesVisitor;
deserialize_with!(Vertices, VerticesVisitor);

impl<'de> Visitor<'de> for VerticesVisitor {
    type Value = Vertices;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of vertices, or their number")
    }

    fn visit_u64<E: Error>(self, count: u64) -> Result<Vertices, E> {
        Ok(Vertices::Count(count))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Vertices, A::Error> {
        per_vertex(list).map(Vertices::Listed)
    }
}

/// A value for each vertex. An object keeps its repeated keys, so that they can be refused.
pub(super) enum Table<T> {
    List(Vec<T>),
    Object(Vec<(Id, T)>),
}

struct TableVisitor<T>(PhantomData<T>);
deserialize_with!(Table<T>, TableVisitor(PhantomData));

impl<'de, T: Deserialize<'de>> Visitor<'de> for TableVisitor<T> {
    type Value = Table<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list, or an object whose keys are vertices")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Table<T>, A::Error> {
        per_vertex(list).map(Table::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Table<T>, A::Error> {
        collect_per_vertex(|| object.next_entry()).map(Table::Object)
    }
}

fn per_vertex<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(
    mut list: A,
) -> Result<Vec<T>, A::Error> {
    collect_per_vertex(|| list.next_element())
}

/// Stops at the limit: two bytes of text can stand for an entry many times their size.
fn collect_per_vertex<T, E: Error>(
    mut next: impl FnMut() -> Result<Option<T>, E>,
) -> Result<Vec<T>, E> {
    const LIMIT: usize = crate::formats::MAX_VERTICES;
    let mut entries = Vec::new();
    while let Some(entry) = next()? {
        if entries.len() == LIMIT {
            return Err(E::custom(format_args!(
                "this is past the limit of {LIMIT} vertices"
            )));
        }
        entries.push(entry);
    }
    Ok(entries)
}
