//! Numbers to so many decimals, or to so many significant digits.

use std::f64::consts::LOG10_2;

use lmaass::{Ball, BallRecord, ComplexBall, Unproven};

#[derive(Clone, Copy)]
pub enum Notation {
    Fixed,
    /// As a multiple of this power of ten.
    Scientific(i32),
}

impl Notation {
    /// Both parts of `value` share the exponent of its modulus, since that is what their radii are small against.
    pub fn significant(value: &ComplexBall) -> Self {
        let size = value.mag();
        Self::Scientific(if size.is_zero() { 0 } else { (size.log2() * LOG10_2).floor() as i32 })
    }

    pub fn record(self, ball: &Ball, digits: u32) -> Result<BallRecord, Unproven> {
        let Self::Scientific(exponent) = self else { return BallRecord::new(ball, digits) };
        // The power loses as many bits as the exponent has.
        let power = Ball::with_val(ball.precision() + 64, 10).powi(exponent.unsigned_abs());
        let scaled = if exponent < 0 { power * ball } else { power.recip() * ball };
        let BallRecord { mid, rad } = BallRecord::new(&scaled, digits.saturating_sub(1))?;
        let rad = match rad.split_once('e').map(|(digit, own)| (digit, own.parse::<i64>())) {
            Some((digit, Ok(own))) => format!("{digit}e{}", own + i64::from(exponent)),
            _ => format!("{rad}e{exponent}"),
        };
        Ok(BallRecord { mid: format!("{mid}e{exponent}"), rad })
    }
}
