//! Runs a library call on threads of its own, while the caller's thread watches for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rollett::Progress;

use crate::errors;

/// How often the caller's thread takes the GIL to run signal handlers and report progress.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// A run that ends sooner than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(300);

/// What the working threads and the watching one share.
#[derive(Default)]
struct State {
    /// The current stage, and its total units of work.
    stage: Mutex<Option<(String, u64)>>,
    done: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress for State {
    fn begin(&self, stage: &str, total: u64) {
        let mut current = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        self.done.store(0, Ordering::Relaxed);
        *current = Some((stage.into(), total));
    }

    fn advance(&self, units: u64) {
        self.done.fetch_add(units, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl State {
    /// The stage, its units that are done, and their total.
    fn position(&self) -> Option<(String, u64, u64)> {
        let current = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let (stage, total) = current.clone()?;
        Some((stage, self.done.load(Ordering::Relaxed).min(total), total))
    }
}

/// On how many threads a call runs, and who hears of its progress.
#[pyclass(frozen, module = "rollett._native")]
pub(crate) struct Runner {
    /// 0 is one for each core.
    threads: usize,
    report: Option<Py<PyAny>>,
}

#[pymethods]
impl Runner {
    #[new]
    fn new(threads: usize, report: Option<Py<PyAny>>) -> Self {
        Self { threads, report }
    }
}

impl Runner {
    /// Runs `work` without the GIL. An exception of a signal handler or of the progress callback
    /// comes back at once, and cancels `work`, which ends in the background.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&dyn Progress) -> rollett::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        // A pool for each call, because the threads of a lasting one would not survive a fork.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool =
            pool.map_err(|error| PyOSError::new_err(format!("cannot start the threads: {error}")))?;
        let (state, (sender, mut receiver)) = (Arc::new(State::default()), mpsc::channel());
        let shared = Arc::clone(&state);
        pool.spawn(move || {
            // Nobody listens after an interrupt.
            sender.send(catch_unwind(AssertUnwindSafe(|| work(&*shared)))).ok();
        });

        let start = Instant::now();
        loop {
            let receiver = &mut receiver;
            if let Ok(outcome) = py.detach(move || receiver.recv_timeout(WATCH_INTERVAL)) {
                let answer = outcome.map_err(|payload| errors::of_panic(&*payload))?;
                return answer.map_err(errors::of_refusal);
            }
            self.watch(py, &state, start)
                .inspect_err(|_| state.is_cancelled.store(true, Ordering::Relaxed))?;
        }
    }

    fn watch(&self, py: Python<'_>, state: &State, start: Instant) -> PyResult<()> {
        py.check_signals()?;
        let report = self.report.as_ref().filter(|_| start.elapsed() >= QUIET_START);
        match report.zip(state.position()) {
            Some((report, position)) => report.call1(py, position).map(drop),
            None => Ok(()),
        }
    }
}

/// Like [`Runner::run`], for work that has no stages and needs one thread.
pub(crate) fn plainly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> rollett::Result<T> + Send + 'static,
) -> PyResult<T> {
    Runner::new(1, None).run(py, |_| work())
}
