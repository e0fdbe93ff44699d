//! The steps of a product with the operator, in any number type. `rounding` bounds their errors.

use interval_core::fast::{Complex, InstructionSet};

use crate::classes::{Classes, Phases};
use crate::parallel;
use crate::values::{Values, add_scaled, plus, sum_and_difference, with_i, zero};

/// A Fourier sum is added up in blocks of this many terms, which shortens its chain of roundings.
pub(crate) const BLOCK: usize = 32;

/// One number for each class, or for each tile.
pub(crate) type Column<V> = Vec<Complex<V>>;

pub(crate) struct Kernel<'a, V: Values> {
    pub classes: &'a Classes,
    pub phases: &'a Phases<V>,
    pub instructions: InstructionSet,
    /// Whether the work is worth sharing between threads.
    pub is_heavy: bool,
}

impl<V: Values> Kernel<'_, V> {
    pub fn map<R: Send>(&self, count: usize, each: impl Fn(usize) -> R + Sync) -> Vec<R> {
        parallel::map(count, self.is_heavy, &each)
    }

    /// `Φ` by class, from the unknowns and from the `waves` of frequency 1, 2, … at some points.
    /// Later waves count as zero.
    pub fn superpose(&self, unknowns: &[Complex<V::Scalar>], waves: &[Complex<V>]) -> Column<V> {
        let (count, level) = (self.classes.count(), self.classes.level());
        let mut parts = Vec::with_capacity(count);
        self.instructions.run(
            #[inline(always)]
            || {
                for (index, class) in self.classes.list.iter().enumerate() {
                    let (mut cosines, mut sines) = (zero::<V>(), zero::<V>());
                    let (mut place, mut frequency) = (index, class.frequency);
                    while place < unknowns.len() && frequency <= waves.len() {
                        let (b, wave) = (&unknowns[place], &waves[frequency - 1]);
                        cosines.re.add_scaled(&wave.re, &b.re);
                        cosines.im.add_scaled(&wave.re, &b.im);
                        sines.re.add_scaled(&wave.im, &b.re);
                        sines.im.add_scaled(&wave.im, &b.im);
                        (place, frequency) = (place + count, frequency + level);
                    }
                    parts.push(with_i(&cosines, &sines));
                }
            },
        );
        self.with_mirror(&parts)
    }

    /// `g + ρR h`, for pairs `[g, h]`.
    fn with_mirror(&self, parts: &[[Complex<V>; 2]]) -> Column<V> {
        let mut sums = Vec::with_capacity(parts.len());
        self.instructions.run(
            #[inline(always)]
            || {
                for (index, class) in self.classes.list.iter().enumerate() {
                    let mirrored = self.phases.mirror[index].times(&parts[class.mirror][1]);
                    sums.push(plus(&parts[index][0], &mirrored));
                }
            },
        );
        sums
    }

    /// From classes to tiles.
    pub fn to_tiles(&self, by_class: &[Complex<V>]) -> Column<V> {
        let mut tiles = self.at_each_cusp(by_class, false);
        self.instructions.run(
            #[inline(always)]
            || {
                for (value, twist) in tiles.iter_mut().zip(&self.phases.twists) {
                    *value = twist.times(value);
                }
            },
        );
        tiles
    }

    /// The inversion `S`, from classes to classes.
    pub fn invert(&self, by_class: &[Complex<V>]) -> Column<V> {
        let (tiles, mut moved) = (self.to_tiles(by_class), Vec::with_capacity(by_class.len()));
        self.instructions.run(
            #[inline(always)]
            || {
                for (index, &(source, _)) in self.classes.inverted.iter().enumerate() {
                    let value = self.phases.inverted[index].times(&tiles[source]);
                    moved.push(self.phases.twists[index].conj_times(&value));
                }
            },
        );
        self.at_each_cusp(&moved, true)
    }

    fn at_each_cusp(&self, values: &[Complex<V>], backward: bool) -> Column<V> {
        let mut sums = vec![zero::<V>(); values.len()];
        let mut start = 0;
        for cusp in self.classes.cusps().list() {
            let own = start..start + cusp.width as usize;
            let (roots, out) = (&self.phases.roots[own.clone()], &mut sums[own.clone()]);
            self.instructions.run(
                #[inline(always)]
                || fourier_sums(&values[own.clone()], roots, out),
            );
            if backward {
                sums[start + 1..own.end].reverse();
            }
            start = own.end;
        }
        sums
    }

    /// For each of `rows`, given by its class and frequency, `2P` times its image part.
    ///
    /// `images` has `SΦ(−1/w)` at each group of points `w`, and `mode(frequency, group)` is `e(νx)` there.
    pub fn row_sums<'m>(
        &self,
        images: &[Column<V>],
        rows: usize,
        row: impl Fn(usize) -> (usize, usize) + Sync,
        mode: impl Fn(usize, usize) -> &'m Complex<V> + Sync,
    ) -> Vec<Complex<V::Scalar>>
    where
        V: 'm,
    {
        const ROWS_AT_ONCE: usize = 64;
        let folded = self.map(images.len(), |group| self.fold(&images[group]));
        let some_rows = |part: usize| {
            let mut sums = Vec::with_capacity(ROWS_AT_ONCE);
            self.instructions.run(
                #[inline(always)]
                || {
                    for index in part * ROWS_AT_ONCE..rows.min((part + 1) * ROWS_AT_ONCE) {
                        let ((class, frequency), mut sum) = (row(index), zero::<V>());
                        for (group, folded) in folded.iter().enumerate() {
                            let ([even, odd], mode) = (&folded[class], mode(frequency, group));
                            sum.re.add_product(&mode.re, &even.re);
                            sum.im.add_product(&mode.re, &even.im);
                            sum.re.add_product(&mode.im, &odd.re);
                            sum.im.add_product(&mode.im, &odd.im);
                        }
                        // Or the compiler would pair the two parts, and take the lanes one by one.
                        let sum = std::hint::black_box(sum);
                        sums.push(Complex { re: sum.re.total(), im: sum.im.total() });
                    }
                },
            );
            sums
        };
        self.map(rows.div_ceil(ROWS_AT_ONCE), some_rows).concat()
    }

    /// `V + ρRV` and `−i(V − ρRV)`. The points at `−x` have the values `ρRV`.
    fn fold(&self, values: &[Complex<V>]) -> Vec<[Complex<V>; 2]> {
        let mut folded = Vec::with_capacity(values.len());
        self.instructions.run(
            #[inline(always)]
            || {
                for (index, class) in self.classes.list.iter().enumerate() {
                    let (own, other) =
                        (&values[index], self.phases.mirror[index].times(&values[class.mirror]));
                    let odd = Complex { re: own.im.minus(&other.im), im: other.re.minus(&own.re) };
                    folded.push([plus(own, &other), odd]);
                }
            },
        );
        folded
    }
}

/// `out[j] = Σ values[i] e(ij/h)`. Pairing `i` with `−i` and `j` with `−j` saves three quarters.
#[inline(always)]
fn fourier_sums<V: Values>(
    values: &[Complex<V>],
    roots: &[[V::Scalar; 2]],
    out: &mut [Complex<V>],
) {
    let width = values.len();
    let mut pairs = Vec::with_capacity(width / 2);
    for i in 1..width.div_ceil(2) {
        pairs.push(sum_and_difference(&values[i], &values[width - i]));
    }
    let unpaired = match width % 2 {
        0 => sum_and_difference(&values[0], &values[width / 2]),
        _ => [values[0].clone(), values[0].clone()],
    };
    for j in 0..=width / 2 {
        let (mut cosines, mut sines, mut turn) = (unpaired[j % 2].clone(), zero::<V>(), 0);
        for block in pairs.chunks(BLOCK) {
            let (mut block_cosines, mut block_sines) = (zero::<V>(), zero::<V>());
            for [sum, difference] in block {
                turn = if turn + j >= width { turn + j - width } else { turn + j };
                add_scaled(&mut block_cosines, sum, &roots[turn][0]);
                add_scaled(&mut block_sines, difference, &roots[turn][1]);
            }
            (cosines, sines) = (plus(&cosines, &block_cosines), plus(&sines, &block_sines));
        }
        [out[j], out[(width - j) % width]] = with_i(&cosines, &sines);
    }
}
