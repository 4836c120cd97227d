//! Long calls that leave Python free, and hear Ctrl-C with no signal handler of their own.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use tswap_enc::Stop;

const POLL: Duration = Duration::from_millis(50);
/// Time for stopped work to end its solvers. What takes longer is left to end by itself.
const GRACE: Duration = Duration::from_secs(2);
/// What the command has on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// Runs `work` on a thread of its own. This one waits without the GIL, and now and then runs
/// Python's signal handlers. If one raises an exception, the work is stopped, and what it
/// returns even so becomes the exception's attribute `partial`.
pub fn interruptible<T: for<'py> IntoPyObject<'py> + Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let stop = Stop::default();
    let (sender, receiver) = mpsc::channel();
    let shared = stop.clone();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(work(&shared))))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "tswap-enc panicked, which is a bug",
                    ));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            // There is nothing to attach to once the interpreter is shutting down.
            if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                stop.raise();
                if let Ok(Ok(partial)) = receiver.recv_timeout(GRACE) {
                    Python::try_attach(|py| keep(py, &raised, partial));
                }
                return Err(raised);
            }
        }
    })
}

/// Only Ctrl-C keeps a result, since another exception may have its own use for the name.
fn keep<'py>(py: Python<'py>, raised: &PyErr, partial: impl IntoPyObject<'py>) {
    if raised.is_instance_of::<PyKeyboardInterrupt>(py) {
        // The exception matters more than a failure to add to it.
        drop(raised.value(py).setattr("partial", partial));
    }
}
