//! Files as people save them give what the clean file gives.

use std::io::Write;

use super::*;

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(0);
    let mut packer = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

pub(super) fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (head, tail) = text.as_bytes().split_at(text.len() / 2);
    vec![
        marked.clone().into(),
        format!("\u{feff}{marked}\x1a").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        text.replace('\n', "\r").into(),
        format!("\n \n\t{}", text.replace('\n', " \t\n\n  ")).into(),
        text.trim_end().into(),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        [gzip(head), gzip(tail)].concat(),
        [xz(head), xz(tail)].concat(),
    ]
}

#[test]
fn encodings_line_ends_and_compression_change_nothing() {
    for text in [TSWAP, TOK, CPF, JSON, MAPPING] {
        for bytes in variants(text) {
            assert_eq!(parse(&bytes), Ok(parse(text).unwrap()), "{bytes:?}");
        }
    }
    for text in [PLAN_TEXT, PLAN_JSON] {
        for bytes in variants(text) {
            assert_eq!(plan(&bytes), Ok(plan(PLAN_JSON).unwrap()), "{bytes:?}");
        }
    }
    for (rows, map) in variants(SCENARIO).into_iter().zip(variants(MAP)) {
        assert_eq!(scenario(rows, map), Ok(scenario(SCENARIO, MAP).unwrap()));
    }
}

#[test]
fn spacing_and_the_case_of_keywords_change_nothing() {
    let tswap = TSWAP
        .replace("c a", "C a")
        .replace("p tswap", "P TSWAP")
        .replace("\ne ", "\nE\u{a0} ");
    assert_eq!(
        parse(tswap.replace("\nv ", "\nV\t")).unwrap(),
        parse(TSWAP).unwrap()
    );
    let tok = "v=\n( 0 , 01 , 2 ) (1,2,0)\n(2,0,1)\ne  = { 0 , 1 }{1,2}";
    assert_eq!(parse(tok).unwrap(), parse(TOK).unwrap());
    let rows = SCENARIO.replace('\t', "  ").replace("version", "VERSION");
    assert_eq!(
        scenario(rows, MAP.to_uppercase()).unwrap(),
        scenario(SCENARIO, MAP).unwrap()
    );
    assert_eq!(
        plan(PLAN_TEXT.to_uppercase().replace('-', " - ")).unwrap(),
        plan(PLAN_TEXT).unwrap()
    );
    assert_eq!(
        parse(PATTERN.replace("[1, 2]", "[1.0, \"2\"]")).unwrap(),
        parse(PATTERN).unwrap()
    );
}

#[test]
fn repeated_edges_and_loops_may_be_counted_or_not() {
    for header in ["p tswap 3 2", "p tswap 3 4"] {
        let text = TSWAP.replace("p tswap 3 2", &format!("{header}\ne 2 1\ne 3 3"));
        assert_eq!(parse(text).unwrap(), parse(TSWAP).unwrap());
    }
    assert_eq!(
        parse(format!("{TOK}{{1,0}}\n{{2,2}}")).unwrap(),
        parse(TOK).unwrap()
    );
}

#[test]
fn a_legacy_code_page_is_refused_only_where_it_matters() {
    assert!(parse(b"c gr\xfcn\np tswap 1 0").is_ok());
    let error = parse(b"p tswap 1 0\nv 1 gr\xfcn gr\xe4n").unwrap_err();
    assert!(
        error.line() == Some(2) && error.cause().contains("UTF-8"),
        "{error}"
    );
}

#[test]
fn a_file_cut_inside_its_encoding_is_an_error() {
    for bytes in [gzip(TOK.as_bytes()), xz(TOK.as_bytes())] {
        let error = parse(&bytes[..bytes.len() - 1]).unwrap_err();
        assert!(error.cause().starts_with("cannot read it"), "{error}");
    }
    let bytes = utf16(&format!("\u{feff}{TOK}"), u16::to_le_bytes);
    assert!(parse(&bytes[..bytes.len() - 1]).is_err());
}

#[test]
fn other_wide_encodings_are_refused() {
    let marked = format!("\u{feff}{TOK}");
    let utf32 = |unit: fn(u32) -> [u8; 4]| marked.chars().flat_map(|c| unit(c.into())).collect();
    for bytes in [
        utf16(TOK, u16::to_le_bytes),
        utf16(TOK, u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
    ] {
        assert!(
            parse(bytes)
                .unwrap_err()
                .cause()
                .contains("save it as UTF-8")
        );
    }
}

#[test]
fn a_plan_may_be_longer_than_a_block() {
    let instance = parse(r#"{"edges": [[0, 1]], "pattern": [0, 1]}"#).unwrap();
    let gap = " ".repeat(5_000);
    let lines = (1..=1000).map(|step| format!("step {step}:{gap}0-1\r\n"));
    let text = String::from_iter(lines);
    let json = format!("[{}]", vec![format!("[[0,{gap}1]]"); 1000].join(","));
    for plan in [&text, &json] {
        assert_eq!(verified(&instance, plan).unwrap().swap_count(), 1000);
    }
    assert_eq!(
        plan_for(&instance, text + "x").unwrap_err().line(),
        Some(1001)
    );
}
