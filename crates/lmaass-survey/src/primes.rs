//! The `a_p` that a record keeps, for the statistics of a family.

use std::f64::consts::TAU;

use lmaass::{Ball, Form, Settings, Trust};
use maass_form::hecke::good_primes;
use serde::{Deserialize, Serialize};

use crate::{Error, StoredForm};

/// Each part is rounded to this many decimals, from an enclosure that has one more.
const DECIMALS: u32 = 6;
/// The primes go to this multiple of the analytic conductor, within these limits.
const CONDUCTORS: f64 = 2.0;
const REACH: (f64, f64) = (100.0, 2000.0);

/// `a₂, a₃, a₅, …`, each within `10⁻⁶`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PrimeRecord {
    re: Vec<f64>,
    /// Empty for a self-dual form.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    im: Vec<f64>,
}

impl PrimeRecord {
    /// With what the numbers rest on.
    pub fn new(form: &Form, settings: &Settings) -> Result<(Self, Trust), lmaass::Error> {
        let conductor =
            f64::from(form.level()) * (0.25 + form.approximate_r().powi(2)) / (TAU * TAU);
        let reach = (CONDUCTORS * conductor).clamp(REACH.0, REACH.1) as usize;
        let all = form.coefficients(reach, &settings.clone().digits(DECIMALS + 1))?;
        if !all.complete {
            return Err(lmaass::Error::ProofFailed("some a_p have too few digits".to_owned()));
        }
        let at_primes = || good_primes(1).map_while(|p| all.values.get(p - 1));
        let scale = f64::from(10u32.pow(DECIMALS));
        let rounded = |part: &Ball| (part.to_f64() * scale).round() / scale;
        let record = Self {
            re: at_primes().map(|a| rounded(&a.re)).collect(),
            im: at_primes().filter(|_| !form.is_self_dual()).map(|a| rounded(&a.im)).collect(),
        };
        Ok((record, all.form.trust))
    }
}

impl StoredForm {
    /// Each prime `p` with the real and imaginary parts of `a_p`, which is within `10⁻⁶` of them.
    ///
    /// The primes go to twice `N(1/4 + r²)/4π²`, but to 100 at least and to 2000 at most. If the
    /// record lacks the `a_p`, the form is proven again to get them.
    ///
    /// # Errors
    /// If that proof fails.
    #[allow(clippy::type_complexity, reason = "plain numbers need no names of their own")]
    pub fn prime_coefficients(&self, settings: &Settings) -> Result<Vec<(u32, (f64, f64))>, Error> {
        let computed = || PrimeRecord::new(&self.newform, settings).map(|(record, _)| record);
        let PrimeRecord { re, im } = self.a_p.clone().map_or_else(computed, Ok)?;
        let parts = re.into_iter().zip(im.into_iter().chain(std::iter::repeat(0.0)));
        Ok(good_primes(1).map(|p| p as u32).zip(parts).collect())
    }
}
