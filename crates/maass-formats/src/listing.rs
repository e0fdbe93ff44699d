//! All the forms of a file.

use crate::{Description, Error, MAX_ROWS, MAX_TOTAL_COEFFICIENTS};

/// The contents of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The forms, in the file's order.
    pub forms: Vec<Description>,
    /// The rows that cannot be read, in a file of many forms.
    pub bad_rows: Vec<Error>,
    coefficients: usize,
}

impl Listing {
    pub(crate) fn push(&mut self, row: Result<Description, Error>) -> Result<(), Error> {
        match row {
            Ok(form) => {
                self.coefficients += form.coefficients.len();
                self.forms.push(form);
            }
            Err(error) => self.bad_rows.push(error),
        }
        let past = |limit, what| {
            Err(Error::whole(format!("it is past the limit of {limit} {what}; split it")))
        };
        if self.forms.len() + self.bad_rows.len() > MAX_ROWS {
            return past(MAX_ROWS, "rows");
        }
        if self.coefficients > MAX_TOTAL_COEFFICIENTS {
            return past(MAX_TOTAL_COEFFICIENTS, "coefficients in all");
        }
        Ok(())
    }

    /// Settles the symmetry codes: 0 and 1 for even and odd today, but 1 and −1 before 2024.
    pub(crate) fn finish(mut self) -> Result<Self, Error> {
        if self.forms.is_empty() {
            let first = self.bad_rows.into_iter().next();
            return Err(first.unwrap_or_else(|| Error::whole("it lists no form")));
        }
        let occurs = |code| self.forms.iter().any(|form| form.symmetry == Some(code));
        let (old, new) = (occurs(-1), occurs(0));
        for form in &mut self.forms {
            form.odd = match form.symmetry.take() {
                Some(-1) => Some(true),
                Some(0) if !old => Some(false),
                Some(1) if old != new => Some(new),
                _ => form.odd,
            };
        }
        Ok(self)
    }
}
