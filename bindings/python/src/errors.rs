//! The library's errors as the package's exceptions.

use maxcert::Error;
use pyo3::{
    exceptions::{PyRuntimeError, PyValueError},
    import_exception,
    prelude::*,
};

import_exception!(maxcert._errors, Malformed);
import_exception!(maxcert._errors, Rejected);
import_exception!(maxcert._errors, LimitReached);

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Malformed { file, line, cause, .. } => Malformed::new_err((cause, file, line)),
        Error::Rejected { file, line, cause, .. } => Rejected::new_err((cause, file, line)),
        Error::Invalid(cause) => PyValueError::new_err(cause),
        Error::Io(error) => error.into(),
        Error::Stopped(cause) => LimitReached::new_err(cause.to_string()),
        other => PyRuntimeError::new_err(other.to_string()),
    }
}

/// Runs `job` with the GIL released.
pub fn detached<T: Send>(
    py: Python,
    job: impl FnOnce() -> maxcert::Result<T> + Send,
) -> PyResult<T> {
    py.detach(job).map_err(raised)
}
