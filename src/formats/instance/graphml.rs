//! GraphML. A vertex goes by its `id`.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::graph::ListedGraph;
use super::weights::{ListedWeights, Repeats};
use crate::formats::text::{Fault, MAX_EDGES, MAX_VERTICES, vertex_name, within};
use crate::instance::VertexName;

/// The elements so far.
struct Parser<'a, 'w> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// Where the latest element begins.
    at: &'a str,
    weights: &'w mut ListedWeights<'a>,
    /// By the id of their key.
    titles: HashMap<String, String>,
    /// By title.
    defaults: Vec<(String, Cow<'a, str>)>,
    vertices: Vec<VertexName>,
    edges: Vec<[VertexName; 2]>,
}

pub(super) fn read<'a>(
    text: &'a str,
    weights: &mut ListedWeights<'a>,
) -> Result<ListedGraph, Fault<'a>> {
    let mut parser = Parser {
        text,
        reader: Reader::from_str(text),
        at: text,
        weights,
        titles: HashMap::new(),
        defaults: Vec::new(),
        vertices: Vec::new(),
        edges: Vec::new(),
    };
    parser.reader.config_mut().expand_empty_elements = true;
    parser.document()?;
    Ok(ListedGraph::on(parser.vertices, parser.edges))
}

impl<'a> Parser<'a, '_> {
    fn document(&mut self) -> Result<(), Fault<'a>> {
        let root = self.child()?;
        if root.is_none_or(|root| root.local_name().as_ref() != b"graphml") {
            return Err(self.fault("this is XML, but not GraphML"));
        }
        let mut has_graph = false;
        while let Some(element) = self.child()? {
            match element.local_name().as_ref() {
                b"key" => self.key(&element)?,
                b"graph" if !has_graph => {
                    has_graph = true;
                    self.graph(&element)?;
                }
                _ => self.skip(&element)?,
            }
        }
        if !has_graph {
            return Err(Fault::anywhere("there is no `graph` element"));
        }
        let rest = self.from(self.reader.buffer_position());
        if rest.contains("<graph") {
            return Err(Fault::at(rest.trim_start(), "a second graph: give one"));
        }
        Ok(())
    }

    fn key(&mut self, element: &BytesStart<'a>) -> Result<(), Fault<'a>> {
        let id = self.attribute(element, "id")?.unwrap_or_default();
        let title = self.attribute(element, "attr.name")?.unwrap_or(id.clone());
        let owner = self.attribute(element, "for")?;
        let is_for_edges = matches!(owner.as_deref(), None | Some("edge" | "all"));
        // Cytoscape declares the keys of edges for nodes.
        if is_for_edges || !self.titles.contains_key(&*id) {
            self.titles.insert(id.into_owned(), title.to_string());
        }
        if !self.edges.is_empty() && self.weights.could_be_under(&title) {
            let fault = self.fault("this key comes after the graph: move it above");
            self.weights.doubt(fault);
        }
        while let Some(child) = self.child()? {
            let value = self.content()?;
            // networkx has one key for the whole weights and one for the others.
            let is_new = self.defaults.iter().all(|(known, _)| *known != title);
            if child.local_name().as_ref() == b"default"
                && is_for_edges
                && self.weights.could_be_under(&title)
                && is_new
            {
                self.defaults.push((title.to_string(), value));
            }
        }
        Ok(())
    }

    fn graph(&mut self, element: &BytesStart<'a>) -> Result<(), Fault<'a>> {
        if self.attribute(element, "edgedefault")?.as_deref() == Some("undirected") {
            self.weights.repeats = Repeats::Undirected;
        }
        while let Some(child) = self.child()? {
            match child.local_name().as_ref() {
                b"node" => {
                    self.vertices.push(self.vertex(&child, "id")?);
                    let count = self.vertices.len() as u64;
                    within(MAX_VERTICES, "vertices", count, self.at)?;
                    self.skip_children()?;
                }
                b"edge" => self.edge(&child)?,
                _ => self.skip(&child)?,
            }
        }
        Ok(())
    }

    fn edge(&mut self, element: &BytesStart<'a>) -> Result<(), Fault<'a>> {
        let source = self.vertex(element, "source")?;
        let target = self.vertex(element, "target")?;
        self.edges.push([source, target]);
        within(MAX_EDGES, "edges", self.edges.len() as u64, self.at)?;
        if !self.weights.edge(self.at) {
            return self.skip_children();
        }
        if self.attribute(element, "directed")?.as_deref() == Some("true") {
            self.weights.repeats = Repeats::Directed;
        }
        let mut defaults = self.defaults.clone();
        while let Some(child) = self.child()? {
            if child.local_name().as_ref() != b"data" {
                self.skip(&child)?;
                continue;
            }
            let id = self.attribute(&child, "key")?.unwrap_or_default();
            let value = self.content()?;
            let title = self.titles.get(&*id).map_or(&*id, String::as_str);
            defaults.retain(|(other, _)| other != title);
            self.weights.value(title, value);
        }
        for (title, value) in defaults {
            self.weights.value(&title, value);
        }
        Ok(())
    }

    /// The next element within the open one, or `None` where that ends.
    fn child(&mut self) -> Result<Option<BytesStart<'a>>, Fault<'a>> {
        loop {
            self.at = self.from(self.reader.buffer_position());
            match self.event()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::End(_) => return Ok(None),
                _ => {}
            }
        }
    }

    fn skip_children(&mut self) -> Result<(), Fault<'a>> {
        while let Some(child) = self.child()? {
            self.skip(&child)?;
        }
        Ok(())
    }

    /// Passes over an element, unless the graph would lack a part without it.
    fn skip(&mut self, element: &BytesStart<'a>) -> Result<(), Fault<'a>> {
        let cause = match element.local_name().as_ref() {
            b"graph" => "a second graph: give one, with none nested in it",
            b"node" | b"edge" => "this belongs directly in the `graph` element",
            b"hyperedge" => "a hyperedge: give edges with two ends",
            b"locator" => "this part of the graph is in another file",
            _ => {
                let skipped = self.reader.read_to_end(element.name());
                return skipped
                    .map(drop)
                    .map_err(|error| self.fault(&error.to_string()));
            }
        };
        Err(self.fault(cause))
    }

    /// The text up to the end of the open element. A drawing tool may put any elements there.
    fn content(&mut self) -> Result<Cow<'a, str>, Fault<'a>> {
        let mut text = Cow::Borrowed("");
        let mut depth = 1;
        while depth > 0 {
            match self.event()? {
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                Event::Text(piece) if depth == 1 => text += piece.decode().unwrap_or_default(),
                Event::CData(piece) if depth == 1 => text += piece.decode().unwrap_or_default(),
                // No number is written with one, so the value is refused.
                Event::GeneralRef(_) => text += "&",
                _ => {}
            }
        }
        Ok(text)
    }

    fn event(&mut self) -> Result<Event<'a>, Fault<'a>> {
        match self.reader.read_event() {
            Ok(Event::Eof) => Err(self.fault("the file is cut short")),
            Ok(event) => Ok(event),
            Err(error) => Err(Fault::at(
                self.from(self.reader.error_position()),
                error.to_string(),
            )),
        }
    }

    fn vertex(&self, element: &BytesStart<'a>, key: &str) -> Result<VertexName, Fault<'a>> {
        let missing = || self.fault(&format!("this element has no `{key}`"));
        let name = self.attribute(element, key)?.ok_or_else(missing)?;
        vertex_name(&name).map_err(|cause| self.fault(cause))
    }

    fn attribute<'e>(
        &self,
        element: &'e BytesStart<'a>,
        key: &str,
    ) -> Result<Option<Cow<'e, str>>, Fault<'a>> {
        let found = element
            .try_get_attribute(key)
            .map_err(quick_xml::Error::from);
        let value = found.and_then(|found| found.map(|it| it.unescape_value()).transpose());
        value.map_err(|error| self.fault(&error.to_string()))
    }

    fn from(&self, offset: u64) -> &'a str {
        &self.text[self.text.floor_char_boundary(offset as usize)..]
    }

    fn fault(&self, cause: &str) -> Fault<'a> {
        Fault::at(self.at, cause)
    }
}
