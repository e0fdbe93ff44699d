//! The classes of frequencies, and how the reflection and the inversion permute them and the tiles.

use std::sync::{Arc, OnceLock};

use interval_core::fast::{CONSTANT_PRECISION, Dd, Lanes, Td, Tier};
use interval_core::{Ball, ComplexBall, Unproven};
use maass_form::{Cusp, Cusps, Parity, Row};

use crate::core::Inversion;
use crate::values::{Factor, Values};

/// The cusp forms of one level, character and parity, seen in the basis of *classes*.
///
/// The frequencies at a cusp of width `h` fall into `h` classes modulo 1, so there are as many
/// classes as tiles. Both are numbered by cusp. The first classes hold `a₁` to `a_N`.
pub struct Classes {
    cusps: Cusps,
    parity: Parity,
    /// For each cusp, the shift of the tile from which its tiles and its series are taken here.
    pub(crate) origins: Vec<u32>,
    pub(crate) list: Vec<Class>,
    /// For each tile `(a, b)`, the tiles `(b, −a)` and `(b, a)`, each with its root of unity.
    pub(crate) inverted: Vec<(usize, u32)>,
    pub(crate) swapped: Vec<(usize, u32)>,
    plain: OnceLock<Phases<Lanes>>,
    double: OnceLock<Phases<Dd<Lanes>>>,
    triple: OnceLock<Phases<Td<Lanes>>>,
    inversion: OnceLock<Inversion>,
}

#[derive(Clone, Copy)]
pub(crate) struct Class {
    pub cusp: usize,
    /// Its least `m`, from 1 to the cusp's period.
    pub first: usize,
    /// `N` times the frequency `first / period`.
    pub frequency: usize,
    /// The class of the negatives of its frequencies.
    pub mirror: usize,
    /// The tile of the cusp's reflected row: its shift and its root of unity.
    reflected: (u32, u32),
}

/// The roots of unity of the kernels, in one number type.
pub(crate) struct Phases<V: Values> {
    /// For each class, with the sign of the parity.
    pub mirror: Vec<Factor<V>>,
    /// For each tile.
    pub inverted: Vec<Factor<V>>,
    /// For each tile, with the sign of the parity.
    pub swapped: Vec<Factor<V>>,
    /// For each tile `j` of a cusp, `e(first · j / period) / √width`.
    pub twists: Vec<Factor<V>>,
    /// For each tile `j` of a cusp, the cosine and sine of `2πj / width`.
    pub roots: Vec<[V::Scalar; 2]>,
}

/// The row of the tile with this `shift`.
fn shifted(cusp: &Cusp, shift: u32) -> Row {
    (cusp.row.0, cusp.row.1 + i64::from(shift) * cusp.row.0)
}

/// The first tile of cusp number `index` that the reflection fixes, or else 0. If each cusp starts
/// from such a tile, the equations of the trivial character are real.
fn origin(cusps: &Cusps, index: usize) -> u32 {
    let cusp = &cusps.list()[index];
    let is_fixed = |&shift: &u32| {
        let (a, b) = shifted(cusp, shift);
        cusps.tile((a, -b)).is_some_and(|tile| (tile.cusp, tile.shift) == (index, shift))
    };
    // With a longer period, the tiles would come round with a root of unity.
    (0..cusp.width).find(is_fixed).filter(|_| cusp.period == cusp.width).unwrap_or(0)
}

/// One row for each tile: by cusp, and then by shift from its origin.
pub(crate) fn rows(cusps: &Cusps, origins: &[u32]) -> impl Iterator<Item = Row> {
    let of_cusp = |(&cusp, &origin): (&Cusp, &u32)| {
        (origin..origin + cusp.width).map(move |shift| shifted(&cusp, shift))
    };
    cusps.list().iter().zip(origins).flat_map(of_cusp)
}

impl Classes {
    /// # Errors
    /// Never, for cusps that [`Cusps::new`] has made.
    pub fn new(cusps: &Cusps, parity: Parity) -> Result<Arc<Self>, Unproven> {
        let origins: Vec<_> = (0..cusps.list().len()).map(|index| origin(cusps, index)).collect();
        let tile = |row: Row| {
            let mut tile = cusps.tile(row).ok_or(Unproven::Hypothesis("the row is primitive"))?;
            let width = cusps.list()[tile.cusp].width;
            tile.shift = (tile.shift + width - origins[tile.cusp]) % width;
            Ok::<_, Unproven>(tile)
        };
        let widths = cusps.list().iter().map(|cusp| cusp.width as usize);
        let starts: Vec<_> =
            widths.scan(0, |next, width| Some(std::mem::replace(next, *next + width))).collect();
        let mut list = Vec::new();
        for (index, cusp) in cusps.list().iter().enumerate() {
            let (period, step) = (cusp.period as usize, cusp.step() as usize);
            let (a, b) = shifted(cusp, origins[index]);
            let reflected = tile((a, -b))?;
            let other_first = cusps.list()[reflected.cusp].first as usize;
            list.extend((cusp.first as usize..=period).step_by(step).map(|first| Class {
                cusp: index,
                first,
                frequency: first * cusps.level() as usize / period,
                mirror: starts[reflected.cusp] + (2 * period - first - other_first) % period / step,
                reflected: (reflected.shift, reflected.turns),
            }));
        }
        let permutation = |moved: fn(Row) -> Row| {
            let place =
                |row| tile(moved(row)).map(|t| (starts[t.cusp] + t.shift as usize, t.turns));
            rows(cusps, &origins).map(place).collect::<Result<Vec<_>, _>>()
        };
        Ok(Arc::new(Self {
            cusps: cusps.clone(),
            parity,
            list,
            inverted: permutation(|(a, b)| (b, -a))?,
            swapped: permutation(|(a, b)| (b, a))?,
            origins,
            plain: OnceLock::new(),
            double: OnceLock::new(),
            triple: OnceLock::new(),
            inversion: OnceLock::new(),
        }))
    }

    /// The level and the character.
    pub fn cusps(&self) -> &Cusps {
        &self.cusps
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }

    /// The number of classes, which is the index of `Γ₀(N)`.
    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// Whether the equations look real in plain floats, as at a squarefree level with trivial
    /// character, or a prime level with a real one.
    pub fn look_real(&self) -> bool {
        self.inversion().is_real()
    }

    pub(crate) fn level(&self) -> usize {
        self.cusps.level() as usize
    }

    pub(crate) fn widest(&self) -> usize {
        self.cusps.list()[0].width as usize
    }

    pub(crate) fn plain_phases(&self) -> &Phases<Lanes> {
        self.plain.get_or_init(|| self.phases(CONSTANT_PRECISION))
    }

    pub(crate) fn double_phases(&self) -> &Phases<Dd<Lanes>> {
        self.double.get_or_init(|| self.phases(CONSTANT_PRECISION))
    }

    pub(crate) fn triple_phases(&self) -> &Phases<Td<Lanes>> {
        self.triple.get_or_init(|| self.phases(Td::PRECISION))
    }

    pub(crate) fn inversion(&self) -> &Inversion {
        self.inversion.get_or_init(|| Inversion::new(self))
    }

    pub(crate) fn phases<V: Values>(&self, precision: u32) -> Phases<V> {
        let root = |turns: usize, order: usize| match turns % order {
            0 => ComplexBall::one(precision),
            turns => ComplexBall::root_of_unity(turns as i64, order as i64, precision),
        };
        let order = self.cusps.character().order() as usize;
        let values: Vec<_> = (0..order).map(|turns| root(turns, order)).collect();
        let sign = if self.parity.is_odd() { -1 } else { 1 };
        let mirror = self.list.iter().map(|class| {
            let ((shift, turns), other) = (class.reflected, self.list[class.mirror]);
            let period = self.cusps.list()[class.cusp].period as usize;
            Factor::new(
                &(root(other.first * shift as usize, period) * &values[turns as usize] * sign),
            )
        });
        let of_tiles = |moves: &[(usize, u32)], sign: i64| {
            moves.iter().map(|&(_, turns)| Factor::new(&(&values[turns as usize] * sign))).collect()
        };
        let (mut twists, mut roots) = (Vec::new(), Vec::new());
        for cusp in self.cusps.list() {
            let (width, norm) = (cusp.width as usize, Ball::with_val(precision, cusp.width).sqrt());
            for j in 0..width {
                twists.push(Factor::new(
                    &(root(cusp.first as usize * j, cusp.period as usize) / &norm),
                ));
                let turn = root(j, width);
                roots.push([V::scalar(&turn.re), V::scalar(&turn.im)]);
            }
        }
        let (inverted, swapped) = (of_tiles(&self.inverted, 1), of_tiles(&self.swapped, sign));
        Phases { mirror: mirror.collect(), inverted, swapped, twists, roots }
    }
}

impl std::fmt::Debug for Classes {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Classes").field(&self.cusps).field(&self.parity).finish()
    }
}
