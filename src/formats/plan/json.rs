//! Plans in JSON: a result object, only its list of steps, or a flat list of swaps.

use std::cell::Cell;
use std::io::{self, BufReader, Read};

use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::claims::{Claims, Sink};
use super::result::VERSION;
use crate::formats::text::json::{Item, NOT_A_PAIR, expects, member, parse_with};
use crate::formats::text::{Fault, MAX_BYTES, ReadError, too_long, unreadable};
use crate::instance::VertexName;
use crate::plan::Objective;

/// Reads a plan whose whole text is at hand.
pub(super) fn read<'a>(text: &'a str, sink: Sink<'_>) -> Result<Claims, Fault<'a>> {
    let (claims, version) = parse_with(text, Document(sink))?;
    known(version).map_err(|cause| Fault::at(member(text, "version", &[]), cause))?;
    Ok(claims)
}

/// Reads a plan from a stream.
pub(super) fn stream(name: &str, input: impl Read, sink: Sink<'_>) -> Result<Claims, ReadError> {
    let since_step = &Cell::new(0);
    let input = BufReader::with_capacity(1 << 16, Metered { input, since_step });
    let mut json = serde_json::Deserializer::from_reader(input);
    let document = Document(&mut |step| {
        since_step.set(0);
        sink(step)
    })
    .deserialize(&mut json);
    match document.and_then(|document| json.end().map(|()| document)) {
        Ok((claims, version)) => known(version)
            .map(|()| claims)
            .map_err(|cause| ReadError::new(name, cause)),
        Err(error) if error.is_io() => Err(unreadable(name, &error.into())),
        Err(error) => Err(ReadError::new(name, error)),
    }
}

fn known(version: Option<u64>) -> Result<(), String> {
    match version {
        Some(version) if version > VERSION => Err(format!(
            "version {version} of the result format needs a newer tswap-enc"
        )),
        _ => Ok(()),
    }
}

/// Ends an input that goes on and on without completing a step.
struct Metered<'a, R> {
    input: R,
    since_step: &'a Cell<u64>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.since_step.get() > MAX_BYTES {
            return Err(io::Error::other(too_long("a step")));
        }
        let read = self.input.read(buffer)?;
        self.since_step.set(self.since_step.get() + read as u64);
        Ok(read)
    }
}

/// Yields the claims and the version, and hands the steps to its sink.
struct Document<'a>(Sink<'a>);

impl<'de> DeserializeSeed<'de> for Document<'_> {
    type Value = (Claims, Option<u64>);

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Document<'_> {
    expects!((Claims, Option<u64>), "a result, or a list of steps");

    fn visit_seq<A: SeqAccess<'de>>(self, steps: A) -> Result<Self::Value, A::Error> {
        let has_plan = Steps(self.0).visit_seq(steps)?;
        Ok((
            Claims {
                has_plan,
                ..Claims::default()
            },
            None,
        ))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let (mut claims, mut version, mut seen) = (Claims::default(), None, Vec::new());
        while let Some(key) = object.next_key::<String>()? {
            if seen.contains(&key) {
                return Err(A::Error::custom(format_args!("duplicate key `{key}`")));
            }
            match &*key {
                "version" => version = object.next_value()?,
                "steps" => claims.has_plan = object.next_value_seed(Steps(self.0))?,
                "status" => claims.status = object.next_value()?,
                "objective" => claims.objective = object.next_value()?,
                "swaps" => claims.swaps = object.next_value()?,
                "depth" => claims.depth = object.next_value()?,
                "cost" => claims.cost = object.next_value()?,
                "lower_bound" => claims.lower_bound = object.next_value()?,
                "unit" if claims.objective == Some(Objective::Weight) => {
                    claims.unit = object.next_value()?;
                }
                // Later releases and users' scripts add their own.
                _ => {
                    object.next_value::<IgnoredAny>()?;
                    continue;
                }
            }
            seen.push(key);
        }
        if !seen.iter().any(|key| key == "steps") {
            return Err(A::Error::custom("missing key `steps`"));
        }
        Ok((claims, version))
    }
}

/// Yields whether there is a list, and not null.
struct Steps<'a>(Sink<'a>);

impl<'de> DeserializeSeed<'de> for Steps<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<bool, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Steps<'_> {
    expects!(bool, "a list of steps");

    fn visit_unit<E: Error>(self) -> Result<bool, E> {
        Ok(false)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut steps: A) -> Result<bool, A::Error> {
        while let Some(Step(swaps)) = steps.next_element()? {
            self.0(swaps).map_err(A::Error::custom)?;
        }
        Ok(true)
    }
}

/// A list of swaps, or one swap, which is then a step of its own.
struct Step(Vec<[VertexName; 2]>);

impl<'de> Deserialize<'de> for Step {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Step {
    expects!(Self, "a swap [u, v], or a list of swaps");

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        let lone = loop {
            match list.next_element()? {
                Some(Item::Pair(swap)) => self.0.push(swap),
                Some(vertex) => break vertex,
                None => return Ok(self),
            }
        };
        let mut items: Vec<Item> = self.0.into_iter().map(Item::Pair).chain([lone]).collect();
        while items.len() <= 2
            && let Some(item) = list.next_element()?
        {
            items.push(item);
        }
        let ends: Option<Vec<VertexName>> = items.into_iter().map(Item::into_vertex).collect();
        let swap = ends.and_then(|ends| ends.try_into().ok());
        swap.map(|swap| Self(vec![swap]))
            .ok_or_else(|| A::Error::custom(NOT_A_PAIR))
    }
}
