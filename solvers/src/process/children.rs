//! The children that we started, told apart from orphans that we inherit.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{self, Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

use libc::pid_t;

use super::system;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Solver,
    Watchdog,
    /// Not ours to end.
    Bystander,
}

struct Children {
    adopting: bool,
    known: Vec<(pid_t, Role)>,
}

static CHILDREN: Mutex<Children> = Mutex::new(Children {
    adopting: false,
    known: Vec::new(),
});

fn children() -> MutexGuard<'static, Children> {
    CHILDREN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// On Linux, makes this process inherit and end even those orphans of solvers that detach
/// themselves too quickly to be seen.
///
/// Call it only in a program that starts no process groups of its own: from now on, any child
/// outside our group that this crate did not start is taken for such an orphan.
pub fn adopt_orphans() {
    let mut children = children();
    let present = system::children_of(process::id() as pid_t);
    children
        .known
        .extend(present.into_iter().map(|pid| (pid, Role::Bystander)));
    children.adopting = system::become_subreaper();
}

/// A child that leads its own process group, out of reach of the terminal's Ctrl-C.
#[derive(Debug)]
pub(super) struct Registered {
    pub child: Child,
    role: Role,
}

impl Registered {
    pub fn spawn(command: &mut Command, role: Role) -> io::Result<Self> {
        let mut children = children();
        let child = command.process_group(0).spawn()?;
        children.known.push((child.id() as pid_t, role));
        Ok(Self { child, role })
    }

    pub fn pid(&self) -> pid_t {
        self.child.id() as pid_t
    }
}

impl Drop for Registered {
    fn drop(&mut self) {
        let mut children = children();
        children.known.retain(|&(pid, _)| pid != self.pid());
        if children.adopting && self.role == Role::Solver {
            children.end_orphans();
        }
    }
}

impl Children {
    fn end_orphans(&mut self) {
        // An orphan may belong to a solver that still runs; the last to end sees to them all.
        let solver_runs = self.known.iter().any(|&(_, role)| role == Role::Solver);
        loop {
            let mut orphans = system::children_of(process::id() as pid_t);
            orphans.retain(|&pid| {
                self.known.iter().all(|&(known, _)| known != pid)
                    && system::stat(pid).is_some_and(|it| it.group != system::own_group())
                    && (!solver_runs || system::has_ended(pid))
            });
            if orphans.is_empty() {
                return;
            }
            for pid in orphans {
                if !system::signal(pid, libc::SIGKILL) || system::reap(pid).is_err() {
                    self.known.push((pid, Role::Bystander));
                }
            }
        }
    }
}
