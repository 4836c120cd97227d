//! Pictures of instances and plans, as SVG.
//!
//! ```
//! use tswap_enc::draw::{DrawOptions, Picture};
//! use tswap_enc::generate::{Family, Recipe};
//!
//! let instance = Recipe::new(Family::Ring(6)).generate()?;
//! let picture = Picture::new(&instance, None, &DrawOptions::default())?;
//! assert!(picture.to_string().starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod layout;
mod paint;
mod panel;
#[cfg(test)]
mod tests;

use std::fmt;
use std::num::NonZeroUsize;

use paint::Paints;
use panel::{Panels, RADIUS, token};
use svg::node::element::{Definitions, Group, Rectangle, Text};
use svg::{Document, Node};

use crate::error::Error;
use crate::instance::{Colour, Instance};
use crate::plan::{Plan, Rules};

/// Beyond these, viewers give up.
const MOST_TOKENS: usize = 50_000;
const MOST_LINES: usize = 250_000;
/// Over all the steps' panels.
const TOKEN_BUDGET: usize = 40_000;
const BACKDROP_BUDGET: usize = 400_000;
const MOST_PANELS: usize = 200;

const GAP: f64 = 20.0;
const CAPTION: f64 = 24.0;

/// How to draw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DrawOptions {
    /// The most panels to spend on steps; a longer plan shows several steps in each. It is
    /// lowered where the file would be too large to view.
    pub panels: Option<NonZeroUsize>,
}

/// The start, each step with its swaps marked, and the goal. It prints as an SVG document.
#[derive(Debug)]
pub struct Picture {
    document: Document,
    steps_per_panel: usize,
}

impl Picture {
    /// Draws `instance`, and `plan` if there is one.
    ///
    /// # Errors
    /// The plan is wrong, or the instance is too large for a viewer.
    pub fn new(
        instance: &Instance,
        plan: Option<&Plan>,
        options: &DrawOptions,
    ) -> Result<Self, Error> {
        plan.map(|plan| plan.verify(instance, Rules::default()))
            .transpose()?;
        let real = |side: &[Colour]| side.iter().filter(|colour| !colour.is_empty()).count();
        let tokens = real(instance.start()).max(real(instance.goal()));
        within(MOST_TOKENS, "tokens", tokens)?;
        let paints = Paints::new(instance);
        let panels = Panels::new(instance, &paints, tokens);
        within(MOST_LINES, "lines", panels.line_count())?;

        let steps = plan.map_or(&[][..], Plan::steps);
        let affordable =
            (TOKEN_BUDGET / tokens.max(1)).min(BACKDROP_BUDGET / panels.line_count().max(1));
        let usual = if panels.is_detailed() {
            MOST_PANELS
        } else {
            10
        };
        let wanted = options.panels.map_or(usual, NonZeroUsize::get);
        let steps_per_panel = steps.len().div_ceil(wanted.min(affordable).max(1)).max(1);

        let mut placement = instance.start().to_vec();
        let mut views = vec![("start".to_owned(), panels.view(&placement, &[]))];
        for (index, shown) in steps.chunks(steps_per_panel).enumerate() {
            let first = index * steps_per_panel + 1;
            let caption = match shown.len() {
                1 => format!("step {first}"),
                count => format!("steps {first}–{}", first + count - 1),
            };
            views.push((caption, panels.view(&placement, shown)));
            shown
                .iter()
                .flatten()
                .for_each(|swap| swap.apply(&mut placement));
        }
        views.push(("goal".to_owned(), panels.view(instance.goal(), &[])));
        let document = page(&panels, views, legend(instance, &paints));
        Ok(Self {
            document,
            steps_per_panel,
        })
    }

    /// How many steps share a panel: 1 unless the plan is long.
    pub fn steps_per_panel(&self) -> usize {
        self.steps_per_panel
    }
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.document)
    }
}

fn within(limit: usize, things: &'static str, count: usize) -> Result<(), Error> {
    if count > limit {
        Err(Error::input(format!(
            "{count} {things} are too many to draw: the limit is {limit}"
        )))
    } else {
        Ok(())
    }
}

/// Sets the captioned views in even rows, with the legend's entries below them.
fn page(panels: &Panels<'_>, views: Vec<(String, Group)>, legend: Vec<Group>) -> Document {
    const USUAL_WIDTH: f64 = 1300.0;
    const ENTRY: [f64; 2] = [400.0, 2.0 * RADIUS + 6.0];
    let [panel_width, panel_height] = panels.size();
    let cell = [panel_width.max(120.0) + GAP, CAPTION + panel_height + GAP];
    // Many panels make a square page rather than a scroll.
    let square = (views.len() as f64 * cell[1] / cell[0]).sqrt();
    let rows = views
        .len()
        .div_ceil((USUAL_WIDTH / cell[0]).max(square).max(1.0) as usize);
    let columns = views.len().div_ceil(rows);
    let width =
        GAP + (columns as f64 * cell[0]).max(if legend.is_empty() { 0.0 } else { ENTRY[0] });
    let legend_columns = ((width / ENTRY[0]) as usize).max(1);
    let legend_top = GAP + rows as f64 * cell[1];
    let height = legend_top + legend.len().div_ceil(legend_columns) as f64 * ENTRY[1];

    let mut document = Document::new()
        .set("xmlns:xlink", "http://www.w3.org/1999/xlink")
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("height", height)
        .set("font-family", "Helvetica, Arial, sans-serif")
        .set("text-anchor", "middle")
        .add(Definitions::new().add(panels.backdrop()))
        .add(
            Rectangle::new()
                .set("width", width)
                .set("height", height)
                .set("fill", "#fff"),
        );
    let slot = |index: usize, columns: usize, [width, height]: [f64; 2], top: f64| {
        let (column, row) = ((index % columns) as f64, (index / columns) as f64);
        shifted(GAP + column * width, top + row * height)
    };
    for (index, (caption, view)) in views.into_iter().enumerate() {
        let inner = cell[0] - GAP;
        let caption = Text::new(caption)
            .set("x", inner / 2.0)
            .set("y", 12)
            .set("font-size", 16);
        let view = shifted((inner - panel_width) / 2.0, CAPTION).add(view);
        document.append(slot(index, columns, cell, GAP).add(caption).add(view));
    }
    for (index, entry) in legend.into_iter().enumerate() {
        document.append(slot(index, legend_columns, ENTRY, legend_top).add(entry));
    }
    document
}

fn shifted(x: f64, y: f64) -> Group {
    Group::new().set("transform", format!("translate({x} {y})"))
}

/// The names that are too long to stand on their tokens.
fn legend(instance: &Instance, paints: &Paints<'_>) -> Vec<Group> {
    const MOST_ENTRIES: usize = 300;
    if !paints.numbered {
        return Vec::new();
    }
    let middle = RADIUS as f32;
    let text = |words| {
        let text = Text::new(words)
            .set("x", 2.5 * middle)
            .set("y", middle + 5.0);
        Group::new().add(text.set("font-size", 14).set("text-anchor", "start"))
    };
    let entry =
        |colour| text(paints.name(colour)).add(token(paints, colour, (middle, middle), 1.0));
    let colours = instance.colours().skip(1);
    let left_out = colours.len().saturating_sub(MOST_ENTRIES);
    let more = (left_out > 0).then(|| text(format!("and {left_out} more")));
    colours.take(MOST_ENTRIES).map(entry).chain(more).collect()
}
