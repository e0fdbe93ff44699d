//! Proven zeros and values of the L-functions of Maass forms.
//!
//! ```
//! use lmaass::{Form, Settings};
//!
//! let form = Form::near("13.78")?;
//! let scan = form.scan(0, 100, &Settings::default())?;
//! assert!(scan.is_complete());
//! assert_eq!(scan.zeros().len(), 56);
//! assert_eq!(scan.zeros()[0].to_decimal(12)?.mid, "2.897724678271");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every result carries a [`FormSummary`], whose [`Trust`] says what the result rests on. Work
//! runs on rayon's current pool, and results do not depend on its size.

// `docs/architecture.md` says what each folder does, and which others it may use.
mod catalogue;
mod export;
mod import;
mod lfunction;
mod newform;
mod search;
mod twists;

mod error;
pub mod limits;
mod memory;
mod points;
mod settings;
mod typed_numbers;

pub use catalogue::LmfdbLevel;
pub use error::Error;
pub use export::Program;
pub use import::{FormFile, FormSource};
pub use interval_core::{Ball, CompactBall, ComplexBall, Decimal, DecimalBall, Mag, Unproven};
pub use lfunction::{Quantity, Scan, ScanPieces, ZeroQuery};
pub use maass_certify::census::Listed;
pub use maass_form::Parity;
pub use memory::threads_that_fit;
pub use newform::{
    BallRecord, Coefficients, ComplexRecord, FORMAT_VERSION, Form, FormRecord, FormSummary, Sketch,
    Trust, Twist, Values,
};
pub use points::{ComplexPoint, RealPoint};
pub use search::{Completeness, FormList, FormQuery, ListedRow, Roster};
pub use settings::{Arithmetic, Event, Settings};
pub use turing_check::Complete;
pub use twists::{TwistFamily, TwistResult};
pub use typed_numbers::{ComplexDecimal, parse_real};
