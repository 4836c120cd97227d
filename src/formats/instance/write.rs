//! Writes instances, and says what a format cannot hold.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::draft::EMPTY_NAME;
use crate::formats::content_extension;
use crate::formats::text::{MAX_BYTES, is_blank, too_long};
use crate::instance::{Colour, Instance, VertexId, VertexName};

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

/// Something of an instance that a format cannot hold. But for weights, the problem is always kept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The vertices are numbered anew, in the same order.
    VertexIds {
        /// The first vertex whose id changes.
        from: VertexId,
        /// Its new id.
        to: VertexId,
    },
    /// The vertices lose their names, and are numbered in their order.
    VertexNames {
        /// The first vertex.
        from: VertexName,
        /// Its new id.
        to: VertexId,
    },
    /// Some colours get new names.
    ColourNames {
        /// The first colour whose name changes.
        from: String,
        /// Its new name.
        to: String,
    },
    /// The edges lose their weights.
    Weights,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Weights => f.write_str(
                "the format cannot hold weights, so they are left out: .tswap and JSON keep them",
            ),
            Self::VertexIds { from, to } => write!(
                f,
                "the format cannot hold these vertex ids, so they are renumbered in order: {from} becomes {to}, and so on"
            ),
            Self::VertexNames { from, to } => write!(
                f,
                "the format cannot hold vertex names, so they are numbered in order: {from} becomes {to}, and so on"
            ),
            Self::ColourNames { from, to } => write!(
                f,
                "the format cannot hold some colour names, so they are replaced: {from:?} becomes {to}, for one"
            ),
        }
    }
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

    /// What writing `instance` in this format changes.
    pub fn losses(self, instance: &Instance) -> Vec<Loss> {
        let first_id = match self {
            Self::Tswap => 1,
            Self::Tok | Self::Boox => 0,
            Self::Json => return Vec::new(),
        };
        let mut ids = instance.graph().vertices().zip((first_id..).map(VertexId));
        let renumbered = ids.find_map(|(vertex, to)| {
            if instance.names().is_some() {
                return Some(Loss::VertexNames {
                    from: instance.name(vertex),
                    to,
                });
            }
            let from = instance.id(vertex);
            (from != to).then_some(Loss::VertexIds { from, to })
        });
        let mut names = instance.colours().zip(self.colour_names(instance)).skip(1);
        let renamed = names.find_map(|(colour, to)| {
            let from = instance.colour_name(colour);
            (from != to).then(|| Loss::ColourNames {
                from: from.to_owned(),
                to: to.into_owned(),
            })
        });
        let weights = (self != Self::Tswap && instance.is_weighted()).then_some(Loss::Weights);
        renumbered
            .into_iter()
            .chain(renamed)
            .chain(weights)
            .collect()
    }

    /// Why boOX could not take `instance` as this format writes it. It keeps its tokens in an array
    /// by colour, so they must be distinct and numbered 1 to k.
    pub fn caveat(self, instance: &Instance) -> Option<String> {
        if !matches!(self, Self::Tok | Self::Boox) {
            return None;
        }
        let (counts, names) = (instance.colour_counts(), self.colour_names(instance));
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
        fmt::from_fn(move |f| {
            instance
                .weight(u, v)
                .map_or(Ok(()), |weight| write!(f, "{before}{weight}"))
        })
    };
    match format {
        Format::Tswap => {
            writeln!(
                out,
                "p tswap {} {}",
                graph.vertex_count(),
                graph.edges().len()
            )?;
            for &(u, v) in graph.edges() {
                writeln!(
                    out,
                    "e {} {}{}",
                    u.index() + 1,
                    v.index() + 1,
                    weight(" ", u, v)
                )?;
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
