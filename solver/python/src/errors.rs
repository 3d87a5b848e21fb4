//! The exceptions, which `_errors.py` defines.

use pyo3::{PyErr, import_exception};
use sepcert::Diagnostic;

import_exception!(sepcert._errors, Error);
import_exception!(sepcert._errors, InputError);
import_exception!(sepcert._errors, InternalError);
import_exception!(sepcert._errors, Rejected);

/// The arguments of `InputError` and `InputWarning`: the cause, the file, the line, the column and the help.
pub type Fields = (String, Option<String>, Option<usize>, Option<usize>, Option<String>);

pub fn fields(Diagnostic { cause, file, position, help, .. }: &Diagnostic) -> Fields {
    let given = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
    let (line, column) = position.unzip();
    (cause.clone(), given(file), line, column, given(help))
}

pub fn input_error(error: sepcert::InputError) -> PyErr {
    InputError::new_err(fields(&error.0))
}
