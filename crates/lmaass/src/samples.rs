//! Which of a form's series a ray is sampled from, and the phase that makes the transform real.

use interval_core::fast::Tier;
use interval_core::{ComplexBall, Unproven};
use lfft::Ray;
use maass_form::{ComplexExpansion, Expansion, MaassForm};

use crate::Form;
use crate::enclosure::Enclosure;

/// An argument this near `−π` is taken as near `π`, so that the square root of −1 is always `i`.
const CUT_SHIFT: f64 = 1e-6;

/// The data from which one ray is sampled.
pub(crate) struct RaySource<'a> {
    pub data: &'a MaassForm,
    /// That of the ray's lowest point.
    height: f64,
    bits: u32,
}

impl<'a> RaySource<'a> {
    pub fn new(form: &'a Form, enclosure: &'a Enclosure, ray: &Ray, bits: u32) -> Self {
        let data = form.given().map_or(enclosure.data(), |given| given.along(ray).0);
        Self { data, height: ray.cos_theta() / f64::from(form.level()).sqrt(), bits }
    }

    pub fn in_balls(&self) -> Result<Expansion, Unproven> {
        Expansion::above(self.data, self.height, self.bits)
    }

    /// The kernel for `factor · f`.
    pub fn complex<T: Tier>(&self, factor: &ComplexBall) -> Result<ComplexExpansion<T>, Unproven> {
        ComplexExpansion::new(self.data, factor, self.height, self.bits)
    }
}

/// `ω^{−1/2}`, with the square root whose argument is in `(−π/2, π/2]`.
pub(crate) fn inverse_root(root_number: &ComplexBall, precision: u32) -> ComplexBall {
    let omega = root_number.with_precision(precision);
    if !omega.re.is_negative() {
        return ComplexBall::cis(&(omega.arg() * -0.5));
    }
    // Keep clear of the cut of `arg`.
    let turned = ComplexBall::cis(&((-&omega).arg() * -0.5)).times_i();
    if omega.im.to_f64() > -CUT_SHIFT { -turned } else { turned }
}
