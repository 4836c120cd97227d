//! Weights in every graph format: the right ones, or an error.

use crate::formats::{Input, Placement, PlacementKind, ReadOptions, WeightUse};

fn input(text: &str, weights: WeightUse, name: Option<&str>) -> Result<Input, String> {
    let options = ReadOptions {
        weights,
        weight: name.map(str::to_owned),
        placement: Placement::parse(PlacementKind::Mapping, "", &b"{}"[..]).ok(),
        ..ReadOptions::default()
    };
    Input::parse("x", text.as_bytes(), &options).map_err(|it| it.to_string())
}

/// The weights in the order of the edges, or the error.
pub(super) fn read(text: &str, weights: WeightUse, name: Option<&str>) -> Result<String, String> {
    let instance = input(text, weights, name)?.instance;
    let edges = instance.graph().edges().iter();
    let weights = edges.filter_map(|&(u, v)| Some(instance.weight(u, v)?.to_string()));
    Ok(Vec::from_iter(weights).join(" "))
}

pub(super) fn required(text: &str) -> Result<String, String> {
    read(text, WeightUse::Required, None)
}

/// The first edge has `weight`, and the second the default of 7.
fn graphml(weight: &str) -> String {
    format!(
        r#"<graphml><key id="d0" for="edge" attr.name="weight"><default>7</default></key><graph><node id="1"/><node id="2"/><node id="3"/>
        <edge source="1" target="2"><data key="d0">{weight}</data></edge><edge source="2" target="3"/></graph></graphml>"#
    )
}

/// One edge with these values, in each format that has titles.
fn titled(values: &[(&str, &str)]) -> [String; 6] {
    let each = |spell: fn(&str, &str) -> String| -> String {
        values
            .iter()
            .map(|(key, value)| spell(key, value))
            .collect()
    };
    let titles = each(|key, _| format!(",{key}"));
    let cells = each(|_, value| format!(",{value}"));
    let python = each(|key, value| format!("'{key}': {value}, "));
    let json = each(|key, value| format!(r#", "{key}": {value}"#));
    let keys = each(|key, _| format!(r#"<key id="d{key}" for="edge" attr.name="{key}"/>"#));
    let data = each(|key, value| format!(r#"<data key="d{key}">{value}</data>"#));
    [
        format!("source,target{titles}\n1,2{cells}"),
        format!("1 2 {{{python}}}"),
        format!("[(1, 2, {{{python}}})]"),
        format!(r#"{{"links": [{{"source": 1, "target": 2{json}}}]}}"#),
        format!(r#"[[1, 2, {{"id": 0{json}}}]]"#),
        format!(
            r#"<graphml>{keys}<graph><node id="1"/><node id="2"/><edge source="1" target="2">{data}</edge></graph></graphml>"#
        ),
    ]
}

#[test]
fn every_format_gives_its_weights() {
    for text in [
        "1 2 2.5\n2 3 7\n",
        "1,2,25e-1\n3,2,7.0\n2,1,2.50\n",
        "source,target,weight\n1,2,2.5\n2,3,7\n",
        "source,target\n1,2,2.5\n2,3,7\n",
        "weight;source;target\n2,5;1;2\n7;2;3\n",
        "\tsource\ttarget\tlength\tweight\n0\t1\t2\t9\t2.5\n1\t2\t3\t9\t7\n",
        "1 2 {'weight': 2.5}\n2 3 {'colour': 'red', 'weight': 7}\n",
        "1,2,{'a': 1, 'weight': 2.5}\n2,3,\"{\"\"weight\"\": 7}\"\n",
        "[(1, 2, 2.5), (2, 3, 7)]",
        "[(1, 2, {'weight': np.float64(2.5)}), (2, 3, {'weight': 7})]",
        "[[1, 2, 2.5], [2, 3, 7]]",
        r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 1, "target": 2, "weight": 2.5}, {"weight": 7, "source": 2, "target": 3}]}"#,
        "p edge 3 2\ne 1 2 2.5\ne 2 3 7\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.5\n3 2 7\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2.5\n0\n0\n7\n0\n",
        "%%MatrixMarket matrix array real general\n3 3\n0\n2.5\n0\n2.5\n0\n7\n0\n0\n0\n",
        ",1,2,3\n1,0,2.5,0\n2,2.5,0,7\n3,0,7,0\n",
        r#"{"links": [{"source": 1, "target": 2, "value": 9, "data": {"weight": "2.5"}}, {"source": 2, "target": 3, "data": 7}]}"#,
        &graphml("2.5"),
        &graphml(" 2<!-- and a half -->.5 "),
    ] {
        for wanted in [WeightUse::Required, WeightUse::Optional] {
            assert_eq!(read(text, wanted, None).as_deref(), Ok("2.5 7"), "{text}");
        }
        let ignored = input(text, WeightUse::Ignored, None).unwrap();
        assert!(!ignored.instance.is_weighted(), "{text}");
        assert!(ignored.notes.concat().contains("not used"), "{text}");
    }
}

#[test]
fn all_formats_choose_alike() {
    // −ln(1 − 0.5)
    const HALF: Result<&str, &str> = Ok("0.693147");
    let both = Err("name one of `gate_error`, `length` with --weight");
    let cases: [(&[(&str, &str)], _, _); 20] = [
        (&[("length", "3"), ("Weight", "2")], None, Ok("2")),
        (&[("length", "3"), ("weight", "2")], Some("Length"), Ok("3")),
        (&[("osmid", "7"), ("length", "3")], None, Ok("3")),
        (&[("value", "\"red\""), ("length", "3")], None, Ok("3")),
        (&[("gate_error", "0.5"), ("length", "3")], None, both),
        (
            &[("gate_error", "0.5"), ("w", "3")],
            Some("gate error"),
            HALF,
        ),
        (&[("CZ error", "0.5")], None, HALF),
        (&[("error_rate", "0.5")], None, HALF),
        (&[("gateError", "0.5")], None, HALF),
        (&[("error (%)", "50")], None, HALF),
        (&[("error", "0")], None, Ok("0.000001")),
        (&[("error", "1")], None, Ok("1000000")),
        (&[("error", "1.5")], None, Err("above 1")),
        (&[("error", "-0.1")], None, Err("negative")),
        (&[("log_error", "0.5")], Some("log_error"), Ok("0.5")),
        (
            &[("fidelity", "0.5"), ("length", "3")],
            None,
            Err("several"),
        ),
        (
            &[("travel_time", "9"), ("length", "3")],
            None,
            Err("several"),
        ),
        (&[("fidelity", "0.5")], None, Err("have `fidelity`")),
        (&[("fidelity", "0.5")], Some("fidelity"), HALF),
        (&[("weight", "2")], Some("lenght"), Err("`weight`")),
    ];
    for (values, name, expected) in cases {
        for text in titled(values) {
            match (read(&text, WeightUse::Required, name), expected) {
                (Err(error), Err(words)) => {
                    assert!(error.replace("`id`, ", "").contains(words), "{error}")
                }
                (found, _) => assert_eq!(found.as_deref().ok(), expected.ok(), "{text}: {found:?}"),
            }
        }
    }
}

#[test]
fn every_digit_is_kept_unless_a_float_is_printed_long() {
    for (written, weight) in [
        ("0.00731234567", "0.00731234567"),
        ("0.10000000000000001", "0.10000000000000001"),
        ("9007199254740993", "9007199254740993"),
        ("1152921504606846976", "1152921504606846976"),
        ("1.00000000000000000001", "1.00000000000000000001"),
        ("1.000000000000000056e-01", "0.1"),
        ("0.29999999999999998890", "0.3"),
        (
            "0.1000000000000000055511151231257827021181583404541015625",
            "0.1",
        ),
    ] {
        let untitled = [
            format!("[[1, 2, {written}]]"),
            format!("p tswap 2 1\ne 1 2 {written}"),
        ];
        for text in titled(&[("weight", written)]).iter().chain(&untitled) {
            assert_eq!(required(text).as_deref(), Ok(weight), "{text}");
        }
    }
    assert_eq!(
        required("1 2 1e-9\n2 3 5e9").unwrap(),
        "0.000000001 5000000000"
    );
}

#[test]
fn the_lightest_of_parallel_edges_counts() {
    for text in [
        "1 2 4\n1 2 2.5\n1 2 3",
        "1 2 2.5\n1 2 4\n2 1 4\n2 1 2.5",
        "1 2 2.5000000000000004\n2 1 2.5",
        "1 2 2.4999999999999996\n2 1 2.5",
        "1 2 2.5\n1 1 0",
        r#"{"directed": false, "edges": [[1, 2, 4], [2, 1, 2.5]]}"#,
    ] {
        assert_eq!(required(text).as_deref(), Ok("2.5"), "{text}");
    }
}

#[test]
fn a_mark_is_for_decimals_where_the_file_shows_it() {
    for (text, weights) in [
        ("1,2,1.200\n2,3,950", "1.2 950"),
        ("1 2 1.125\n2 3 950", "1.125 950"),
        ("1\t2\t1.200\n2\t3\t9.500", "1.2 9.5"),
        ("1;2;1.200\n2;3;0.950", "1.2 0.95"),
        ("1;2;1,200\n2;3;9,5", "1.2 9.5"),
        ("[[1, 2, 1.200], [2, 3, 950]]", "1.2 950"),
    ] {
        assert_eq!(required(text).as_deref(), Ok(weights), "{text}");
    }
}

#[test]
fn a_doubtful_weight_is_refused_only_where_it_is_needed() {
    for (text, words) in [
        ("1 2 2.5\n2 3 0\n", "line 2"),
        ("1 2 2.5\n2 3 7\n2 1 3\n", "line 3"),
        ("5 2 1000000000\n2 5 1000000001\n", "one way"),
        ("source,target,error\n1,2,1e-7\n2,1,2e-7\n", "one way"),
        ("source,target,weight\n1,2,\n2,3,7\n", "line 2"),
        ("source,target,weight\n1,2,nan\n2,3,7\n", "not a number"),
        ("source,target,error\n1,2,0.5%\n", "not a number"),
        ("source,target,cost,length\n1,2,3,4\n2,3,7,8\n", "several"),
        ("source,target,duration\n1,2,3\n", "--weight"),
        ("source;target;weight\n1;2;1,500\n2;3;7\n", "thousands"),
        ("source;target;weight\n1;2;1.200\n2;3;950\n", "thousands"),
        ("source;target;weight\n1;2;1.234\n", "thousands"),
        ("source;target;weight\n1;2;1.200\n2;3;900,5\n", "thousands"),
        ("1\t2\t1.234\n2\t3\t950\n", "thousands"),
        ("1 2 1.200\n2 3 950\n", "thousands"),
        ("source,target,weight\n1,2,\"1,200\"\n", "thousands"),
        (
            "source target weight capacity\n1 2 1 50\n2 3      70\n",
            "line 3",
        ),
        (
            "source target edge weight id\n1 2 1 50\n2 3 1 51\n",
            "shorter",
        ),
        (
            "source\ttarget\t\tweight\tcapacity\n1\t2\t1\t50\n2\t3\t1\t51\n",
            "shorter",
        ),
        (
            "1 2 {'weight': 1, 'length': 9}\n2 3 {'length': 8}\n",
            "missing",
        ),
        (r#"[[1, 2, {"weight": 1, "weight": 2}]]"#, "several"),
        (
            "1 2 {'weight': np.log(2)}\n2 3 {'weight': 1}\n",
            "not a number",
        ),
        (&*graphml("1&#46;5"), "not a number"),
        (&*graphml(r#"1</data><data key="d0">2"#), "several"),
        ("1 2 1e-20\n2 3 1e20\n", "--unit"),
        ("[[1, 2, 2.5],\n[2, 3]]", "line 2"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 3\n1 2 3",
            "a sum",
        ),
    ] {
        let error = required(text).expect_err(text);
        assert!(error.contains(words), "{text}: {error}");
        let optional = input(text, WeightUse::Optional, None).unwrap();
        assert!(!optional.instance.is_weighted(), "{text}");
        assert_eq!(optional.unweighted.unwrap().to_string(), error);
    }
}

#[test]
fn what_is_no_weight_is_not_missed() {
    for text in [
        "1 2\n2 3",
        "1 2 {}\n2 3 {'colour': 'red'}",
        "v,w\n1,2\n2,3",
        "id,source,target,label,year\n0,1,2,a,1999",
        "source,target,weight\n1,2,\n2,3,",
        r#"[{"source": 1, "target": 2, "id": 0, "data": null}, [2, 3, "red"]]"#,
        "V =\n(0,1,1)(1,0,0)\nE =\n{0,1}",
        "p edge 2 1\ne 1 2\nn 1 7",
    ] {
        assert!(required(text).is_err(), "{text}");
        let optional = input(text, WeightUse::Optional, None).unwrap();
        assert!(!optional.instance.is_weighted(), "{text}");
        assert_eq!(optional.unweighted, None, "{text}");
    }
}
