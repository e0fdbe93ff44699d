//! Refuses a transform that cannot fit, since a failed allocation would end the process.

use interval_core::{Unproven, require};

use crate::Plan;

/// Smaller transforms are not worth a question to the system.
const ALWAYS_FITS: f64 = (1u64 << 28) as f64;
/// Some systems promise any amount of memory.
const NEVER_FITS: f64 = (1u64 << 44) as f64;

impl Plan {
    /// Asks the system for the least that a transform holds, without touching it. A window that
    /// passes may still be too large: the samples and the limits of a control group are not counted.
    pub(crate) fn check_memory(&self, per_output: usize, per_row: usize) -> Result<(), Unproven> {
        let bytes = self.outputs as f64 * per_output as f64 + self.rows as f64 * per_row as f64;
        let is_granted = || {
            let mut probe = Vec::<u8>::new();
            let granted = probe.try_reserve_exact(bytes as usize).is_ok();
            // An unused allocation would be optimised away.
            std::hint::black_box(&probe);
            granted
        };
        require(
            bytes < ALWAYS_FITS || bytes < NEVER_FITS && is_granted(),
            "the window of the transform fits in memory",
        )
    }
}
