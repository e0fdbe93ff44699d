//! How the reflection and the inversion act on the classes, and the product with `A(r)`.

use interval_core::ComplexBall;
use interval_core::rug::{Assign, Float};
use maass_form::{Cusps, Parity, Row};
use nalgebra::Complex;

use super::layout::Unknown;

/// For one point `z` and each frequency `ν`: `√y K̃(2πνy) (cos 2πνx + sin 2πνx)` at `z`, `−z̄`,
/// `−1/z` and `1/z̄`.
pub(super) type Waves<T> = Vec<[T; 4]>;

/// Plain or multiprecision floats.
pub(super) trait Real: Clone {
    /// `self += left · right`, or `−=` if `negated`.
    fn add_product(&mut self, left: &Self, right: &Self, negated: bool, scratch: &mut Self);
}

impl Real for f64 {
    #[inline]
    fn add_product(&mut self, left: &f64, right: &f64, negated: bool, _: &mut f64) {
        *self = if negated { -left } else { *left }.mul_add(*right, *self);
    }
}

impl Real for Float {
    fn add_product(&mut self, left: &Float, right: &Float, negated: bool, scratch: &mut Float) {
        scratch.assign(left * right);
        if negated { *self -= &*scratch } else { *self += &*scratch }
    }
}

#[inline]
fn add_product<T: Real>(sum: &mut Complex<T>, a: &Complex<T>, b: &Complex<T>, scratch: &mut T) {
    sum.re.add_product(&a.re, &b.re, false, scratch);
    sum.im.add_product(&a.im, &b.re, false, scratch);
    sum.re.add_product(&a.im, &b.im, true, scratch);
    sum.im.add_product(&a.re, &b.im, false, scratch);
}

/// Two commuting Hermitian involutions of the functions on the tiles, in the basis of classes.
pub(super) struct Symmetry<T> {
    zero: T,
    /// `(−1)^ε` times the reflection: the column and value of the one entry in each row.
    mirror: Vec<(usize, Complex<T>)>,
    /// Minus the inversion, by columns.
    inversion: Vec<Vec<Complex<T>>>,
}

impl Symmetry<Float> {
    pub fn new(cusps: &Cusps, parity: Parity, precision: u32) -> Self {
        let mut inversion = action(cusps, |(a, b)| (b, -a), precision);
        inversion.iter_mut().flatten().for_each(negate);
        let reflection = action(cusps, |(a, b)| (a, -b), precision);
        let mut mirror = Vec::new();
        for (column, entries) in reflection.into_iter().enumerate() {
            let occupied =
                entries.into_iter().enumerate().filter(|(_, entry)| round(entry).norm_sqr() > 0.5);
            mirror.extend(occupied.map(|(row, entry)| (row, (column, entry))));
        }
        mirror.sort_by_key(|&(row, _)| row);
        let mut mirror: Vec<_> = mirror.into_iter().map(|(_, entry)| entry).collect();
        if parity.is_odd() {
            mirror.iter_mut().for_each(|(_, entry)| negate(entry));
        }
        Self { zero: Float::new(precision), mirror, inversion }
    }

    pub fn rounded(&self) -> Symmetry<f64> {
        let mirror = self.mirror.iter().map(|(column, entry)| (*column, round(entry))).collect();
        let inversion = self.inversion.iter().map(|column| column.iter().map(round).collect());
        Symmetry { zero: 0.0, mirror, inversion: inversion.collect() }
    }
}

fn round(value: &Complex<Float>) -> Complex<f64> {
    Complex::new(value.re.to_f64(), value.im.to_f64())
}

fn negate(value: &mut Complex<Float>) {
    value.re *= -1;
    value.im *= -1;
}

/// The columns of the map that gives each tile the value at its `image`.
fn action(cusps: &Cusps, image: impl Fn(Row) -> Row, precision: u32) -> Vec<Vec<Complex<Float>>> {
    let (level, order) = (i64::from(cusps.level()), i64::from(cusps.character().order()));
    let roots: Vec<_> = (0..level * order)
        .map(|power| ComplexBall::root_of_unity(power, level * order, precision))
        .collect();
    let widths: Vec<_> =
        cusps.list().iter().flat_map(|cusp| vec![cusp.width; cusp.width as usize]).collect();
    // The classes of a tile's cusp, each with its phase there as an index of `roots`.
    let phases = |row| -> Vec<(usize, i64)> {
        let tile = cusps.tile(row).expect("the involutions keep a row primitive");
        let cusp = &cusps.list()[tile.cusp];
        let start: u32 = cusps.list()[..tile.cusp].iter().map(|cusp| cusp.width).sum();
        let phase = |place: u32| {
            let frequency = (cusp.first + place * cusp.step()) * (cusps.level() / cusp.period);
            i64::from(frequency) * i64::from(tile.shift) * order + i64::from(tile.turns) * level
        };
        (0..cusp.width).map(|place| ((start + place) as usize, phase(place))).collect()
    };
    let zero = Complex::new(Float::new(precision), Float::new(precision));
    let mut columns = vec![vec![zero; widths.len()]; widths.len()];
    for row in cusps.rows() {
        let here = phases(row);
        for (column, there) in phases(image(row)) {
            for &(class, phase) in &here {
                let root = &roots[(there - phase).rem_euclid(level * order) as usize];
                columns[column][class].re += root.re.mid();
                columns[column][class].im += root.im.mid();
            }
        }
    }
    for (column, &width) in columns.iter_mut().zip(&widths) {
        for (entry, &other) in column.iter_mut().zip(&widths) {
            let scale = Float::with_val(precision, width * other).recip_sqrt();
            entry.re *= &scale;
            entry.im *= &scale;
        }
    }
    columns
}

impl<T: Real> Symmetry<T> {
    pub fn classes(&self) -> usize {
        self.mirror.len()
    }

    fn zeros(&self) -> Vec<Complex<T>> {
        vec![Complex::new(self.zero.clone(), self.zero.clone()); self.classes()]
    }

    fn add_mirrored(&self, sums: &mut [Complex<T>], vector: &[Complex<T>]) {
        let mut scratch = self.zero.clone();
        for (sum, (column, entry)) in sums.iter_mut().zip(&self.mirror) {
            add_product(sum, entry, &vector[*column], &mut scratch);
        }
    }

    fn add_inverted(&self, sums: &mut [Complex<T>], vector: &[Complex<T>]) {
        let mut scratch = self.zero.clone();
        for (column, factor) in self.inversion.iter().zip(vector) {
            for (sum, entry) in sums.iter_mut().zip(column) {
                add_product(sum, entry, factor, &mut scratch);
            }
        }
    }

    /// The rows of `A(r) · vector` that belong to one point: one for each class.
    pub fn defects(
        &self,
        waves: &Waves<T>,
        unknowns: &[Unknown],
        vector: &[Complex<T>],
    ) -> Vec<Complex<T>> {
        let mut scratch = self.zero.clone();
        let mut sums: [_; 4] = std::array::from_fn(|_| self.zeros());
        for (unknown, value) in unknowns.iter().zip(vector) {
            for (sums, wave) in sums.iter_mut().zip(&waves[unknown.frequency - 1]) {
                let sum = &mut sums[unknown.class];
                sum.re.add_product(wave, &value.re, false, &mut scratch);
                sum.im.add_product(wave, &value.im, false, &mut scratch);
            }
        }
        let [mut point, point_mirrored, mut image, image_mirrored] = sums;
        self.add_mirrored(&mut point, &point_mirrored);
        self.add_mirrored(&mut image, &image_mirrored);
        self.add_inverted(&mut point, &image);
        point
    }

    /// The four images of a vector under the involutions, in the order of [`Waves`].
    pub fn orbit(&self, vector: &[Complex<T>]) -> [Vec<Complex<T>>; 4] {
        let [mut mirrored, mut inverted, mut both] = std::array::from_fn(|_| self.zeros());
        self.add_mirrored(&mut mirrored, vector);
        self.add_inverted(&mut inverted, vector);
        self.add_mirrored(&mut both, &inverted);
        [vector.to_vec(), mirrored, inverted, both]
    }
}
