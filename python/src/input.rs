//! The instance of a call: JSON, or a graph's file with the tokens in JSON.

use pyo3::prelude::*;
use tswap_enc::Objective;
use tswap_enc::formats::{Input, Placement, PlacementKind, ReadOptions, WeightUse};

use crate::errors::invalid;
use crate::options::RulesOptions;

#[derive(FromPyObject)]
pub struct Described {
    json: String,
    file: Option<GraphFile>,
}

#[derive(FromPyObject)]
struct GraphFile {
    name: String,
    content: Vec<u8>,
    weight: Option<String>,
}

impl Described {
    /// The caller never saw the JSON, so an error gives no place in it, and a note is only about a file.
    pub fn parse(&self, rules: &RulesOptions) -> PyResult<Input> {
        let mut options = ReadOptions::default();
        if rules.rules()?.objective == Objective::Weight {
            options.weights = WeightUse::Required;
            options.unit = rules.unit()?;
        }
        let Some(file) = &self.file else {
            let input = Input::parse("", self.json.as_bytes(), &options);
            let mut input = input.map_err(|error| invalid(error.cause()))?;
            input.notes.clear();
            return Ok(input);
        };
        let tokens = Placement::parse(PlacementKind::Json, &file.name, self.json.as_bytes());
        options.placement = Some(tokens.map_err(invalid)?);
        options.weight.clone_from(&file.weight);
        let mut input = Input::parse(&file.name, &file.content[..], &options).map_err(invalid)?;
        for note in &mut input.notes {
            *note = format!("{}: {note}", file.name);
        }
        Ok(input)
    }
}
