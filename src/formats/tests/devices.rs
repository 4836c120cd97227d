//! Devices as their makers publish them.

use super::weights::{read, required};
use super::*;
use crate::{Calibration, GateRate, Vertex};

/// The vertices and the edges.
fn shape(text: &str) -> String {
    let input = placed_as(text, PlacementKind::Mapping, "{}");
    let instance = input.unwrap_or_else(|error| panic!("{error}")).instance;
    let name = |vertex| instance.name(vertex).to_string();
    let vertices = instance.graph().vertices().map(name);
    let edges = instance.graph().edges().iter();
    let edges = edges.map(|&(u, v)| format!("{}-{}", name(u), name(v)));
    Vec::from_iter(vertices.chain(edges)).join(" ")
}

const PARTNERS: &str = r#""Qubit","T1 (us)","√x (sx) error","CZ error","Gate length (ns)","RZZ error","Operational"
"0","90","0.001","1:0.01","1:68","1:0.5","Yes"
"1","90","0.002","2:1;0:0.01","2:68;0:68","2:0.5;0:0.5","Yes"
"2","90","0.003","1:1;3:0.02","1:68;3:68","","Yes"
"3","90","0.004","2:0.02","2:68","","No"
"4","90","","","","","Yes"
"#;
const PAIRS: &str = "Qubit,T1 (us),√x (sx) error ,CZ error ,Gate time (ns),Operational
3,90,0.004,,,false
0,90,0.001,0_1:0.01,0_1:68,true
1,90,0.002,,,true
2,90,0.003,2_1:1; 2_3:0.02,2_1:68; 2_3:68,true
4,90,,,,true
";

fn properties() -> String {
    let gate = |name, qubits: &[u64], rate| {
        let parameters = serde_json::json!([{"name": "gate_length", "value": 68}, {"name": "gate_error", "value": rate}]);
        serde_json::json!({"gate": name, "qubits": qubits, "parameters": parameters})
    };
    let mut gates = Vec::from_iter((0..4).map(|q| gate("sx", &[q], (q + 1) as f64 / 1000.0)));
    gates.extend([
        gate("cz", &[0, 1], 0.01),
        gate("cz", &[2, 1], 1.0),
        gate("cz", &[2, 3], 0.02),
        gate("rzz", &[0, 1], 0.5),
    ]);
    let qubit = |operational| serde_json::json!([{"name": "operational", "value": operational}]);
    serde_json::json!({"qubits": ([1, 1, 1, 0, 1].map(qubit)), "gates": gates}).to_string()
}

#[test]
fn ibm_files_weigh_the_gates_of_a_swap() {
    for text in [PARTNERS, PAIRS, &properties()] {
        assert_eq!(shape(text), "0 1 2 3 4 0-1 1-2", "{text}");
        // −3 ln(0.99 × 0.999 × 0.998), and a dead coupling.
        assert_eq!(required(text).unwrap(), "0.03916 1000000", "{text}");
        assert!(
            read(text, WeightUse::Required, Some("CZ error"))
                .unwrap_err()
                .contains("leave out")
        );
        let notes = placed(text, "0:1").unwrap().notes.concat();
        assert!(
            notes.contains("no edges: `3`") && notes.contains("1 of the couplings"),
            "{notes}"
        );
    }
    let options = ReadOptions {
        weights: WeightUse::Required,
        unit: "0.03".parse().ok(),
        placement: Placement::parse(PlacementKind::Mapping, "", &b"0:1"[..]).ok(),
        ..ReadOptions::default()
    };
    let instance = Input::parse("x", PAIRS.as_bytes(), &options)
        .unwrap()
        .instance;
    let is_dead = |u, v| instance.is_dead(Vertex::new(u), Vertex::new(v));
    assert!(is_dead(1, 2) && !is_dead(0, 1));
}

#[test]
fn the_oldest_tables_and_unknown_rates_are_read() {
    let oldest = "Qubit,Single-qubit U2 error rate,CNOT error rate\nQ0,1e-3,cx0_1: 1.0e-2\nQ1,2e-3,\"cx1_0: 2.0e-2, cx1_2: 3.0e-2\"\nQ2,3e-3,";
    let rates = [
        ("u2", &[0][..], 0.001),
        ("u2", &[1], 0.002),
        ("u2", &[2], 0.003),
        ("cx", &[0, 1], 0.01),
        ("cx", &[1, 0], 0.02),
        ("cx", &[1, 2], 0.03),
    ];
    let calibration = Calibration::new(rates.map(|(name, qubits, rate)| GateRate {
        name: name.to_owned(),
        qubits: qubits.to_vec(),
        rate: Some(rate),
    }));
    let weights = calibration
        .swap_weights()
        .into_iter()
        .map(|it| it.2.to_string());
    assert_eq!(required(oldest).unwrap(), Vec::from_iter(weights).join(" "));
    let unrated = "Qubit,ECR error,Gate time (ns)\n,0_1:0.01,0_1:533\n1,,1_2:533\n2,,";
    assert_eq!(required(unrated).unwrap(), "0.03015 0.03015");
}

#[test]
fn a_damaged_table_is_refused() {
    for (good, bad, cause) in [
        ("\"1:0.01\"", "01:00.0", "a time"),
        ("\"1:0.01\"", "0.01", "expected a coupling"),
        ("\"1:0.01\"", "1:1.5", "above 1"),
        ("\"1:0.01\"", "9:0.01", "vertex 9"),
        ("\"No\"", "Nein", "`Operational`"),
        ("\"4\"", "2", "listed twice"),
    ] {
        let error = placed(PARTNERS.replace(good, bad), "0:1").unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn braket_and_rigetti_give_their_connectivity() {
    let paradigm = |count, is_full, graph| {
        format!(
            r#"{{"qubitCount": {count}, "connectivity": {{"fullyConnected": {is_full}, "connectivityGraph": {graph}}}}}"#
        )
    };
    for (count, is_full, graph, expected) in [
        (3, false, r#"{"0": ["1"]}"#, "0 1 2 0-1"),
        (3, false, r#"{"3": ["2"], "2": ["3"]}"#, "1 2 3 2-3"),
        (3, false, r#"{"10": ["17"], "20": []}"#, "10 17 20 10-17"),
        (3, true, "{}", "0 1 2 0-1 0-2 1-2"),
    ] {
        let paradigm = paradigm(count, is_full, graph);
        assert_eq!(shape(&paradigm), expected);
        assert_eq!(
            shape(&format!(r#"{{"service": {{}}, "paradigm": {paradigm}}}"#)),
            expected
        );
    }
    let rigetti = r#"{"architecture": {"nodes": [{"node_id": 0}, {"node_id": 1}, {"node_id": 7}], "edges": [{"node_ids": [7, 0]}]}}"#;
    assert_eq!(shape(rigetti), "0 1 7 0-7");
    assert!(required(rigetti).unwrap_err().contains("no weights"));
}

#[test]
fn an_object_of_neighbours_is_a_graph_unless_it_could_be_columns() {
    assert_eq!(shape(r#"{"1": ["2", 4], "3": []}"#), "1 2 3 4 1-2 1-4");
    assert_eq!(
        shape(r#"{"start": ["b"], "b": ["start"]}"#),
        "b start b-start"
    );
    for text in [
        r#"{"source": [0, 1], "target": [1, 2]}"#,
        r#"{"source": ["a", "b"], "target": ["b", "c"]}"#,
        r#"{"0": [0, 1], "1": [1, 2]}"#,
        r#"{"couplings": [[0, 1]]}"#,
        "{}",
    ] {
        assert!(
            placed(text, "0:1")
                .unwrap_err()
                .cause()
                .contains("missing key"),
            "{text}"
        );
    }
}
