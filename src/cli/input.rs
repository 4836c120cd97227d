//! The options that say which instance to read.

use std::io::{IsTerminal, StdinLock};
use std::path::{Path, PathBuf};

use tswap_enc::formats::{self, ReadOptions, ReplayedPlan, SavedPlan};
use tswap_enc::{Instance, Rules};

use super::Failure;

/// An instance as the command's one positional argument.
#[derive(clap::Args, Clone)]
pub struct InputArgs {
    /// The instance: .tswap, .tok, .cpf, JSON or a Moving AI .scen [default: stdin]
    instance: Option<PathBuf>,
    #[command(flatten)]
    scenario: ReadArgs,
}

impl InputArgs {
    pub fn read(&self) -> Result<Instance, Failure> {
        if self.instance.is_none() && std::io::stdin().is_terminal() {
            return Err(Failure::usage(
                "name an instance file or pipe one in; `-` reads the terminal",
            ));
        }
        self.scenario
            .read(self.instance.as_deref().unwrap_or(Path::new("-")))
    }
}

/// What a Moving AI scenario needs besides its path.
#[derive(clap::Args, Clone)]
pub struct ReadArgs {
    /// The map of a .scen instance [default: the one it names, beside it]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Take the first K rows of a .scen instance [default: all]
    #[arg(long, value_name = "K")]
    tokens: Option<usize>,
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.map.clone_from(&self.map);
        options.tokens = self.tokens;
        options
    }

    /// Reads the instance at `path`, or on stdin for `-`.
    pub fn read(&self, path: &Path) -> Result<Instance, Failure> {
        match stdin_for(path) {
            Some(stdin) => formats::parse_instance(&name(path), stdin, &self.options()),
            None => formats::read_instance(path, &self.options()),
        }
        .map_err(Failure::usage)
    }

    /// Reads an instance and a plan for it, either of which may be on stdin.
    pub fn read_with_plan(
        &self,
        instance: &Path,
        plan: &Path,
    ) -> Result<(Instance, SavedPlan), Failure> {
        let instance = self.read_before(instance, plan)?;
        let plan = match stdin_for(plan) {
            Some(stdin) => formats::parse_plan(&name(plan), stdin),
            None => formats::read_plan(plan),
        };
        Ok((instance, plan.map_err(Failure::usage)?))
    }

    /// The same, but the plan is replayed as it is read, and not kept.
    pub fn read_and_replay(
        &self,
        instance: &Path,
        plan: &Path,
        rules: Rules,
    ) -> Result<(Instance, ReplayedPlan), Failure> {
        let instance = self.read_before(instance, plan)?;
        let plan = match stdin_for(plan) {
            Some(stdin) => ReplayedPlan::parse(&name(plan), stdin, &instance, rules),
            None => ReplayedPlan::read(plan, &instance, rules),
        };
        Ok((instance, plan.map_err(Failure::usage)?))
    }

    fn read_before(&self, instance: &Path, plan: &Path) -> Result<Instance, Failure> {
        if is_stdin(instance) && is_stdin(plan) {
            return Err(Failure::usage(
                "the instance and the plan cannot both come from stdin",
            ));
        }
        self.read(instance)
    }
}

/// The failure of the plan at `path` to check.
pub fn wrong_plan(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::failed(format_args!("{}: {cause}", name(path)))
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if is_stdin(path) {
        "stdin".to_owned()
    } else {
        path.display().to_string()
    }
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn stdin_for(path: &Path) -> Option<StdinLock<'static>> {
    is_stdin(path).then(|| std::io::stdin().lock())
}
