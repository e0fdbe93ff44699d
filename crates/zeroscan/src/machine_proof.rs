//! Proving guessed zeros in a machine tier, eight at a time.
//!
//! Derivation: `docs/bounds/interpolation.md`, "Proving a zero".

use interval_core::fast::{Arithmetic, Dd, InstructionSet, LANES, Lanes, Tier};
use interval_core::{CompactBall, Mag};

use crate::Band;
use crate::cells::{CellFilter, horner, horner_with_slope};
use crate::isolate::{Guess, Guesses};
use crate::kernel::REACH;

/// One or two steps polish most guesses. The slope stays fixed, so close pairs need more.
const MOST_NEWTON_STEPS: usize = 16;
/// Newton's method stops when what is left should be a small share of the error. These estimate it: the
/// second derivative is below 4 times the largest sample, and the share is 1/16.
const BEND: f64 = 64.0;
const SLOPE_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A bracket is tried this much wider than the error over the slope. The signs then decide.
const BRACKET_SLACK: f64 = 1.25;

/// What the proof of a zero needs to know of the polynomials of the cells.
pub(crate) struct Prover<'a> {
    pub band: &'a Band,
    /// Bounds their distance from the true function.
    pub error: f64,
    /// About their largest size.
    pub largest: f64,
}

impl Prover<'_> {
    /// The guesses that prove to be zeros.
    pub fn prove<T: Tier>(
        &self,
        filter: &CellFilter<T>,
        samples: &[T],
        guesses: &[Guess],
        instructions: InstructionSet,
    ) -> Vec<CompactBall> {
        let mut polynomials = filter.polynomials();
        let mut leading = vec![Lanes::default(); polynomials.coefficients.len()];
        let mut zeros = Vec::with_capacity(guesses.len());
        instructions.run(
            #[inline(always)]
            || {
                for batch in guesses.chunks(LANES) {
                    let cells: [usize; LANES] =
                        std::array::from_fn(|lane| batch.get(lane).unwrap_or(&batch[0]).cell);
                    filter.fill(
                        &mut polynomials,
                        #[inline(always)]
                        |tap| T::pack(|lane| samples[cells[lane].wrapping_add_signed(tap)]),
                    );
                    for (rough, &exact) in leading.iter_mut().zip(&polynomials.coefficients) {
                        *rough = T::leading(exact);
                    }
                    self.prove_batch::<T>(batch, &polynomials.coefficients, &leading, &mut zeros);
                }
            },
        );
        zeros
    }

    /// The same, where the guesses' own polynomials have this error.
    pub fn prove_in_f64(
        &self,
        guesses: &Guesses,
        instructions: InstructionSet,
    ) -> Vec<CompactBall> {
        let (batches, mut zeros) =
            (guesses.list.chunks(LANES), Vec::with_capacity(guesses.list.len()));
        let length = guesses.polynomials.len().checked_div(batches.len()).unwrap_or(1);
        instructions.run(
            #[inline(always)]
            || {
                for (batch, coefficients) in batches.zip(guesses.polynomials.chunks(length)) {
                    self.prove_batch::<f64>(batch, coefficients, coefficients, &mut zeros);
                }
            },
        );
        zeros
    }

    /// Spare lanes repeat the first.
    #[inline(always)]
    fn prove_batch<T: Tier>(
        &self,
        batch: &[Guess],
        coefficients: &[T::Pack],
        leading: &[Lanes],
        zeros: &mut Vec<CompactBall>,
    ) {
        let start = Lanes::from_fn(|lane| batch.get(lane).unwrap_or(&batch[0]).offset);
        let (_, slope) = horner_with_slope(leading, start);
        let mut root = T::Pack::from(start);
        for _ in 0..MOST_NEWTON_STEPS {
            let value = T::leading(horner(coefficients, root));
            let step = value / slope;
            root = root - T::Pack::from(step);
            // The slope errs by its rounding, and by the bend since the start.
            let moved = (T::leading(root) - start).abs() + Lanes::from(SLOPE_ROUNDING);
            let left = step.abs() * moved * Lanes::from(BEND * self.largest);
            if value.abs().all_below(self.error) || left.all_below(self.error) {
                break;
            }
        }
        let radius = Lanes::from(BRACKET_SLACK * self.error) / slope.abs();
        let ends = [root - radius.into(), root + radius.into()];
        let mut values = [T::Pack::default(); 2];
        for &coefficient in coefficients.iter().rev() {
            values =
                [values[0].mul_add(ends[0], coefficient), values[1].mul_add(ends[1], coefficient)];
        }
        let (ends, values) = (ends.map(T::leading), values.map(T::leading));

        // No f64 lies between a number and its leading word, so strict comparisons of those are proofs.
        for (lane, guess) in batch.iter().enumerate() {
            let (below, above) = (values[0].0[lane], values[1].0[lane]);
            if ends.iter().all(|end| end.0[lane].abs() < REACH)
                && (below.abs() > self.error && above.abs() > self.error)
                && (below > 0.0) != (above > 0.0)
            {
                zeros.push(ordinate(self.band, guess.cell, T::lane(root, lane), radius.0[lane]));
            }
        }
    }
}

/// Encloses the `t` between the rounded offsets `root − radius` and `root + radius`.
#[inline(always)]
fn ordinate<T: Tier>(band: &Band, cell: usize, root: T, radius: f64) -> CompactBall {
    let centre = (band.first + cell as i64) as f64 + 0.5;
    let reach = (radius + 2.0 * T::UNIT).next_up();
    let conversion = ((centre.abs() + 1.0) * (3.0 * Dd::UNIT)).next_up();
    if T::UNIT < Dd::UNIT && 16.0 * conversion > reach {
        return ((root.to_ball().widened(Mag::new(reach)) + centre) * band.step).into();
    }
    let mid = (Dd::from(centre) + root.widen()) * Dd::from(band.step);
    CompactBall::new(mid, ((reach + conversion).next_up() * band.step).next_up())
}

#[cfg(test)]
mod tests {
    use interval_core::fast::Td;

    use super::*;

    /// A triple-double goes through balls at the first radius, and through double-double at the second.
    #[test]
    fn an_ordinate_allows_for_rounding_its_ends_and_for_the_conversion() {
        let (zero, centre) = (Mag::ZERO, 1e9 + 7.5);
        let (sample_error, model_error) = (zero, zero);
        let band = Band {
            first: 1_000_000_000,
            step: 0.3,
            band: 1.0,
            mass: zero,
            sample_error,
            model_error,
        };
        let (root, conversion) = (Td::sum(0.37, 1.1e-17, 3e-34), 3.0 * Dd::UNIT * (centre + 1.0));
        let exact = (root.to_ball().with_precision(400) + centre) * band.step;
        for (found, reach) in [
            (ordinate(&band, 7, root, 0.0), 2.0 * Td::UNIT),
            (ordinate(&band, 7, root, 20.0 * conversion), 21.0 * conversion),
            (ordinate(&band, 7, root.widen(), 0.0), conversion),
            (ordinate(&band, 7, root.widen().hi(), 0.0), 2.0 * f64::UNIT),
        ] {
            assert!(found.to_ball().contains(&exact));
            assert!(
                (1.0..1.01).contains(&(found.rad().to_f64() / (reach * band.step) + 1e-9)),
                "{found:?}"
            );
        }
    }

    /// How many zeros are proven of a polynomial whose error is 1/1000, from a guess at `offset`.
    fn proven(coefficients: &[f64], offset: f64) -> usize {
        let (sample_error, model_error, mass) = (Mag::ZERO, Mag::ZERO, Mag::ONE);
        let band = Band { first: 0, step: 1.0, band: 1.0, mass, sample_error, model_error };
        let packs: Vec<Lanes> = coefficients.iter().map(|&own| own.into()).collect();
        let (prover, mut zeros) = (Prover { band: &band, error: 1e-3, largest: 1.0 }, Vec::new());
        prover.prove_batch::<f64>(&[Guess { cell: 0, offset }], &packs, &packs, &mut zeros);
        zeros.len()
    }

    #[test]
    fn a_zero_needs_both_ends_in_the_cell_and_clear_of_the_error() {
        assert_eq!((proven(&[-0.5, 1.0], 0.5), proven(&[-0.531, 1.0], 0.531)), (1, 0));
        // The cubic term leaves the signs opposite, but brings both values within the error.
        assert_eq!(
            (proven(&[0.0, 1.0, 0.0, -1e5], 0.0), proven(&[0.0, 1.0, 0.0, -3e5], 0.0)),
            (1, 0)
        );
    }
}
