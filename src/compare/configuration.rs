//! From the lists that the user gives to the configurations that are run.

use std::collections::BTreeSet;

use tswap_encodings::{Amo, Card, Cnf, Sink};
use tswap_solvers::{Solver, SolverChoice, Stop, Task};

use super::Results;
use super::row::{NATIVE, Row, VERSION, value_name};
use crate::engines::Engine;
use crate::error::Error;
use crate::formula::{CardCommand, Encoding, Format, FormulaOptions, MEASURED, Order, propagation};
use crate::plan::Objective;
use crate::technique::Without;

/// The choices whose combinations are compared. An empty list stands for the default choice.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Axes {
    /// If there are any, whole runs of these engines are compared, and not single formulas.
    pub engines: Vec<Engine>,
    /// The formulas.
    pub encodings: Vec<Encoding>,
    /// The cardinality encodings.
    pub cards: Vec<Card>,
    /// More of them, which the user brings. They are for single formulas in CNF.
    pub card_commands: Vec<CardCommand>,
    /// The orders of the bound's literals. A formula gets those that mean something in it.
    pub orders: Vec<Order>,
    /// The at-most-one encodings.
    pub amos: Vec<Amo>,
    /// The solvers.
    pub solvers: Vec<SolverChoice>,
    /// For single formulas. KNF needs no cardinality encoding, and OPB no at-most-one encoding either. Formats that
    /// [are weighted](Format::is_weighted) ask for the least cost. A row does not tell one form of
    /// OPB, or of WCNF, from another, so list one of each at most.
    pub formats: Vec<Format>,
    /// The sets of techniques to switch off.
    pub without: Vec<Without>,
}

/// One combination. A part that has no effect on it is `None`.
#[derive(Clone, Default)]
pub(super) struct Configuration {
    pub(super) engine: Option<Engine>,
    pub(super) formula: Option<FormulaOptions>,
    pub(super) card_command: Option<CardCommand>,
    /// What unit propagation finds in its cardinality encoding.
    pub(super) propagates: Option<String>,
    pub(super) format: Format,
    pub(super) without: Without,
    /// What rows call that set, unless it is empty.
    pub(super) without_name: Option<String>,
    pub(super) solver: Option<ChosenSolver>,
}

#[derive(Clone)]
pub(super) struct ChosenSolver {
    pub(super) solver: Solver,
    pub(super) version: Option<String>,
    /// Always a named one, so that its failure is an error and no other engine stands in.
    pub(super) choice: SolverChoice,
}

impl Configuration {
    /// A row that names it and its programs, and says nothing else.
    pub(super) fn row(&self) -> Row {
        let mut row = Row {
            version: VERSION,
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            engine: self.engine.as_ref().map(value_name),
            without: self.without_name.clone(),
            ..Row::default()
        };
        if let Some(formula) = self.formula {
            let card = match &self.card_command {
                Some(command) => command.name(),
                None if self.format.is_native() => NATIVE,
                None => formula.card.unwrap_or_default().name(),
            };
            let amo = if self.format.is_opb() {
                NATIVE
            } else {
                formula.amo.name()
            };
            row.encoding = Some(formula.encoding.to_string());
            row.card = Some(card.to_owned());
            row.card_propagates.clone_from(&self.propagates);
            row.order = formula.order.map(|order| order.to_string());
            row.amo = Some(amo.to_owned());
        }
        if let Some(chosen) = &self.solver {
            row.solver = Some(chosen.solver.to_string());
            row.solver_version.clone_from(&chosen.version);
        }
        row
    }

    /// Runs its card command, if it has one, and so also checks that.
    pub(super) fn measure_propagation(&mut self, stop: &Stop) -> Result<(), Error> {
        let Some(formula) = self.formula.filter(|_| !self.format.is_native()) else {
            return Ok(());
        };
        let mut clauses = Cnf::new();
        if let Some(command) = &self.card_command {
            clauses = command
                .clauses(MEASURED, formula.max_clauses, stop)?
                .clauses;
        } else {
            let lits = Vec::from_iter(clauses.reserve(MEASURED.0).iter());
            let card = formula.card.unwrap_or_default();
            card.at_most(&lits, MEASURED.1, &mut clauses);
        }
        self.propagates = Some(propagation(&clauses));
        Ok(())
    }

    /// What a solver would be needed for.
    fn task(&self) -> Option<Task> {
        match self.engine {
            Some(Engine::Cbs | Engine::Search) => None,
            Some(Engine::Maxsat) => Some(Task::MaxSat),
            _ if self.format.is_opb() => Some(Task::PseudoBoolean),
            _ if self.format == Format::Knf => Some(Task::Cardinality),
            _ if self.format.is_weighted() => Some(Task::MaxSat),
            _ => Some(Task::Sat),
        }
    }
}

impl Axes {
    /// Every combination. Formulas have the options of `base` where no axis says otherwise.
    pub(super) fn configurations(
        &self,
        base: FormulaOptions,
        objective: Objective,
        sizes_only: bool,
        results: &Results,
    ) -> Result<Vec<Configuration>, Error> {
        let mut kinds = vec![Configuration::default()];
        vary(&mut kinds, &self.engines, |it, engine| {
            it.engine = Some(engine)
        });
        if self.engines.is_empty() {
            vary(&mut kinds, &self.formats, |it, format| it.format = format);
        }
        let tasks: Vec<Task> = kinds.iter().filter_map(Configuration::task).collect();
        let mut all = Vec::new();
        for kind in kinds {
            let mut some = vec![kind.clone()];
            vary(&mut some, &self.without, |it, without| {
                it.without = without;
                it.without_name = (without != Without::default()).then(|| results.name_of(without));
            });
            if let Some(task) = kind.task() {
                let format = kind.format;
                let formulas = self.formulas(FormulaOptions { format, ..base }, objective);
                vary(&mut some, &formulas, |it, formula| {
                    let without = it.without;
                    it.formula = Some(FormulaOptions { without, ..formula });
                });
                let counters = self.counters(base.card_for(objective), format);
                vary(&mut some, &counters, |it, (card, command)| {
                    it.formula.get_or_insert_default().card = Some(card);
                    it.card_command = command;
                });
                if kind.engine.is_some() || !sizes_only {
                    let solvers = self.solvers(kind.engine, task, &tasks)?;
                    vary(&mut some, &solvers, |it, solver| it.solver = solver);
                }
            }
            all.extend(some);
        }
        // A choice may be listed twice, and `auto` may be a solver that is also named.
        let mut seen = BTreeSet::new();
        all.retain(|configuration| seen.insert(configuration.row().key()));
        Ok(all)
    }

    /// A format that asks for the least cost, if there is one.
    pub(super) fn weighted(&self) -> Option<Format> {
        self.formats
            .iter()
            .copied()
            .find(|format| format.is_weighted())
    }

    fn formulas(&self, base: FormulaOptions, objective: Objective) -> Vec<FormulaOptions> {
        let mut all = vec![base];
        vary(&mut all, &self.encodings, |it, encoding| {
            it.encoding = encoding
        });
        vary(&mut all, &self.amos, |it, amo| it.amo = amo);
        vary(&mut all, &self.orders, |it, order| {
            it.order = Some(order).filter(|order| it.orders(objective).contains(order));
        });
        // A formula in which none of them means anything keeps its own order.
        let is_named = |it: &FormulaOptions| it.order.is_some();
        let named = Vec::from_iter(all.iter().filter(|it| is_named(it)).map(|it| it.encoding));
        all.retain(|it| is_named(it) || !named.contains(&it.encoding));
        all
    }

    /// Our encodings, or else the `default`, and then the commands that a `format` can take.
    fn counters(&self, default: Card, format: Format) -> Vec<(Card, Option<CardCommand>)> {
        let ours = if self.cards.is_empty() {
            &[default][..]
        } else {
            &self.cards
        };
        let commands = self.card_commands.iter().filter(|_| format == Format::Cnf);
        let commands = commands.map(|command| (default, Some(command.clone())));
        ours.iter()
            .map(|&card| (card, None))
            .chain(commands)
            .collect()
    }

    /// Among the sweep's `tasks`, each takes the solvers that suit it, or else the best at hand.
    fn solvers(
        &self,
        engine: Option<Engine>,
        task: Task,
        tasks: &[Task],
    ) -> Result<Vec<Option<ChosenSolver>>, Error> {
        let mut choices = self.solvers.clone();
        choices.retain(|choice| {
            let suits = |task: &Task| choice.resolve(*task).is_ok();
            suits(&task) || !tasks.iter().any(suits)
        });
        if choices.is_empty() {
            choices.push(SolverChoice::Auto);
        }
        let choose = |choice: SolverChoice| match choice.resolve(task)? {
            Some(solver) => Ok(Some(ChosenSolver {
                version: solver.version(),
                choice: match choice {
                    SolverChoice::Auto => solver.to_string().parse()?,
                    named => named,
                },
                solver,
            })),
            None if engine == Some(Engine::Auto) => Ok(None),
            None => Err(Error::input(format!(
                "there is no solver for {task}; name one with --solver"
            ))),
        };
        choices.into_iter().map(choose).collect()
    }
}

/// Replaces each of `all` by a copy for each of the `choices`, if there are any.
fn vary<T: Clone, C: Clone>(all: &mut Vec<T>, choices: &[C], set: impl Fn(&mut T, C)) {
    if choices.is_empty() {
        return;
    }
    for original in std::mem::take(all) {
        for choice in choices {
            let mut copy = original.clone();
            set(&mut copy, choice.clone());
            all.push(copy);
        }
    }
}
