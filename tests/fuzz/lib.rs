//! What the fuzz targets share.

use std::io::Write;

use tempfile::NamedTempFile;
use tswap_enc::{Error, Instance};
use tswap_enc::formats::{Format, Input, Placement, PlacementKind, ReadOptions, WeightUse, write_instance};

pub const SCENARIO: &[u8] = include_bytes!("../../examples/warehouse.scen");
pub const MAP: &[u8] = include_bytes!("../../examples/warehouse.map");

pub fn read(bytes: &[u8]) -> Result<Instance, Error> {
    Input::parse("fuzz", bytes, &ReadOptions::default()).map(|input| input.instance)
}

/// Reads `bytes` after an `opening` that keeps them with one format's reader.
pub fn check_format(opening: &str, bytes: &[u8]) {
    let rest = bytes.strip_prefix(opening.as_bytes()).unwrap_or(bytes);
    check(read(&[opening.as_bytes(), rest].concat()));
}

pub fn check_graph(graph: &[u8], kind: PlacementKind, tokens: &[u8]) {
    let mut options = ReadOptions::default();
    options.placement = Placement::parse(kind, "tokens", tokens).ok();
    check(Input::parse("fuzz", graph, &options).map(|input| input.instance));
    options.weights = WeightUse::Required;
    if let Err(error) = Input::parse("fuzz", graph, &options) {
        check(Err(error));
    }
}

pub fn check_scenario(scenario: &[u8], map: &[u8]) {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(map).unwrap();
    let mut options = ReadOptions::default();
    options.map = Some(file.path().to_owned());
    check(Input::parse("fuzz", scenario, &options).map(|input| input.instance));
}

/// An error must print, and an instance must survive every format.
fn check(result: Result<Instance, Error>) {
    let instance = match result {
        Err(error) => return assert!(error.to_string().lines().count() <= 4),
        // A short header can describe a graph that is slow to write.
        Ok(instance) if instance.graph().vertex_count() > 1000 => return,
        Ok(instance) => instance,
    };
    for format in [Format::Tswap, Format::Tok, Format::Json] {
        let mut text = Vec::new();
        write_instance(&mut text, &instance, format).unwrap();
        let back = read(&text).unwrap();
        assert_eq!(back.graph(), instance.graph());
        assert_eq!(back == instance, format.losses(&instance).is_empty());
    }
}
