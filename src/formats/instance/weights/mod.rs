//! The values that a file gives its edges, and how one of them becomes the weight.

mod number;
mod title;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use self::title::{Meaning, Rank, Title, WEIGHT};
pub(super) use self::title::{could_be_weight, is_index};
use crate::formats::text::{Fault, is_number, listing, literal, unquoted};
use crate::instance::{
    Calibration, Decimal, Instance, MOST_DIGITS, Vertex, Weights, weight_of_rate,
};

/// How many edges are looked at for a note, when the weights are not wanted.
const SAMPLE: usize = 100;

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

/// What it means that a file lists an edge again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    /// The lightest in each direction counts, and the two directions must agree.
    Directed,
    /// The file says that edges have no direction, so the lightest counts.
    Undirected,
    /// Some tools add them up, and others do not.
    Ambiguous,
}

/// The values under one title.
#[derive(Clone)]
struct Column<'a> {
    title: Title,
    has_numbers: bool,
    /// Whether it could be chosen. Otherwise its cells are not kept.
    is_kept: bool,
    /// Each with the position of its edge in the file.
    cells: Vec<(usize, Cow<'a, str>)>,
}

/// The values of the edges, which a reader hands over in the order of the file.
#[derive(Clone)]
pub(super) struct ListedWeights<'a> {
    usage: WeightUse,
    /// The title that the user named.
    asked: Option<&'a str>,
    unit: Option<Decimal>,
    /// Where each edge is.
    places: Vec<&'a str>,
    columns: Vec<Column<'a>>,
    column_of: FxHashMap<String, usize>,
    /// Why the values cannot be trusted, though the edges can.
    doubt: Option<Fault<'a>>,
    pub(super) repeats: Repeats,
    /// What is between the cells, if the values are in a table.
    pub(super) separator: Option<char>,
    /// Whether the reader has made the weights from a device's error rates.
    pub(super) are_calibrated: bool,
}

impl<'a> ListedWeights<'a> {
    pub(super) fn new(usage: WeightUse, asked: Option<&'a str>, unit: Option<Decimal>) -> Self {
        Self {
            usage,
            asked,
            unit,
            places: Vec::new(),
            columns: Vec::new(),
            column_of: FxHashMap::default(),
            doubt: None,
            repeats: Repeats::Directed,
            separator: None,
            are_calibrated: false,
        }
    }

    pub(super) fn are_wanted(&self) -> bool {
        self.usage != WeightUse::Ignored
    }

    /// Whether a column with this `title` could hold the weights.
    pub(super) fn could_be_under(&self, title: &str) -> bool {
        could_be_weight(title) || self.is_asked(&Title::new(title))
    }

    fn is_asked(&self, title: &Title) -> bool {
        let asked = self.asked;
        asked.is_some_and(|name| title.answers_to(name))
    }

    /// Begins the next edge, which is `at` a place. False if its values are of no use.
    pub(super) fn edge(&mut self, at: &'a str) -> bool {
        let is_useful = self.are_wanted() || self.places.len() < SAMPLE;
        if is_useful {
            self.places.push(at);
        }
        is_useful
    }

    /// Gives the current edge a value.
    pub(super) fn value(&mut self, title: &str, cell: Cow<'a, str>) {
        let known = self.column_of.get(title).copied();
        let position = known.unwrap_or_else(|| self.add_column(title));
        let column = &mut self.columns[position];
        if is_missing(&cell) {
            return;
        }
        // Under a title such as `error`, even `0.5%` is meant as a number.
        column.has_numbers = column.has_numbers
            || is_number(&cell)
            || (column.title.rank >= Rank::Candidate && cell.contains(char::is_numeric));
        if column.is_kept {
            column.cells.push((self.places.len() - 1, cell));
        }
    }

    fn add_column(&mut self, text: &str) -> usize {
        let title = Title::new(text);
        self.column_of.insert(text.to_owned(), self.columns.len());
        self.columns.push(Column {
            is_kept: title.rank >= Rank::Candidate || self.is_asked(&title),
            title,
            has_numbers: false,
            cells: Vec::new(),
        });
        self.columns.len() - 1
    }

    /// Gives the current edge what stands after its ends: a weight, or a dictionary of values.
    pub(super) fn data(&mut self, cell: &'a str) {
        match literal::dictionary(cell) {
            Some(entries) => {
                for (key, value) in entries {
                    self.value(&key, unquoted(value));
                }
            }
            None if is_missing(cell) => {}
            None => self.value(WEIGHT, unquoted(cell)),
        }
    }

    /// Makes `fault` the error for whoever wants the weights.
    pub(super) fn doubt(&mut self, fault: Fault<'a>) {
        self.doubt.get_or_insert(fault);
    }

    /// Whether the edges have something that looks like weights.
    pub(super) fn seem_present(&self) -> bool {
        let could_be = |column: &Column| column.title.rank > Rank::Other || column.is_kept;
        let mut columns = self.columns.iter();
        self.doubt.is_some() || columns.any(|column| column.has_numbers && could_be(column))
    }

    /// The note on the values that are no weights, if there are some.
    pub(super) fn note_others(&self) -> Option<String> {
        let others = self.columns.iter().filter(|column| !column.is_kept);
        let titles = others.map(|column| &column.title.text);
        let others = listing(titles.filter(|title| !is_index(title)));
        (!others.is_empty()).then(|| format!("other values of the edges are ignored: {others}"))
    }

    /// Gives `instance` its weights, or leaves it as it is. `listed` are its edges as the file has them.
    pub(super) fn weigh(
        &self,
        instance: &mut Instance,
        listed: &[(Vertex, Vertex)],
        notes: &mut Vec<String>,
    ) -> Result<(), Fault<'a>> {
        let mut weights = Vec::new();
        let mut are_rates = self.are_calibrated;
        if !instance.graph().edges().is_empty() {
            let column = self.column()?;
            weights = self.least_by_edge(column, instance, listed)?;
            notes.extend(note_choice(&column.title));
            if column.title.meaning != Meaning::Cost {
                are_rates = true;
                let weigh = |rate: Decimal| weight_of_rate(rate.to_f64());
                weights = weights.into_iter().filter_map(weigh).collect();
            }
        }
        let unit = self.unit.filter(|&unit| unit != Decimal::ZERO);
        if let Some(unit) = unit {
            for weight in &mut weights {
                let rounded = weight.rounded_to(unit).max(unit);
                let comes_alive =
                    are_rates && *weight == Calibration::DEAD_WEIGHT && rounded < *weight;
                *weight = if comes_alive { rounded + unit } else { rounded };
            }
        }
        let weights = Weights::new(instance.graph(), weights).ok_or_else(|| {
            Fault::anywhere(format!(
                "the weights span more than {MOST_DIGITS} digits: round them with --unit"
            ))
        })?;
        instance.set_weights(weights, unit, are_rates);
        Ok(())
    }

    /// The column that holds the weights.
    fn column(&self) -> Result<&Column<'a>, Fault<'a>> {
        if let Some(fault) = &self.doubt {
            return Err(fault.clone());
        }
        if self.are_calibrated && self.asked.is_some() {
            let cause =
                "a swap on this device weighs all the gates that it becomes, so leave out --weight";
            return Err(Fault::anywhere(cause));
        }
        let Some(&first) = self.places.first() else {
            return Err(Fault::anywhere(
                "this format has no weights: use an edge list with a third column, JSON or .tswap",
            ));
        };
        if self.columns.is_empty() {
            return Err(Fault::at(first, "the weights of the edges are missing"));
        }
        let titles = Vec::from_iter(self.columns.iter().map(|it| (&it.title, it.has_numbers)));
        match title::choose(&titles, self.asked) {
            Ok(position) => Ok(&self.columns[position]),
            Err(cause) => Err(Fault::at(first, cause)),
        }
    }

    /// The cost or the rate of each edge of `instance`.
    fn least_by_edge(
        &self,
        column: &Column<'a>,
        instance: &Instance,
        listed: &[(Vertex, Vertex)],
    ) -> Result<Vec<Decimal>, Fault<'a>> {
        let refuse = |position: usize, cause: &str| {
            let (u, v) = listed[position];
            let (u, v) = (instance.name(u), instance.name(v));
            let cause = format!("the edge from {u} to {v} has no good weight: {cause}");
            Fault::at(self.places[position], cause)
        };
        let texts = Vec::from_iter(column.cells.iter().map(|(_, text)| text.trim()));
        if let Some((cell, cause)) = number::doubtful_mark(&texts, self.separator) {
            return Err(refuse(column.cells[cell].0, cause));
        }

        // By edge and by direction: the least value, and where the file lists it.
        let graph = instance.graph();
        let mut least: Vec<[Option<(Decimal, usize)>; 2]> = vec![[None; 2]; graph.edges().len()];
        let mut cells = column.cells.iter().peekable();
        for (position, &(u, v)) in listed.iter().enumerate() {
            let mut own = std::iter::from_fn(|| cells.next_if(|cell| cell.0 == position));
            let value = match (own.next(), own.count()) {
                (Some((_, text)), 0) => number::parse(text.trim()),
                (Some(_), _) => Err("it has several under one name"),
                (None, _) => Err("it is missing"),
            };
            let Some(edge) = graph.edge_between(u, v) else {
                continue;
            };
            let value = value.and_then(|value| column.title.interpret(value));
            let value = value.map_err(|cause| refuse(position, cause))?;
            let direction = usize::from(u > v && self.repeats != Repeats::Undirected);
            let known = &mut least[edge][direction];
            if known.is_some() && self.repeats == Repeats::Ambiguous {
                let cause =
                    "its entry is repeated, and could be a sum or a parallel edge, so keep one";
                return Err(refuse(position, cause));
            }
            if known.is_none_or(|(known, _)| value < known) {
                *known = Some((value, position));
            }
        }
        let settle = |directions: [Option<(Decimal, usize)>; 2]| match directions {
            [Some((one, here)), Some((other, there))] if !number::agree(one, other) => {
                let cause = format!("it is {one} one way and {other} the other, so keep one");
                Err(refuse(here.max(there), &cause))
            }
            // The one with fewer digits has less noise.
            _ => {
                let values = directions.into_iter().flatten().map(|(value, _)| value);
                Ok(values
                    .min_by_key(|&value| (value.places(), value))
                    .unwrap_or_default())
            }
        };
        least.into_iter().map(settle).collect()
    }
}

fn is_missing(cell: &str) -> bool {
    matches!(cell.trim(), "" | "None" | "null" | "NA")
}

fn note_choice(title: &Title) -> Option<String> {
    let name = listing([&title.text]);
    match title.meaning {
        Meaning::Cost if title.rank == Rank::Weight => None,
        Meaning::Cost => Some(format!("{name} is the weight")),
        Meaning::ErrorRate => Some(format!("{name} is an error rate e, and weighs -ln(1 - e)")),
        Meaning::Fidelity => Some(format!("{name} is a fidelity f, and weighs -ln f")),
    }
}
