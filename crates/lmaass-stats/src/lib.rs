//! Statistics of a survey's zeros and coefficients, plots in SVG, and pictures of forms.
//!
//! ```
//! use lmaass::Settings;
//! use lmaass_stats::{Figure, Statistics};
//! use lmaass_survey::{Folder, Job, Shard, survey};
//!
//! let (dir, settings) = (tempfile::tempdir()?, Settings::default());
//! survey(dir.path(), &Job::new(14.into(), 100.into(), 6), Shard::WHOLE, &settings)?;
//! let statistics = Statistics::of(&Folder::open(dir.path())?, &settings)?;
//! assert_eq!(statistics.negative_density.zeros_inside, 0);
//! assert!(Figure::Spacings.svg(&statistics)?.starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Distributions and plots are floating-point estimates. Gaps are enclosures, and the signs of the
//! density are proven. `docs/statistics.md` has the definitions.

mod density;
mod distribution;
mod first_zeros;
mod gaps;
mod law;
mod lowest_angle;
mod murmuration;
mod picture;
mod plot;
mod sample;
mod sato_tate;
mod statistics;
mod unfolding;

pub use density::NegativeDensity;
pub use distribution::{Bin, Distribution, Moment};
pub use gaps::Gap;
pub use murmuration::{Murmuration, MurmurationBin};
pub use picture::{Frame, Picture};
pub use plot::{Figure, ZPlot};
pub use statistics::Statistics;
