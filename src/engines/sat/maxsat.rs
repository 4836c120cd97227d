//! The MaxSAT engine: one weighted formula over all plans that are cheaper than the best known.

use std::fs::File;
use std::path::Path;

use tswap_solvers::{Answer, Scratch, WcnfDialect};

use super::SatOptions;
use super::options::unwritable_temporary;
use super::query::Query;
use super::sat_loop::find_duals;
use crate::budget::Budget;
use crate::engines::incumbent::{Event, Incumbent};
use crate::error::{Error, ErrorKind};
use crate::formula::{Format, ceiling};
use crate::outcome::Argument;

/// Works until the incumbent is settled or stopped.
pub(crate) fn run_maxsat(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    budget: &Budget,
) -> Result<(), Error> {
    let scratch = Scratch::new().map_err(unwritable_temporary)?;
    let path = scratch.path().join("formula.wcnf");
    if incumbent.prices.are_weights() {
        find_duals(incumbent, options, budget);
    }
    while !incumbent.stop.is_raised() {
        let bound = match incumbent.upper() {
            Some(upper) => upper.saturating_sub(1),
            // The ceiling of a loose depth limit is far too large to begin with.
            None => (2 * incumbent.lower())
                .min(ceiling(incumbent.instance, incumbent.rules).unwrap_or(u64::MAX)),
        };
        let query = Query::complete(incumbent, bound);
        match query.watched(incumbent, budget, |budget| {
            minimise(incumbent, options, query, &path, budget)
        }) {
            Err(error) if error.is(ErrorKind::Stopped) => {}
            result => result?,
        }
    }
    Ok(())
}

fn minimise(
    incumbent: &Incumbent<'_>,
    options: &SatOptions,
    query: Query,
    path: &Path,
    budget: &Budget,
) -> Result<(), Error> {
    let stop = budget.stop();
    let options = &mut options.within(budget);
    options.formula.format = match options.solver.wcnf_dialect() {
        WcnfDialect::Modern => Format::Wcnf,
        WcnfDialect::Old => Format::WcnfOld,
    };
    let formula = query.formula(incumbent, options, None, budget)?;
    let encoded = formula.write(File::create(path).map_err(unwritable_temporary)?, stop)?;
    let question = formula.question();
    let solver = &options.solver;
    let clauses = encoded.clauses;
    incumbent.tell(Event::Detail(&format!(
        "least cost with {question}? ({solver}, {clauses} clauses)"
    )));
    let run = options
        .solver
        .run(&options.job(path, encoded.variables), stop)?;
    match &run.answer {
        Answer::Unsatisfiable => query.record_refutation(incumbent, options, Argument::Maxsat),
        Answer::Unknown if stop.is_raised() => Ok(()),
        Answer::Unknown => Err(options.no_answer(run.out_of_memory)),
        Answer::Satisfiable(model) | Answer::Optimum(model) => {
            let cost =
                query.record_plan(incumbent, options, encoded.plan(incumbent.instance, model))?;
            // Short of an optimum that fits the plan, the next round asks for less.
            if encoded.rule.is_optimum(&run.answer, cost) {
                incumbent.raise(cost, Argument::Maxsat);
            }
            Ok(())
        }
    }
}
