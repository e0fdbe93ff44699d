//! The largest jobs accepted. Anything past them is refused at once.

/// Decimals in a result.
pub const DIGITS: u32 = 500;
/// The level of a form that is found or refined.
pub const LEVEL: u32 = 1000;
/// The level up to which a file with enough coefficients is refined too. Above it the solver can
/// take minutes, where the file's own numbers serve at once.
pub const REFINED_FILE_LEVEL: u32 = 210;
/// The level of a form that is used as its file gives it.
pub const FILE_LEVEL: u32 = maass_form::Cusps::MAX_LEVEL;
/// The conductor `q` of a twist. The twist's level `Nq²` must fit 32 bits too.
pub const TWIST_CONDUCTOR: u32 = u32::MAX.isqrt();
/// The spectral parameter.
pub const R: f64 = hejhal::MAX_R;
/// The end of a list of forms. Its count needs the forms a little farther on.
pub const LISTED_R: f64 = 980.0;
/// The height `|t|` of zeros and of `Z(t)`.
pub const HEIGHT: f64 = 1e9;
/// The height `|t|` of a job that needs more digits than the machine tiers have.
pub const MULTIPRECISION_HEIGHT: f64 = 1e6;
/// `|Im s|` in `L(s)`.
pub const IMAGINARY_PART: f64 = 1e7;
/// `|Re s|` in `L(s)`.
pub const REAL_PART: f64 = 20.0;
/// The least `Im z` in `f(z)`.
pub const LOWEST_POINT: f64 = 1e-12;
/// The radius of a ball that is given for `t`, `Re s` or `Im s`.
pub const POINT_RADIUS: f64 = 0.01;
/// The order of a derivative.
pub const DERIVATIVE: u32 = 50;
/// The points of a grid of `Z(t)`.
pub const GRID_POINTS: u64 = 10_000_000;
/// The coefficients of a form.
pub const COEFFICIENTS: usize = 1_000_000;
/// The bytes in a form file.
pub const FILE_BYTES: u64 = maass_formats::MAX_BYTES;
/// The `r` that is looked for in a file that has only coefficients.
pub const RECOGNISED_R: f64 = 250.0;
/// The coefficients of a file that are compared with the form's. Later ones are ignored.
pub const COMPARED_ENTRIES: usize = 5000;
/// The decimals to which they are compared.
pub const COMPARED_DIGITS: u32 = 15;
