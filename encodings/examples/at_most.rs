//! Writes "at most K of N" as DIMACS: `cargo run --example at_most -- totalizer 100 7`.

use std::error::Error;

use tswap_encodings::{Card, Counter, Format, Lit, Preamble, Sink};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [card, n, k] = &args[..] else {
        return Err("usage: at_most ENCODING N K".into());
    };
    let (card, n, k) = (card.parse()?, n.parse()?, k.parse()?);

    let mut counter = Counter::new();
    formula(card, n, k, &mut counter);
    let mut writer = Preamble::new(std::io::stdout().lock()).header(Format::Cnf, counter.size());
    formula(card, n, k, &mut writer);
    writer.finish().map(drop)?;
    Ok(())
}

fn formula(card: Card, n: usize, k: usize, sink: &mut impl Sink) {
    let lits: Vec<Lit> = sink.reserve(n).iter().collect();
    card.at_most(&lits, k, sink);
}
