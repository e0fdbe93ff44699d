//! The root numbers, central values and low zeros of a family of twists.

use interval_core::fast::CONSTANT_PRECISION;
use interval_core::{ComplexBall, Decimal, Mag, require};
use maass_form::Character;
use rayon::prelude::*;

use super::central::{CentralValues, Sums};
use super::residue_sums::{ResidueSums, Roots};
use crate::error::within_limit;
use crate::{ComplexDecimal, Error, Form, Parity, Scan, Settings, Trust, Twist, Values, limits};

/// A scan needs the form to about this many more bits than its zeros have.
const SCAN_BITS: u32 = 36;

/// The primitive characters by which [`Form::twists`] twists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TwistFamily {
    /// Each fundamental discriminant from the first number to the second that is prime to the
    /// level, 1 included.
    Discriminants(i64, i64),
    /// Each primitive character of this modulus, by increasing Conrey index.
    Modulus(u32),
}

/// One twist of a family.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TwistResult {
    /// The character.
    pub twist: Twist,
    /// The root number of the twist. It is exactly 1 or −1 if the twist is self-dual.
    pub root_number: ComplexBall,
    /// Whether the twist's coefficients are known to be real.
    pub self_dual: bool,
    /// `L(1/2)`, or the derivative asked for. It is exactly 0 only where the root number forces that.
    pub value: ComplexBall,
    /// Its zeros from 0 to the height, if one was given.
    pub scan: Option<Scan>,
}

impl TwistResult {
    /// Whether the value is proven not to be 0. If it is not, it may be tiny, or vanish.
    pub fn is_nonzero(&self) -> bool {
        self.value.re.sign().is_some() || self.value.im.sign().is_some()
    }
}

impl TwistFamily {
    fn members(self, form: &Form) -> Result<Vec<Twist>, Error> {
        let refusal = match self {
            _ if form.twisted().is_some() => {
                "this form is a twist itself; take the form that it twists, or twist it by one \
                 character at a time"
                    .to_owned()
            }
            Self::Discriminants(first, last) if first > last => {
                format!("the range of discriminants is reversed: it goes from {first} to {last}")
            }
            Self::Discriminants(first, last) => {
                form.check_twist_size(first.unsigned_abs().max(last.unsigned_abs()))?;
                let all = (first..=last).filter_map(Twist::of_discriminant);
                return Ok(all
                    .filter(|own| form.shared_prime(own.conductor()).is_none())
                    .collect());
            }
            Self::Modulus(modulus) if modulus == 0 || modulus % 4 == 2 => {
                format!("no character of the modulus {modulus} is primitive")
            }
            Self::Modulus(modulus) => {
                form.check_twist(modulus)?;
                let labels = Character::primitive_indices(modulus).into_iter();
                return Ok(labels.map(|index| Twist::primitive(modulus, index)).collect());
            }
        };
        Err(Error::BadInput(refusal))
    }
}

impl Form {
    /// The root number of each twist of a `family`, derivative number `derivative` of its `L` at
    /// 1/2, and its zeros from 0 to the height `to` if that is given.
    ///
    /// The result is complete if every value has its digits and every scan is complete.
    ///
    /// ```
    /// use lmaass::{Form, Settings, TwistFamily};
    ///
    /// let family = TwistFamily::Discriminants(-4, 5);
    /// let found = Form::near("13.78")?.twists(family, 0, None, &Settings::default())?;
    /// assert_eq!(found.values.len(), 4);
    /// assert_eq!(found.values[0].value.re.to_decimal(9)?.mid, "2.376059886");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the family is malformed or does not suit the level, or the job is past a limit.
    pub fn twists(
        &self,
        family: TwistFamily,
        derivative: u32,
        to: Option<&Decimal>,
        settings: &Settings,
    ) -> Result<Values<TwistResult>, Error> {
        settings.check()?;
        within_limit("the order of the derivative", derivative.into(), limits::DERIVATIVE.into())?;
        let members = family.members(self)?;
        let widest = members.iter().max_by_key(|twist| twist.conductor());
        let widest = widest.map_or(Ok(self.clone()), |&twist| self.twist(twist))?;
        let at_once = to.map(|to| widest.scans_that_fit(&0.into(), to, settings)).transpose()?;
        let at_once = at_once.unwrap_or(usize::MAX).min(rayon::current_num_threads());

        let settings = &settings.with_fixed_budget().sharing_certificate(self);
        let view = self.view(settings);
        view.enclose(settings.bits() + SCAN_BITS, settings)?;
        let largest = widest.twisted_by().map_or(1, Twist::conductor);
        let parities = match family {
            TwistFamily::Discriminants(1.., _) => vec![self.parity],
            TwistFamily::Discriminants(_, ..=0) => {
                Parity::BOTH.into_iter().filter(|&own| own != self.parity).collect()
            }
            _ => Parity::BOTH.to_vec(),
        };
        let central =
            CentralValues::new((self, &*view), (largest, &parities), derivative, settings)?;
        let job = Job {
            form: self,
            shared: central.as_ref().and_then(|central| Shared::of(family, central)),
            central: central.as_ref(),
            derivative,
            to,
            at_once,
            trust: view.enclose(0, settings)?.summary().trust,
            settings,
        };
        let cost = |twist: &Twist| u64::from(twist.conductor()) + 100;
        settings.begin("twisting", members.iter().map(cost).sum())?;
        let one = |twist: &Twist| {
            let own = job.one(*twist)?;
            settings.advance(cost(twist))?;
            Ok(own)
        };
        let share = if at_once < rayon::current_num_threads() {
            members.len().div_ceil(at_once)
        } else {
            1
        };
        let results: Vec<Result<_, Error>> =
            members.par_iter().with_min_len(share).map(one).collect();
        let results = results.into_iter().collect::<Result<Vec<_>, _>>()?;

        let radius = |own: &TwistResult| own.value.rad().max(own.root_number.rad());
        let mut all = Values::new(&*view, results, radius, settings)?;
        for scan in all.values.iter().filter_map(|own| own.scan.as_ref()) {
            all.complete &= scan.is_complete();
            (all.digits, all.form.trust) =
                (all.digits.min(scan.digits()), all.form.trust.max(scan.form().trust));
        }
        Ok(all)
    }
}

/// What the characters of one modulus share.
struct Shared<'a> {
    /// For even twists, and for odd ones.
    sums: [Sums<'a>; 2],
    roots: Roots,
    modes: ResidueSums,
}

impl<'a> Shared<'a> {
    fn of(family: TwistFamily, central: &'a CentralValues) -> Option<Self> {
        let TwistFamily::Modulus(modulus) = family else { return None };
        let [even, odd] = Parity::BOTH.map(|parity| central.sums(modulus, parity).ok());
        let units = maass_form::hecke::totient(modulus);
        Some(Self {
            sums: [even?, odd?],
            roots: Roots::new(units),
            modes: ResidueSums::of_modes(modulus),
        })
    }
}

struct Job<'a> {
    form: &'a Form,
    central: Option<&'a CentralValues>,
    shared: Option<Shared<'a>>,
    derivative: u32,
    to: Option<&'a Decimal>,
    at_once: usize,
    /// That of the shared certificate, which speaks for every value.
    trust: Trust,
    settings: &'a Settings,
}

impl Job<'_> {
    fn one(&self, twist: Twist) -> Result<TwistResult, Error> {
        let character = twist.character()?;
        let form = self.form.twist_by(character.clone())?;
        let settings = &self.settings.branched(self.at_once);
        let width =
            |(root_number, value): &(ComplexBall, ComplexBall)| value.rad().max(root_number.rad());
        let summed = self.summed(&form, &character);
        let (root_number, mut value) = match summed {
            Some(own) if width(&own) <= settings.radius() => own,
            _ => match (self.along_a_ray(&form, settings), summed) {
                (Ok(own), Some(other)) if width(&other) < width(&own) => other,
                (Err(Error::TooLarge(_) | Error::ProofFailed(_)), Some(other))
                    if width(&other) < Mag::ONE =>
                {
                    other
                }
                (own, _) => own.map_err(|error| named(twist, error))?,
            },
        };
        let self_dual = form.is_self_dual();
        if self_dual {
            value.im = interval_core::Ball::zero(2);
            if self.derivative == 0 && root_number.re.is_negative() {
                value = ComplexBall::zero(2);
            }
        }
        let scan = self.to.map(|to| form.scan(0, to.clone(), settings)).transpose();
        let scan = scan.map_err(|error| named(twist, error))?;
        Ok(TwistResult { twist, root_number, self_dual, value, scan })
    }

    /// The root number and the value by the approximate functional equation, if that applies.
    fn summed(&self, form: &Form, character: &Character) -> Option<(ComplexBall, ComplexBall)> {
        let central = self.central?;
        let (own_sums, own_roots);
        let (sums, roots) = match &self.shared {
            Some(shared) => (&shared.sums[usize::from(form.parity.is_odd())], &shared.roots),
            None => {
                own_sums = central.sums(character.modulus(), form.parity).ok()?;
                own_roots = Roots::new(character.order());
                (&own_sums, &own_roots)
            }
        };
        let mut root_number = central.form.root_number.clone();
        if let Some(twist) = form.twisted().map(|own| &own.twist) {
            let gauss_sum = match &self.shared {
                Some(shared) => shared.modes.against(character, roots).ok()?,
                None => twist.gauss_sum(CONSTANT_PRECISION),
            };
            root_number = twist.root_number_ratio(&gauss_sum) * root_number;
        }
        let against = sums.orders.iter().map(|order| order.against(character, roots).ok());
        let value = sums.value(&against.collect::<Option<Vec<_>>>()?, &root_number);
        Some((root_number, value))
    }

    fn along_a_ray(
        &self,
        form: &Form,
        settings: &Settings,
    ) -> Result<(ComplexBall, ComplexBall), Error> {
        let centre = ComplexDecimal { re: Decimal::new(5, -1), im: 0.into() };
        let mut found = form.l_values(&[centre], self.derivative, settings)?;
        let is_as_sure = found.form.trust <= self.trust;
        require(is_as_sure, "the form keeps its certificate at a higher accuracy")?;
        Ok((found.form.root_number, found.values.remove(0)))
    }
}

fn named(twist: Twist, error: Error) -> Error {
    let named = |cause| format!("for the twist by {twist}, {cause}");
    match error {
        Error::TooLarge(cause) => Error::TooLarge(named(cause)),
        Error::ProofFailed(cause) => Error::ProofFailed(named(cause)),
        other => other,
    }
}
