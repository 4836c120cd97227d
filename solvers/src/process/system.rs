//! The system calls that `std` lacks, and `/proc`. Without `/proc`, its readers find nothing.

use std::ffi::CString;
use std::os::fd::RawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::time::Duration;
use std::{fs, io, mem};

use libc::{c_int, pid_t};

/// Signals a process, or the group `-target`.
pub fn signal(target: pid_t, signal: c_int) -> bool {
    // SAFETY: takes no pointers.
    unsafe { libc::kill(target, signal) == 0 }
}

pub fn make_fifo(path: &Path) -> io::Result<()> {
    let path = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: `path` ends in a zero byte and outlives the call.
    match unsafe { libc::mkfifo(path.as_ptr(), 0o600) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

pub fn own_group() -> pid_t {
    // SAFETY: takes no arguments.
    unsafe { libc::getpgrp() }
}

pub fn become_subreaper() -> bool {
    #[cfg(target_os = "linux")]
    // SAFETY: takes no pointers.
    return unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) == 0 };
    #[cfg(not(target_os = "linux"))]
    false
}

/// Whether a child has ended. It stays a zombie, so its number is not given to another.
pub fn has_ended(pid: pid_t) -> bool {
    let flags = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
    // SAFETY: all zeros is a valid `siginfo_t`, and it outlives the call.
    unsafe {
        let mut info: libc::siginfo_t = mem::zeroed();
        libc::waitid(libc::P_PID, pid as libc::id_t, &mut info, flags) != 0 || info.si_signo != 0
    }
}

pub struct Reaped {
    pub status: ExitStatus,
    /// With that of the children that it waited for.
    pub cpu_time: Duration,
    /// If the kernel's figure is the child's own.
    pub peak_memory: Option<u64>,
}

/// Waits for a child.
pub fn reap(pid: pid_t) -> io::Result<Reaped> {
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and every pointer outlives its call.
    let (child, own) = unsafe {
        let (mut child, mut own): (libc::rusage, libc::rusage) = mem::zeroed();
        while libc::wait4(pid, &mut status, 0, &mut child) < 0 {
            let error = io::Error::last_os_error();
            if error.kind() != io::ErrorKind::Interrupted {
                return Err(error);
            }
        }
        libc::getrusage(libc::RUSAGE_SELF, &mut own);
        (child, own)
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    // Linux starts a child's figure at its parent's peak.
    let is_its_own = child.ru_maxrss > own.ru_maxrss || !cfg!(target_os = "linux");
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Ok(Reaped {
        status: ExitStatus::from_raw(status),
        cpu_time: duration(child.ru_utime) + duration(child.ru_stime),
        peak_memory: is_its_own.then_some(child.ru_maxrss as u64 * unit),
    })
}

/// Which of the pipes can be read without blocking, waiting up to `time` for one.
pub fn readable<const N: usize>(pipes: [Option<RawFd>; N], time: Duration) -> [bool; N] {
    let mut polls = pipes.map(|pipe| libc::pollfd {
        fd: pipe.unwrap_or(-1),
        events: libc::POLLIN,
        revents: 0,
    });
    // SAFETY: `polls` has `N` entries. After an error no `revents` is set.
    unsafe { libc::poll(polls.as_mut_ptr(), N as _, time.as_millis() as c_int) };
    polls.map(|poll| poll.revents != 0)
}

#[derive(Clone, Copy)]
pub struct ProcessStat {
    pub pid: pid_t,
    pub group: pid_t,
    /// Tells a process from a later one with its number.
    pub started: u64,
    /// With that of the children that it waited for.
    pub cpu_time: Duration,
}

pub fn stat(pid: pid_t) -> Option<ProcessStat> {
    let stat = read_proc(pid, "stat")?;
    // The fields after the name are numbered from 3 in proc(5).
    let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    let ticks = (14..=17).map(field).sum::<Option<u64>>()?;
    // SAFETY: takes no pointers.
    let ticks_per_second = unsafe { libc::sysconf(libc::_SC_CLK_TCK) };
    Some(ProcessStat {
        pid,
        group: field(5)? as pid_t,
        started: field(22)?,
        cpu_time: Duration::from_secs(ticks).checked_div(ticks_per_second as u32)?,
    })
}

pub fn children_of(pid: pid_t) -> Vec<pid_t> {
    let threads = fs::read_dir(format!("/proc/{pid}/task"))
        .into_iter()
        .flatten();
    let lists =
        threads.filter_map(|thread| fs::read_to_string(thread.ok()?.path().join("children")).ok());
    let lists: String = lists.collect();
    lists.split_whitespace().flat_map(str::parse).collect()
}

/// The most resident bytes that a live process has held.
pub fn peak_memory(pid: pid_t) -> Option<u64> {
    // Until its `exec` is through, a new child shows our memory.
    if fs::read_link(format!("/proc/{pid}/exe")).ok() == std::env::current_exe().ok() {
        return None;
    }
    let status = read_proc(pid, "status")?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

fn read_proc(pid: pid_t, file: &str) -> Option<String> {
    let bytes = fs::read(format!("/proc/{pid}/{file}")).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
