//! The data that describe a form.

use std::fmt;
use std::sync::Arc;

use interval_core::{Ball, ComplexBall, Mag, Unproven, require};

use crate::reduction::lowest_height;
use crate::{Character, Cusps, Group, Series, fourier_tail_bound};

/// The symmetry of a form under `z ↦ −z̄`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Parity {
    /// A cosine series.
    Even,
    /// A sine series.
    Odd,
}

impl Parity {
    /// Both parities.
    pub const BOTH: [Self; 2] = [Self::Even, Self::Odd];

    /// Whether `ε = 1`.
    pub fn is_odd(self) -> bool {
        self == Self::Odd
    }
}

impl fmt::Display for Parity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(if self.is_odd() { "odd" } else { "even" })
    }
}

/// How a form is evaluated at a low point.
#[derive(Clone, Debug)]
pub(crate) enum Layout {
    /// The involutions bring every cusp to infinity, where the coefficients are real.
    Involutions(Group),
    /// Each cusp has its own series, whose coefficients are at most `2 · growth · √m`.
    Cusps { cusps: Cusps, growth: Mag },
    /// The series at infinity is summed as it stands.
    Infinity,
}

/// Enclosures of a newform's spectral parameter, root number and first Hecke eigenvalues.
#[derive(Clone, Debug)]
pub struct MaassForm {
    pub(crate) layout: Layout,
    character: Character,
    parity: Parity,
    r: Ball,
    root_number: ComplexBall,
    self_dual: bool,
    series: Arc<Series>,
}

impl MaassForm {
    /// A form of squarefree level and trivial character, whose `coefficients` start at `a₁`.
    ///
    /// # Errors
    /// Unless `r ≥ 0`, `a₁` can be 1, and every enclosure is bounded.
    pub fn new(
        group: Group,
        parity: Parity,
        r: Ball,
        coefficients: Vec<Ball>,
    ) -> Result<Self, Unproven> {
        Self {
            character: Character::trivial(group.level())?,
            root_number: Ball::with_val(r.precision(), group.root_number(parity)).into(),
            layout: Layout::Involutions(group),
            parity,
            r,
            self_dual: true,
            series: vec![coefficients.into_iter().map(ComplexBall::from).collect()].into(),
        }
        .checked()
    }

    /// A form of any level and character, with a series at each cusp.
    ///
    /// The caller vouches that every coefficient of frequency `m`, given or not, is at most
    /// `2 · growth · √m`, and that the `aₙ` are real if `self_dual` is set.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if a cusp has no terms, or the root number cannot have modulus 1.
    pub fn at_cusps(
        cusps: Cusps,
        parity: Parity,
        r: Ball,
        series: Series,
        growth: Mag,
        self_dual: bool,
    ) -> Result<Self, Unproven> {
        let filled = series.len() == cusps.list().len() && series.iter().all(|b| !b.is_empty());
        require(filled, "each cusp has a series")?;
        require(growth.is_finite(), "the growth is bounded")?;
        Self {
            character: cusps.character().clone(),
            root_number: &series[cusps.zero()][0] * if parity.is_odd() { -1 } else { 1 },
            layout: Layout::Cusps { cusps, growth },
            parity,
            r,
            self_dual,
            series: series.into(),
        }
        .checked()
    }

    /// A form of which only the series at infinity is known. Lower points need more of it.
    ///
    /// It is taken to be self-dual only if the character is trivial.
    ///
    /// # Errors
    /// As [`new`](Self::new), or if the root number cannot have modulus 1.
    pub fn at_infinity(
        character: Character,
        parity: Parity,
        r: Ball,
        coefficients: Vec<ComplexBall>,
        root_number: ComplexBall,
    ) -> Result<Self, Unproven> {
        let (self_dual, series) = (character.is_trivial(), vec![coefficients].into());
        Self { layout: Layout::Infinity, character, parity, r, root_number, self_dual, series }
            .checked()
    }

    /// Checks the data, and makes exact what self-duality decides.
    fn checked(mut self) -> Result<Self, Unproven> {
        let one = Ball::one(self.r.precision());
        require(self.r.is_nonnegative(), "r ≥ 0")?;
        require(self.character.is_even(), "the character is even")?;
        let first = self.coefficients().first();
        require(first.is_some_and(|first| first.overlaps(&one.clone().into())), "a₁ = 1")?;
        let bounded = self.series.iter().flatten().all(|b| b.mag().is_finite());
        require(bounded, "each coefficient is bounded")?;
        require(self.root_number.norm_squared().overlaps(&one), "the root number has modulus 1")?;
        if self.self_dual {
            require(self.character.is_real(), "a self-dual form has a real character")?;
            let signs = [ComplexBall::from(one.clone()), (-one).into()];
            let mut signs = signs.into_iter().filter(|sign| sign.overlaps(&self.root_number));
            let sign = signs.next().filter(|_| signs.next().is_none());
            self.root_number = sign.ok_or(Unproven::Hypothesis("the root number is 1 or −1"))?;
            for a in &mut Arc::make_mut(&mut self.series)[0] {
                require(a.im.sign().is_none(), "a self-dual form has real coefficients")?;
                a.im = Ball::zero(a.re.precision());
            }
        }
        Ok(self)
    }

    /// The level `N`.
    pub fn level(&self) -> u32 {
        self.character.modulus()
    }

    /// The character.
    pub fn character(&self) -> &Character {
        &self.character
    }

    /// The signs under the involutions, for a form made by [`new`](Self::new).
    pub fn group(&self) -> Option<&Group> {
        if let Layout::Involutions(group) = &self.layout { Some(group) } else { None }
    }

    /// No pullback lies below this height.
    pub fn lowest_height(&self) -> f64 {
        lowest_height(self.level())
    }

    /// For each series, the lowest height at which it is summed for points down to `height`.
    pub(crate) fn series_heights(&self, height: f64) -> Vec<f64> {
        match &self.layout {
            Layout::Involutions(_) => vec![self.lowest_height()],
            Layout::Cusps { cusps, .. } => {
                cusps.list().iter().map(|cusp| lowest_height(cusp.period)).collect()
            }
            Layout::Infinity => vec![0.99 * height],
        }
    }

    /// Bounds the terms after the first `terms` of any one series, from `height` up.
    pub(crate) fn tail_bound(&self, height: f64, terms: usize) -> Result<Mag, Unproven> {
        let tail = fourier_tail_bound(&self.r, height, terms)?;
        Ok(if let Layout::Cusps { growth, .. } = self.layout { tail * growth } else { tail })
    }

    /// Even or odd.
    pub fn parity(&self) -> Parity {
        self.parity
    }

    /// The spectral parameter: the Laplace eigenvalue is `1/4 + r²`.
    pub fn r(&self) -> &Ball {
        &self.r
    }

    /// `a₁, a₂, …`. Late ones may be wide, since they meet tiny values of `K̃`.
    pub fn coefficients(&self) -> &[ComplexBall] {
        &self.series[0]
    }

    /// The coefficients at each cusp that has its own.
    pub fn series(&self) -> &Series {
        &self.series
    }

    /// The root number `ω` of the L-function. It is exactly ±1 for a self-dual form.
    pub fn root_number(&self) -> ComplexBall {
        self.root_number.clone()
    }

    /// Whether the coefficients are known to be real.
    pub fn is_self_dual(&self) -> bool {
        self.self_dual
    }
}
