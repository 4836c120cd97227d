//! What SIGINT, SIGTERM and SIGHUP do: raise a [`Stop`] if a command asked for one, and else
//! remove half-written files and end the process.

use std::sync::{Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, mem, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;
use tswap_enc::Stop;
use tswap_enc::formats::DRAFTS;

/// `timeout` and closing terminals signal twice at once; only a later signal means "end now".
const ECHO: Duration = Duration::from_secs(1);

static STOP: OnceLock<Stop> = OnceLock::new();

/// Raised by the first signal, so that the command can print what it has.
pub fn stop_on_interrupt() -> Stop {
    let stop = STOP.get_or_init(Stop::default).child();
    listen();
    stop
}

/// Whether a signal has raised that stop.
pub fn is_interrupted() -> bool {
    STOP.get().is_some_and(Stop::is_raised)
}

/// For a process that must end now. It does not wait, since this thread may hold the lock.
pub fn remove_drafts_at_once() {
    for path in DRAFTS.try_lock().iter().flat_map(|drafts| drafts.iter()) {
        let _ = fs::remove_file(path);
    }
}

/// From now on, a signal leaves no half-written file.
pub fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
        // Should this fail, the signals keep their default action.
        if let Ok(signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up)) {
            thread::spawn(|| respond(signals));
        }
    });
}

fn respond(mut signals: Signals) {
    let mut first = None;
    // With SIGXFSZ caught, a write past `ulimit -f` fails like one to a full disk.
    for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
        match STOP.get() {
            Some(stop) if first.get_or_insert_with(Instant::now).elapsed() < ECHO => stop.raise(),
            _ => {
                let drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
                for path in drafts.iter() {
                    let _ = fs::remove_file(path);
                }
                let _ = emulate_default_handler(signal);
            }
        }
    }
}

/// True for SIGHUP under `nohup`.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
