//! The bytes of each format, and what happens when they cannot be written.

use std::io::ErrorKind;

use tswap_encodings::{Counter, Format, Lit, Preamble, Sink, Size};

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

fn size(variables: u64, clauses: u64, literals: u64) -> Size {
    Size {
        variables,
        clauses,
        literals,
        ..Size::default()
    }
}

fn text(format: Format, comments: &[&str], formula: impl Fn(&mut dyn Sink)) -> String {
    let mut counter = Counter::new();
    formula(&mut counter);
    let mut preamble = Preamble::new(Vec::new());
    comments
        .iter()
        .for_each(|comment| preamble.comment(comment));
    let mut writer = preamble.header(format, counter.size());
    formula(&mut writer);
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

fn hard(sink: &mut dyn Sink) {
    let (a, b) = (sink.new_var(), sink.new_var());
    sink.clause(&[a, !b]);
    sink.clause(&[]);
}

fn weighted(sink: &mut dyn Sink) {
    hard(sink);
    sink.soft_clause(2, &[lit(-1)]);
    sink.soft_clause(9, &[lit(1), lit(2)]);
}

#[test]
fn each_format_has_its_header_and_prefixes() {
    assert_eq!(text(Format::Cnf, &[], hard), "p cnf 2 2\n1 -2 0\n0\n");
    assert_eq!(
        text(Format::Wcnf, &[], weighted),
        "h 1 -2 0\nh 0\n2 -1 0\n9 1 2 0\n"
    );
    assert_eq!(
        text(Format::WcnfOld, &[], weighted),
        "p wcnf 2 4 12\n12 1 -2 0\n12 0\n2 -1 0\n9 1 2 0\n"
    );
}

#[test]
fn a_comment_cannot_become_a_clause() {
    assert_eq!(
        text(Format::Cnf, &["é\n1 0\r2 0\u{2028}3\0", ""], |_| {}),
        "c é\nc 1 0 2 0 3 \nc\np cnf 0 0\n"
    );
}

#[test]
fn literals_of_every_length_cross_the_buffer_intact() {
    let powers = (0..=9).map(|exponent| 10_i32.pow(exponent));
    let numbers: Vec<i32> = powers
        .flat_map(|power| [power - 1, power, power + 1])
        .chain((1..i32::MAX).step_by(99_991))
        .chain(1..30_000)
        .chain([i32::MAX])
        .filter(|&number| number != 0)
        .flat_map(|number| [number, -number])
        .collect();
    let lits: Vec<Lit> = numbers.iter().copied().map(lit).collect();
    let written = text(Format::Cnf, &[], |sink| {
        sink.reserve(i32::MAX as usize);
        sink.clause(&lits);
    });
    let words: String = numbers.iter().map(|number| format!("{number} ")).collect();
    assert!(written == format!("p cnf {} 1\n{words}0\n", i32::MAX));
}

#[test]
fn the_first_error_ends_the_formula_and_is_reported() {
    let mut room = [0_u8; 100];
    let mut writer = Preamble::new(&mut room[..]).header(Format::Cnf, size(1, 1 << 40, 1 << 40));
    let written = (0..1_000_000).take_while(|_| {
        writer.clause(&[lit(1)]);
        !writer.is_done()
    });
    assert!(written.count() < 100_000);
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}

#[test]
fn a_formula_that_its_header_cannot_describe_is_an_error() {
    let mut short = Preamble::new(Vec::new()).header(Format::Cnf, size(2, 3, 3));
    hard(&mut short);
    assert!(short.finish().unwrap_err().to_string().contains("header"));

    let mut counter = Counter::new();
    weighted(&mut counter);
    let mut soft = Preamble::new(Vec::new()).header(Format::Cnf, counter.size());
    weighted(&mut soft);
    assert!(soft.finish().unwrap_err().to_string().contains("soft"));
}

#[test]
fn opb_keeps_cardinality_constraints_whole() {
    let formula = |sink: &mut dyn Sink| {
        sink.reserve(3);
        sink.clause(&[lit(2), lit(-1)]);
        sink.constraint(&[1, 2, -3].map(|it| (lit(it), 1)), 1);
        sink.constraint(&[3, 1, 3, 2, -2].map(|it| (lit(it), 1)), 3);
        sink.clause(&[lit(2), lit(-2)]);
        sink.clause(&[]);
    };
    let mut counter = Counter::new();
    formula(&mut counter);
    let mut preamble = Preamble::new(Vec::new());
    preamble.comment("a\n+1 x1 >= 2 ;");
    let mut writer = preamble.header(Format::Opb, counter.size());
    formula(&mut writer);
    assert_eq!(
        String::from_utf8(writer.finish().unwrap()).unwrap(),
        "* #variable= 3 #constraint= 5\n* a\n* +1 x1 >= 2 ;\n+1 x2 -1 x1 >= 0 ;\n\
         -1 x1 -1 x2 +1 x3 >= 0 ;\n-2 x3 -1 x1 >= -2 ;\n+1 x1 >= 0 ;\n+1 x1 >= 2 ;\n"
    );
}

#[test]
fn knf_says_at_least_of_the_negations() {
    let formula = |sink: &mut dyn Sink| {
        sink.reserve(3);
        sink.clause(&[lit(2), lit(-1)]);
        sink.constraint(&[1, 2, -3].map(|it| (lit(it), 1)), 1);
    };
    assert_eq!(
        text(Format::Knf, &[], formula),
        "p knf 3 2\n2 -1 0\nk 2 -1 -2 3 0\n"
    );
}
