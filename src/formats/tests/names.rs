//! Names and coordinates survive every form that is written, and stay text.

use super::*;
use crate::draw::{DrawOptions, Picture};
use crate::outcome::Outcome;
use crate::plan::{Plan, Rules, Swap};
use crate::{Vertex, VertexName};

const AWKWARD: [&str; 12] = [
    r#""<script>&""#,
    r#""a\nstep 9: b""#,
    r#""=1+1""#,
    r#""a-b, c""#,
    r#""\"\\'""#,
    r#""\u2028\u0085\u001b""#,
    r#""_""#,
    r#""2nd""#,
    "7",
    "[0, 1]",
    "[-1, 0]",
    "[1, 2, 3]",
];

/// A path with one token to go from end to end, and its plan.
fn path(names: &[&str]) -> (Instance, Plan, String) {
    let edges: Vec<_> = names
        .windows(2)
        .map(|ends| format!("[{}]", ends.join(",")))
        .collect();
    let (edges, first, last) = (
        format!("[{}]", edges.join(",")),
        names[0],
        names[names.len() - 1],
    );
    let instance = parse(format!(
        r#"{{"edges": {edges}, "mapping": [[{first}, {last}]]}}"#
    ))
    .unwrap();
    let vertex = |name: &str| -> Vertex {
        instance
            .vertex_named(&serde_json::from_str(name).unwrap())
            .unwrap()
    };
    let steps = names
        .windows(2)
        .map(|ends| vec![Swap::new(vertex(ends[0]), vertex(ends[1]))]);
    let plan = Plan::from_steps(steps.collect());
    (instance, plan, edges)
}

#[test]
fn plans_files_and_pictures_keep_them() {
    let paths = [
        &AWKWARD[..],
        &AWKWARD[1..],
        &["[0, 0]", "[0, 1]", "[-1, 1]"],
        &["[0, 0, 0]", "[0, 0, 1]"],
    ];
    for names in paths {
        let (instance, steps, flat) = path(names);
        assert_eq!(
            parse(written(&instance, Format::Json)).as_ref(),
            Ok(&instance)
        );
        assert_eq!(
            instance_from_line(&instance_to_line(&instance, crate::Objective::Swaps)).as_ref(),
            Ok(&instance)
        );
        for format in [Format::Tswap, Format::Tok, Format::Boox] {
            assert!(format.losses(&instance)[0].contains("vertex names"));
            assert_eq!(
                parse(written(&instance, format)).unwrap().graph(),
                instance.graph()
            );
        }
        let outcome = Outcome::of_plan(&instance, Rules::default(), steps.clone()).unwrap();
        let printed = [false, true].map(|json| {
            let (mut bytes, options) = (
                Vec::new(),
                ReportOptions {
                    json,
                    paths: true,
                    map_width: None,
                },
            );
            write_outcome(&mut bytes, &instance, &outcome, &options).unwrap();
            String::from_utf8(bytes).unwrap()
        });
        assert_eq!(printed[0].split(char::is_control).count(), names.len() + 5);
        assert!(!printed[0].contains(" ="));
        for text in printed.iter().chain([&flat]) {
            assert_eq!(verified(&instance, text).as_ref(), Ok(&steps), "{text}");
        }
        let picture = Picture::new(&instance, Some(&steps), &DrawOptions::default())
            .unwrap()
            .to_string();
        assert!(!picture.contains("<script") && !picture.contains('\x1b'));
        assert_eq!(
            picture.contains("&lt;script&gt;&amp;"),
            names.len() == AWKWARD.len()
        );
    }
}

#[test]
fn errors_use_them() {
    let (instance, ..) = path(&[r#""a""#, r#""b""#, r#""c d""#]);
    for (steps, message) in [
        (r#"[["a", "c d"]]"#, r#"swaps a and "c d", which"#),
        (r#"[[["a", "b"], ["b", "c d"]]]"#, "vertex b twice"),
        (r#"[["a", "b"]]"#, "on vertex b, whose"),
        ("step 1: a-x", "names vertex x,"),
        ("[[0, 1]]", "names vertex 0,"),
    ] {
        let error = verified(&instance, steps).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    let apart = placed("from to\na b\nx y", "b:x").unwrap().instance;
    assert!(
        apart
            .check_solvable()
            .unwrap_err()
            .to_string()
            .contains("on vertex b ")
    );
}

#[test]
fn their_order_is_natural() {
    let names = ["9", "10", "(0, 1)", "[1,0]", "Q2", "Q10", "Q10a", "R"].map(VertexName::from);
    assert!(names.is_sorted_by(|a, b| a < b));
}

#[test]
fn spellings_that_look_alike_are_one_name() {
    for [first, second] in [
        ["Zo\u{eb}", "Zoe\u{308}"],
        ["Zoe\u{308}", "Zo\u{eb}"],
        ["Bob ", "Bob"],
        ["Bob", "\u{a0}Bo\u{200b}b"],
        ["Lee Bo", "Lee  Bo"],
    ] {
        let json = format!(
            r#"{{"edges": [["A", "{first}"], ["{second}", "B"]], "start": {{"A": "{first}"}}, "goal": {{"{second}": "{second}"}}}}"#
        );
        let instance = parse(&json).unwrap();
        assert_eq!(
            instance,
            parse(json.replace(&format!("\"{second}\""), &format!("\"{first}\""))).unwrap()
        );
        assert_eq!(
            instance
                .colour_name(instance.start()[instance.vertex_named(&"A".into()).unwrap().index()]),
            first
        );
        let table = format!("from,to\nA,\"{first}\"\n\"{second}\",B");
        let input = placed(table, format!("A:\"{second}\"")).unwrap();
        assert_eq!(input.instance.graph(), instance.graph());
        assert!(input.instance.vertex_named(&first.into()).is_some());
        assert!(verified(&instance, format!(r#"[["A", "{second}"]]"#)).is_ok());
    }
}

#[test]
fn a_stored_line_keeps_both_spellings() {
    let line = r#"{"version":2,"ids":[0,1],"names":["Bob","Bob\u0020"],"edges":[[0,1]],"colours":["_","\u00e9","e\u0301"],"start":[1,2],"goal":[2,1]}"#;
    let instance = instance_from_line(line).unwrap();
    assert_eq!(instance_to_line(&instance, crate::Objective::Swaps), line);
}

#[test]
fn any_text_is_a_name_in_a_table() {
    let names = "Mo [retired/a)/[old/(x/{y}/{/2001 10/1.2.3/3.14/1984/-5/1e3/O'Hare/'t Hooft/5\" disk/\"/a\\/Lee, Bo/a;b/a|b/a\tb/two\nlines/Room #5/50%/x:/-/NA/=1+1/🔴";
    let names = Vec::from_iter(names.split('/'));
    for separator in [b',', b';', b'\t'] {
        for pair in names
            .iter()
            .flat_map(|u| names.iter().map(move |v| [*u, *v]))
        {
            let edges = [["Ann", pair[0]], pair, [pair[1], "Di"], ["Di", "Ann"]];
            let mut table = csv::WriterBuilder::new()
                .delimiter(separator)
                .from_writer(Vec::new());
            table.write_record(["Source", "Target", "Weight"]).unwrap();
            for [u, v] in edges {
                table.write_record([u, v, "2"]).unwrap();
            }
            let table = String::from_utf8(table.into_inner().unwrap()).unwrap();
            let json = serde_json::json!({"edges": edges, "mapping": {"Ann": "Di"}});
            let read = placed(&table, "Ann:Di").map(|input| input.instance);
            assert_eq!(read, parse(json.to_string()), "{table}");
        }
    }
}
