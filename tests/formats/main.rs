//! Input, output and pictures, through the command.

mod cases;
#[path = "../common/mod.rs"]
mod common;
mod convert;
mod draw;
mod generate;
mod verify;

const GRID: &str = "examples/grid.tswap";

fn case(name: &str) -> String {
    format!("tests/fixtures/formats/cases/{name}")
}

/// A file that an earlier release wrote or read. None of them may ever be changed.
fn stored(name: &str) -> String {
    format!("tests/fixtures/formats/stored/{name}")
}
