//! One view of the graph: its tokens at some moment, and the swaps that come next.

use svg::Node;
use svg::node::element::path::Data;
use svg::node::element::{Circle, Group, Path, Text, Use};
use unicode_width::UnicodeWidthStr;

use super::layout::{Layout, Point};
use super::paint::{Paints, legible};
use crate::instance::{Colour, Graph, Instance, Vertex};
use crate::plan::Swap;

/// The length of a grid's edge, in pixels, before any scaling.
const UNIT: f64 = 56.0;
pub(super) const RADIUS: f64 = 16.0;
/// A larger graph is scaled down to this many pixels.
const LONGEST_SIDE: f64 = 1100.0;
/// With more vertices, their ids and the empty ones' circles would be too small to see.
const MOST_DETAILED: usize = 1200;

pub(super) struct Panels<'a> {
    instance: &'a Instance,
    paints: &'a Paints<'a>,
    layout: Layout,
    /// A large map is drawn as its floor, a broad stroke for each run of cells.
    floor: Option<Vec<(Vertex, Vertex)>>,
    scale: f64,
    /// How much larger than their cells the tokens are, so that a few on a big map still show.
    zoom: f64,
}

impl<'a> Panels<'a> {
    pub(super) fn new(instance: &'a Instance, paints: &'a Paints<'a>, tokens: usize) -> Self {
        let layout = Layout::of(instance);
        let scale = (LONGEST_SIDE / ((layout.size[0].max(layout.size[1]) + 1.0) * UNIT)).min(1.0);
        let vertices = instance.graph().vertex_count();
        let room = (vertices as f64 / tokens.max(1) as f64).sqrt() / 3.0;
        let zoom = if vertices > MOST_DETAILED {
            room.min(0.7 / scale).max(1.0)
        } else {
            1.0
        };
        let floor = (vertices > MOST_DETAILED && layout.is_lattice)
            .then(|| runs(instance.graph(), &layout));
        Self {
            instance,
            paints,
            layout,
            floor,
            scale,
            zoom,
        }
    }

    pub(super) fn is_detailed(&self) -> bool {
        self.instance.graph().vertex_count() <= MOST_DETAILED
    }

    /// How many lines the backdrop has.
    pub(super) fn line_count(&self) -> usize {
        self.floor
            .as_deref()
            .unwrap_or(self.instance.graph().edges())
            .len()
    }

    /// The width and height of a panel on the page.
    pub(super) fn size(&self) -> Point {
        self.layout
            .size
            .map(|side| ((side + self.zoom) * UNIT * self.scale).ceil())
    }

    /// What all panels share, to be defined once.
    pub(super) fn backdrop(&self) -> Group {
        let graph = self.instance.graph();
        let mut group = Group::new().set("id", "graph");
        if let Some(runs) = &self.floor {
            return group.add(self.floor(runs));
        }
        group.append(self.lines(graph.edges().iter().copied(), "#c4c8cc", 2.0));
        if self.is_detailed() {
            let mut sites = Group::new().set("fill", "#fff").set("stroke", "#aab0b6");
            let mut ids = Group::new().set("fill", "#667").set("font-size", 9);
            for vertex in graph.vertices() {
                let (x, y) = self.at(vertex);
                sites.append(Circle::new().set("cx", x).set("cy", y).set("r", 7));
                ids.append(self.id(vertex));
            }
            group = group.add(sites).add(ids);
            if self.instance.is_weighted() {
                group.append(self.weights());
            }
        }
        group
    }

    /// Each edge's weight, beside its middle so that a swap's mark leaves it legible.
    fn weights(&self) -> Group {
        let mut group = Group::new()
            .set("class", "weights")
            .set("fill", "#a33")
            .set("font-size", 8);
        for &(u, v) in self.instance.graph().edges() {
            let ((x, y), (other_x, other_y)) = (self.at(u), self.at(v));
            let is_steep = (y - other_y).abs() > (x - other_x).abs();
            let text = Text::new(self.instance.weight(u, v).unwrap_or_default().to_string());
            let (x, y) = (x.midpoint(other_x), y.midpoint(other_y));
            group.append(if is_steep {
                let text = text.set("text-anchor", "start");
                text.set("x", x + 5.0).set("y", y + 3.0)
            } else {
                text.set("x", x).set("y", y + 12.0)
            });
        }
        group
    }

    /// The tokens of `placement`, over the marks of `swaps`.
    pub(super) fn view(&self, placement: &[Colour], swaps: &[Vec<Swap>]) -> Group {
        let mut group = Group::new().set("transform", format!("scale({:.6})", self.scale));
        group.append(Use::new().set("xlink:href", "#graph"));
        if swaps.iter().any(|step| !step.is_empty()) {
            group.append(self.marks(swaps));
        }
        for (vertex, &colour) in self.instance.graph().vertices().zip(placement) {
            if !colour.is_empty() {
                group.append(token(self.paints, colour, self.at(vertex), self.zoom));
            }
        }
        group
    }

    /// Each swap's edge in bold, with a ring around both ends. On a floor, the trail is enough.
    fn marks(&self, swaps: &[Vec<Swap>]) -> Group {
        let mut edges: Vec<_> = swaps.iter().flatten().map(|swap| swap.ends()).collect();
        edges.sort_unstable();
        edges.dedup();
        let bold = self.lines(edges.iter().copied(), "#111", 6.0 * self.zoom);
        let marks = Group::new().set("class", "swaps").add(bold);
        if !self.is_detailed() {
            return marks;
        }
        // A line of no length with round caps is a disc.
        let ends = || edges.iter().flat_map(|&(u, v)| [(u, u), (v, v)]);
        marks
            .add(self.lines(ends(), "#111", 2.0 * RADIUS + 9.0))
            .add(self.lines(ends(), "#fff", 2.0 * RADIUS + 3.0))
    }

    /// The vertex's name, above it and to the left.
    fn id(&self, vertex: Vertex) -> Text {
        let (x, y) = self.at(vertex);
        Text::new(legible(&self.instance.name(vertex).unquoted()))
            .set("x", x - 14.0)
            .set("y", y - 16.0)
            .set("text-anchor", "end")
    }

    fn floor(&self, runs: &[(Vertex, Vertex)]) -> Path {
        // Not square caps: some viewers drop them from a run of one cell, which has no length.
        let half = UNIT as f32 / 2.0;
        let data = runs.iter().fold(Data::new(), |data, &(first, last)| {
            let (x, y) = self.at(first);
            data.move_to((x - half, y))
                .horizontal_line_to(self.at(last).0 + half)
        });
        Path::new()
            .set("d", data)
            .set("stroke", "#d5d9dd")
            .set("stroke-width", UNIT + 1.0)
    }

    fn at(&self, vertex: Vertex) -> (f32, f32) {
        let [x, y] = self.layout.points[vertex.index()]
            .map(|along| ((along + self.zoom / 2.0) * UNIT).round() as f32);
        (x, y)
    }

    fn lines(
        &self,
        ends: impl Iterator<Item = (Vertex, Vertex)>,
        stroke: &str,
        width: f64,
    ) -> Path {
        let data = ends.fold(Data::new(), |data, (u, v)| {
            data.move_to(self.at(u)).line_to(self.at(v))
        });
        Path::new()
            .set("d", data)
            .set("stroke", stroke)
            .set("stroke-width", width.round())
            .set("stroke-linecap", "round")
    }
}

/// The ends of each run of cells along a row of a lattice.
fn runs(graph: &Graph, layout: &Layout) -> Vec<(Vertex, Vertex)> {
    let row = |vertex: Vertex| layout.points[vertex.index()][1];
    let vertices: Vec<Vertex> = graph.vertices().collect();
    let runs = vertices.chunk_by(|&u, &v| graph.has_edge(u, v) && row(u) == row(v));
    runs.map(|run| (run[0], run[run.len() - 1])).collect()
}

pub(super) fn token(paints: &Paints<'_>, colour: Colour, (x, y): (f32, f32), zoom: f64) -> Group {
    let label = paints.label(colour);
    let font_size = (zoom * (48.0 / label.width().max(1) as f64).min(15.0)).round();
    let disc = Circle::new()
        .set("cx", x)
        .set("cy", y)
        .set("r", (zoom * RADIUS).round());
    let text = Text::new(label)
        .set("x", x)
        .set("y", (f64::from(y) + 0.35 * font_size).round());
    Group::new().add(disc.set("fill", paints.fill(colour))).add(
        text.set("font-size", font_size)
            .set("fill", paints.ink(colour)),
    )
}
