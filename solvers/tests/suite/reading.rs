//! Solver output as it is printed and as people save it.

use std::io::{self, Read};

use tswap_encodings::Var;
use tswap_solvers::{Answer, ReadError, read_answer};

/// The answer in short: `sat 1-0` has the first variable true, the second left out, the third false.
fn summary(input: impl Read, variables: u32) -> String {
    let (verdict, model) = match read_answer(input, variables) {
        Ok(Answer::Satisfiable(model)) => ("sat", model),
        Ok(Answer::Optimum(model)) => ("optimum", model),
        Ok(Answer::Unsatisfiable) => return "unsat".into(),
        Ok(Answer::Unknown) => return "unknown".into(),
        Err(error) => return error.to_string(),
    };
    let values: String = (1..=variables as i32)
        .map(|number| model.value(Var::from_dimacs(number).unwrap()))
        .map(|value| value.map_or('-', |value| if value { '1' } else { '0' }))
        .collect();
    let cost = model.cost().map(|cost| format!(" cost {cost}"));
    format!("{verdict} {values}{}", cost.unwrap_or_default())
}

const ANSWERS: &[(&str, u32, &str)] = &[
    (
        "c é\u{10a}\ns SATISFIABLE\nv 1 -2\nv 3\nv 0\nc bye\n",
        3,
        "sat 101",
    ),
    ("v -1 3 0\ns SATISFIABLE", 4, "sat 0-1-"),
    ("s SATISFIABLE\nv 1 -2 \n", 3, "sat 10-"),
    ("s SATISFIABLE\nv 1 -2 3", 3, "sat 101"),
    ("s SATISFIABLE\nv 0\n", 2, "sat --"),
    ("\n  S  satisfiable \n\tV\t-1  2 0", 2, "sat 01"),
    ("SAT\n-1 2 0\n", 3, "sat 01-"),
    ("UNSAT\n", 3, "unsat"),
    ("INDET\n", 3, "unknown"),
    ("WARNING: noise\n12 restarts\ns UNSATISFIABLE\n", 3, "unsat"),
    ("UNSAT\ns SATISFIABLE\nv 1 0\n", 1, "sat 1"),
    ("s UNKNOWN\n", 3, "unknown"),
    (
        "o 5\nv 1 2 0\no 2\nv -1 2 0\ns OPTIMUM FOUND\n",
        2,
        "optimum 01 cost 2",
    ),
    (
        "o 5\nv 111\no 2\nv 001\ns OPTIMUM FOUND\n",
        3,
        "optimum 001 cost 2",
    ),
    ("o 1\ns UNKNOWN\nv 01\n", 2, "sat 01 cost 1"),
    ("s OPTIMUM FOUND\nv 10\n", 2, "optimum 10"),
    ("s OPTIMUM FOUND\nv 10\n", 10, "optimum 0000000001"),
    ("s OPTIMUM FOUND\nv 011\nv 0\n", 4, "optimum 0110"),
    ("s OPTIMUM FOUND\nv 011\n", 4, "optimum 011-"),
    // At a limit: CaDiCaL, Lingeling, Kissat 3, and Kissat under `timeout`.
    ("c UNKNOWN\nc conflicts: 7\n", 3, "unknown"),
    ("c s UNKNOWN\n", 3, "unknown"),
    ("c ---- [ shutting down ] ----\nc\nc exit 0\n", 3, "unknown"),
    ("c raising signal 15 (SIGTERM)\n", 3, "unknown"),
    // NuWLS, also ended in the middle of a model.
    ("o 9 0.01\nv 111\no 4 0.52\nv 010\n", 3, "sat 010 cost 4"),
    ("o 9 0.01\nv 111\no 4 0.52\nv 01", 3, "sat 111"),
    ("v 1 2 3 0\n", 3, "sat 111"),
    // runsolver.
    (
        "0.01/0.02\ts SATISFIABLE\n0.01/0.02\tv 1 -2\n0.01/10.20\tv 3 0\n0.01/10.20\tEOF\n",
        3,
        "sat 101",
    ),
    (
        "0.01/0.02\tc hello\n0.50/0.51\ts UNSATISFIABLE\n",
        3,
        "unsat",
    ),
    // Lists of models.
    (
        "s SATISFIABLE\nv -1 0\ns SATISFIABLE\nv 1 0\ns SOLUTIONS 2\n",
        1,
        "sat 1",
    ),
    ("s SATISFIABLE\nv 1 0\ns UNSATISFIABLE\n", 1, "sat 1"),
    ("s SATISFIABLE\nv 1 0\ns INDETERMINATE\n", 1, "sat 1"),
    // PySAT, and Glucose's result file.
    ("[1, -2, 3]\n", 3, "sat 101"),
    ("True\n[1,\n -2,\n 3]\n", 4, "sat 101-"),
    ("SAT\n[-1]", 1, "sat 0"),
    ("v +1 -2 0\n", 2, "sat 10"),
    ("1 -2 3 0\n", 3, "sat 101"),
    // Numbers in a log or a proof are no model.
    ("[99]\n1 -2 0\n0\ns UNSATISFIABLE\n", 3, "unsat"),
    ("1 -2 0\nc UNKNOWN\n", 3, "unknown"),
    // Pseudo-Boolean solvers.
    ("v x1 -x2\nv ~x3\ns SATISFIABLE\n", 3, "sat 100"),
    ("s UNSUPPORTED\n", 3, "unknown"),
    // MiniSat+ gives no cost. One that cannot be read is not the same as none.
    ("s OPTIMUM FOUND\nv x2 -x1\n", 2, "optimum 01"),
    ("o 3\no -2\ns OPTIMUM FOUND\nv x2 -x1\n", 2, "sat 01"),
    // Exact lists the true literals.
    ("o 1\ns OPTIMUM FOUND\nv 2 3\n", 4, "optimum 0110 cost 1"),
    // RoundingSat goes on with variables of its own.
    (
        "o 1\ns OPTIMUM FOUND\nv x1 -x2 -x3 x4\n",
        2,
        "optimum 10 cost 1",
    ),
    ("s OPTIMUM FOUND\nv x1 -x2 -x3 x4\n", 2, "sat 10"),
    // Z3 on a WCNF: done, with no soft clause, at its limit, and cut off in its cost.
    (
        "sat\n(define-fun k!3 () Bool\n  false)\n(define-fun k!1 () Bool\n  true)\n   2\n",
        3,
        "optimum 1-0 cost 2",
    ),
    ("sat\n(define-fun k!1 () Bool\n  true)\n", 3, "sat 1--"),
    (
        "unknown\n(define-fun k!1 () Bool\n  true)\n  [1:2]\n",
        3,
        "sat 1--",
    ),
    (
        "unknown\n(define-fun k!1 () Bool\n  true)\n   2\n",
        3,
        "sat 1--",
    ),
    ("sat\n(define-fun k!1 () Bool\n  true)\n   1", 1, "sat 1"),
    ("unknown\n  [0:192]\n", 3, "unknown"),
];

const ERRORS: &[(&str, u32, &str)] = &[
    ("", 3, "no verdict"),
    ("p cnf 3 1\n1 2 0\n", 3, "no verdict"),
    ("v 1 2", 3, "truncated"),
    ("[1, -2,\n", 3, "truncated"),
    ("[1, -9]\n", 3, "variable 9"),
    ("False\nNone\n", 3, "no verdict"),
    ("c s UNSATISFIABLE\nc UNSAT\nc exit 20\n", 3, "no verdict"),
    ("c raising signal 11 (SIGSEGV)\n", 3, "no verdict"),
    ("s SOLUTIONS 2\n", 3, "no model"),
    (
        "s OPTIMUM FOUND\n",
        3,
        "maxhs -printSoln and loandra -print-model",
    ),
    ("SATISFIABLE\n", 3, "no model"),
    ("s SATISF", 3, "line 1: unknown verdict `SATISF`"),
    ("s SATISFIABLE\nv 1 -2", 3, "truncated"),
    ("s SATISFIABLE\nv 1 -", 3, "truncated"),
    ("s SATISFIABLE\nv 1\nv -2\n", 3, "truncated"),
    ("s SATISFIABLE\nv 1 -2 3 4 5\n", 500, "truncated"),
    ("s SATISFIABLE\nv\n", 3, "truncated"),
    ("SAT\n1 -2", 3, "truncated"),
    ("s OPTIMUM FOUND\nv 011", 4, "truncated"),
    (
        "s OPTIMUM FOUND\nv 01101\n",
        4,
        "line 2: the model has variable 5",
    ),
    (
        "s SATISFIABLE\nv 1 -9 0\n",
        3,
        "line 2: the model has variable 9",
    ),
    (
        "s SATISFIABLE\nv 99999999999999999999 0\n",
        3,
        "not a literal",
    ),
    (
        "c\ns SATISFIABLE\nv 1 x 0\n",
        3,
        "line 3: `x` is not a literal",
    ),
    ("s SATISFIABLE\nv 1 0 2 0\n", 3, "after the model's final 0"),
    (
        "s SATISFIABLE\ns UNSATISFIABLE\n",
        1,
        "line 2: this verdict contradicts",
    ),
    ("s UNSATISFIABLE\nv 1 0\n", 1, "line 2: a model, though"),
    ("s SATISFIABLE\nv x1 x3\n", 2, "variable 3"),
    ("s SATISFIABLE\nv 1 2 3\n", 2, "variable 3"),
    ("sat\n(define-fun k!1 () Bool\n", 3, "no model"),
    (
        "sat\n(define-fun k!1 () Bool\n  true)\n(define-fun k!2 () Bool\n",
        3,
        "truncated",
    ),
    ("sat\n(define-fun k!0 () Bool true)\n", 3, "of no variable"),
    ("sat\n(define-fun k!4 () Bool true)\n", 3, "variable 4"),
];

/// `text` as editors and shells save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let mut forms = vec![
        text.into(),
        text.replace('\n', "\r").into(),
        marked.clone().into(),
    ];
    forms.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
    forms.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
    forms
}

#[test]
fn utf16_needs_its_mark() {
    let bytes = Vec::from_iter(
        "s UNSATISFIABLE\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    assert!(summary(&bytes[..], 0).contains("save it as UTF-8"));
}

struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn answers_are_read_in_every_saved_form() {
    for &(text, variables, expected) in ANSWERS {
        for bytes in saved_forms(text) {
            assert_eq!(summary(&bytes[..], variables), expected, "{text:?}");
            assert_eq!(summary(ByteByByte(&bytes), variables), expected, "{text:?}");
        }
    }
}

#[test]
fn errors_name_their_cause_in_every_saved_form() {
    for &(text, variables, expected) in ERRORS {
        for bytes in saved_forms(text) {
            let error = summary(ByteByByte(&bytes), variables);
            assert!(error.contains(expected), "{text:?}: {error}");
        }
    }
}

#[test]
fn no_prefix_of_a_wrapped_model_passes_for_a_partial_one() {
    let lits: Vec<String> = (1..=150)
        .map(|n| (if n % 3 == 0 { n } else { -n }).to_string())
        .collect();
    let lines: String = lits
        .chunks(15)
        .map(|line| format!("v {}\n", line.join(" ")))
        .collect();
    let text = format!("s SATISFIABLE\n{lines}v 0\n");
    let whole = read_answer(text.as_bytes(), 150).unwrap();
    for end in 0..text.len() {
        if let Ok(answer) = read_answer(&text.as_bytes()[..end], 150) {
            assert_eq!(answer, whole, "cut at {end}");
        }
    }
}

#[test]
fn a_short_list_of_true_literals_and_a_long_tail_of_own_variables_are_whole() {
    let expected = format!("sat 0101{}", "0".repeat(196));
    assert_eq!(summary(&b"s SATISFIABLE\nv 2 4\n"[..], 200), expected);
    let own: String = (2..9000).map(|number| format!(" -x{number}")).collect();
    let output = format!("s SATISFIABLE\nv x1{own}\n");
    assert_eq!(summary(output.as_bytes(), 1), "sat 1");
}

#[test]
fn no_change_of_one_byte_panics_or_invents_a_refutation() {
    for &(text, variables, expected) in ANSWERS.iter().filter(|row| !row.0.contains("UNSAT")) {
        for (at, byte) in (0..text.len()).flat_map(|at| b"\0\n\r -019sv\xFF".map(|byte| (at, byte)))
        {
            let mut bytes = text.as_bytes().to_vec();
            bytes[at] = byte;
            assert_ne!(summary(&bytes[..], variables), "unsat", "from {expected}");
        }
    }
}

#[test]
fn a_broken_stream_is_reported() {
    let folder = std::fs::File::open("/").unwrap();
    assert!(matches!(read_answer(folder, 1), Err(ReadError::Io(_))));
}
