//! A graph that is read once, for many placements of tokens.

use std::io::Read;
use std::path::Path;

use super::detect::detect;
use super::draft::Draft;
use super::graph::{ListedGraph, Tokens};
use super::placement::Placement;
use super::{Input, ReadOptions, Reader, input_in};
use crate::error::Error;
use crate::formats::text::{Fault, Source};
use crate::instance::{Graph, Vertex};

/// A graph with its names and weights, on which tokens can be placed again and again.
///
/// ```
/// use tswap_enc::formats::{GraphInput, Input, Placement, PlacementKind, ReadOptions};
///
/// let (text, mut options) = ("0 1\n1 2\n".as_bytes(), ReadOptions::default());
/// let line = GraphInput::parse("line", text, &options)?;
/// let tokens = Placement::from_text(PlacementKind::Mapping, "tokens", "0:2".into());
/// options.placement = Some(tokens.clone());
/// assert_eq!(line.place(tokens)?.instance, Input::parse("line", text, &options)?.instance);
/// # Ok::<(), tswap_enc::Error>(())
/// ```
pub struct GraphInput {
    source: Source,
    options: ReadOptions,
    listed: ListedGraph,
    draft: Draft,
    order: Vec<Vertex>,
    /// With no tokens.
    empty: Input,
}

impl GraphInput {
    /// Reads bytes or a stream, which errors call `name`. Of the `options`, those for weights count.
    ///
    /// # Errors
    /// It cannot be read, is malformed, or is past a limit.
    pub fn parse(name: &str, bytes: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        let source = Source::read(name, bytes)?;
        let (content, _) = detect(source.text()).map_err(|fault| source.error(fault))?;
        let mut reader = Reader::new(&source, options);
        let listed = source.parse(|text| reader.graph(text, content))?;
        let (draft, order) = listed
            .lay_out(&Tokens::Mapping(Vec::new()))
            .map_err(|misfit| source.error(Fault::anywhere(misfit.cause)))?;
        let empty = reader.finish(draft.clone())?;
        Ok(Self {
            source,
            options: options.clone(),
            listed,
            draft,
            order,
            empty,
        })
    }

    /// The graph, without any vertex that only tokens would add.
    pub fn graph(&self) -> &Graph {
        self.empty.instance.graph()
    }

    /// What [`Input::parse`] gives with this `placement`.
    ///
    /// # Errors
    /// The tokens are malformed, or do not fit the graph.
    pub fn place(&self, placement: Placement) -> Result<Input, Error> {
        let draft = self.draft.clone();
        let placed = self
            .listed
            .put(&placement.tokens()?, draft, &self.order, &mut Vec::new());
        if let Ok(draft) = placed {
            let empty = &self.empty;
            return Ok(Input {
                instance: draft.finish_like(&empty.instance),
                notes: empty.notes.clone(),
                map: None,
                unweighted: empty.unweighted.clone(),
                ..*empty
            });
        }
        // Tokens that do not fit may yet add vertices that are on no edge.
        let mut options = self.options.clone();
        options.placement = Some(placement);
        input_in(&self.source, Path::new(""), &options)
    }
}
