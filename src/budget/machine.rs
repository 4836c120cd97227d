//! What the machine and the process's limits really leave, so that no allocation fails.

use std::fs;

/// For the allocator's own needs, and tables too small to lease.
const MARGIN: usize = 16 << 20;

/// The bytes that this process can still take.
pub(crate) fn available_memory() -> usize {
    let addresses = address_space_left().map(|left| (left - left / 8).saturating_sub(MARGIN));
    let limits = [physical_memory_left(), container_memory_left(), addresses];
    limits
        .into_iter()
        .flatten()
        .min()
        .map_or(usize::MAX, coarse)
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
        Some(usize::try_from(limit).ok()?.saturating_sub(own(used)))
    };
    let limits = [
        left(libc::RLIMIT_AS, "VmSize:"),
        left(libc::RLIMIT_DATA, "VmData:"),
    ];
    limits.into_iter().flatten().min().map(coarse)
}

fn physical_memory_left() -> Option<usize> {
    let table = fs::read_to_string("/proc/meminfo").ok()?;
    Some(bytes_of(&table, "MemAvailable:")?.saturating_add(bytes_of(&table, "SwapFree:")?))
}

fn container_memory_left() -> Option<usize> {
    let limit = fs::read_to_string("/sys/fs/cgroup/memory.max").ok()?;
    let limit: usize = limit.trim().parse().ok()?;
    Some(limit.saturating_sub(own("VmRSS:") + MARGIN))
}

fn own(key: &str) -> usize {
    let table = fs::read_to_string("/proc/self/status").unwrap_or_default();
    bytes_of(&table, key).unwrap_or(0)
}

/// The value of a line `KEY NUMBER kB`.
fn bytes_of(table: &str, key: &str) -> Option<usize> {
    let line = table.lines().find_map(|line| line.strip_prefix(key))?;
    let kibibytes: usize = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes.saturating_mul(1024))
}

/// Keeps the four leading bits, so that table sizes do not follow the machine's every change.
fn coarse(bytes: usize) -> usize {
    let dropped = bytes.checked_ilog2().unwrap_or(0).saturating_sub(3);
    bytes >> dropped << dropped
}
