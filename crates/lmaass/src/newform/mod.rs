//! One form, enclosed to any accuracy: its certificate, its coefficients, and samples on a ray.
//!
//! Read `form` first, and then `view`, which is all that an L-function sees of a form. `solved`,
//! `fixed` and `twisted` are its implementations. `certification` proves a solved form.

mod certification;
mod coefficients;
mod conjugate;
mod enclosure;
mod fixed;
mod form;
mod horocycle;
mod point_kernel;
mod point_values;
mod ray_samples;
mod records;
mod sketch;
mod solved;
mod square_root;
mod stored;
mod summary;
mod twist;
mod twisted;
mod values;
mod view;

pub(crate) use certification::Refined;
pub use coefficients::Coefficients;
pub(crate) use conjugate::{Original, conjugated};
pub(crate) use enclosure::{Enclosure, are_apart};
pub(crate) use fixed::FixedForm;
pub use form::Form;
pub(crate) use form::{Fingerprint, Kind};
pub(crate) use ray_samples::RaySamples;
pub use records::{BallRecord, ComplexRecord, FORMAT_VERSION, FormRecord};
pub use sketch::Sketch;
pub(crate) use square_root::{decides_branch, inverse_root};
pub use summary::{FormSummary, Trust};
pub use twist::Twist;
pub(crate) use twisted::TwistedForm;
pub use values::Values;
pub(crate) use view::{FormView, RayEstimate, RoughEquation};
