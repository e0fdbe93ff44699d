//! The transform in a machine tier. Derivation: `docs/bounds/fft.md`, "Combining residues".

use interval_core::fast::{
    Complex, InstructionSet, LANES, Lanes, Tier, UNDERFLOW, compounded, keep_packs,
};
use interval_core::{Mag, Unproven, require};
use rayon::prelude::*;

use crate::fft::{RealFft, filled};
use crate::residues::Sums;
use crate::roots::Roots;
use crate::{Grid, Plan, Wave};

/// The most packs that are asked for at a time.
const SAMPLE_RUN: usize = 256;

impl Plan {
    /// Transforms the samples `x_l` that `sample(first, packs)` writes.
    ///
    /// Lane `i` of `packs[j]` is sample `first + j · stride + i`; see [`stride`](Self::stride).
    ///
    /// # Errors
    /// Those of `sample`, if the samples are not finite and of moderate size, or if the window
    /// cannot fit in memory.
    pub fn transform<T: Tier>(
        &self,
        wave: Wave,
        instructions: InstructionSet,
        sample: impl Fn(u64, &mut [T::Pack]) -> Result<(), Unproven> + Sync,
    ) -> Result<Grid<T>, Unproven> {
        self.transform_parts([wave], instructions, |first, [packs]| sample(first, packs))
    }

    /// As [`transform`](Self::transform), for complex samples: `S(t) = 2h Σ′ Re(x_l e^{ilht})`.
    ///
    /// Each sample is asked for once. It holds one more pack for each row that has samples.
    ///
    /// # Errors
    /// Those of `sample`, if the samples are not finite and of moderate size, or if the window
    /// cannot fit in memory.
    pub fn transform_complex<T: Tier>(
        &self,
        instructions: InstructionSet,
        sample: impl Fn(u64, &mut [Complex<T::Pack>]) -> Result<(), Unproven> + Sync,
    ) -> Result<Grid<T>, Unproven> {
        self.transform_parts([Wave::Cosine, Wave::Sine], instructions, |first, [even, odd]| {
            let mut packs = vec![Complex::default(); even.len()];
            sample(first, &mut packs)?;
            for (pack, (even, odd)) in packs.iter().zip(even.iter_mut().zip(odd)) {
                (*even, *odd) = (pack.re, -pack.im);
            }
            Ok(())
        })
    }

    /// The sum of the transforms of several real sequences, each with its own wave.
    fn transform_parts<T: Tier, const PARTS: usize>(
        &self,
        waves: [Wave; PARTS],
        instructions: InstructionSet,
        sample: impl Fn(u64, [&mut [T::Pack]; PARTS]) -> Result<(), Unproven> + Sync,
    ) -> Result<Grid<T>, Unproven> {
        require(self.sampled_rows <= self.rows, "the samples fit in one period")?;
        self.check_memory(size_of::<T>(), size_of::<T::Pack>())?;
        let roots = Roots::new(instructions)?;
        let mut fft = RealFft::<T>::new(self.rows, &roots, instructions)?;
        let mut samples = waves.map(|_| filled(T::Pack::default(), self.sampled_rows));
        let mut sums = Sums::new(self, &roots, instructions);
        let mut norm = Mag::ZERO;
        for residue in (0..self.residues).step_by(LANES) {
            let mut rest = samples.each_mut().map(Vec::as_mut_slice);
            let runs = (0..self.sampled_rows).step_by(SAMPLE_RUN).map(|row| {
                let length = SAMPLE_RUN.min(self.sampled_rows - row);
                let parts = rest.each_mut().map(|rest| rest.split_off_mut(..length));
                (residue + row as u64 * self.residues, parts.map(Option::unwrap_or_default))
            });
            let runs = runs.collect::<Vec<_>>().into_par_iter().map(|(first, mut parts)| {
                sample(first, parts.each_mut().map(|packs| &mut **packs))?;
                let norms = parts.into_iter().map(|packs| {
                    if first == 0 {
                        packs[0] =
                            packs[0] * T::pack(|lane| T::from(if lane == 0 { 0.5 } else { 1.0 }));
                    }
                    one_norm::<T>(packs)
                });
                norms.sum::<Result<Mag, _>>()
            });
            norm += runs.collect::<Result<Vec<_>, _>>()?.into_iter().sum();
            require(norm < Mag::new(1e18), "the samples are finite and of moderate size")?;
            for (part, wave) in samples.iter().zip(waves) {
                sums.add(fft.run(part), residue, wave);
            }
        }

        let weight = self.spacing(T::PRECISION) * 2;
        let (rounded_weight, weight_error) = T::Wide::round(&weight);
        let scaling = weight_error * weight.recip_mag();
        let relative = compounded(fft.error + sums.path_error()? + scaling)?;
        drop((fft, samples));
        let (values, mass) = (sums.into_values(rounded_weight), weight.mag() * norm);
        Ok(Grid { values, mass, rounding: mass * relative + Mag::new(UNDERFLOW) })
    }
}

/// An upper bound of the sum of the absolute values.
fn one_norm<T: Tier>(packs: &[T::Pack]) -> Result<Mag, Unproven> {
    let sums = packs.iter().fold(Lanes::default(), |sum, &x| {
        keep_packs();
        sum + T::leading(x).abs()
    });
    let rounding = compounded(Mag::new(f64::UNIT) * (packs.len() + 1) as f64)?;
    Ok(sums.0.into_iter().map(Mag::new).sum::<Mag>() * (Mag::ONE + rounding))
}

#[cfg(test)]
mod tests {
    use interval_core::fast::Dd;

    use super::*;

    #[test]
    fn the_rounding_is_that_of_the_short_transforms_and_of_their_sums() {
        let (plan, set) = (Plan::periodic(1000, 10).unwrap(), InstructionSet::widest());
        let ones = |_, packs: &mut [Dd<Lanes>]| {
            packs.fill(Lanes::from(1.0).into());
            Ok(())
        };
        let grid = plan.transform::<Dd>(Wave::Cosine, set, ones).unwrap();
        let roots = Roots::<Dd>::new(set).unwrap();
        let parts = RealFft::new(plan.rows, &roots, set).unwrap().error
            + Sums::new(&plan, &roots, set).path_error().unwrap()
            + Mag::new(Dd::UNIT) * (plan.residues / LANES as u64) as f64;
        let weight = plan.spacing(128) * 2;
        let scaling = Dd::round(&weight).1 * weight.recip_mag();
        let ratio = grid.rounding.to_f64() / (grid.mass * (parts + scaling)).to_f64();
        assert!((ratio - 1.0).abs() < 1e-9, "{ratio}");
    }
}
