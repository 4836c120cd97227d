//! What the machine and the process's limits really leave, so that no allocation fails.

use std::fs;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use sysinfo::System;

/// For the allocator's own needs, and tables too small to lease.
const MARGIN: usize = 16 << 20;

/// How long the machine's answer is kept. To ask takes as long as to solve a small instance.
const FRESH: Duration = Duration::from_secs(1);

/// The bytes that this process can still take.
pub(crate) fn available_memory() -> usize {
    let addresses = address_space_left().map_or(usize::MAX, |left| left - left / 8);
    let left = addresses.min(physical_memory_left());
    coarse(left.saturating_sub(MARGIN))
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. They also count what is reserved and
/// never touched: stacks, and the spare capacity of vectors.
pub(crate) fn address_space_left() -> Option<usize> {
    let left = |resource, used| {
        let mut limit = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: libc::RLIM_INFINITY,
        };
        // SAFETY: the call only writes to `limit`, and leaves it alone if it fails.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        let limit = Some(limit.rlim_cur).filter(|&bytes| bytes != libc::RLIM_INFINITY)?;
        Some(
            usize::try_from(limit)
                .ok()?
                .saturating_sub(used_under_limit(used)),
        )
    };
    let limits = [
        left(libc::RLIMIT_AS, "VmSize:"),
        left(libc::RLIMIT_DATA, "VmData:"),
    ];
    limits.into_iter().flatten().min().map(coarse)
}

/// The value of the line `KEY NUMBER kB`. Only Linux enforces these limits, and has that file.
fn used_under_limit(key: &str) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let value = status.lines().find_map(|line| line.strip_prefix(key));
    let kibibytes = value.and_then(|it| it.trim_end_matches("kB").trim().parse().ok());
    kibibytes.unwrap_or(0_usize).saturating_mul(1024)
}

fn physical_memory_left() -> usize {
    static LAST: Mutex<Option<(Instant, usize)>> = Mutex::new(None);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((asked, bytes)) = *last()
        && asked.elapsed() < FRESH
    {
        return bytes;
    }
    let bytes = ask_the_machine().try_into().unwrap_or(usize::MAX);
    *last() = Some((Instant::now(), bytes));
    bytes
}

/// What is free with swap space, and within the limit of a container.
fn ask_the_machine() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    if system.total_memory() == 0 {
        // It does not say.
        return u64::MAX;
    }
    let free = system.available_memory() + system.free_swap();
    match system.cgroup_limits() {
        // The container's own figure of what is free would count cached files as used.
        Some(limits) if limits.total_memory < system.total_memory() => {
            free.min(limits.total_memory.saturating_sub(limits.rss))
        }
        _ => free,
    }
}

/// Keeps the four leading bits, so that table sizes do not follow the machine's every change.
fn coarse(bytes: usize) -> usize {
    let dropped = bytes.checked_ilog2().unwrap_or(0).saturating_sub(3);
    bytes >> dropped << dropped
}
