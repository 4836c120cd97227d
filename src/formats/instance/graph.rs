//! A graph and its tokens by the input's own vertex names, and the instance that they make.

use std::borrow::Cow;
use std::collections::HashSet;

use super::draft::Draft;
use crate::formats::text::{MAX_EDGES, MAX_VERTICES};
use crate::instance::{Colour, Vertex, VertexName};

pub(super) const GRAPH_ALONE: &str =
    "this is a graph alone, with no tokens: give it as --graph FILE, with --pattern or --mapping";
pub(super) const TOKENS_UNUSED: &str = "only its graph is used, and not its tokens";

#[derive(Clone, Debug)]
pub(super) struct ListedGraph {
    pub(super) edges: Vec<[VertexName; 2]>,
    pub(super) vertices: Option<Vertices>,
}

#[derive(Clone, Debug)]
pub(super) enum Vertices {
    /// Numbered from 0.
    Count(u64),
    Listed(Vec<VertexName>),
}

pub(super) enum Tokens<'a> {
    Mapping(Vec<[VertexName; 2]>),
    Pattern(Vec<VertexName>),
    /// At the start and at the goal.
    Colours([Colouring<'a>; 2]),
}

pub(super) struct Colouring<'a> {
    /// Whose the colours are. Without these, there is one for each vertex.
    pub(super) vertices: Option<Vec<VertexName>>,
    pub(super) colours: Vec<Option<Cow<'a, str>>>,
}

/// Why tokens do not fit a graph.
pub(super) struct Misfit {
    /// Where the cause is: `edges`, `vertices`, `mapping`, `pattern`, `start` or `goal`.
    pub(super) key: &'static str,
    /// Its position there, where a mapping or a colouring by vertex has two for each entry.
    pub(super) item: Option<usize>,
    pub(super) cause: String,
}

impl Misfit {
    fn at(key: &'static str, item: usize, cause: String) -> Self {
        let item = Some(item);
        Self { key, item, cause }
    }

    fn of_all(key: &'static str, cause: String) -> Self {
        let item = None;
        Self { key, item, cause }
    }
}

impl Tokens<'_> {
    /// The length of a list that has an entry for each vertex.
    fn list_length(&self) -> Option<usize> {
        match self {
            Self::Mapping(_) => None,
            Self::Pattern(sources) => Some(sources.len()),
            Self::Colours(sides) => {
                let list = sides.iter().find(|side| side.vertices.is_none())?;
                Some(list.colours.len())
            }
        }
    }

    /// The vertices whose tokens need not move, and so need no edge.
    fn staying(&self) -> Vec<&VertexName> {
        match self {
            Self::Pattern(_) => Vec::new(),
            Self::Mapping(pairs) => {
                let staying = pairs.iter().filter(|[from, to]| from == to);
                staying.map(|[from, _]| from).collect()
            }
            Self::Colours(sides) => {
                let [start, goal] = sides
                    .each_ref()
                    .map(|side| side.vertices.iter().flatten().zip(&side.colours));
                let goal: HashSet<_> = goal.collect();
                let staying = start.filter(|entry| goal.contains(entry));
                staying.map(|(vertex, _)| vertex).collect()
            }
        }
    }
}

impl ListedGraph {
    pub(super) fn on(vertices: Vec<VertexName>, edges: Vec<[VertexName; 2]>) -> Self {
        let vertices = Some(Vertices::Listed(vertices));
        Self { edges, vertices }
    }

    /// The graph of a file that could have tokens too.
    pub(super) fn of(draft: &Draft) -> Self {
        let vertices = (0..draft.vertex_count()).map(|index| draft.name(Vertex::new(index)));
        let named = |&(u, v): &(Vertex, Vertex)| [draft.name(u), draft.name(v)];
        Self::on(vertices.collect(), draft.edges.iter().map(named).collect())
    }

    pub(super) fn place(
        &self,
        tokens: &Tokens<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Draft, Misfit> {
        let (draft, order) = self.lay_out(tokens)?;
        self.put(tokens, draft, &order, notes)
    }

    /// A draft with all that `tokens` need, but not with them. With it comes the vertex that each
    /// position of a list of colours stands for.
    pub(super) fn lay_out(&self, tokens: &Tokens<'_>) -> Result<(Draft, Vec<Vertex>), Misfit> {
        let mut draft = self.vertices(tokens)?;
        let order = match &self.vertices {
            Some(Vertices::Listed(names)) => {
                self.distinct(&draft, "vertices", (0..).zip(names), "is listed twice")?
            }
            _ => (0..draft.vertex_count()).map(Vertex::new).collect(),
        };
        draft.edges.reserve(self.edges.len());
        for (index, [u, v]) in self.edges.iter().enumerate() {
            let find = |name| self.find(&draft, name, "edges", index);
            draft.edges.push((find(u)?, find(v)?));
        }
        Ok((draft, order))
    }

    /// Puts `tokens` on a draft that is [laid out](Self::lay_out).
    pub(super) fn put(
        &self,
        tokens: &Tokens<'_>,
        mut draft: Draft,
        order: &[Vertex],
        notes: &mut Vec<String>,
    ) -> Result<Draft, Misfit> {
        match tokens {
            Tokens::Mapping(pairs) => {
                let ends = pairs.as_flattened().iter().enumerate();
                let sources = ends.clone().step_by(2);
                let targets = ends.skip(1).step_by(2);
                let from = self.distinct(&draft, "mapping", sources, "is mapped twice")?;
                let to = self.distinct(&draft, "mapping", targets, "is the goal of two tokens")?;
                notes.extend(self.note_strays(&draft, &from)?);
                route(&mut draft, from, to);
            }
            Tokens::Pattern(sources) => {
                one_per_vertex(&draft, "pattern", sources.len())?;
                let sources = sources.iter().enumerate();
                let from = self.distinct(&draft, "pattern", sources, "is in the pattern twice")?;
                self.check_order(&draft, "pattern", order)?;
                route(&mut draft, from, (0..).map(Vertex::new));
            }
            Tokens::Colours([start, goal]) => {
                draft.start = self.colouring(&mut draft, "start", start, order)?;
                draft.goal = self.colouring(&mut draft, "goal", goal, order)?;
            }
        }
        Ok(draft)
    }

    /// A draft with the vertices alone.
    fn vertices(&self, tokens: &Tokens<'_>) -> Result<Draft, Misfit> {
        within(MAX_EDGES, "edges", self.edges.len() as u64)?;
        let ends = self.edges.as_flattened().iter();
        let is_below = |count| {
            ends.clone()
                .all(|end| end.number().is_some_and(|id| id < count))
        };
        let draft = match (&self.vertices, tokens.list_length()) {
            (Some(Vertices::Listed(names)), _) => Draft::named(names.iter()),
            (&Some(Vertices::Count(count)), _) => {
                within(MAX_VERTICES, "vertices", count)?;
                Draft::new(0..count)
            }
            (None, Some(length)) if is_below(length as u64) => Draft::new(0..length as u64),
            (None, _) => Draft::named(ends.chain(tokens.staying())),
        };
        within(MAX_VERTICES, "vertices", draft.vertex_count() as u64)?;
        Ok(draft)
    }

    /// The vertex that this `item` under `key` names. The error hints at what the vertices are.
    fn find(
        &self,
        draft: &Draft,
        name: &VertexName,
        key: &'static str,
        item: usize,
    ) -> Result<Vertex, Misfit> {
        if let Some(vertex) = draft.vertex_named(name) {
            return Ok(vertex);
        }
        let mut cause = match self.vertices {
            Some(_) => format!("vertex {name} is not in the graph"),
            None => format!("vertex {name} is on no edge"),
        };
        if let Some((first, last)) = self.extremes() {
            cause += &format!(" (the graph's vertices go from {first} to {last})");
        }
        Err(Misfit::at(key, item, cause))
    }

    /// The least vertex and the greatest.
    fn extremes(&self) -> Option<(VertexName, VertexName)> {
        let names = match &self.vertices {
            Some(Vertices::Count(count)) => return Some((0.into(), count.checked_sub(1)?.into())),
            Some(Vertices::Listed(names)) => names,
            None => self.edges.as_flattened(),
        };
        Some((names.iter().min()?.clone(), names.iter().max()?.clone()))
    }

    /// The vertices with these `names`, each of which comes with its item under `key`. `repeated` is
    /// what the error says of one that comes again.
    fn distinct<'a>(
        &self,
        draft: &Draft,
        key: &'static str,
        names: impl Iterator<Item = (usize, &'a VertexName)>,
        repeated: &str,
    ) -> Result<Vec<Vertex>, Misfit> {
        let mut is_seen = vec![false; draft.vertex_count()];
        let mut vertices = Vec::new();
        for (item, name) in names {
            let vertex = self.find(draft, name, key, item)?;
            if is_seen[vertex.index()] {
                return Err(Misfit::at(key, item, format!("vertex {name} {repeated}")));
            }
            is_seen[vertex.index()] = true;
            vertices.push(vertex);
        }
        Ok(vertices)
    }

    fn colouring(
        &self,
        draft: &mut Draft,
        key: &'static str,
        side: &Colouring<'_>,
        order: &[Vertex],
    ) -> Result<Vec<Colour>, Misfit> {
        let vertices = match &side.vertices {
            Some(names) => {
                let names = (0..).step_by(2).zip(names);
                self.distinct(draft, key, names, "is listed twice")?
            }
            None => {
                one_per_vertex(draft, key, side.colours.len())?;
                if self.vertices.is_none() {
                    self.check_order(draft, key, order)?;
                }
                order.to_vec()
            }
        };
        let mut colours = vec![Colour::EMPTY; draft.vertex_count()];
        for (index, (vertex, name)) in vertices.iter().zip(&side.colours).enumerate() {
            let Some(name) = name else { continue };
            let item = if side.vertices.is_some() {
                2 * index + 1
            } else {
                index
            };
            let colour = draft.palette.typed_colour(name);
            colours[vertex.index()] = colour.map_err(|it| Misfit::at(key, item, it.into()))?;
        }
        Ok(colours)
    }

    /// Positions in a list might follow the names' order or the file's, so the two must agree.
    fn check_order(
        &self,
        draft: &Draft,
        key: &'static str,
        order: &[Vertex],
    ) -> Result<(), Misfit> {
        if !draft.has_names() {
            return Ok(());
        }
        let listed = if self.vertices.is_some() { order } else { &[] };
        let ends = draft.edges.iter().flat_map(|&(u, v)| [u, v]);
        let mut next = 0;
        for vertex in listed.iter().copied().chain(ends) {
            if vertex.index() > next {
                let cause = format!(
                    "the graph does not list its vertices in ascending order, so the positions in `{key}` are ambiguous: use a mapping"
                );
                return Err(Misfit::of_all(key, cause));
            }
            next = next.max(vertex.index() + 1);
        }
        Ok(())
    }

    /// A vertex that only the `sources` of a mapping mention may be a dead qubit, or a slip.
    fn note_strays(&self, draft: &Draft, sources: &[Vertex]) -> Result<Option<String>, Misfit> {
        let (None, Some([usual, _])) = (&self.vertices, self.edges.first()) else {
            return Ok(None);
        };
        let mut is_stray = vec![true; draft.vertex_count()];
        for &(u, v) in &draft.edges {
            is_stray[u.index()] = false;
            is_stray[v.index()] = false;
        }
        let mut strays = Vec::new();
        for (index, &source) in sources.iter().enumerate() {
            if !is_stray[source.index()] {
                continue;
            }
            let name = draft.name(source);
            // A list of coordinates reads as pairs of numbers, and must not pass for a mapping.
            if !name.is_like(usual) {
                let cause =
                    format!("vertex {name} is on no edge, and is not spelt like vertex {usual}");
                return Err(Misfit::at("mapping", 2 * index, cause));
            }
            strays.push(name);
        }
        Ok(strays.split_first().map(|(name, more)| match more.len() {
            0 => format!("vertex {name} is on no edge, and stays where it is"),
            more => {
                format!("vertex {name} and {more} more are on no edge, and stay where they are")
            }
        }))
    }
}

/// Places tokens that are named after the vertices they start on.
fn route(draft: &mut Draft, from: Vec<Vertex>, to: impl IntoIterator<Item = Vertex>) {
    for (source, target) in from.into_iter().zip(to) {
        let colour = draft.palette.colour(&draft.name(source).unquoted());
        draft.start[source.index()] = colour;
        draft.goal[target.index()] = colour;
    }
}

fn one_per_vertex(draft: &Draft, list: &'static str, length: usize) -> Result<(), Misfit> {
    let vertices = draft.vertex_count();
    if length == vertices {
        return Ok(());
    }
    let cause = format!("`{list}` has {length} entries, but there are {vertices} vertices");
    Err(Misfit::of_all(list, cause))
}

fn within(limit: usize, things: &'static str, count: u64) -> Result<(), Misfit> {
    if count <= limit as u64 {
        return Ok(());
    }
    let cause = format!("{count} {things} are past the limit of {limit}");
    Err(Misfit::of_all(things, cause))
}
