//! Complex enclosures: a real ball for each part.

mod elementary;

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use crate::operators::four_operators;
use crate::{Ball, Mag};

/// A rectangle in the complex plane.
///
/// A product can be √2 times wider than its factors suggest, so a chain of `n` rotations
/// needs `n / 2` spare bits.
#[derive(Clone, Debug, PartialEq)]
pub struct ComplexBall {
    /// The real part.
    pub re: Ball,
    /// The imaginary part.
    pub im: Ball,
}

impl ComplexBall {
    /// `re + i·im`.
    pub fn new(re: Ball, im: Ball) -> Self {
        Self { re, im }
    }

    /// Exactly zero.
    pub fn zero(precision: u32) -> Self {
        Ball::zero(precision).into()
    }

    /// Exactly one.
    pub fn one(precision: u32) -> Self {
        Ball::one(precision).into()
    }

    /// The whole plane.
    pub fn whole(precision: u32) -> Self {
        Self::new(Ball::whole(precision), Ball::whole(precision))
    }

    /// `e^{i·angle}`.
    pub fn cis(angle: &Ball) -> Self {
        let (im, re) = angle.sin_cos();
        Self { re, im }
    }

    /// `e^{2πi·numerator/denominator}`.
    pub fn root_of_unity(numerator: i64, denominator: i64, precision: u32) -> Self {
        Self::cis(&(Ball::pi(precision) * 2 * numerator / denominator))
    }

    /// The larger precision of the two parts.
    pub fn precision(&self) -> u32 {
        self.re.precision().max(self.im.precision())
    }

    /// The same numbers, around midpoints of `precision` bits.
    #[must_use]
    pub fn with_precision(&self, precision: u32) -> Self {
        Self::new(self.re.with_precision(precision), self.im.with_precision(precision))
    }

    /// The centre, as an exact point.
    #[must_use]
    pub fn midpoint(&self) -> Self {
        Self::new(self.re.midpoint(), self.im.midpoint())
    }

    /// Allows for a complex error of modulus at most `error`.
    #[must_use]
    pub fn widened(self, error: Mag) -> Self {
        Self::new(self.re.widened(error), self.im.widened(error))
    }

    /// An upper bound of the modulus.
    pub fn mag(&self) -> Mag {
        (self.re.mag().powi(2) + self.im.mag().powi(2)).sqrt()
    }

    /// The larger radius of the two parts.
    pub fn rad(&self) -> Mag {
        self.re.rad().max(self.im.rad())
    }

    /// Whether the imaginary part is exactly zero.
    pub fn is_real(&self) -> bool {
        self.im.mag().is_zero()
    }

    /// False only if the rectangles are proven disjoint.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.re.overlaps(&other.re) && self.im.overlaps(&other.im)
    }

    /// The conjugate.
    #[must_use]
    pub fn conj(&self) -> Self {
        Self::new(self.re.clone(), -&self.im)
    }

    /// `i · self`.
    #[must_use]
    pub fn times_i(self) -> Self {
        Self::new(-self.im, self.re)
    }

    /// `|self|²`.
    pub fn norm_squared(&self) -> Ball {
        self.re.square() + self.im.square()
    }

    /// `e^self`.
    #[must_use]
    pub fn exp(&self) -> Self {
        Self::cis(&self.im) * self.re.exp()
    }
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        let im = Ball::zero(re.precision());
        Self { re, im }
    }
}

impl AddAssign<&ComplexBall> for ComplexBall {
    fn add_assign(&mut self, other: &Self) {
        self.re += &other.re;
        self.im += &other.im;
    }
}

impl SubAssign<&ComplexBall> for ComplexBall {
    fn sub_assign(&mut self, other: &Self) {
        self.re -= &other.re;
        self.im -= &other.im;
    }
}

impl MulAssign<&ComplexBall> for ComplexBall {
    fn mul_assign(&mut self, other: &Self) {
        let (re_im, im_im) = (&self.re * &other.im, &self.im * &other.im);
        self.re *= &other.re;
        self.re -= im_im;
        self.im *= &other.re;
        self.im += re_im;
    }
}

impl DivAssign<&ComplexBall> for ComplexBall {
    #[expect(clippy::suspicious_op_assign_impl, reason = "it multiplies by the reciprocal")]
    fn div_assign(&mut self, other: &Self) {
        *self *= other.with_precision(self.precision().max(other.precision())).recip();
    }
}

macro_rules! real_operand {
    ($real:ty) => {
        impl AddAssign<$real> for ComplexBall {
            fn add_assign(&mut self, other: $real) {
                self.re += other;
            }
        }
        impl SubAssign<$real> for ComplexBall {
            fn sub_assign(&mut self, other: $real) {
                self.re -= other;
            }
        }
        impl MulAssign<$real> for ComplexBall {
            fn mul_assign(&mut self, other: $real) {
                self.re *= other;
                self.im *= other;
            }
        }
        impl DivAssign<$real> for ComplexBall {
            fn div_assign(&mut self, other: $real) {
                self.re /= other;
                self.im /= other;
            }
        }
    };
}

real_operand!(&Ball);
real_operand!(f64);
real_operand!(i64);
four_operators!(enclosure_operator, ComplexBall, ComplexBall);
four_operators!(enclosure_operator, ComplexBall, Ball);
four_operators!(scalar_operator, ComplexBall, f64);
four_operators!(scalar_operator, ComplexBall, i64);

impl Neg for ComplexBall {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl Neg for &ComplexBall {
    type Output = ComplexBall;

    fn neg(self) -> ComplexBall {
        -self.clone()
    }
}
