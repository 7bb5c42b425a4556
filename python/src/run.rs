//! Runs a library call on threads of its own, while the caller's thread watches for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rollett::{Progress, Scenario};

use crate::errors;
use crate::estimator::PythonEstimator;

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
    /// An exception in it cancels the run.
    estimator: Option<PythonEstimator>,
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
            || self.estimator.as_ref().is_some_and(PythonEstimator::is_stopped)
    }
}

impl State {
    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        self.estimator.iter().for_each(PythonEstimator::stop);
    }

    /// The stage, its units that are done, and their total.
    fn position(&self) -> Option<(String, u64, u64)> {
        let current = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let (stage, total) = current.clone()?;
        Some((stage, self.done.load(Ordering::Relaxed).min(total), total))
    }
}

/// On how many threads a call runs, who hears of its progress, and any estimator of the user's own.
#[pyclass(frozen, module = "rollett._native")]
pub(crate) struct Runner {
    /// 0 is one for each core.
    threads: usize,
    report: Option<Py<PyAny>>,
    estimator: Option<PythonEstimator>,
}

#[pymethods]
impl Runner {
    #[new]
    fn new(threads: usize, report: Option<Py<PyAny>>, estimator: Option<Py<PyAny>>) -> Self {
        Self { threads, report, estimator: estimator.map(PythonEstimator::new) }
    }
}

impl Runner {
    /// The scenario as this call runs it, with the user's estimator if there is one.
    pub(crate) fn subject(&self, py: Python<'_>, scenario: &Scenario) -> PyResult<Scenario> {
        let (Some(estimator), scenario) = (self.estimator.clone(), scenario.clone()) else {
            return Ok(scenario.clone());
        };
        self.run(py, move |_| scenario.with_estimator(estimator))
    }

    /// Runs `work` without the GIL. An exception of a signal handler or of the progress callback
    /// comes back at once, and cancels `work`, which ends in the background.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&dyn Progress) -> rollett::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        // A pool for each call, because the threads of a lasting one would not survive a fork.
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        let pool = match self.estimator {
            Some(_) => builder.spawn_handler(spawn_known_to_python).build(),
            None => builder.build(),
        };
        let pool =
            pool.map_err(|error| PyOSError::new_err(format!("cannot start the threads: {error}")))?;
        let state = Arc::new(State { estimator: self.estimator.clone(), ..State::default() });
        let (sender, mut receiver) = mpsc::channel();
        let shared = Arc::clone(&state);
        pool.spawn(move || {
            // Nobody listens after an interrupt.
            sender.send(catch_unwind(AssertUnwindSafe(|| work(&*shared)))).ok();
        });

        let start = Instant::now();
        loop {
            let receiver = &mut receiver;
            if let Ok(outcome) = py.detach(move || receiver.recv_timeout(WATCH_INTERVAL)) {
                if let Some(raised) =
                    self.estimator.as_ref().and_then(PythonEstimator::take_exception)
                {
                    return Err(raised);
                }
                let answer = outcome.map_err(|payload| errors::of_panic(&*payload))?;
                return answer.map_err(errors::of_refusal);
            }
            self.watch(py, &state, start).inspect_err(|_| state.cancel())?;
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
    Runner::new(1, None, None).run(py, |_| work())
}

/// Starts a thread that keeps its Python thread state. Otherwise each call of the user's estimator
/// would make and destroy one, which takes longer than the estimator does for a block of trials.
fn spawn_known_to_python(worker: rayon::ThreadBuilder) -> std::io::Result<()> {
    let run = move || Python::try_attach(|py| py.detach(|| worker.run()));
    std::thread::Builder::new().spawn(run).map(drop)
}
