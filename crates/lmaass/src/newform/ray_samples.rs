//! A form's values on one ray, in each number type.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use interval_core::fast::Tier;
use interval_core::{ComplexBall, Unproven};
use maass_form::{ComplexTwist, Expansion, FastExpansion, MaassForm, RealTwist, Twist};

/// The twists of a family ask for a few kernels by turns.
const KEPT_FOR_TWISTS: usize = 4;
/// The weights of a twist in balls have this many bits more than its values need.
const WEIGHT_GUARD_BITS: u32 = 64;

/// The last real kernels made from an enclosure, with their bits. They serve every ray.
#[derive(Clone, Debug, Default)]
pub(super) struct KeptKernel(Arc<Mutex<Vec<(u32, AnyKernel)>>>);
type AnyKernel = Arc<dyn Any + Send + Sync>;

/// The data from which one ray is sampled.
pub(crate) struct RaySamples<'a> {
    data: &'a MaassForm,
    twist: Option<&'a Twist>,
    kept: KeptKernel,
    /// That of the lowest point.
    height: f64,
    bits: u32,
}

impl<'a> RaySamples<'a> {
    pub(super) fn new(data: &'a MaassForm, height: f64, bits: u32) -> Self {
        Self { data, twist: None, kept: KeptKernel::default(), height, bits }
    }

    /// `kept` must serve no other data.
    pub(super) fn keeping(self, kept: &KeptKernel) -> Self {
        Self { kept: kept.clone(), ..self }
    }

    pub(super) fn twisted(self, twist: &'a Twist) -> Self {
        Self { twist: Some(twist), ..self }
    }

    /// The kernel for a form whose equation has a wave.
    pub fn real<T: Tier>(&self) -> Result<Arc<RealTwist<T>>, Unproven> {
        RealTwist::new(self.untwisted()?, self.twist).map(Arc::new)
    }

    fn untwisted<T: Tier>(&self) -> Result<Arc<FastExpansion<T>>, Unproven> {
        let kept = || self.kept.0.lock().unwrap_or_else(PoisonError::into_inner);
        let fitting = |(bits, kernel): &(u32, AnyKernel)| {
            kernel.clone().downcast().ok().filter(|_| *bits == self.bits)
        };
        if let Some(kernel) = kept().iter().find_map(fitting) {
            return Ok(kernel);
        }
        kept().truncate(if self.twist.is_some() { KEPT_FOR_TWISTS - 1 } else { 0 });
        let kernel = Arc::new(FastExpansion::new(self.data, self.bits)?);
        kept().insert(0, (self.bits, kernel.clone()));
        Ok(kernel)
    }

    pub fn in_balls(&self) -> Result<Expansion, Unproven> {
        let expansion = Expansion::above(self.data, self.height, self.bits)?;
        let Some(twist) = self.twist else { return Ok(expansion) };
        expansion.twisted(twist, self.bits + WEIGHT_GUARD_BITS)
    }

    /// The kernel for `factor · f`.
    pub fn complex<T: Tier>(&self, factor: &ComplexBall) -> Result<ComplexTwist<T>, Unproven> {
        match self.twist.filter(|_| self.data.group().is_some()) {
            Some(twist) => ComplexTwist::of_real(self.untwisted()?, twist, factor),
            None => ComplexTwist::new(self.data, self.twist, factor, self.height, self.bits),
        }
    }
}
