//! `tswap_enc._native`. Instances, plans and results cross as the JSON of the command, so that
//! both mean the same by them. `tswap_enc/_native.pyi` has the signatures.

mod errors;
mod input;
mod interruptible;
mod options;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use errors::{exception, invalid};
use input::Described;
use interruptible::interruptible;
use options::{Asked, RulesOptions, Solving};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tswap_enc::encodings::Cnf;
use tswap_enc::engines::{self, Event};
use tswap_enc::formats::{self, PlanReader, ReportOptions};
use tswap_enc::formula::{Format, Formula, StoredFormula};
use tswap_enc::solvers::{Answer, read_answer};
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
    let (mut json, mut options) = (Vec::new(), ReportOptions::default());
    (options.json, options.paths) = (true, paths);
    formats::write_outcome(&mut json, instance, outcome, &options)?;
    let warning = outcome
        .plan()
        .and_then(|plan| plan.dead_edge_warning(instance));
    Ok((String::from_utf8(json).map_err(invalid)?, warning))
}

fn answer(output: &str, variables: u32) -> PyResult<Answer> {
    read_answer(output.as_bytes(), variables).map_err(invalid)
}

/// The vertices of a JSON list as results spell them.
#[pyfunction]
fn spell(names: &str) -> PyResult<String> {
    let names: Vec<VertexName> = serde_json::from_str(names).map_err(invalid)?;
    serde_json::to_string(&names).map_err(invalid)
}

/// Refuses a name that promises another format than a formula's, and gives its extension.
#[pyfunction]
fn formula_extension(path: PathBuf) -> PyResult<String> {
    formats::check_extension(&path, &["cnf", "wcnf", "knf", "opb"]).map_err(invalid)?;
    Ok(formats::content_extension(&path))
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
#[pyfunction]
fn solve(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    solving: Solving,
) -> PyResult<(Report, Vec<String>, f64)> {
    interruptible(py, move |stop| {
        let stop = solving.stop(stop)?;
        let input = instance.parse(&rules)?;
        let instance = input.instance;
        let options = solving.options(&rules)?;
        let notices = Mutex::new(input.notes);

        let observer = |event: Event<'_>| {
            if let (Event::Notice(text), Ok(mut notices)) = (event, notices.lock()) {
                notices.push(text.to_owned());
            }
        };
        let began = Instant::now();
        let outcome = engines::solve(&instance, &options, &stop, &observer).map_err(|error| {
            match error.kind() {
                ErrorKind::Input => invalid(error),
                _ => PyRuntimeError::new_err(error.to_string()),
            }
        })?;
        let seconds = began.elapsed().as_secs_f64();
        let notices = notices.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok((
            report(&instance, &outcome, solving.paths)?,
            notices,
            seconds,
        ))
    })
}

/// The plan's swaps, depth and sum of costs, and its weight as JSON.
#[pyfunction]
fn verify(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    plan: String,
) -> PyResult<(u64, u64, u64, Option<String>)> {
    interruptible(py, move |_| {
        let (instance, rules) = (instance.parse(&rules)?.instance, rules.rules()?);
        let replayed = PlanReader::new(&instance, rules)
            .parse("", plan.as_bytes())
            .map_err(|error| invalid(error.cause()))?;
        let costs = replayed.verify(rules.objective).map_err(invalid)?;
        let weight = costs.weight.map(|_| replayed.weight().to_string());
        Ok((costs.swaps, costs.depth, costs.sum_of_costs, weight))
    })
}

/// The formula's variables, bound and question, and its clauses.
#[pyfunction]
fn encode(
    py: Python<'_>,
    instance: Described,
    rules: RulesOptions,
    asked: Asked,
) -> PyResult<(u64, String, String, Vec<Vec<i32>>)> {
    interruptible(py, move |stop| {
        let instance = instance.parse(&rules)?.instance;
        let formula = formula(&instance, &rules, &asked, Format::Cnf, stop)?;
        let mut cnf = Cnf::new();
        let encoded = formula.encode(&mut cnf, stop).map_err(exception)?;
        let clauses = cnf
            .clauses()
            .map(|lits| lits.iter().map(|lit| lit.to_dimacs()).collect());
        Ok((
            encoded.variables,
            formula.bound().to_string(),
            formula.question(),
            clauses.collect(),
        ))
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
    format: &str,
) -> PyResult<(u64, String, String)> {
    let format: Format = format.parse().map_err(invalid)?;
    let mut file = BufWriter::new(File::create(path)?);
    interruptible(py, move |stop| {
        let instance = instance.parse(&rules)?.instance;
        let formula = formula(&instance, &rules, &asked, format, stop)?;
        let encoded = formula.write(&mut file, stop).map_err(exception)?;
        file.flush()?;
        Ok((
            encoded.variables,
            formula.bound().to_string(),
            formula.question(),
        ))
    })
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
        let instance = instance.parse(&rules)?.instance;
        let formula = formula(&instance, &rules, &asked, Format::Cnf, stop)?;
        let outcome = formula
            .decode(&answer(&output, variables)?)
            .map_err(exception)?;
        report(&instance, &outcome, false)
    })
}

/// The same for a formula file.
#[pyfunction]
fn decode_file(py: Python<'_>, path: PathBuf, output: String) -> PyResult<Report> {
    interruptible(py, move |_| {
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        let formula =
            StoredFormula::read(formats::open(&path).map_err(named)?).map_err(exception)?;
        let answer = answer(&output, formula.variables())?;
        let (instance, outcome) = formula.decode(&answer).map_err(exception)?;
        report(&instance, &outcome, false)
    })
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        decode, decode_file, encode, formula_extension, solve, spell, verify, weigh_swaps, write,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        let formats = super::Format::ALL.iter().map(|format| format.name());
        module.add("FORMATS", formats.collect::<Vec<_>>())?;
        module.add("DEAD_RATE", super::Calibration::DEAD_RATE)?;
        module.add("DEAD_WEIGHT", super::Calibration::DEAD_WEIGHT.to_f64())?;
        module.add("MAX_BYTES", super::formats::MAX_BYTES)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
