//! Zeros and values. A form is seen only through [`FormView`](crate::newform::FormView).
//!
//! Read `scan` first. `scan_by_count` turns a count or a rank into a range, `scan_pieces` cuts a
//! range into pieces, and `zero_search` repeats passes over a piece until Turing's count is met.
//! For each pass the `planner` chooses a `ray_plan`, and `critical_line` carries it out.
//!
//! Values use the same steps. `z_values` hands its points to `z_job`, whose passes go through
//! `z_on_ray` and `z_derivative`. `l_values` hands its points to `l_job`, whose passes go through
//! `l_on_ray`, `cauchy_ring` and `quantity`.

mod cauchy_ring;
mod conductor;
mod critical_line;
mod l_job;
mod l_on_ray;
mod l_values;
mod planner;
mod quantity;
mod ray_plan;
mod scan;
mod scan_by_count;
mod scan_pieces;
mod scan_progress;
mod z_derivative;
mod z_job;
mod z_on_ray;
mod z_points;
mod z_values;
mod zero_query;
mod zero_search;

pub(crate) use conductor::analytic_conductor;
pub use quantity::Quantity;
pub use scan::Scan;
pub use scan_pieces::ScanPieces;
pub use zero_query::ZeroQuery;
