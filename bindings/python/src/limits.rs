//! The limits of one call, with Python's signals among them.

use std::{
    ops::ControlFlow,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use maxcert::Progress;
use pyo3::prelude::*;

#[pyclass(frozen, module = "maxcert._native")]
pub struct Stop(maxcert::Stop);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self(maxcert::Stop::default())
    }

    fn request(&self) {
        self.0.request();
    }
}

#[pyclass(frozen, module = "maxcert._native")]
pub struct Limits {
    pub limits: maxcert::Limits,
    /// The first exception of a signal handler or of the callback. It waits until the call has its bounds.
    exception: Arc<Mutex<Option<PyErr>>>,
}

#[pymethods]
impl Limits {
    #[new]
    fn new(
        seconds: Option<f64>,
        memory: Option<u64>,
        progress: Option<Py<PyAny>>,
        stop: Option<&Stop>,
    ) -> Self {
        let (mut limits, exception) =
            (maxcert::Limits::default(), Arc::<Mutex<Option<PyErr>>>::default());
        limits.time =
            seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        (limits.memory, limits.stop) = (memory, stop.map(|stop| stop.0.clone()));
        let first = exception.clone();
        limits.on_progress(move |Progress { lower, upper, .. }| {
            let called = Python::try_attach(|py| {
                py.check_signals()?;
                progress
                    .as_ref()
                    .map_or(Ok(()), |progress| progress.call1(py, (lower, upper)).map(drop))
            });
            match called {
                Some(Ok(())) => return ControlFlow::Continue(()),
                Some(Err(error)) => {
                    _ = first.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error)
                }
                None => {}
            }
            ControlFlow::Break(())
        });
        Self { limits, exception }
    }

    fn exception(&self) -> Option<PyErr> {
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}
