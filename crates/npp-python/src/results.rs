//! A partition as Python's numbers.

use npp_solver::{Partition, Quantity};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};

use crate::weights::Form;

/// The assignment, the sums, the value, the bound, and whether those two are equal.
pub(crate) type Fields<'py> =
    (Bound<'py, PyList>, Vec<Bound<'py, PyAny>>, Bound<'py, PyAny>, Bound<'py, PyAny>, bool);

pub(crate) fn fields<'py>(py: Python<'py>, split: &Partition, form: Form) -> PyResult<Fields<'py>> {
    let from_text = match form {
        Form::Decimal => py.import("decimal")?.getattr("Decimal")?,
        _ => py.get_type::<PyInt>().into_any(),
    };
    let number = |quantity: &Quantity| match (form, quantity.to_integer::<u64>()) {
        (Form::Float, _) => quantity.to_f64().into_bound_py_any(py),
        (Form::Integer, Some(narrow)) => narrow.into_bound_py_any(py),
        _ => from_text.call1((quantity.to_string(),)),
    };
    Ok((
        PyList::new(py, split.assignment())?,
        split.sums().iter().map(number).collect::<PyResult<_>>()?,
        number(split.value())?,
        number(split.bound())?,
        split.is_optimal(),
    ))
}
