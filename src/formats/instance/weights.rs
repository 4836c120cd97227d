//! The weights that a reader comes across, and how they become whole numbers on the edges.

use crate::formats::text::{Fault, literal, unquoted};
use crate::instance::{Decimal, Instance, MOST_DIGITS, VertexName, Weights};

/// What a column, a key or an attribute of weights is called. With several, `weight` is the one.
pub(super) const TITLES: [&str; 8] = [
    "weight", "weights", "w", "cost", "error", "length", "distance", "value",
];

/// What to do about the weights of edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WeightUse {
    /// Leave them out, with a note.
    #[default]
    Ignored,
    /// Keep them if all edges have good ones, and else leave them out, with a note.
    Optional,
    /// Refuse a file unless all edges have good ones.
    Required,
}

/// The weight of each edge as it is listed, if they are wanted.
#[derive(Clone, Default)]
pub(super) struct ListedWeights<'a> {
    pub(super) are_wanted: bool,
    /// The ends, the place in the text, and the weight or why there is none.
    entries: Vec<([VertexName; 2], &'a str, Result<Decimal, &'static str>)>,
    /// What the dictionaries so far call the weight.
    title: Option<String>,
    /// The point or the comma of the decimals so far.
    mark: Option<char>,
}

impl<'a> ListedWeights<'a> {
    pub(super) fn new(wanted: WeightUse) -> Self {
        Self {
            are_wanted: wanted != WeightUse::Ignored,
            ..Self::default()
        }
    }

    /// Notes the edge that is listed `at` a place. Its `cell` is a number, perhaps in quotes or in a
    /// dictionary, or why it has none.
    pub(super) fn push(
        &mut self,
        ends: &[VertexName; 2],
        at: &'a str,
        cell: Result<&str, &'static str>,
    ) {
        if self.are_wanted && ends[0] != ends[1] {
            let weight = cell.and_then(|cell| self.weight(cell));
            self.entries.push((ends.clone(), at, weight));
        }
    }

    fn weight(&mut self, cell: &str) -> Result<Decimal, &'static str> {
        let mut text = unquoted(cell).into_owned();
        if let Some(inside) = literal::inside(&text).filter(|_| text.starts_with('{')) {
            let items = Vec::from_iter(literal::items(inside));
            let entries = items
                .windows(3)
                .filter(|entry| entry[1] == ":")
                .map(|entry| {
                    let title = unquoted(entry[0]).to_lowercase();
                    (title.clone(), (title, entry[2]))
                });
            let (title, value) = by_title(entries)?;
            if *self.title.get_or_insert_with(|| title.clone()) != title {
                return Err(
                    "an earlier edge has its weight under another name, so call them all `weight`",
                );
            }
            text = unquoted(value).into_owned();
        }
        let text = text.trim();
        if matches!(text, "" | "None" | "null" | "NA") {
            return Err(MISSING);
        } else if let Some((whole, rest)) = text.split_once(',')
            && rest.len() == 3
            && (1..=3).contains(&whole.len())
            && whole != "0"
        {
            return Err("its comma could mark decimals or thousands, so write a point or nothing");
        } else if let Some(mark) = text.chars().find(|it| matches!(it, '.' | ','))
            && *self.mark.get_or_insert(mark) != mark
        {
            return Err(
                "the weights have both points and commas, and one of them could mark thousands",
            );
        }
        match text.replace(',', ".").parse()? {
            zero if zero == Decimal::default() => Err("it is 0"),
            weight => Ok(weight),
        }
    }

    /// Whether the reader saw any edge with something in the place of a weight.
    pub(super) fn has_any(&self) -> bool {
        self.entries
            .iter()
            .any(|(.., weight)| !matches!(*weight, Err(MISSING | UNTITLED)))
    }

    /// The weight of each edge of `instance`, rounded only if the user has given a `unit`.
    pub(super) fn of(
        &self,
        instance: &Instance,
        unit: Option<Decimal>,
    ) -> Result<Weights, Fault<'a>> {
        let edges = instance.graph().edges();
        let mut given: Vec<Option<(Decimal, &'a str)>> = vec![None; edges.len()];
        for ([u, v], at, weight) in &self.entries {
            let refuse = |cause: &str| {
                Fault::at(
                    at,
                    format!("the edge from {u} to {v} has no good weight: {cause}"),
                )
            };
            let weight = weight.map_err(refuse)?;
            let ends = instance.vertex_named(u).zip(instance.vertex_named(v));
            let edge = ends.and_then(|(u, v)| edges.binary_search(&(u.min(v), u.max(v))).ok());
            let earlier = edge.and_then(|edge| given[edge].replace((weight, at)));
            if let Some((other, _)) = earlier.filter(|&(other, _)| other != weight) {
                return Err(refuse(&format!(
                    "it is {weight} here and {other} earlier, so keep one"
                )));
            }
        }
        let none = || {
            Fault::anywhere(
                "this format has no weights: use an edge list with a third column, JSON or .tswap",
            )
        };
        let given: Vec<_> = given.into_iter().collect::<Option<_>>().ok_or_else(none)?;
        let rounded = |weight: Decimal| unit.map_or(weight, |it| weight.rounded_to(it).max(it));
        let weights = given.iter().map(|it| rounded(it.0)).collect();
        Weights::new(instance.graph(), weights).ok_or_else(|| {
            Fault::anywhere(format!(
                "the weights span more than {MOST_DIGITS} digits: round them with --unit"
            ))
        })
    }
}

pub(super) const MISSING: &str = "it is missing";
pub(super) const UNTITLED: &str = "no column is called `weight`";
pub(super) const SEVERAL: &str = "several values could be it, so call the right one `weight`";

/// The one among `named` things whose title says that it is the weight.
pub(super) fn by_title<T>(named: impl IntoIterator<Item = (String, T)>) -> Result<T, &'static str> {
    let mut found = Vec::from_iter(named.into_iter().filter(|it| TITLES.contains(&&*it.0)));
    if found.iter().any(|it| it.0 == TITLES[0]) {
        found.retain(|it| it.0 == TITLES[0]);
    }
    match found.pop() {
        Some(_) if !found.is_empty() => Err(SEVERAL),
        last => last.map(|it| it.1).ok_or(MISSING),
    }
}
