//! A program written against the public API of release 0.1.0 (a58c3d1), in all three crates.
//!
//! NEVER EDIT THIS FILE. If it stops compiling or passing, a user's program has broken too: change
//! the library instead. It assumes nothing about a formula's bytes or the default encodings.

#![allow(deprecated, clippy::all, reason = "the file is frozen")]

use std::collections::HashSet;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, BufRead, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, slice};

use tswap_enc::compare::{
    Axes, CompareError, Results, Row, RowFormat, Shard, Sweep, SweepEvent, instance_files,
};
use tswap_enc::draw::{DrawError, DrawOptions, Picture};
use tswap_enc::engines::{
    Engine, Event, ResolveError, SatError, SatOptions, SolveError, SolveOptions, Solver,
    SolverChoice, Task, certify, solve,
};
use tswap_enc::formats::{self, Loss, ReadOptions, SavedPlan, SavedPlanError};
use tswap_enc::formula::{
    Amo, Card, DecodeError, Encoded, Encoding, Format, Formula, FormulaError, FormulaOptions,
    StoredFormula,
};
use tswap_enc::generate::{Family, GenerateError, Recipe};
use tswap_enc::{
    Argument, Colour, Graph, Instance, Moves, Objective, Outcome, Plan, PlanError, Rules,
    RulesError, Status, Stop, Swap, Unsolvable, Vertex, VertexId,
};
use tswap_encodings::{
    Block, Cnf, Counter, Interruptible, Lit, Preamble, Sink, Size, UnknownName, Var, Writer,
};
use tswap_solvers::{
    Answer, CommandLine, External, HAS_EMBEDDED, Job, Model, ReadError, Run, Scratch, SolverError,
    WcnfDialect, adopt_orphans, known_solvers, read_answer,
};

/// Three swaps, in three steps.
const REVERSAL: &str = r#"{"edges": [[0, 1], [1, 2]], "pattern": [2, 1, 0]}"#;
const ONE_MOVE: &str = r#"{"edges": [[5, 7]], "start": ["a red", null], "goal": [null, "a red"]}"#;
const SWAPS: Rules = Rules {
    objective: Objective::Swaps,
    moves: Moves::Swap,
    max_depth: None,
};

fn parse(text: &str) -> Instance {
    formats::parse_instance("text", text.as_bytes(), &ReadOptions::default()).unwrap()
}

fn optimum(instance: &Instance) -> Outcome {
    solve(
        instance,
        &SolveOptions::default(),
        &Stop::default(),
        &|_| {},
    )
    .unwrap()
}

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

/// A solver that is a shell command, with the formula as `$0` and the proof as `$1`.
fn shell_solver(script: &str, task: Task) -> Solver {
    let choice: SolverChoice = format!("/bin/sh -c '{script}' {{}} {{proof}}")
        .parse()
        .unwrap();
    choice.resolve(task).unwrap().unwrap()
}

/// Compiles only while each pattern fits its type, and names its fields with their types.
macro_rules! variants {
    ($type:ty: $($pattern:pat $(=> ($($field:ident: $field_type:ty),+))?),+ $(,)?) => {
        let _ = |value: $type| match value {
            $($pattern => { $($(let _: $field_type = $field;)+)? })+
            _ => {}
        };
    };
}

macro_rules! implement {
    ([$($bounds:tt)+] $($type:ty),+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

const _TRAITS: fn() = || {
    implement!([Copy + Debug + Ord + Hash + Send + Sync]
        Vertex, VertexId, Colour, Swap, Var, Lit, Encoding, Card, Amo, Format);
    implement!([Copy + Debug + Default + Eq + Hash + Send + Sync] Rules, Objective, Moves, Engine);
    implement!([Copy + Debug + Default + Eq]
        Argument, FormulaOptions, formats::Format, Shard, Size, Block);
    implement!([Copy + Debug + Eq] Status, RowFormat, Task, WcnfDialect);
    implement!([Copy + Debug] Event<'static>, SweepEvent<'static>, Job<'static>, Family);
    implement!([Clone + Debug + Eq + Send + Sync]
        Instance, Graph, Plan, Outcome, SavedPlan, Loss, Encoded, Cnf, Answer, Model, SolverChoice,
        CommandLine);
    implement!([Clone + Debug + PartialEq + Send + Sync] Row, Recipe, Family);
    implement!([Clone + Debug + Default + Send + Sync]
        SolveOptions, ReadOptions, DrawOptions, Sweep, Axes, Stop, Counter, Row, Plan, SavedPlan,
        Model, Cnf, SolverChoice);
    implement!([Clone + Debug + Send + Sync] SatOptions, Solver, External, Run);
    implement!([Display]
        VertexId, Loss, Encoding, Card, Amo, Format, Var, Lit, Row, Picture, Task, Solver, External,
        SolverChoice, CommandLine);
    implement!([Error + Send + Sync + Clone + Eq + 'static]
        Unsolvable, PlanError, RulesError, formats::ReadError, SavedPlanError, DrawError,
        UnknownName, ResolveError);
    implement!([Error + Send + Sync + Clone + PartialEq + 'static] GenerateError);
    implement!([Error + Send + Sync + 'static]
        CompareError, SolveError, SatError, FormulaError, DecodeError, SolverError, ReadError);
    implement!([serde::Serialize + serde::de::DeserializeOwned]
        VertexId, Status, Argument, Objective, Moves, Rules, Engine, Row);
    implement!([clap::ValueEnum] Objective, Moves, Engine, Encoding, formats::Format);
    implement!([From<RulesError> + From<ResolveError> + From<SatError> + From<PlanError>] SolveError);
    implement!([From<FormulaError> + From<SolverError>] SatError);
    implement!([From<Unsolvable> + From<RulesError> + From<io::Error>] FormulaError);
    implement!([From<FormulaError> + From<PlanError> + From<io::Error>] DecodeError);
    implement!([From<ResolveError> + From<SolveError>] CompareError);
    implement!([From<PlanError>] DrawError, SavedPlanError);
    // It changes the whole process, so it is not called.
    let _: fn() = adopt_orphans;
};

const _ERRORS: fn() = || {
    variants!(Unsolvable:
        Unsolvable::Counts { colour, start, goal } => (colour: String, start: usize, goal: usize),
        Unsolvable::Stranded { colour, vertex } => (colour: String, vertex: VertexId));
    variants!(PlanError:
        PlanError::ForeignVertex { step } => (step: u64),
        PlanError::NotAnEdge { step, u, v } => (step: u64, u: VertexId, v: VertexId),
        PlanError::SharedVertex { step, vertex } => (step: u64, vertex: VertexId),
        PlanError::TargetOccupied { step, u, v } => (step: u64, u: VertexId, v: VertexId),
        PlanError::TooDeep { depth, limit } => (depth: u64, limit: u32),
        PlanError::GoalMissed { vertex, found, wanted }
            => (vertex: VertexId, found: String, wanted: String));
    variants!(RulesError:
        RulesError::RepeatedColour { colour, count } => (colour: String, count: usize));
    variants!(SavedPlanError:
        SavedPlanError::NoPlan,
        SavedPlanError::UnknownVertex { step, vertex } => (step: u64, vertex: VertexId),
        SavedPlanError::Replay(cause) => (cause: PlanError),
        SavedPlanError::FalseCount { key, claimed, actual }
            => (key: &'static str, claimed: u64, actual: u64),
        SavedPlanError::BoundAboveCost { bound, cost } => (bound: u64, cost: u64),
        SavedPlanError::GapLeft { bound, cost } => (bound: u64, cost: u64),
        SavedPlanError::PlanDenied);
    variants!(Loss:
        Loss::VertexIds { from, to } => (from: VertexId, to: VertexId),
        Loss::ColourNames { from, to } => (from: String, to: String));
    variants!(FormulaError:
        FormulaError::Unsolvable(cause) => (cause: Unsolvable),
        FormulaError::Rules(cause) => (cause: RulesError),
        FormulaError::NoBound,
        FormulaError::TooLarge { limit } => (limit: u64),
        FormulaError::Stopped,
        FormulaError::Io(cause) => (cause: io::Error));
    variants!(DecodeError:
        DecodeError::Formula(cause) => (cause: FormulaError),
        DecodeError::Io(cause) => (cause: io::Error),
        DecodeError::Malformed { line, cause } => (line: u64, cause: String),
        DecodeError::Unsatisfied { clause } => (clause: u64),
        DecodeError::Plan(cause) => (cause: PlanError),
        DecodeError::OverBound { cost } => (cost: u64),
        DecodeError::FalseRefutation);
    variants!(SolveError:
        SolveError::Rules(cause) => (cause: RulesError),
        SolveError::NotForSearch,
        SolveError::NoSolver(cause) => (cause: ResolveError),
        SolveError::Sat(cause) => (cause: SatError),
        SolveError::WrongPlan(cause) => (cause: PlanError),
        SolveError::Contradiction { cost } => (cost: u64),
        SolveError::Thread(cause) => (cause: io::Error));
    variants!(SatError:
        SatError::Formula(cause) => (cause: FormulaError),
        SatError::Solver(cause) => (cause: SolverError),
        SatError::WrongAnswer { solver, cause } => (solver: String, cause: String),
        SatError::GaveUp { solver } => (solver: String),
        SatError::OutOfMemory { solver } => (solver: String),
        SatError::NotOptimal,
        SatError::Unfinished,
        SatError::Io { what, cause } => (what: String, cause: io::Error));
    variants!(CompareError:
        CompareError::Open { path, cause } => (path: PathBuf, cause: io::Error),
        CompareError::Write { path, cause } => (path: PathBuf, cause: io::Error),
        CompareError::BadRow { path, line, cause } => (path: PathBuf, line: u64, cause: String),
        CompareError::OtherSweep(cause) => (cause: String),
        CompareError::Busy(path) => (path: PathBuf),
        CompareError::NoInstances(path) => (path: PathBuf),
        CompareError::Solver(cause) => (cause: ResolveError),
        CompareError::NoSolver(task) => (task: Task),
        CompareError::Engine(cause) => (cause: SolveError),
        CompareError::Plot(cause) => (cause: String));
    variants!(DrawError:
        DrawError::TooLarge { count, things, limit }
            => (count: usize, things: &'static str, limit: usize),
        DrawError::Plan(cause) => (cause: PlanError));
    variants!(GenerateError:
        GenerateError::TooSmall { least } => (least: usize),
        GenerateError::TooLarge { limit, things } => (limit: usize, things: &'static str),
        GenerateError::Density { density } => (density: f64),
        GenerateError::TooManyTokens { tokens, vertices } => (tokens: usize, vertices: usize),
        GenerateError::Colours { colours, tokens } => (colours: usize, tokens: usize),
        GenerateError::NoRoom { vertices } => (vertices: usize));
    variants!(ResolveError:
        ResolveError::Empty,
        ResolveError::UnclosedQuote,
        ResolveError::NotFound(name) => (name: String),
        ResolveError::Unfit(name, task) => (name: String, task: Task),
        ResolveError::NoProof(name) => (name: String),
        ResolveError::NoEmbedded);
    variants!(SolverError:
        SolverError::Io { solver, cause } => (solver: String, cause: io::Error),
        SolverError::Failed { solver, how } => (solver: String, how: String),
        SolverError::Output { solver, cause } => (solver: String, cause: ReadError));
    variants!(ReadError:
        ReadError::Io(cause) => (cause: io::Error),
        ReadError::NoVerdict,
        ReadError::NoModel,
        ReadError::Truncated,
        ReadError::ForeignVariable { line, variable, variables }
            => (line: u64, variable: u64, variables: u32),
        ReadError::Malformed { line, cause } => (line: u64, cause: String));
    variants!(Event<'static>:
        Event::Bounds { lower, upper } => (lower: u64, upper: Option<u64>),
        Event::Detail(text) => (text: &str),
        Event::Notice(text) => (text: &str));
};

#[test]
fn instances_and_plans() {
    let instance = parse(ONE_MOVE);
    let graph: &Graph = instance.graph();
    let (u, v) = graph.edges()[0];
    assert_eq!((graph.vertex_count(), graph.vertices().len()), (2, 2));
    assert_eq!(graph.vertices().rev().collect::<Vec<Vertex>>(), [v, u]);
    assert!(graph.has_edge(v, u) && graph.neighbours(u) == [v]);
    assert_eq!(
        (instance.id(u).0, instance.vertex(VertexId(7))),
        (5, Some(v))
    );
    let red = instance.start()[u.index()];
    assert_eq!(instance.goal(), [Colour::EMPTY, red]);
    assert_eq!(
        instance.colours().clone().collect::<Vec<_>>(),
        instance.goal()
    );
    assert_eq!(
        (instance.colour_name(red), red.index(), red.is_empty()),
        ("a red", 1, false)
    );
    assert_eq!(
        (instance.check_solvable(), SWAPS.check(&instance)),
        (Ok(()), Ok(()))
    );
    assert_eq!(
        (Rules::default(), Moves::Swap.default_objective()),
        (SWAPS, Objective::Swaps)
    );

    let swap = Swap::new(u, v);
    let plan = Plan::from_steps(vec![vec![swap]]);
    assert_eq!(
        (swap.ends(), plan.swap_count(), plan.depth()),
        ((u, v), 1, 1)
    );
    assert_eq!(plan.swaps().rev().collect::<Vec<Swap>>(), plan.steps()[0]);
    assert_eq!(plan.verify(&instance, SWAPS), Ok(1));
    let Rules {
        objective,
        moves,
        max_depth,
    } = Rules {
        max_depth: Some(0),
        ..SWAPS
    };
    let too_deep = plan.verify(
        &instance,
        Rules {
            objective,
            moves,
            max_depth,
        },
    );
    assert_eq!(too_deep, Err(PlanError::TooDeep { depth: 1, limit: 0 }));
}

#[test]
fn json_values() {
    fn json(value: impl serde::Serialize) -> String {
        serde_json::to_string(&value).unwrap().replace('"', "")
    }
    for status in [
        Status::Optimal,
        Status::Feasible,
        Status::Infeasible,
        Status::Unknown,
    ] {
        let name = match status {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            Status::Unknown => "unknown",
        };
        assert_eq!(json(status), name);
    }
    assert_eq!(
        json([Objective::Swaps, Objective::Depth, Objective::SumOfCosts]),
        "[swaps,depth,sum-of-costs]"
    );
    assert_eq!(json([Moves::Swap, Moves::Mapf]), "[swap,mapf]");
    use Argument::*;
    assert_eq!(
        json([
            Trivial, Distance, Matching, Cycles, Path, Star, Clique, Cuts, Pairs
        ]),
        "[trivial,distance,matching,cycles,path,star,clique,cuts,pairs]"
    );
    assert_eq!(
        json([
            FlowLp, RouteLp, Agendas, Components, Search, Cbs, Sat, Maxsat
        ]),
        "[flow-lp,route-lp,agendas,components,search,cbs,sat,maxsat]"
    );
}

#[test]
fn files() {
    let (scratch, instance) = (Scratch::new().unwrap(), parse(REVERSAL));
    let mut options = ReadOptions::default();
    (options.map, options.tokens) = (None::<PathBuf>, None::<usize>);
    for format in [
        formats::Format::Tswap,
        formats::Format::Tok,
        formats::Format::Json,
    ] {
        let path = scratch.path().join("instance");
        formats::write_instance(&mut fs::File::create(&path).unwrap(), &instance, format).unwrap();
        assert_eq!(
            optimum(&formats::read_instance(&path, &options).unwrap()).cost(),
            Some(3)
        );
        let mut text: Box<dyn BufRead> = formats::open(&path).unwrap();
        assert!(!text.fill_buf().unwrap().is_empty());
    }
    assert_eq!(
        formats::Format::of_path(Path::new("x.tok")),
        Some(formats::Format::Tok)
    );
    assert!(!formats::Format::Tok.losses(&parse(ONE_MOVE)).is_empty());
    let mut text = String::new();
    formats::plain_text(&b"text"[..])
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    assert_eq!(text, "text");
    let error = formats::parse_instance("bad", &b"p tswap 2 1\ne x\n"[..], &options).unwrap_err();
    assert_eq!(error.line(), Some(2));
    assert!(error.to_string().contains(error.cause()));

    let outcome = optimum(&instance);
    let (mut json, mut text, path) = (Vec::new(), Vec::new(), scratch.path().join("plan"));
    formats::write_outcome_json(&mut json, &instance, &outcome).unwrap();
    formats::write_outcome_text(&mut text, &instance, &outcome).unwrap();
    fs::write(&path, text).unwrap();
    let saved = formats::parse_plan("plan", &json[..]).unwrap();
    assert_eq!(saved.objective(), Some(Objective::Swaps));
    for saved in [saved, formats::read_plan(&path).unwrap()] {
        assert_eq!(saved.verify(&instance, SWAPS).unwrap().swap_count(), 3);
    }
}

#[test]
fn engines() {
    let instance = parse(REVERSAL);
    for engine in [
        Engine::Auto,
        Engine::Sat,
        Engine::Maxsat,
        Engine::Cbs,
        Engine::Search,
    ] {
        let mut options = SolveOptions::default();
        options.rules = SWAPS;
        options.max_cost = Some(9_u64);
        options.engine = engine;
        options.solver = SolverChoice::None;
        options.formula = FormulaOptions::default();
        options.threads = NonZeroUsize::MIN;
        options.memory = SolveOptions::DEFAULT_MEMORY;
        options.head_start = false;
        let last = Mutex::new(None);
        let observer = |event: Event<'_>| {
            if let Event::Bounds { lower, upper } = event {
                *last.lock().unwrap() = Some((lower, upper));
            }
        };
        let outcome = solve(&instance, &options, &Stop::default(), &observer).unwrap();
        assert_eq!(*last.lock().unwrap(), Some((3, Some(3))));
        assert_eq!(
            (outcome.status(), outcome.objective()),
            (Status::Optimal, Objective::Swaps)
        );
        assert_eq!(
            (outcome.cost(), outcome.lower_bound(), outcome.reason()),
            (Some(3), 3, None)
        );
        assert_eq!(outcome.plan().unwrap().verify(&instance, SWAPS), Ok(3));
        assert_ne!(outcome.argument(), Argument::Trivial);
    }
}

#[test]
fn certificates() {
    let (scratch, instance, stop) = (Scratch::new().unwrap(), parse(REVERSAL), Stop::default());
    let mut options = SatOptions::new(shell_solver("exit 1", Task::Proof));
    (options.formula, options.memory) = (FormulaOptions::default(), Some(1_u64 << 30));
    let none = Outcome::infeasible(Objective::Swaps, "why");
    assert_eq!(
        (none.status(), none.reason()),
        (Status::Infeasible, Some("why"))
    );
    let refused = certify(
        &instance,
        SWAPS,
        &none,
        "{}",
        scratch.path(),
        &options,
        &stop,
    );
    assert!(matches!(refused, Err(SatError::NotOptimal)));
    let prover = SolverChoice::Auto.resolve(Task::Proof).unwrap();
    assert!(prover.is_some() || !HAS_EMBEDDED);
    if let Some(prover) = prover {
        options.solver = prover;
        certify(
            &instance,
            SWAPS,
            &optimum(&instance),
            "{}",
            scratch.path(),
            &options,
            &stop,
        )
        .unwrap();
        assert_eq!(fs::read(scratch.path().join("plan.json")).unwrap(), b"{}");
        assert!(
            ["formula.cnf", "proof.drat"]
                .iter()
                .all(|name| scratch.path().join(name).is_file())
        );
    }
}

#[test]
fn formulas() {
    let (scratch, instance, stop) = (Scratch::new().unwrap(), parse(REVERSAL), Stop::default());
    for encoding in [Encoding::Paper, Encoding::Compact] {
        let mut options = FormulaOptions::default();
        (options.encoding, options.card, options.amo) = (encoding, Card::Seqcounter, Amo::Ladder);
        options.max_clauses = 1_000_000_u64;
        assert!(
            Formula::with_quick_bound(&instance, SWAPS, options)
                .unwrap()
                .bound()
                >= 3
        );
        let formula: Formula<'_> = Formula::new(&instance, SWAPS, 3, options).unwrap();
        assert!(formula.bound() == 3 && formula.lower_bound() <= 3);
        assert!(formula.horizon() >= 3_u32 || encoding != Encoding::Paper);
        assert!(formula.question().contains('3'));

        let (mut cnf, mut text) = (Cnf::new(), Vec::new());
        let encoded: Encoded = formula.write(Format::Cnf, &mut text, &stop).unwrap();
        assert_eq!(formula.measure(&stop).unwrap().clauses, encoded.clauses);
        assert_eq!(
            formula.encode(&mut cnf, &stop).unwrap().variables,
            encoded.variables
        );
        assert_eq!(cnf.size().clauses, encoded.clauses);
        assert!(
            encoded.bound_variables <= encoded.variables
                && encoded.bound_clauses <= encoded.clauses
        );
        assert!(StoredFormula::is_formula(&text));
        let stored = StoredFormula::read(&text[..]).unwrap();
        assert_eq!(stored.instance(), &instance);

        let Some(solver) = SolverChoice::Auto.resolve(Task::Sat).unwrap() else {
            assert!(!HAS_EMBEDDED);
            continue;
        };
        let path = scratch.path().join("formula.cnf");
        fs::write(&path, &text).unwrap();
        let answer = solver
            .run(&Job::new(&path, stored.variables()), &stop)
            .unwrap()
            .answer;
        assert_eq!(
            encoded
                .plan(&instance, answer.model().unwrap())
                .verify(&instance, SWAPS),
            Ok(3)
        );
        assert_eq!(formula.decode(&answer).unwrap().cost(), Some(3));
        let (read, outcome) = stored.decode(&answer).unwrap();
        assert_eq!((&read, outcome.cost()), (&instance, Some(3)));
    }
}

#[test]
fn generating_and_drawing() {
    let families = [
        Family::Random {
            vertices: 16,
            density: 0.3,
        },
        Family::Star(16),
        Family::Path(16),
        Family::Ring(16),
        Family::Clique(16),
        Family::Tree(16),
        Family::Grid {
            rows: 4,
            columns: 4,
        },
        Family::HeavyHex(16),
    ];
    for family in families {
        let mut recipe = Recipe::new(family);
        (recipe.tokens, recipe.colours, recipe.moves, recipe.seed) =
            (Some(4), Some(2), Moves::Mapf, 7_u64);
        let instance = recipe.generate().unwrap();
        assert_eq!(
            (instance.graph().vertex_count(), instance.colours().len()),
            (16, 3)
        );
        assert_eq!(recipe.family, family);
    }
    let (instance, mut options) = (parse(REVERSAL), DrawOptions::default());
    options.panels = NonZeroUsize::new(9);
    let picture = Picture::new(&instance, optimum(&instance).plan(), &options).unwrap();
    assert_eq!(picture.steps_per_panel(), 1);
    assert!(picture.to_string().contains("<svg"));
}

#[test]
fn sweeps() {
    let scratch = Scratch::new().unwrap();
    let [file, journal] = ["a.json", "rows.csv"].map(|name| scratch.path().join(name));
    fs::write(&file, REVERSAL).unwrap();
    let shard: Shard = "1/1".parse().unwrap();
    assert_eq!(
        instance_files(slice::from_ref(&file), shard).unwrap(),
        [file]
    );

    let mut sweep = Sweep::default();
    sweep.axes = Axes::default();
    sweep.axes.engines = vec![Engine::Cbs];
    (sweep.axes.encodings, sweep.axes.cards) = (Vec::<Encoding>::new(), Vec::<Card>::new());
    (sweep.axes.amos, sweep.axes.solvers) = (Vec::<Amo>::new(), Vec::<SolverChoice>::new());
    (sweep.rules, sweep.bound, sweep.sizes_only, sweep.repeats) =
        (SWAPS, None::<u64>, false, 2_u32);
    (sweep.timeout, sweep.reference_timeout) = (Duration::from_secs(60), Duration::from_secs(60));
    (sweep.memory, sweep.max_clauses, sweep.jobs) = (None::<u64>, 1_000_000_u64, NonZeroUsize::MIN);
    let mut results = Results::new();
    results.keep_in(&journal, RowFormat::Csv).unwrap();
    let (mut planned, mut finished) = (0_usize, 0);
    let mut observer = |event: SweepEvent| match event {
        SweepEvent::Series { runs, resumed } => planned += runs + resumed,
        SweepEvent::Finished(row) => finished += usize::from(!row.has_failed()),
        SweepEvent::Disagreement(text) => panic!("{text}"),
        _ => {}
    };
    let instances = [("a".to_owned(), parse(REVERSAL))];
    sweep
        .run(&instances, &mut results, &Stop::default(), &mut observer)
        .unwrap();
    results.save().unwrap();
    assert_eq!((planned, finished), (2, 2));
    assert!(
        results.is_complete() && results.disagreements().is_empty() && results.skipped().is_empty()
    );
    assert!(results.tables().contains("cbs") && results.plot().unwrap().contains("<svg"));
    let mut lines = Vec::new();
    results.write(&mut lines, RowFormat::JsonLines).unwrap();
    assert_eq!(lines.lines().count(), 2);
    let mut merged = Results::default();
    let _: bool = merged.merge(&journal).unwrap();
    assert_eq!(
        merged.rows().collect::<Vec<&Row>>(),
        results.rows().collect::<Vec<_>>()
    );
}

/// Has only the methods that the release requires.
#[derive(Default)]
struct OwnSink(Size);

impl Sink for OwnSink {
    fn reserve(&mut self, count: usize) -> Block {
        let block = Block::after(self.0.variables, count);
        self.0.variables += count as u64;
        block
    }

    fn clause(&mut self, lits: &[Lit]) {
        self.0 = self.0 + Size::hard(0, 1, lits.len() as u64);
    }

    fn soft_clause(&mut self, weight: u64, _lits: &[Lit]) {
        self.0.soft_weight += weight;
    }
}

#[test]
fn encodings() {
    let cards = [
        Card::Totalizer,
        Card::Seqcounter,
        Card::Sortnet,
        Card::Mtotalizer,
        Card::Adder,
    ];
    for card in cards {
        let sink: &mut dyn Sink = &mut OwnSink::default();
        let lits: Vec<Lit> = sink.reserve(9).iter().collect();
        assert!(!sink.is_done() && sink.as_counter().is_none());
        let mut own = OwnSink(Size::hard(9, 0, 0));
        card.at_most(&lits, 3, &mut own as &mut dyn Sink);
        assert_eq!(own.0 - Size::hard(9, 0, 0), card.size(9, 3));
        assert!(Card::ALL.contains(&card) && card.name().parse() == Ok(card));
    }
    let amos = [
        Amo::Pairwise,
        Amo::Ladder,
        Amo::Commander,
        Amo::Bimander,
        Amo::Bitwise,
        Amo::Product,
    ];
    for amo in amos {
        let mut counter = Counter::with_limit(2);
        let lits: Vec<Lit> = counter.reserve(9).iter().collect();
        amo.at_most_one(&lits, &mut counter);
        assert!(
            counter.is_over_limit() && Amo::ALL.contains(&amo) && amo.name().parse() == Ok(amo)
        );
    }
    let formats: HashSet<_> = [Format::Cnf, Format::Wcnf, Format::WcnfOld]
        .map(Format::name)
        .into();
    assert_eq!(formats, ["cnf", "wcnf", "wcnf-old"].into());
    let unknown: UnknownName = "nothing".parse::<Format>().unwrap_err();
    assert!(unknown.to_string().contains(Format::ALL[0].name()));

    let (var, block) = (Var::from_dimacs(2).unwrap(), Block::after(1, 2));
    assert_eq!(
        (var.to_dimacs(), var.index(), var.lit(), Var::MAX > 2),
        (2, 1, !lit(-2), true)
    );
    assert_eq!(
        (lit(-2).var(), lit(-2).to_dimacs(), lit(-2).is_positive()),
        (var, -2, false)
    );
    assert_eq!(
        (block.len(), block.is_empty(), block.lit(1)),
        (2, false, lit(3))
    );

    fn fill(sink: &mut impl Sink) {
        let x = sink.new_var();
        sink.clause(&[x]);
        sink.soft_clause(4, &[!x]);
    }
    let (mut cnf, mut counter) = (Cnf::new(), Counter::new());
    fill(&mut cnf);
    let Size {
        variables,
        clauses,
        literals,
        soft_clauses,
        soft_weight,
    } = cnf.size();
    assert_eq!(
        (variables, clauses, soft_clauses, soft_weight),
        (1, 2, 1, 4)
    );
    counter.add(Size {
        variables,
        clauses,
        literals,
        soft_clauses,
        soft_weight,
    });
    assert_eq!(cnf.clauses().collect::<Vec<&[Lit]>>(), [[lit(1)]]);
    assert_eq!(
        cnf.soft_clauses().collect::<Vec<(u64, &[Lit])>>(),
        [(4, &[lit(-1)][..])]
    );
    let mut preamble: Preamble<Vec<u8>> = Preamble::new(Vec::new());
    preamble.comment("note");
    let mut writer: Writer<Vec<u8>> = preamble.header(Format::Wcnf, counter.size());
    let mut patient = Interruptible::new(&mut writer, || false);
    fill(&mut patient);
    assert!(!patient.was_interrupted());
    assert_eq!(writer.finish().unwrap(), b"c note\nh 1 0\n4 -1 0\n");
}

#[test]
fn solvers() {
    let model = match read_answer(&b"o 4\ns OPTIMUM FOUND\nv 1 -2 0\n"[..], 2).unwrap() {
        Answer::Optimum(model) => model,
        Answer::Satisfiable(_) | Answer::Unsatisfiable | Answer::Unknown => panic!(),
    };
    assert_eq!(
        (
            model.value(lit(2).var()),
            model.is_true(lit(1)),
            model.cost()
        ),
        (Some(false), true, Some(4))
    );
    assert!(known_solvers().any(|(name, tasks)| name == "kissat" && tasks.contains(&Task::Proof)));
    assert_eq!(
        [Task::Sat, Task::Proof, Task::MaxSat].map(Task::name),
        ["sat", "proof", "maxsat"]
    );
    let line: CommandLine = "solver {}".parse().unwrap();
    assert!(SolverChoice::Command(line).is_named() && SolverChoice::Embedded.is_named());

    let solver = shell_solver("echo 0 > $1; echo s UNSATISFIABLE", Task::Proof);
    match (&solver, solver.wcnf_dialect()) {
        (Solver::External(external), WcnfDialect::Modern) => {
            assert!(external.path().ends_with("sh"))
        }
        (Solver::Embedded, _) | (_, WcnfDialect::Old) => panic!(),
    }
    assert_eq!(
        (solver.takes_conflict_limit(), solver.version()),
        (false, None)
    );
    let scratch = Scratch::new().unwrap();
    let [formula, proof] = ["f.cnf", "p.drat"].map(|name| scratch.path().join(name));
    fs::write(&formula, "p cnf 1 2\n1 0\n-1 0\n").unwrap();
    let job = Job::new(&formula, 1)
        .with_proof(&proof)
        .with_conflict_limit(9)
        .with_memory_limit(1 << 30);
    let stop: tswap_solvers::Stop = Stop::default();
    let Run {
        answer,
        time,
        peak_memory,
        out_of_memory,
        ..
    } = solver.run(&job, &stop).unwrap();
    assert_eq!((answer, out_of_memory), (Answer::Unsatisfiable, false));
    assert!(time > Duration::ZERO && peak_memory < Some(1_u64 << 30));
    assert_eq!(fs::read(proof).unwrap(), b"0\n");

    let (child, timed) = (stop.child(), stop.within(Duration::ZERO));
    assert_eq!(
        (timed.is_raised(), child.is_raised(), stop.remaining()),
        (true, false, None)
    );
    stop.raise();
    assert!(child.is_raised());
}

#[cfg(feature = "embedded")]
#[test]
fn the_embedded_solver() {
    use tswap_solvers::Cadical;

    let (scratch, stop) = (Scratch::new().unwrap(), Stop::default());
    let proof = scratch.path().join("proof");
    for mut solver in [
        Cadical::new(),
        Cadical::default(),
        Cadical::with_proof(&proof).unwrap(),
    ] {
        let x = solver.new_var();
        solver.clause(&[x]);
        assert!(
            solver
                .solve(&[], Some(9_u32), &stop)
                .model()
                .unwrap()
                .is_true(x)
        );
        assert_eq!(solver.solve(&[!x], None, &stop), Answer::Unsatisfiable);
        solver.clause(&[!x]);
        assert_eq!(solver.solve(&[], None, &stop), Answer::Unsatisfiable);
        solver.finish_proof().unwrap();
    }
    assert!(!fs::read(proof).unwrap().is_empty());
}
