//! Runs a job so that Python stays responsive, and sees no panic.
//!
//! Each call has threads of its own, which end with it. A pool that lived on would be dead after a `fork`,
//! and would make calls from several threads wait for each other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use npp_solver::Interrupt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPoolBuilder};

/// A job has one thread for this long. Most end by then, and starting more would take longer than they do.
const ALONE: Duration = Duration::from_millis(2);
/// Signal handlers run this often.
const POLL: Duration = Duration::from_millis(20);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// On the calling thread.
pub(crate) fn here<T>(job: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str);
        let text = text.or(cause.downcast_ref::<&str>().copied()).unwrap_or_default();
        PyRuntimeError::new_err(format!("a fault in npp, which is worth reporting: {text}"))
    })
}

/// On other threads, without the GIL. If a signal handler raises, so does this, at once; the job is
/// interrupted, and ends by itself.
pub(crate) fn apart<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    interrupt: &Interrupt,
    job: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let unstartable = |cause: &dyn std::error::Error| {
        PyRuntimeError::new_err(format!("cannot start a thread: {cause}"))
    };
    let mut waiting = Vec::new();
    let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let pool = builder
        .spawn_handler(|thread| {
            waiting.push(thread);
            Ok(())
        })
        .build()
        .map_err(|cause| unstartable(&cause))?;
    let (sender, receiver) = channel();
    pool.spawn(move || drop(sender.send(here(job))));
    let first = start(waiting.swap_remove(0)).map_err(|cause| unstartable(&cause))?;
    py.detach(move || {
        let (mut started, mut wait) = (vec![first], ALONE);
        loop {
            match receiver.recv_timeout(std::mem::replace(&mut wait, POLL)) {
                Ok(result) => {
                    drop(pool);
                    started.into_iter().for_each(|thread| drop(thread.join()));
                    return result;
                }
                // A thread that cannot be started only leaves more to the others.
                Err(RecvTimeoutError::Timeout) => started.extend(waiting.drain(..).flat_map(start)),
                Err(RecvTimeoutError::Disconnected) => unreachable!("the job always sends"),
            }
            // While the interpreter shuts down, a daemon thread must not attach.
            Python::try_attach(|py| py.check_signals())
                .unwrap_or(Ok(()))
                .inspect_err(|_| interrupt.raise())?;
        }
    })
}

fn start(thread: ThreadBuilder) -> std::io::Result<JoinHandle<()>> {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| thread.run())
}
