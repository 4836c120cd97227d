//! `tswap_enc._native`. Instances, plans and results cross as the JSON of the command, so that
//! both mean the same by them. `tswap_enc/_native.pyi` has the signatures.

mod errors;
mod input;
mod interruptible;
mod options;

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use errors::{exception, invalid, named};
use input::{Cache, Checked, Described, SHORT_TEXT, Source};
use interruptible::interruptible;
use options::{Asked, RulesOptions, Solving};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tswap_enc::encodings::{Cnf, Lit};
use tswap_enc::engines::{self, Event, SolveOptions};
use tswap_enc::formats::{self, Input, OutputFile, PlanReader, ReadOptions, ReportOptions};
use tswap_enc::formula::{Encoded, Format, Formula, StoredFormula};
use tswap_enc::solvers::{Answer, read_answer, read_longer_answer};
use tswap_enc::{Calibration, ErrorKind, GateRate, Instance, Outcome, Stop, VertexName};

/// The formula that the command writes for the same options.
fn formula<'a>(
    instance: &'a Instance,
    rules: &RulesOptions,
    asked: &Asked,
    format: Format,
    stop: &Stop,
) -> PyResult<Formula<'a>> {
    let question = asked.question(rules, format)?;
    question.formula(instance, stop, &|_| {}).map_err(exception)
}

/// A result as JSON, and the warning if its plan crosses a dead edge.
type Report = (String, Option<String>);

fn report(instance: &Instance, outcome: &Outcome, paths: bool) -> PyResult<Report> {
    let mut options = ReportOptions::default();
    options.json = true;
    options.paths = paths;
    let mut json = Vec::new();
    formats::write_outcome(&mut json, instance, outcome, &options)?;
    let warning = outcome
        .plan()
        .and_then(|plan| plan.dead_edge_warning(instance));
    Ok((String::from_utf8(json).map_err(invalid)?, warning))
}

/// The model of an open formula may go on with the variables of the caller's own clauses.
fn answer(output: &str, variables: u32, is_open: bool) -> PyResult<Answer> {
    let answer = if is_open {
        read_longer_answer(output.as_bytes(), variables)
    } else {
        read_answer(output.as_bytes(), variables)
    };
    answer.map_err(invalid)
}

/// The vertices of a JSON list as results spell them.
#[pyfunction]
fn spell(names: &str) -> PyResult<String> {
    let names: Vec<VertexName> = serde_json::from_str(names).map_err(invalid)?;
    serde_json::to_string(&names).map_err(invalid)
}

/// Checks an instance's file, which is in `folder`.
#[pyfunction]
fn read(
    py: Python<'_>,
    source: Source,
    folder: PathBuf,
    map: Option<PathBuf>,
    tokens: Option<usize>,
) -> PyResult<Checked> {
    let mut options = ReadOptions::default();
    options.map = map;
    options.tokens = tokens;
    interruptible(py, move |_| Checked::new(&source, &folder, &options))
}

/// Checks a device's graph, and fills its cache.
#[pyfunction]
fn prepare(py: Python<'_>, instance: Described) -> PyResult<()> {
    interruptible(py, move |_| {
        instance.parse_with(ReadOptions::default()).map(drop)
    })
}

/// A gate's name, its places among a coupling's ends, and how many of it a swap has.
type Counted = (String, Vec<usize>, u32);

/// The weight of each swap, which is given by its ends and its gates.
#[pyfunction]
fn weigh_swaps(
    rates: Vec<(String, Vec<u64>, Option<f64>)>,
    swaps: Vec<([u64; 2], Vec<Counted>)>,
) -> Vec<f64> {
    let rates = rates.into_iter();
    let device =
        Calibration::new(rates.map(|(name, qubits, rate)| GateRate { name, qubits, rate }));
    let weigh = |(ends, gates): &([u64; 2], Vec<Counted>)| {
        let gates = gates
            .iter()
            .map(|(name, places, count)| (&name[..], &places[..], *count));
        device.weigh(&Vec::from_iter(gates), *ends).to_f64()
    };
    swaps.iter().map(weigh).collect()
}

/// The result, the notes of the reader and the engines, and the seconds that the library took.
type Solved = (Report, Vec<String>, f64);

#[pyfunction]
fn solve(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    solving: Solving,
) -> PyResult<Solved> {
    let deadline = solving.deadline()?;
    let mut options = solving.options(&rules)?;
    let mut parsed = None;
    // To start a thread takes longer than most calls from a router's loop.
    if instance.is_small() && solving.is_automatic() {
        let solved = py.detach(|| {
            let input = parsed.insert(instance.parse(&rules)?);
            let began = Instant::now();
            let outcome = engines::solve_at_once(&input.instance, &options);
            outcome
                .map(|outcome| solved(input, &outcome, Vec::new(), began, solving.paths))
                .transpose()
        })?;
        if let Some(solved) = solved {
            return Ok(solved);
        }
    }
    if solving.takes_all_cores() {
        options.threads = SolveOptions::default().threads;
    }
    interruptible(py, move |stop| {
        let stop = stop.within(deadline.remaining().unwrap_or(Duration::MAX));
        let input = parsed.map_or_else(|| instance.parse(&rules), Ok)?;
        let notices = Mutex::new(Vec::new());
        let observer = |event: Event<'_>| {
            if let (Event::Notice(text), Ok(mut notices)) = (event, notices.lock()) {
                notices.push(text.to_owned());
            }
        };
        let began = Instant::now();
        let outcome = match engines::solve(&input.instance, &options, &stop, &observer) {
            Ok(outcome) => outcome,
            Err(error) if error.kind() == ErrorKind::Input => return Err(invalid(error)),
            Err(error) => return Err(PyRuntimeError::new_err(error.to_string())),
        };
        let notices = notices.into_inner().unwrap_or_else(PoisonError::into_inner);
        solved(&input, &outcome, notices, began, solving.paths)
    })
}

fn solved(
    input: &Input,
    outcome: &Outcome,
    notices: Vec<String>,
    began: Instant,
    paths: bool,
) -> PyResult<Solved> {
    let seconds = began.elapsed().as_secs_f64();
    let report = report(&input.instance, outcome, paths)?;
    Ok((report, [input.notes.clone(), notices].concat(), seconds))
}

/// The plan's swaps, depth and sum of costs, and its weight as JSON.
#[pyfunction]
fn verify(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    plan: String,
) -> PyResult<(u64, u64, u64, Option<String>)> {
    let is_brief = instance.is_small() && plan.len() <= SHORT_TEXT;
    let work = move || {
        let instance = instance.parse(&rules)?.instance;
        let rules = rules.rules()?;
        let replayed = PlanReader::new(&instance, rules)
            .parse("", plan.as_bytes())
            .map_err(|error| invalid(error.cause()))?;
        let costs = replayed.verify(rules.objective).map_err(invalid)?;
        let weight = costs.weight.map(|_| replayed.weight().to_string());
        Ok((costs.swaps, costs.depth, costs.sum_of_costs, weight))
    };
    if is_brief {
        return py.detach(work);
    }
    interruptible(py, move |_| work())
}

/// What Python keeps of a formula.
#[derive(IntoPyObject)]
struct Made {
    variables: u64,
    bound: String,
    question: String,
    without: String,
    clauses: Vec<Vec<i32>>,
    literals: Vec<i32>,
    at_most: u64,
}

impl Made {
    fn new(formula: &Formula<'_>, encoded: &Encoded, cnf: &Cnf) -> Self {
        let numbers = |lits: &[Lit]| lits.iter().map(|lit| lit.to_dimacs()).collect();
        Self {
            variables: encoded.variables,
            bound: formula.bound().to_string(),
            question: formula.question(),
            without: formula.options().without.to_string(),
            clauses: cnf.clauses().map(numbers).collect(),
            literals: numbers(&encoded.open_literals),
            at_most: encoded.constraint.map_or(0, |constraint| constraint.k),
        }
    }
}

#[pyfunction]
fn encode(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    asked: Asked,
) -> PyResult<Made> {
    interruptible(py, move |stop| {
        let instance = instance.parse(&rules)?.instance;
        let formula = formula(&instance, &rules, &asked, Format::Cnf, stop)?;
        let mut cnf = Cnf::new();
        let encoded = formula.encode(&mut cnf, stop).map_err(exception)?;
        Ok(Made::new(&formula, &encoded, &cnf))
    })
}

/// The same, but the clauses go to `path`.
#[pyfunction]
fn write(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    asked: Asked,
    path: PathBuf,
    format: Option<&str>,
) -> PyResult<Made> {
    let format = format_of(&path, format)?;
    interruptible(py, move |stop| {
        let instance = instance.parse(&rules)?.instance;
        // A path that cannot be written is refused before the long work, which leaves no draft.
        if !path.exists() || path.is_file() {
            OutputFile::create(&path).map_err(named(&path))?;
        }
        let formula = formula(&instance, &rules, &asked, format, stop)?;
        let mut file = BufWriter::new(OutputFile::create(&path).map_err(named(&path))?);
        let encoded = formula.write(&mut file, stop).map_err(exception)?;
        file.into_inner().map_err(io::Error::from)?.finish()?;
        Ok(Made::new(&formula, &encoded, &Cnf::new()))
    })
}

/// The format that is `given`, or else the one that the extension names.
fn format_of(path: &Path, given: Option<&str>) -> PyResult<Format> {
    formats::check_extension(path, &["cnf", "wcnf", "knf", "opb"]).map_err(invalid)?;
    match given {
        Some(name) => name.parse().map_err(invalid),
        None => Ok(formats::content_extension(path).parse().unwrap_or_default()),
    }
}

/// The result that a solver's `output` gives for the clauses of [`encode`].
#[pyfunction]
fn decode(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    asked: Asked,
    variables: u32,
    output: String,
) -> PyResult<Report> {
    interruptible(py, move |stop| {
        let answer = answer(&output, variables, asked.is_open())?;
        let instance = instance.parse(&rules)?.instance;
        let formula = formula(&instance, &rules, &asked, Format::Cnf, stop)?;
        let outcome = formula.decode(&answer).map_err(exception)?;
        report(&instance, &outcome, false)
    })
}

/// The same for a formula file.
#[pyfunction]
fn decode_file(py: Python<'_>, path: PathBuf, output: String) -> PyResult<Report> {
    interruptible(py, move |_| {
        let file = formats::open(&path).map_err(named(&path))?;
        let formula = StoredFormula::read(file).map_err(exception)?;
        let answer = answer(&output, formula.variables(), formula.is_open())?;
        let (instance, outcome) = formula.decode(&answer).map_err(exception)?;
        report(&instance, &outcome, false)
    })
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        Cache, decode, decode_file, encode, prepare, read, solve, spell, verify, weigh_swaps, write,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("DEAD_RATE", super::Calibration::DEAD_RATE)?;
        module.add("DEAD_WEIGHT", super::Calibration::DEAD_WEIGHT.to_f64())?;
        module.add("MAX_BYTES", super::formats::MAX_BYTES)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
