//! Writes instances, and says what a format cannot hold.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::draft::EMPTY_NAME;
use crate::formats::content_extension;
use crate::formats::text::{MAX_BYTES, is_blank, too_long};
use crate::instance::{Colour, Instance};

/// A format that instances are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Vertices count from 1, and colours are words
    #[default]
    Tswap,
    /// The format of boOX: vertices count from 0, and colours are numbers
    Tok,
    /// Holds any vertex ids and colour names
    Json,
    /// As tok, with the colours numbered 1 to k, as boOX itself needs them
    Boox,
}

impl Format {
    /// The format that a file's extension stands for, looking past any for compression.
    pub fn of_path(path: &Path) -> Option<Self> {
        match &*content_extension(path) {
            "tswap" => Some(Self::Tswap),
            "tok" | "tkn" | "tgl" | "mpf" => Some(Self::Tok),
            "json" => Some(Self::Json),
            _ => None,
        }
    }

    /// What writing `instance` in this format changes, in a line each for the user. But for weights,
    /// the problem is always kept.
    pub fn losses(self, instance: &Instance) -> Vec<String> {
        let first_id = match self {
            Self::Tswap => 1,
            Self::Tok | Self::Boox => 0,
            Self::Json => return Vec::new(),
        };
        let mut losses = Vec::new();
        let old_names = instance.graph().vertices().map(|v| instance.name(v));
        let mut vertices = old_names.zip(first_id..);
        if let Some((from, to)) = vertices.find(|(from, to)| from.number() != Some(*to)) {
            let what = match instance.names() {
                Some(_) => "vertex names, so they are numbered",
                None => "these vertex ids, so they are renumbered",
            };
            losses.push(format!(
                "the format cannot hold {what} in order: {from} becomes {to}, and so on"
            ));
        }
        let old_names = instance.colours().map(|it| instance.colour_name(it));
        let mut colours = old_names.zip(self.colour_names(instance)).skip(1);
        if let Some((from, to)) = colours.find(|(from, to)| from != to) {
            losses.push(format!("the format cannot hold some colour names, so they are replaced: {from:?} becomes {to}, for one"));
        }
        if self != Self::Tswap && instance.is_weighted() {
            let loss =
                "the format cannot hold weights, so they are left out: .tswap and JSON keep them";
            losses.push(loss.to_owned());
        }
        losses
    }

    /// Why boOX could not take `instance` as this format writes it. It keeps its tokens in an array
    /// by colour, so they must be distinct and numbered 1 to k.
    pub fn caveat(self, instance: &Instance) -> Option<String> {
        if !matches!(self, Self::Tok | Self::Boox) {
            return None;
        }
        let counts = instance.colour_counts();
        let names = self.colour_names(instance);
        let tokens: usize = counts[1..].iter().sum();
        if let Some(colour) = (1..counts.len()).find(|&colour| counts[colour] > 1) {
            let (count, name) = (counts[colour], &names[colour]);
            return Some(format!(
                "boOX needs distinct tokens, but {count} have colour {name}"
            ));
        }
        let beyond = names[1..]
            .iter()
            .find(|name| !name.parse().is_ok_and(|n: usize| n <= tokens))?;
        Some(format!(
            "boOX needs the colours 1 to {tokens}, but one is {beyond}: `--format boox` renumbers them"
        ))
    }

    /// Each colour as it is written. A name that does not fit gives way to an unused number.
    fn colour_names(self, instance: &Instance) -> Vec<Cow<'_, str>> {
        let names = instance
            .colours()
            .skip(1)
            .map(|colour| instance.colour_name(colour));
        let taken: HashSet<&str> = names.clone().collect();
        let mut unused = (1_u64..)
            .map(|n| n.to_string())
            .filter(|n| !taken.contains(n.as_str()));
        let number = |name: &str| name.parse::<u64>().ok().filter(|n| n.to_string() == name);
        let written = names.zip(1_u64..).map(|(name, position)| match self {
            Self::Boox => position.to_string().into(),
            Self::Tswap if !matches!(name, "" | EMPTY_NAME) && !name.contains(breaks_word) => {
                name.into()
            }
            Self::Tok if number(name).is_some_and(|n| n > 0) => name.into(),
            Self::Tswap | Self::Tok => unused.next().unwrap_or_default().into(),
            Self::Json if number(name).is_some() => name.into(),
            Self::Json => serde_json::Value::from(name).to_string().into(),
        });
        let empty = match self {
            Self::Tswap => EMPTY_NAME,
            Self::Tok | Self::Boox => "0",
            Self::Json => "null",
        };
        std::iter::once(empty.into()).chain(written).collect()
    }
}

fn breaks_word(c: char) -> bool {
    is_blank(c) || c.is_control()
}

/// Writes `instance`, with the changes that [`Format::losses`] lists.
///
/// # Errors
/// Those of `out`, which should be buffered; or the text would be too long to read back.
pub fn write_instance(
    out: &mut (impl Write + ?Sized),
    instance: &Instance,
    format: Format,
) -> io::Result<()> {
    let out = &mut Limited {
        out,
        left: MAX_BYTES,
    };
    let graph = instance.graph();
    let names = format.colour_names(instance);
    let name = |colour: &Colour| &names[colour.index()];
    let rows = instance.start().iter().zip(instance.goal()).enumerate();
    let weight = |before: &'static str, u, v| {
        fmt::from_fn(move |f| match instance.weight(u, v) {
            Some(weight) => write!(f, "{before}{weight}"),
            None => Ok(()),
        })
    };
    match format {
        Format::Tswap => {
            let edges = graph.edges();
            writeln!(out, "p tswap {} {}", graph.vertex_count(), edges.len())?;
            for &(u, v) in edges {
                let weight = weight(" ", u, v);
                writeln!(out, "e {} {}{weight}", u.index() + 1, v.index() + 1)?;
            }
            for (index, (start, goal)) in rows {
                if !(start.is_empty() && goal.is_empty()) {
                    writeln!(out, "v {} {} {}", index + 1, name(start), name(goal))?;
                }
            }
        }
        Format::Tok | Format::Boox => {
            writeln!(out, "V =")?;
            for (index, (start, goal)) in rows {
                writeln!(out, "({index},{},{})", name(start), name(goal))?;
            }
            writeln!(out, "E =")?;
            for (u, v) in graph.edges() {
                writeln!(out, "{{{},{}}}", u.index(), v.index())?;
            }
        }
        Format::Json => {
            let vertex = |vertex| {
                let name = instance.name(vertex);
                fmt::from_fn(move |f| match name.number() {
                    Some(number) => write!(f, "{number}"),
                    None => f.write_str(&serde_json::to_string(&name).map_err(|_| fmt::Error)?),
                })
            };
            let edges = graph.edges().iter().map(|&(u, v)| {
                fmt::from_fn(move |f| {
                    write!(f, "[{}, {}{}]", vertex(u), vertex(v), weight(", ", u, v))
                })
            });
            writeln!(out, "{{")?;
            json_list(out, "vertices", graph.vertices().map(vertex), ",")?;
            json_list(out, "edges", edges, ",")?;
            json_list(out, "start", instance.start().iter().map(name), ",")?;
            json_list(out, "goal", instance.goal().iter().map(name), "\n}")?;
        }
    }
    Ok(())
}

fn json_list(
    out: &mut (impl Write + ?Sized),
    key: &str,
    items: impl Iterator<Item = impl fmt::Display>,
    then: &str,
) -> io::Result<()> {
    write!(out, "  \"{key}\": [")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    writeln!(out, "]{then}")
}

/// Refuses to write more than can be read.
struct Limited<W> {
    out: W,
    left: u64,
}

impl<W: Write> Write for Limited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let full = || io::Error::other(too_long("in this format the instance"));
        self.left = self.left.checked_sub(bytes.len() as u64).ok_or_else(full)?;
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
