//! The smooth count of zeros `Φ`, in plain floats.

use std::f64::consts::{PI, TAU};

use lmaass::{ComplexBall, FormSummary, Parity};
use lmaass_survey::StoredForm;

/// From here on, the series in `1/y` errs by less than `1e-15`.
const FAR: f64 = 10.0;
/// Nearer than that, Stirling's series is used at `z + SHIFT`.
const SHIFT: u32 = 16;
/// `B₂ₖ / (2k (2k − 1))`.
const STIRLING: [f64; 5] = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0];

/// `Φ = φ − arg ω / 2π`, with `φ` as in [`turing_check::LFunction::phase`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfolding {
    pub r: f64,
    /// `arg ω / 2π`, which is 1/2 for `ω = −1`.
    pub offset: f64,
    /// The real part of the arguments of `Γ`.
    x: f64,
    /// `ln(N/π²) / 2`.
    slope: f64,
}

impl Unfolding {
    fn new(level: u32, parity: Parity, r: f64, [re, im]: [f64; 2]) -> Self {
        // Keep clear of the cut of `arg`.
        let offset = if re < 0.0 { (-im).atan2(-re) / TAU + 0.5 } else { im.atan2(re) / TAU };
        let x = if parity.is_odd() { 0.75 } else { 0.25 };
        Self { r, offset, x, slope: (f64::from(level) / (PI * PI)).ln() / 2.0 }
    }

    pub fn of_summary(form: &FormSummary) -> Self {
        Self::new(form.level, form.parity, form.r.to_f64(), parts(&form.root_number))
    }

    pub fn of_stored(stored: &StoredForm) -> Self {
        Self::new(stored.form.level, stored.parity, stored.r.to_f64(), parts(&stored.root_number))
    }

    pub fn at(&self, t: f64) -> f64 {
        let [plus, minus] = [t + self.r, t - self.r].map(|y| gamma_angle(self.x, y / 2.0));
        (t * self.slope + plus + minus) / PI - self.offset
    }
}

fn parts(z: &ComplexBall) -> [f64; 2] {
    [z.re.to_f64(), z.im.to_f64()]
}

/// `Im ln Γ(x + iy)`, for `x` equal to 1/4 or 3/4. The two share their series in `1/y`.
fn gamma_angle(x: f64, y: f64) -> f64 {
    if y.abs() >= FAR {
        let w = 0.5 / y;
        let v = w * w;
        let series =
            1.0 / 48.0 + v * (7.0 / 5760.0 + v * (31.0 / 80640.0 + v * (127.0 / 430080.0)));
        return y * (y.abs().ln() - 1.0) + y.signum() * (x - 0.5) * (PI / 2.0) + w * series;
    }
    let shifted = x + f64::from(SHIFT);
    let (modulus, angle) = (shifted.hypot(y), y.atan2(shifted));
    let term = |(power, factor): (i32, f64)| {
        factor * (f64::from(power) * angle).sin() / modulus.powi(power)
    };
    let series: f64 = (1..).step_by(2).zip(STIRLING).map(term).sum();
    let recurrence: f64 = (0..SHIFT).map(|k| y.atan2(x + f64::from(k))).sum();
    (shifted - 0.5) * angle + y * (modulus.ln() - 1.0) - series - recurrence
}

#[cfg(test)]
mod tests {
    use lmaass::Ball;
    use proptest::prelude::*;
    use turing_check::{LFunction, Symmetry};

    use super::*;

    proptest! {
        #[test]
        fn agrees_with_the_proven_phase(
            level in 1..500u32, odd: bool, minus: bool, r in 0.0..999.0f64,
            distance in -40.0..40.0f64, far in prop::option::of(0.0..9.0f64),
        ) {
            let t = far.map_or((r + distance).abs(), |power| 10f64.powf(power));
            let symmetry = Symmetry::SelfDual { root_number: 1 };
            let function = LFunction::new(level, odd, &Ball::with_val(128, r), symmetry).unwrap();
            let phase = function.phase(&Ball::with_val(128, t)).to_f64();
            let parity = if odd { Parity::Odd } else { Parity::Even };
            let (sign, offset) = if minus { (-1.0, 0.5) } else { (1.0, 0.0) };
            let error = Unfolding::new(level, parity, r, [sign, 0.0]).at(t) - (phase - offset);
            let size = (t + r + 20.0) * (t + r + 20.0).ln();
            prop_assert!(error.abs() < 2.0 * f64::EPSILON * size, "{error}");
        }
    }
}
