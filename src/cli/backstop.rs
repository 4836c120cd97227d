//! What holds `--memory` should the library's estimates of its tables fall short.

use std::thread;
use std::time::Duration;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};
use tswap_enc::Stop;

use super::console;

const PERIOD: Duration = Duration::from_millis(100);
/// For code, stacks and the gaps in the heap, which no estimate counts.
const SLACK: u64 = 32 << 20;

/// Raises `stop` if the process grows by more than `bytes` from now on.
pub fn watch(bytes: u64, stop: Stop) {
    let mut system = System::new();
    let Some(before) = resident_bytes(&mut system) else {
        return;
    };
    let watch = move || {
        while !stop.is_raised() {
            thread::sleep(PERIOD);
            if resident_bytes(&mut system) > Some(before + bytes + SLACK) {
                console::warn("stopping, since the run has grown past --memory");
                stop.raise();
            }
        }
    };
    // The work matters more than the watch, should there be no thread for it.
    let _ = thread::Builder::new().stack_size(256 << 10).spawn(watch);
}

fn resident_bytes(system: &mut System) -> Option<u64> {
    let own = sysinfo::get_current_pid().ok()?;
    let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, memory);
    Some(system.process(own)?.memory())
}

#[test]
fn growth_past_the_limit_raises_the_stop() {
    let [tight, loose] = [Stop::default(), Stop::default()];
    watch(1 << 20, tight.clone());
    watch(1 << 40, loose.clone());
    let table = std::hint::black_box(vec![1_u8; 3 * SLACK as usize]);
    let patience = tight.within(Duration::from_secs(60));
    while !patience.is_raised() {
        thread::sleep(PERIOD);
    }
    assert!(tight.is_raised() && !loose.is_raised());
    drop(table);
}
