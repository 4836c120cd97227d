//! `solvers`: what is installed.

use std::thread;

use comfy_table::{Table, presets};
use serde::Serialize;
use tswap_solvers::{Solver, SolverChoice, Task, known_solvers};

use super::{Exit, Failure, output};

const TASKS: [Task; 4] = [Task::Sat, Task::MaxSat, Task::Proof, Task::PseudoBoolean];

/// List the SAT, MaxSAT and pseudo-Boolean solvers known by name, and which of them are installed
#[derive(clap::Args)]
#[command(after_help = "\
Any other solver works by path or command: --solver 'mpirun -np 4 mallob -mono={}'

Examples:
  tswap-enc solvers
  tswap-enc solvers --json")]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Listed {
    name: &'static str,
    found: bool,
    version: Option<String>,
    path: Option<String>,
    tasks: Vec<&'static str>,
    default_for: Vec<&'static str>,
}

impl Args {
    pub fn run(self) -> Result<Exit, Failure> {
        let embedded = ("embedded", &[Task::Sat, Task::Proof][..]);
        // Side by side, since each probe may wait for a slow program.
        let solvers: Vec<Listed> = thread::scope(|scope| {
            let probes: Vec<_> = known_solvers()
                .chain([embedded])
                .map(|(name, tasks)| scope.spawn(move || Listed::probe(name, tasks)))
                .collect();
            probes.into_iter().flat_map(|probe| probe.join()).collect()
        });
        if self.json {
            let json = serde_json::to_string(&solvers).map_err(Failure::failed)?;
            output::print(format_args!("{{\"solvers\":{json}}}\n"))?;
        } else {
            output::print(table(&solvers))?;
        }
        Ok(Exit::Done)
    }
}

impl Listed {
    fn probe(name: &'static str, tasks: &[Task]) -> Self {
        let resolve = |choice: SolverChoice, task| choice.resolve(task).ok().flatten();
        let solver = name
            .parse()
            .ok()
            .and_then(|choice| resolve(choice, tasks[0]));
        let is_default = |&task: &Task| {
            resolve(SolverChoice::Auto, task).is_some_and(|best| best.to_string() == name)
        };
        let path = solver.as_ref().and_then(Solver::path);
        Self {
            name,
            found: solver.is_some(),
            version: solver.as_ref().and_then(Solver::version),
            path: path.map(|path| path.display().to_string()),
            tasks: tasks.iter().map(|task| task.name()).collect(),
            default_for: TASKS
                .into_iter()
                .filter(is_default)
                .map(Task::name)
                .collect(),
        }
    }

    fn cells(&self) -> [String; 5] {
        let place = match (&self.path, self.found) {
            (Some(path), _) => path,
            (None, true) => "built in",
            (None, false) => "not found",
        };
        let version = self.version.as_deref().unwrap_or_default();
        let tasks = self.tasks.join(", ");
        let default_for = self.default_for.join(", ");
        [self.name, version, &tasks, &default_for, place]
            .map(|cell| if cell.is_empty() { "-" } else { cell }.to_owned())
    }
}

fn table(solvers: &[Listed]) -> String {
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(["solver", "version", "does", "default for", "where"])
        .add_rows(solvers.iter().map(Listed::cells));
    for column in table.column_iter_mut() {
        column.set_padding((0, 2));
    }
    table.trim_fmt() + "\n"
}
