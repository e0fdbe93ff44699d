//! A form's machine kernel at scattered points, whether its values are real or complex.

use std::sync::Arc;

use interval_core::fast::{Complex, InstructionSet, Tier, WidePack};
use interval_core::{ComplexBall, Mag, Unproven};
use maass_form::Kernel;

use super::ray_samples::RaySamples;
use super::view::FormView;

/// What [`Kernel`] offers, with complex values always.
pub(super) trait PointKernel<T: Tier>: Send + Sync {
    fn values(&self, points: &[Complex<WidePack<T>>]) -> Result<Vec<Complex<T::Pack>>, Unproven>;

    /// As [`Kernel::error`].
    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven>;
}

/// The kernel for `f` itself, from the `samples` of this `form`.
pub(super) fn point_kernel<T: Tier>(
    form: &dyn FormView,
    samples: &RaySamples<'_>,
) -> Result<Box<dyn PointKernel<T>>, Unproven> {
    if form.equation().wave.is_some() {
        let to_complex = |re| Complex { re, im: T::Pack::default() };
        return Ok(Box::new(Adapted::<T, _> { kernel: samples.real::<T>()?, to_complex }));
    }
    let kernel = Arc::new(samples.complex::<T>(&ComplexBall::one(T::PRECISION))?);
    Ok(Box::new(Adapted::<T, _> { kernel, to_complex: |values| values }))
}

struct Adapted<T: Tier, K: Kernel> {
    kernel: Arc<K>,
    to_complex: fn(K::Values) -> Complex<T::Pack>,
}

impl<T: Tier, K: Kernel<Coordinate = T::Wide> + Send> PointKernel<T> for Adapted<T, K> {
    fn values(&self, points: &[Complex<WidePack<T>>]) -> Result<Vec<Complex<T::Pack>>, Unproven> {
        let mut values = vec![K::Values::default(); points.len()];
        self.kernel.fill(&mut values, points, InstructionSet::widest())?;
        Ok(values.into_iter().map(self.to_complex).collect())
    }

    fn error(&self, relative: Mag, slant: Mag, lowest: f64) -> Result<Mag, Unproven> {
        self.kernel.error(relative, slant, lowest)
    }
}
