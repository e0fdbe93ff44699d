//! Polynomials in fixed point, where Horner's rule is several times faster than in MPFR.
//!
//! A number is a little-endian run of 64-bit words, read as a fraction. Coefficients are in
//! two's complement. Proofs: `docs/bounds/kbessel.md`, "Fixed-point evaluation".

use interval_core::rug::integer::Order::Lsf;
use interval_core::rug::{Assign, Float, Integer};
use interval_core::{Ball, Mag, Unproven, require};

use crate::spread::ErrorBounds;

/// A polynomial to be evaluated at `|u| ≤ 3/4`.
#[derive(Clone, Debug)]
pub(super) struct Polynomial {
    /// The coefficients, the highest first.
    words: Vec<u64>,
    width: usize,
    /// The coefficients are integers times `2^last_place`.
    last_place: i32,
}

impl Polynomial {
    /// The largest `|u|` allowed.
    pub(super) const REACH: f64 = 0.75;

    /// Rounds each coefficient to `width` words.
    pub(super) fn new(coefficients: &[Float], width: usize) -> Result<Self, Unproven> {
        let weighted = coefficients.iter().zip(1..).map(|(c, k)| Mag::of_float(c) * f64::from(k));
        let total: Mag = weighted.sum();
        let exponent = (total.log2() as i32).saturating_add(3);
        let fits = exponent.unsigned_abs() < 1 << 29 && total <= Mag::pow2(i64::from(exponent) - 2);
        require(fits, "Horner's rule cannot overflow")?;
        let last_place = exponent - 64 * width as i32;
        let mut words = vec![0; width * coefficients.len()];
        let mut scratch = Integer::new();
        for (slot, coefficient) in words.chunks_exact_mut(width).zip(coefficients.iter().rev()) {
            write_magnitude(slot, coefficient, last_place, &mut scratch);
            if coefficient.is_sign_negative() {
                negate(slot);
            }
        }
        Ok(Self { words, width, last_place })
    }

    /// The bits that `u` must be rounded to.
    pub(super) fn precision(&self) -> u32 {
        64 * self.width as u32
    }

    /// Bounds the rounding in [`evaluate`](Self::evaluate), that of `u` included.
    pub(super) fn rounding_bound(&self) -> ErrorBounds {
        let per_step = Mag::pow2(self.last_place.into()) * (2 * self.width + 2) as f64;
        ErrorBounds { value: per_step * 4.0, derivative: per_step * 20.0 }
    }

    /// The value and, if `COUNT` is 2, the derivative. The radii cover only the last
    /// rounding, to `bits`.
    pub(super) fn evaluate<const COUNT: usize>(&self, u: &Float, bits: u32) -> [Ball; COUNT] {
        // A width known at compile time keeps the words in registers.
        match self.width {
            2 => self.horner([0; 2], u, bits),
            3 => self.horner([0; 3], u, bits),
            4 => self.horner([0; 4], u, bits),
            5 => self.horner([0; 5], u, bits),
            width => self.horner(vec![0; width], u, bits),
        }
    }

    fn horner<W, const COUNT: usize>(&self, zero: W, u: &Float, bits: u32) -> [Ball; COUNT]
    where
        W: AsRef<[u64]> + AsMut<[u64]> + Clone,
    {
        let mut scratch = Integer::new();
        let (mut magnitude, mut product) = (zero.clone(), zero.clone());
        write_magnitude(magnitude.as_mut(), u, -(self.precision() as i32), &mut scratch);
        let (magnitude, negative) = (magnitude.as_ref(), u.is_sign_negative());
        let (mut value, mut slope) = (zero.clone(), zero);
        for coefficient in self.words.chunks_exact(magnitude.len()) {
            if COUNT == 2 {
                multiply(product.as_mut(), slope.as_ref(), magnitude);
                add_signed(slope.as_mut(), value.as_ref(), product.as_ref(), negative);
            }
            multiply(product.as_mut(), value.as_ref(), magnitude);
            add_signed(value.as_mut(), coefficient, product.as_ref(), negative);
        }
        let mut results = [value, slope];
        std::array::from_fn(|k| self.to_ball(results[k].as_mut(), bits, &mut scratch))
    }

    fn to_ball(&self, words: &mut [u64], bits: u32, scratch: &mut Integer) -> Ball {
        let negative = sign_mask(words) != 0;
        if negative {
            negate(words);
        }
        scratch.assign_digits(words, Lsf);
        let magnitude = Float::with_val(bits, &*scratch) << self.last_place;
        let rounding = Mag::of_float(&magnitude) * Mag::pow2(-i64::from(bits));
        Ball::new(if negative { -magnitude } else { magnitude }, rounding)
    }
}

/// Writes `⌊|value| / 2^last_place⌋`, which must fit, over zeros.
fn write_magnitude(words: &mut [u64], value: &Float, last_place: i32, scratch: &mut Integer) {
    if let (Some(significand), Some(exponent)) = (value.get_significand(), value.get_exp()) {
        let shift = exponent - significand.significant_bits() as i32 - last_place;
        scratch.assign(&*significand << shift);
        scratch.write_digits(words, Lsf);
    }
}

/// All ones for a negative number, and otherwise zero.
#[inline(always)]
fn sign_mask(words: &[u64]) -> u64 {
    (words[words.len() - 1] as i64 >> 63) as u64
}

fn negate(words: &mut [u64]) {
    let mut borrow = false;
    for word in words {
        (*word, borrow) = 0u64.borrowing_sub(*word, borrow);
    }
}

/// Sets `sum` to `left − right` if `subtract`, and otherwise to `left + right`.
#[inline(always)]
fn add_signed(sum: &mut [u64], left: &[u64], right: &[u64], subtract: bool) {
    let flip = u64::from(subtract).wrapping_neg();
    let mut carry = subtract;
    for ((sum, left), right) in sum.iter_mut().zip(left).zip(right) {
        (*sum, carry) = left.carrying_add(right ^ flip, carry);
    }
}

/// The leading half of `signed · unsigned`, too low by less than two units per word.
#[inline(always)]
fn multiply(product: &mut [u64], signed: &[u64], unsigned: &[u64]) {
    let width = product.len();
    for row in 0..width {
        let (_, mut carry) = signed[row].carrying_mul(unsigned[width - 1 - row], 0);
        for (word, &factor) in product[..row].iter_mut().zip(&unsigned[width - row..]) {
            (*word, carry) = signed[row].carrying_mul_add(factor, *word, carry);
        }
        product[row] = carry;
    }
    // Read without its sign, a negative fraction is too large by one.
    let (mask, mut borrow) = (sign_mask(signed), false);
    for (word, factor) in product.iter_mut().zip(unsigned) {
        (*word, borrow) = word.borrowing_sub(factor & mask, borrow);
    }
}
