//! A Python function as the library's estimator.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rollett::Readings;
use rollett::estimator::{Estimator, ReadingsBlock};

const LONGEST_SPIN: Duration = Duration::from_micros(100);

#[derive(Clone)]
pub(crate) struct PythonEstimator(Arc<Shared>);

struct Shared {
    /// It takes a dict of columns, and returns one contiguous array of floats.
    function: Py<PyAny>,
    /// The exception that ended the run. A call holds this lock, so that one thread at a time asks
    /// for the GIL. NumPy releases the GIL in each operation, and waiting threads would fight for it.
    exception: Mutex<Option<PyErr>>,
    is_stopped: AtomicBool,
}

impl PythonEstimator {
    pub(crate) fn new(function: Py<PyAny>) -> Self {
        Self(Arc::new(Shared { function, exception: None.into(), is_stopped: false.into() }))
    }

    /// From now on the function is not called, and every trial fails.
    pub(crate) fn stop(&self) {
        self.0.is_stopped.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.0.is_stopped.load(Ordering::Relaxed)
    }

    /// What the function raised, if it did. Call it only once the run has ended.
    pub(crate) fn take_exception(&self) -> Option<PyErr> {
        self.exception().take()
    }

    fn exception(&self) -> MutexGuard<'_, Option<PyErr>> {
        // Putting a thread to sleep and waking it takes longer than a call for a single block does.
        let start = Instant::now();
        while start.elapsed() < LONGEST_SPIN {
            match self.0.exception.try_lock() {
                Ok(guard) => return guard,
                Err(_) => std::hint::spin_loop(),
            }
        }
        self.0.exception.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `block` is a copy, whose memory NumPy takes over.
    fn call(&self, py: Python<'_>, block: ReadingsBlock, real_parts: &mut [f64]) -> PyResult<()> {
        let ([p1x, p10, p1], [p2x, p20, p2]) = (block.forward, block.reverse);
        let standard = if block.is_admittance { intern!(py, "g0") } else { intern!(py, "r0") };
        let columns = PyDict::new(py);
        for (name, column) in [
            (intern!(py, "p1x"), p1x),
            (intern!(py, "p10"), p10),
            (intern!(py, "p1"), p1),
            (intern!(py, "p2x"), p2x),
            (intern!(py, "p20"), p20),
            (intern!(py, "p2"), p2),
            (intern!(py, "pg"), block.power),
            (standard, block.standard),
            (intern!(py, "frequency"), block.frequency),
        ] {
            columns.set_item(name, PyArray1::from_vec(py, column))?;
        }
        let found = self.0.function.bind(py).call1((columns,))?;
        let found: PyReadonlyArray1<'_, f64> = found.extract()?;
        let found = found.as_slice()?;
        if found.len() != real_parts.len() {
            return Err(PyValueError::new_err("the estimator's result has the wrong length"));
        }
        real_parts.copy_from_slice(found);
        Ok(())
    }
}

impl Estimator for PythonEstimator {
    /// Studies ask only for blocks, which also give the frequency.
    fn estimate(&self, _: &Readings) -> Option<f64> {
        None
    }

    fn estimate_block(&self, block: &ReadingsBlock, real_parts: &mut [f64]) {
        // Copied before the lock, while another thread may be in the function.
        let block = block.clone();
        let mut exception = self.exception();
        if real_parts.is_empty() || self.is_stopped() {
            return;
        }
        // There is no interpreter to attach to if it has ended while a cancelled run winds down.
        if let Some(Err(raised)) = Python::try_attach(|py| self.call(py, block, real_parts)) {
            *exception = Some(raised);
            self.stop();
        }
    }
}
