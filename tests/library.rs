//! The library as one crate, used without writing text.

use std::fs;

use tswap_enc::compare::{Query, Results, RunStatus, Sweep};
use tswap_enc::encodings::{Cnf, Lit};
use tswap_enc::engines::{Certifier, Engine, SolveOptions, solve};
use tswap_enc::formats::{Input, PlanReader, ReadOptions};
use tswap_enc::formula::Question;
use tswap_enc::solvers::{Answer, read_answer};
use tswap_enc::{ErrorKind, Instance, InstanceBuilder, Rules, Stop};

fn path() -> InstanceBuilder {
    InstanceBuilder::new([(0, 1), (1, 2)])
}

fn reversal() -> Instance {
    path().pattern([2, 1, 0]).unwrap()
}

#[test]
fn values_mean_what_the_json_keys_mean() {
    let (red, blue) = (Some("red"), Some("blue"));
    let cases = [
        (path().mapping([(0, 2)]), r#""mapping": {"0": 2}"#),
        (path().pattern([1, 2, 0, 3]), r#""pattern": [1, 2, 0, 3]"#),
        (
            path()
                .vertices([9, 2, 1, 0])
                .colours([red, None, blue, red], [red, red, None, blue]),
            r#""vertices": [9, 2, 1, 0], "start": ["red", null, "blue", "red"],
               "goal": {"9": "red", "2": "red", "0": "blue"}"#,
        ),
    ];
    for (built, keys) in cases {
        let json = format!(r#"{{"edges": [[0, 1], [1, 2]], {keys}}}"#);
        let read = Input::parse("json", json.as_bytes(), &ReadOptions::default())
            .map(|input| input.instance);
        assert_eq!(built.unwrap(), read.unwrap());
    }
    let rotation = path().pattern([1, 2, 0]).unwrap();
    assert_eq!(rotation.goal()[0], rotation.start()[1]);
    let one = path().mapping([(0, 2)]).unwrap();
    assert!(one.goal()[2] == one.start()[0] && one.goal()[0].is_empty());
}

#[test]
fn values_that_make_no_instance_give_typed_errors() {
    let cases = [
        (path().mapping([(0, 7)]), "vertex 7 is on no edge"),
        (path().vertices([0, 1]).mapping([]), "vertex 2 is not in"),
        (
            path().vertices([0, 1, 2, 1]).mapping([]),
            "vertex 1 is listed twice",
        ),
        (path().mapping([(0, 1), (0, 2)]), "vertex 0 is mapped twice"),
        (
            path().mapping([(0, 1), (2, 1)]),
            "vertex 1 is the goal of two",
        ),
        (
            path().pattern([0, 2, 2]),
            "vertex 2 is in the pattern twice",
        ),
        (path().colours([None; 3], [None; 2]), "`goal` has 2 entries"),
    ];
    for (built, cause) in cases {
        let error = built.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.cause().starts_with(cause),
            "{error}"
        );
    }
}

#[test]
fn clauses_and_answers_need_no_other_crate() {
    let (instance, mut cnf) = (reversal(), Cnf::new());
    let mut question = Question::default();
    question.bound = Some("2".parse().unwrap());
    let formula = question
        .formula(&instance, &Stop::default(), &|_| {})
        .unwrap();
    let encoded = formula.encode(&mut cnf, &Stop::default()).unwrap();
    let clauses: Vec<&[Lit]> = cnf.clauses().collect();
    assert_eq!(clauses.len() as u64, encoded.clauses);
    let answer: Answer = read_answer(&b"s UNSATISFIABLE\n"[..], 0).unwrap();
    assert_eq!(formula.decode(&answer).unwrap().lower_bound(), 3);
}

#[test]
fn an_outcome_is_certified_only_for_its_instance() {
    let options = SolveOptions::default();
    let (instance, rules, stop) = (reversal(), Rules::default(), Stop::default());
    let outcome = solve(&instance, &SolveOptions::default(), &stop, &|_| {}).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let certify = |instance| {
        Certifier::new(instance, &options, folder.path(), None)?.certify(&outcome, &stop, &|_| {})
    };

    let other = InstanceBuilder::new([(0, 1)]).pattern([1, 0]).unwrap();
    assert!(certify(&other).is_err_and(|error| error.kind() == ErrorKind::Wrong));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    certify(&instance).unwrap();
    let reader = PlanReader::new(&instance, rules).keeping_steps();
    let saved = reader.read(folder.path().join("plan.json")).unwrap();
    assert!(saved.verify(rules.objective).is_ok());
    assert_eq!(saved.into_plan().as_ref(), outcome.plan());
}

#[test]
fn a_row_shows_its_fields() {
    let (mut sweep, mut results) = (Sweep::default(), Results::new());
    sweep.axes.engines = vec![Engine::Search];
    let instances = [("reversal".to_owned(), reversal())];
    sweep
        .run(&instances, &mut results, &Stop::default(), &mut |_| {})
        .unwrap();
    let row = results
        .rows()
        .find(|row| row.query == Query::Optimum)
        .unwrap();
    assert_eq!(
        (&row.instance[..], row.engine.as_deref()),
        ("reversal", Some("search"))
    );
    assert_eq!(
        (row.status, row.cost, row.lower_bound),
        (RunStatus::Optimal, Some(3), Some(3))
    );
}
