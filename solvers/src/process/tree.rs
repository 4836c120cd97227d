//! A solver and all its descendants.

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use libc::{c_int, pid_t};

use super::children::{Registered, Role};
use super::system::{self, ProcessStat};
use super::watchdog::Watchdog;

/// Killed when dropped.
pub(super) struct ProcessTree {
    watchdog: Option<Watchdog>,
    pub leader: Registered,
    reaped: bool,
    members: Vec<ProcessStat>,
    /// The leader's, and any that members have moved to, as MPI ranks do.
    groups: Vec<pid_t>,
    pub peak_memory: Option<u64>,
    /// Known once it has been ended.
    pub cpu_time: Duration,
}

impl ProcessTree {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut tree = Self {
            watchdog: Watchdog::of_groups(),
            leader: Registered::spawn(command, Role::Solver)?,
            reaped: false,
            members: Vec::new(),
            groups: Vec::new(),
            peak_memory: None,
            cpu_time: Duration::ZERO,
        };
        tree.update_groups();
        Ok(tree)
    }

    pub fn has_ended(&self) -> bool {
        system::has_ended(self.leader.pid())
    }

    /// Looks for new members and measures them all. A member stays one when its parent dies.
    pub fn survey(&mut self) {
        let still_there =
            |old: &ProcessStat| system::stat(old.pid).filter(|now| now.started == old.started);
        let mut members: Vec<ProcessStat> = self.members.iter().filter_map(still_there).collect();
        let mut candidates: Vec<pid_t> = members
            .iter()
            .flat_map(|member| system::children_of(member.pid))
            .chain([self.leader.pid()])
            .collect();
        while let Some(pid) = candidates.pop() {
            if members.iter().all(|member| member.pid != pid) {
                members.extend(system::stat(pid));
                candidates.extend(system::children_of(pid));
            }
        }
        let memory = members.iter().filter_map(|it| system::peak_memory(it.pid));
        self.peak_memory = self.peak_memory.max(memory.reduce(|a, b| a + b));
        self.members = members;
        self.update_groups();
    }

    fn update_groups(&mut self) {
        let mut groups: Vec<pid_t> = self.members.iter().map(|member| member.group).collect();
        groups.push(self.leader.pid());
        // To `kill`, 0 means our group and -1 everybody.
        groups.retain(|&group| group > 1 && group != system::own_group());
        groups.sort_unstable();
        groups.dedup();
        if groups != self.groups {
            if let Some(watchdog) = &mut self.watchdog {
                watchdog.watch(&groups);
            }
            self.groups = groups;
        }
    }

    pub fn signal(&mut self, signal: c_int) {
        self.survey();
        for &group in &self.groups {
            system::signal(-group, signal);
        }
    }

    /// Kills whatever is left, and gives the leader's status.
    pub fn end(&mut self) -> io::Result<ExitStatus> {
        self.signal(libc::SIGKILL);
        self.reaped = true;
        let leader = system::reap(self.leader.pid())?;
        self.peak_memory = self.peak_memory.max(leader.peak_memory);
        // The leader's time covers only those that were waited for, and these were not.
        let others = self.members.iter().filter(|it| it.pid != self.leader.pid());
        self.cpu_time = leader.cpu_time + others.map(|it| it.cpu_time).sum();
        Ok(leader.status)
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        if !self.reaped {
            let _ = self.end();
        }
    }
}
