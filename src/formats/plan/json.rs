//! Plans in JSON: a result object, only its list of steps, or a flat list of swaps.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufReader, Read};

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::claims::{Claims, Sink};
use super::result::VERSION;
use super::step;
use crate::error::Error;
use crate::formats::text::json::{List, parse_with};
use crate::formats::text::{Fault, MAX_BYTES, too_long, unreadable};
use crate::plan::Objective;

/// Reads a plan whose whole text is at hand.
pub(super) fn read<'a>(text: &'a str, sink: Sink<'_>) -> Result<Claims, Fault<'a>> {
    parse_with(text, Plan::whole(sink))
}

/// Reads a plan from a stream.
pub(super) fn stream(name: &str, input: impl Read, sink: Sink<'_>) -> Result<Claims, Error> {
    let since_step = &Cell::new(0);
    let input = BufReader::with_capacity(1 << 16, Metered { input, since_step });
    let mut json = serde_json::Deserializer::from_reader(input);
    let sink: Sink<'_> = &mut |step| {
        since_step.set(0);
        sink(step)
    };
    let claims = Plan::whole(sink).deserialize(&mut json);
    match claims.and_then(|claims| json.end().map(|()| claims)) {
        Ok(claims) => Ok(claims),
        Err(error) if error.is_io() => Err(unreadable(name, &error.into())),
        Err(error) => Err(Error::reading(name, error)),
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

/// Yields the claims, and hands the steps to its sink. A derived reader would hold them all.
struct Plan<'a> {
    sink: Sink<'a>,
    /// Whether this is the whole file, and not the value of `steps`.
    is_whole: bool,
}

impl<'a> Plan<'a> {
    fn whole(sink: Sink<'a>) -> Self {
        let is_whole = true;
        Self { sink, is_whole }
    }
}

impl<'de> DeserializeSeed<'de> for Plan<'_> {
    type Value = Claims;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Claims, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Plan<'_> {
    type Value = Claims;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of steps")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Claims, E> {
        Ok(Claims::default())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut steps: A) -> Result<Claims, A::Error> {
        while let Some(List(items)) = steps.next_element()? {
            let swaps = step::swaps(items).map_err(A::Error::custom)?;
            (self.sink)(swaps).map_err(A::Error::custom)?;
        }
        Ok(Claims {
            has_plan: true,
            ..Claims::default()
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Claims, A::Error> {
        if !self.is_whole {
            return Err(A::Error::custom("`steps` must be a list"));
        }
        let mut claims = Claims::default();
        let mut seen = Vec::new();
        while let Some(key) = object.next_key::<String>()? {
            if seen.contains(&key) {
                return Err(A::Error::custom(format_args!("duplicate key `{key}`")));
            }
            match &*key {
                "version" => check_version(object.next_value()?)?,
                "steps" => {
                    let steps = Plan {
                        sink: self.sink,
                        is_whole: false,
                    };
                    claims.has_plan = object.next_value_seed(steps)?.has_plan;
                }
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
        Ok(claims)
    }
}

fn check_version<E: de::Error>(version: Option<u64>) -> Result<(), E> {
    match version {
        Some(version) if version > VERSION => Err(E::custom(format_args!(
            "version {version} of the result format needs a newer tswap-enc"
        ))),
        _ => Ok(()),
    }
}
