//! `lmaass._core`, the private half of the Python package. `lmaass/_core.pyi` gives its types.
//!
//! Numbers cross as decimal text, and results as dictionaries.

mod balls;
mod bessel;
mod decimal;
mod error;
mod form;
mod half_plane;
mod job;
mod survey;
mod twists;
mod values;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::{
        balls::Store,
        bessel::bessel_k,
        decimal::{split_complex, to_binary},
        form::{Form, find, resembles_label},
        half_plane::{picture, values_at},
        survey::{Folder, Reader},
        twists::twists,
        values::{coefficients, form_file, l_values, scan, z_at, z_values},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const FILE_BYTES: u64 = lmaass::limits::FILE_BYTES;
}
