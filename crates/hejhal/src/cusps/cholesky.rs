//! Cholesky's factorisation of a complex matrix, laid out so that its loops vectorise.

use super::{Complex, Vector};

/// One column from the diagonal down, with the real and imaginary parts apart.
pub(super) struct Column {
    pub re: Vec<f64>,
    pub im: Vec<f64>,
}

/// Earlier columns are subtracted this many at a time, which saves loads and stores.
const GROUP: usize = 4;

/// Columns are finished this many at a time, so that a group serves them all from the cache.
const PANEL: usize = 16;

/// The lower triangle `L` with `L Lᴴ` equal to a Hermitian matrix.
pub(super) struct Cholesky {
    columns: Vec<Column>,
}

impl Cholesky {
    /// `None` unless the matrix with this lower triangle is positive definite.
    pub fn new(mut columns: Vec<Column>) -> Option<Self> {
        for start in (0..columns.len()).step_by(PANEL) {
            let (finished, rest) = columns.split_at_mut(start);
            let width = PANEL.min(rest.len());
            let panel = &mut rest[..width];
            for group in finished.as_chunks::<GROUP>().0 {
                panel.iter_mut().for_each(|column| column.subtract(group));
            }
            for index in 0..width {
                let (earlier, later) = panel.split_at_mut(index);
                let column = &mut later[0];
                earlier.iter().for_each(|other| column.subtract(std::array::from_ref(other)));
                let scale = (column.re[0] > 0.0).then(|| column.re[0].sqrt().recip())?;
                column.re.iter_mut().chain(&mut column.im).for_each(|entry| *entry *= scale);
            }
        }
        Some(Self { columns })
    }

    /// The solution of `L Lᴴ x = right`.
    pub fn solve(&self, right: &Vector) -> Vector {
        let (mut re, mut im): (Vec<_>, Vec<_>) = right.iter().map(|z| (z.re, z.im)).unzip();
        for (index, column) in self.columns.iter().enumerate() {
            let value = Complex::new(re[index], im[index]) / column.re[0];
            subtract(&mut re[index..], &mut im[index..], [(&column.re, &column.im, value)]);
            (re[index], im[index]) = (value.re, value.im);
        }
        for (index, column) in self.columns.iter().enumerate().rev() {
            let (x, y, u, v) =
                (&column.re[1..], &column.im[1..], &re[index + 1..], &im[index + 1..]);
            let known = Complex::new(dot(x, u) + dot(y, v), dot(x, v) - dot(y, u));
            re[index] = (re[index] - known.re) / column.re[0];
            im[index] = (im[index] - known.im) / column.re[0];
        }
        Vector::from_fn(re.len(), |index, _| Complex::new(re[index], im[index]))
    }
}

impl Column {
    fn subtract<const COUNT: usize>(&mut self, earlier: &[Self; COUNT]) {
        let terms = earlier.each_ref().map(|other| {
            let skipped = other.re.len() - self.re.len();
            let (re, im) = (&other.re[skipped..], &other.im[skipped..]);
            (re, im, Complex::new(re[0], -im[0]))
        });
        subtract(&mut self.re, &mut self.im, terms);
    }
}

/// Subtracts multiples of a few vectors.
#[inline(never)]
fn subtract<const COUNT: usize>(
    re: &mut [f64],
    im: &mut [f64],
    terms: [(&[f64], &[f64], Complex); COUNT],
) {
    let length = re.len();
    let (im, terms) = (&mut im[..length], terms.map(|(x, y, c)| (&x[..length], &y[..length], c)));
    for row in 0..length {
        let (mut u, mut v) = (re[row], im[row]);
        for (x, y, factor) in &terms {
            u = y[row].mul_add(factor.im, x[row].mul_add(-factor.re, u));
            v = y[row].mul_add(-factor.re, x[row].mul_add(-factor.im, v));
        }
        (re[row], im[row]) = (u, v);
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| left[lane].mul_add(right[lane], sums[lane]));
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(x, y)| x * y).sum::<f64>()
}
