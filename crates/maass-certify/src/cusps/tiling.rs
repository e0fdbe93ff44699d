//! A series on all tiles at once, and its jumps across the arcs.
//!
//! Proof: `docs/bounds/certificate-cusps.md`, "The trial function".

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use interval_core::{Ball, ComplexBall, Mag, Unproven};
use kbessel::Table;
use maass_form::{Row, Series, fourier_modes};

use super::trial::{FLOOR, Trial};
use crate::arc::{arc_bound, ellipse_bound, radial_factor};

/// For each period `H`, the terms `√y K̃(2πmy) e(mx)` at `x + iy = w/H`, or their derivatives.
pub(super) type Waves = BTreeMap<usize, Vec<ComplexBall>>;

/// The sum `factor · P_cusp(w + shift)`, with `−w̄` for `w` if it is mirrored.
pub(super) struct Half {
    pub cusp: usize,
    pub shift: usize,
    pub mirrored: bool,
    /// Its modulus is 1/2.
    pub factor: ComplexBall,
}

/// Up to a unit, `Φ_(a,b)` and `−(−1)^ε Φ_(b,a)`. At `w` and `w/|w|²` they cancel.
pub(super) type Relation = [[Half; 2]; 2];

/// For each cusp and shift, `P(w + shift)` and `P(−w̄ + shift)`.
pub(super) struct Values(Vec<Vec<[ComplexBall; 2]>>);

impl Values {
    /// One side of a relation.
    pub fn side(&self, halves: &[Half; 2]) -> ComplexBall {
        let [first, second] = halves
            .each_ref()
            .map(|half| &half.factor * &self.0[half.cusp][half.shift][usize::from(half.mirrored)]);
        first + second
    }
}

/// The copies of the modular triangle that make up a fundamental domain.
pub(super) struct Tiling<'a> {
    trial: &'a Trial<'a>,
    /// One for each tile.
    pub relations: Vec<Relation>,
    /// For each period, the roots of unity whose order divides it.
    pub roots: BTreeMap<usize, Vec<ComplexBall>>,
    /// For each period, the most terms at a cusp that has it.
    terms: BTreeMap<usize, usize>,
}

impl<'a> Tiling<'a> {
    pub fn new(trial: &'a Trial<'a>) -> Result<Self, Unproven> {
        let (cusps, precision) = (trial.cusps, trial.precision());
        let mirror = if trial.parity.is_odd() { -1.0 } else { 1.0 };
        let half = |row: Row, mirrored: bool, weight: f64| {
            let tile = cusps.tile(row).ok_or(Unproven::Hypothesis("the row is primitive"))?;
            let factor = cusps.character().root(tile.turns, precision) * weight;
            Ok::<_, Unproven>(Half {
                cusp: tile.cusp,
                shift: tile.shift as usize,
                mirrored,
                factor,
            })
        };
        let relation = |(a, b): Row| {
            Ok([
                [half((a, b), false, 0.5)?, half((a, -b), true, 0.5 * mirror)?],
                [half((b, a), false, -0.5 * mirror)?, half((b, -a), true, -0.5)?],
            ])
        };
        let relations = cusps.rows().map(relation).collect::<Result<_, Unproven>>()?;
        let mut terms = BTreeMap::new();
        for cusp in trial.cusp_indices() {
            let most = terms.entry(trial.period(cusp)).or_insert(0);
            *most = trial.terms(cusp).max(*most);
        }
        let roots_of = |period: i64| {
            (0..period).map(|j| ComplexBall::root_of_unity(j, period, precision)).collect()
        };
        let roots = terms.keys().map(|&period| (period, roots_of(period as i64))).collect();
        Ok(Self { trial, relations, roots, terms })
    }

    pub fn tiles(&self) -> usize {
        self.relations.len()
    }

    /// A table that serves the points `w` with `lowest ≤ Im w ≤ highest`.
    pub fn table(&self, r: &Ball, lowest: f64, highest: f64) -> Result<Table, Unproven> {
        let (level, reach) = (f64::from(self.trial.cusps.level()), self.trial.reach() as f64);
        Table::new(r, TAU * lowest / level, TAU * highest * reach, self.trial.precision())
    }

    /// The waves `√y e(mx) · profile(2πz, m)`, at `z = x + iy = w/H`.
    fn waves_with<const PARTS: usize>(
        &self,
        w: &ComplexBall,
        profile: impl Fn(ComplexBall, &ComplexBall, i64) -> Result<[ComplexBall; PARTS], Unproven>,
    ) -> Result<[Waves; PARTS], Unproven> {
        let mut parts = std::array::from_fn(|_| Waves::new());
        for (&period, &terms) in &self.terms {
            let z = w / period as i64;
            let (root, scaled) = (z.im.sqrt(), &z * (Ball::pi(w.precision()) * 2));
            for (mode, m) in fourier_modes(&z.re, terms).into_iter().zip(1..) {
                for (part, wave) in parts.iter_mut().zip(profile(mode * &root, &scaled, m)?) {
                    part.entry(period).or_default().push(wave);
                }
            }
        }
        Ok(parts)
    }

    pub fn waves(&self, table: &Table, w: &ComplexBall) -> Result<Waves, Unproven> {
        let [waves] =
            self.waves_with(w, |mode, scaled, m| Ok([mode * table.value(&(&scaled.im * m))?]))?;
        Ok(waves)
    }

    pub fn values(&self, series: &Series, waves: &Waves) -> Values {
        Values(
            self.trial
                .cusp_indices()
                .map(|cusp| self.at_cusp(cusp, &series[cusp], waves))
                .collect(),
        )
    }

    fn at_cusp(&self, cusp: usize, series: &[ComplexBall], waves: &Waves) -> Vec<[ComplexBall; 2]> {
        let (period, precision) = (self.trial.period(cusp), self.trial.precision());
        let (waves, roots) = (&waves[&period], &self.roots[&period]);
        let width = self.trial.cusps.list()[cusp].width as usize;
        // Terms whose frequencies agree modulo the period turn together as the shift changes.
        let class = |first: usize| {
            let mut sum = Products::zero(precision);
            for m in (first..=series.len()).step_by(period) {
                sum.add(&series[m - 1], &waves[m - 1]);
            }
            (first, sum.plain_and_conjugated())
        };
        let classes: Vec<_> = self.trial.frequencies(cusp).take(width).map(class).collect();
        let shifted = |shift: usize, part: usize| {
            let mut sum = Products::zero(precision);
            for (m, class) in &classes {
                sum.add(&class[part], &roots[m * shift % period]);
            }
            let [plain, _] = sum.plain_and_conjugated();
            plain
        };
        (0..width).map(|shift| [shifted(shift, 0), shifted(shift, 1)]).collect()
    }

    /// Bounds the largest jump of the wanted series, plus that of its normal derivative.
    pub fn jump_bound(&self) -> Result<Mag, Unproven> {
        let Trial { r, basis, bits, .. } = self.trial;
        let mut on_ellipse = Mag::ZERO;
        for series in &basis[0] {
            on_ellipse = on_ellipse.max(ellipse_bound(r, series.iter().map(ComplexBall::mag))?);
        }
        let table = self.table(r, FLOOR, 1.001)?;
        arc_bound(on_ellipse, *bits, |w| self.jumps_at(&table, w))
    }

    /// The largest jumps over all tiles at one point of the arc: of the value, and of the derivative.
    fn jumps_at(&self, table: &Table, w: &ComplexBall) -> Result<[Mag; 2], Unproven> {
        let waves = self.waves_with(w, |mode, scaled, m| {
            let bessel = table.value_and_derivative(&(&scaled.im * m))?;
            Ok([&mode * &bessel.value, radial_factor(&bessel, scaled, m) * mode])
        })?;
        let [values, slopes] = waves.map(|waves| self.values(&self.trial.basis[0], &waves));
        Ok(self.relations.iter().fold([Mag::ZERO; 2], |[value, slope], [own, other]| {
            // Inversion in the arc reverses the radial derivative.
            let value_jump = values.side(own) + values.side(other);
            let slope_jump = slopes.side(own) - slopes.side(other);
            [value.max(value_jump.mag()), slope.max(slope_jump.mag())]
        }))
    }
}

/// The four real sums in `Σ ab`, which give `Σ a b̄` too.
struct Products([Ball; 4]);

impl Products {
    fn zero(precision: u32) -> Self {
        Self(std::array::from_fn(|_| Ball::zero(precision)))
    }

    fn add(&mut self, a: &ComplexBall, b: &ComplexBall) {
        let [re_re, im_im, im_re, re_im] = &mut self.0;
        re_re.add_product(&a.re, &b.re);
        im_im.add_product(&a.im, &b.im);
        im_re.add_product(&a.im, &b.re);
        re_im.add_product(&a.re, &b.im);
    }

    fn plain_and_conjugated(self) -> [ComplexBall; 2] {
        let [re_re, im_im, im_re, re_im] = self.0;
        let plain = ComplexBall::new(&re_re - &im_im, &im_re + &re_im);
        [plain, ComplexBall::new(re_re + im_im, im_re - re_im)]
    }
}
