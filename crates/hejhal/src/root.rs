//! The values of `r` at which `A(r)` loses rank, with their whole null spaces.

use std::sync::Arc;

use maass_operator::Operator;

use crate::neighbourhood::Neighbourhood;
use crate::small::{LeastSquares, eigenvalues, singular_vectors};
use crate::system::{Linear, System};
use crate::{Complex, Error, Matrix};

/// Roots closer than this are one.
pub(crate) const RESOLUTION: f64 = 1e-9;
/// The largest residual of a solution, relative to its size. Forms leave about 1e-14.
const RESIDUAL_TOLERANCE: f64 = 1e-10;
const MOST_STEPS: usize = 10;
/// The least distance within which other roots are solved for together with the wanted ones.
const LEAST_WINDOW: f64 = 1e-3;
/// How often the core is enlarged when sweeps stall, and by how many e-foldings of decay.
const ENLARGEMENTS: (u32, f64) = (3, 3.0);

/// A first pencil places the roots of a cluster to within this, as a rule.
const OLD_TOLERANCE: f64 = 1e-5;

/// A value of `r` that lower levels have, and how many oldforms share it.
pub(crate) type Old = (f64, usize);

/// The nearly null vectors at one `r`, to first order in a shift `δ` of it.
///
/// The vectors `X + δ · rates` leave the residuals `values + δ · slopes`, and no sweep lowers those.
pub(crate) struct Pencil {
    pub linear: Linear,
    pub vectors: Matrix,
    pub rates: Matrix,
    pub values: Matrix,
    pub slopes: Matrix,
    /// The `δ` at which some mixture has the least residual.
    pub shifts: Vec<Complex>,
}

/// An eigenspace, to the accuracy of plain floats.
pub(crate) struct Root {
    pub r: f64,
    pub pencil: Arc<Pencil>,
    /// Orthonormal mixtures of the pencil's vectors. The first `dimension` are null.
    pub mixtures: Matrix,
    pub dimension: usize,
}

impl Root {
    /// A column for each dimension.
    pub fn basis(&self) -> Matrix {
        let Pencil { linear, vectors, rates, .. } = &*self.pencil;
        (vectors + rates.scale(self.r - linear.r)) * self.mixtures.columns(0, self.dimension)
    }
}

/// Which roots are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Bracket<'a> {
    pub centre: f64,
    pub reach: f64,
    /// About how far the nearest one is from the centre.
    pub expected: f64,
    /// How near each root its pencil must be.
    pub closeness: f64,
    /// Roots that may be passed over.
    pub old: &'a [Old],
}

/// The e-foldings by which the images must have decayed past a core that sweeps are to converge
/// with. At large `r` the unknowns just past it are not small themselves, so it takes more.
pub(crate) fn polishing_decay(r: f64) -> f64 {
    6.0 + (r / 4.0).min(5.0)
}

/// Runs `work` on the roots in `bracket`, ascending. If sweeps stall, it starts again with a larger core.
pub(crate) fn with_roots<T>(
    operator: &Arc<Operator>,
    bracket: Bracket<'_>,
    work: impl Fn(&Neighbourhood<'_>, Vec<Root>) -> Result<T, Error>,
) -> Result<T, Error> {
    let attempt = |enlarged: u32| {
        let decay = polishing_decay(bracket.centre) + f64::from(enlarged) * ENLARGEMENTS.1;
        let system = System::new(operator.clone(), bracket.centre, decay);
        let linear = system.linearise(bracket.centre, system.visible)?;
        let window = LEAST_WINDOW.max(3.0 * bracket.reach) * f64::from(1 + enlarged);
        let near = Neighbourhood::new(&system, &linear, window)?;
        let roots = near.roots(linear, bracket)?;
        work(&near, roots)
    };
    let mut settled = (0..ENLARGEMENTS.0).map(attempt);
    settled
        .find(|outcome| !matches!(outcome, Err(Error::NoConvergence(_))))
        .unwrap_or_else(|| attempt(ENLARGEMENTS.0))
}

impl Neighbourhood<'_> {
    /// `expected` is about the shift that will be found. The vectors need no more than its square.
    fn pencil(
        &self,
        linear: Linear,
        mut vectors: Matrix,
        mut rates: Matrix,
        expected: f64,
    ) -> Result<Pencil, Error> {
        let (system, size) = (self.system, self.system.norm(&vectors));
        let mut values = system.times(&linear.value, &vectors)?;
        self.cancel(
            &linear,
            &mut vectors,
            &mut values,
            size * (0.01 * expected * expected).max(1e-15),
        )?;
        let mut slopes =
            system.times(&linear.slope, &vectors)? + system.times(&linear.value, &rates)?;
        self.cancel(&linear, &mut rates, &mut slopes, size * 1e-4)?;
        let (values, slopes) = (system.visible_rows(&values), system.visible_rows(&slopes));
        let shifts = LeastSquares::new(slopes.clone()).solve(-&values).and_then(eigenvalues);
        let shifts = shifts.ok_or(Error::NoConvergence(linear.r))?;
        Ok(Pencil { linear, vectors, rates, values, slopes, shifts })
    }

    /// Moves from root to root, always to the nearest that is not yet known.
    fn roots(&self, linear: Linear, bracket: Bracket<'_>) -> Result<Vec<Root>, Error> {
        let (count, mut roots) = (self.nearly_null.ncols(), Vec::new());
        if count == 0 {
            return Ok(roots);
        }
        let vectors = self.system.unscaled(&self.nearly_null);
        let (rates, mut expected) = (vectors.scale(0.0), bracket.expected);
        let mut pencil = Arc::new(self.pencil(linear, vectors, rates, expected)?);
        // Each root or false alarm so far, once for each shift that it accounts for.
        let (mut known, mut steps) = (Vec::new(), 0);
        while let Some(shift) = self.nearest_unknown(&pencil, &known, bracket.reach) {
            let r = pencil.linear.r + shift;
            if let Some((r, copies)) = only_old(&pencil, r, bracket.old).filter(|_| steps == 0) {
                known.extend(std::iter::repeat_n(r, copies));
                continue;
            }
            if (shift.abs() <= bracket.closeness && expected <= 1e-6) || steps == MOST_STEPS {
                let root = root_at(&pencil, shift);
                known
                    .extend(std::iter::repeat_n(r, root.as_ref().map_or(1, |root| root.dimension)));
                roots
                    .extend(root.filter(|_| (r - self.centre).abs() <= bracket.reach + RESOLUTION));
                steps = 0;
                continue;
            }
            let vectors = &pencil.vectors + pencil.rates.scale(r - pencil.linear.r);
            let linear = self.system.linearise(r, self.system.visible)?;
            (expected, steps) = (10.0 * shift * shift, steps + 1);
            pencil = Arc::new(self.pencil(linear, vectors, pencil.rates.clone(), expected)?);
        }
        roots.sort_by(|one: &Root, other| one.r.total_cmp(&other.r));
        Ok(roots)
    }

    /// The least shift that may lead to a root within `reach` of the centre, and is none of the `known`.
    fn nearest_unknown(&self, pencil: &Pencil, known: &[f64], reach: f64) -> Option<f64> {
        let (r, mut shifts) = (pencil.linear.r, pencil.shifts.clone());
        for root in known {
            let distance = |index: &usize| (shifts[*index] + r - root).norm_sqr();
            shifts
                .swap_remove((0..shifts.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?);
        }
        // A shift is right to a share of itself, which is small unless another root is near.
        let is_near = |shift: &&Complex| {
            let error = 0.4 * shift.re.abs() + 1e-3 * reach + RESOLUTION;
            (r + shift.re - self.centre).abs() <= reach + error && shift.im.abs() <= error
        };
        shifts
            .iter()
            .filter(is_near)
            .map(|shift| shift.re)
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
    }
}

/// The old root at `r`, if its copies account for all the shifts that lead there.
fn only_old(pencil: &Pencil, r: f64, old: &[Old]) -> Option<Old> {
    let &(own, copies) = old.iter().find(|(own, _)| (own - r).abs() < OLD_TOLERANCE)?;
    let is_near = |shift: &&Complex| (pencil.linear.r + shift.re - own).abs() < 4.0 * OLD_TOLERANCE;
    (pencil.shifts.iter().filter(is_near).count() == copies).then_some((own, copies))
}

fn root_at(pencil: &Arc<Pencil>, shift: f64) -> Option<Root> {
    let equal = pencil
        .shifts
        .iter()
        .filter(|other| (*other - shift).norm_sqr().sqrt() < RESIDUAL_TOLERANCE);
    let dimension = equal.clone().count();
    let shift = equal.map(|other| other.re).sum::<f64>() / dimension.max(1) as f64;
    let (sizes, mixtures) = singular_vectors(&pencil.values + pencil.slopes.scale(shift));
    let is_solved = sizes[dimension.checked_sub(1)?] < RESIDUAL_TOLERANCE;
    is_solved.then(|| Root {
        r: pencil.linear.r + shift,
        pencil: pencil.clone(),
        mixtures,
        dimension,
    })
}
