//! Forms that are known in closed form, from the characters of a real quadratic field.

use interval_core::{Ball, ComplexBall, Mag};
use maass_certify::{CertifiedForm, Error, certify_at_cusps, expected_loss};
use maass_form::Parity::{self, Even, Odd};
use maass_form::{Character, Cusps, Group, Series, terms_needed};

const PRECISION: u32 = 320;

/// The form of `(α) ↦ sign(αα′)^ε |α/α′|^{ir}`, in a field of prime discriminant and class number 1.
#[derive(Clone)]
struct Dihedral {
    cusps: Cusps,
    parity: Parity,
    r: Ball,
    series: Series,
}

impl Dihedral {
    /// The fundamental unit is `(trace + √level)/2`, of norm −1, and `r log(unit) = half_turns · π/2`.
    fn new(level: u32, trace: i64, half_turns: i64, bits: u32) -> Self {
        let parity = if half_turns % 2 == 0 { Even } else { Odd };
        let (root, d) = (Ball::with_val(PRECISION, level).sqrt(), i64::from(level));
        let regulator = ((&root + trace) / 2).ln();
        let r = Ball::pi(PRECISION) * half_turns / 2 / &regulator;
        let cusps = Cusps::new(&Character::new(level, level - 1).unwrap()).unwrap();
        let lowest = Group::level_one().lowest_height() / f64::from(cusps.level());
        let terms = terms_needed(r.to_f64(), lowest, bits);
        let mut a = vec![ComplexBall::zero(PRECISION); terms];
        let reach = 4 * trace * (terms.isqrt() as i64 + 1);
        for (t, u) in (-reach..=reach).flat_map(|t| (-reach..=reach).map(move |u| (t, u))) {
            let (norm, alpha) = ((t * t - d * u * u) / 4, (&root * u + t) / 2);
            let n = norm.unsigned_abs() as usize;
            if (t - u) % 2 == 0 && (1..=terms).contains(&n) && alpha.is_positive() {
                // One generator of each ideal has its logarithm in this window.
                let logarithm = (alpha.square() / norm.abs()).ln();
                if (-0.9..1.1).contains(&(&logarithm / &regulator).to_f64()) {
                    let sign = if parity == Odd { norm.signum() } else { 1 };
                    a[n - 1] += ComplexBall::cis(&(logarithm * &r)) * sign;
                }
            }
        }
        // The root number is 1.
        let count = terms.div_ceil(level as usize) + 1;
        let at_zero = a[..count].iter().map(|a| a * if parity == Odd { -1 } else { 1 }).collect();
        Self { cusps, parity, r, series: vec![a, at_zero] }
    }

    fn certify(&self) -> Result<CertifiedForm, Error> {
        certify_at_cusps(&self.cusps, self.parity, &self.r, std::slice::from_ref(&self.series))
    }

    #[track_caller]
    fn assert_within(&self, proven: &CertifiedForm) {
        assert!(proven.form().r().contains(&self.r));
        for (enclosures, truths) in proven.form().series().iter().zip(&self.series) {
            for (m, (enclosure, truth)) in (1..).zip(enclosures.iter().zip(truths)) {
                assert!(enclosure.overlaps(truth), "{m}: {enclosure:?} against {truth:?}");
            }
        }
    }
}

#[test]
fn closed_forms_lie_in_narrow_enclosures() {
    for (level, trace, half_turns) in [(5, 1, 1), (5, 1, 2), (5, 1, 7), (13, 3, 1), (13, 3, 4)] {
        let exact = Dihedral::new(level, trace, half_turns, 150);
        let proven = exact.certify().unwrap();
        exact.assert_within(&proven);
        let form = proven.form();
        let loss = expected_loss(&exact.cusps, exact.parity, exact.r.to_f64()).unwrap();
        let width = form.r().rad().max(form.coefficients()[1].rad());
        assert!(width < Mag::pow2(i64::from(loss) - 150), "{level} {half_turns}: {width:?} {loss}");
        assert!(form.is_self_dual() && form.root_number() == ComplexBall::one(PRECISION));
    }
}

#[test]
fn a_moved_number_is_enclosed_or_refused() {
    for half_turns in [1, 2] {
        let exact = Dihedral::new(5, 1, half_turns, 90);
        for (exponent, near) in [(-75, true), (-50, true), (-30, false), (-20, false), (-4, false)]
        {
            let step = Ball::from(Mag::pow2(exponent));
            let mut moved = vec![exact.clone(); 5];
            moved[0].r += &step;
            moved[1].series[0][1].re += &step;
            moved[2].series[0][6].im += &step;
            moved[3].series[1][0].re += &step;
            moved[4].series[1][2].im += &step;
            for moved in moved {
                match moved.certify() {
                    Ok(proven) => exact.assert_within(&proven),
                    Err(cause) => assert!(!near, "{exponent}: {cause}"),
                }
            }
        }
    }
}

#[test]
fn a_finer_certificate_is_of_the_same_form() {
    let [coarse, fine] = [70, 120].map(|bits| Dihedral::new(5, 1, 1, bits).certify().unwrap());
    let other = Dihedral::new(5, 1, 3, 120).certify().unwrap();
    assert!(coarse.covers(&fine) && !fine.covers(&coarse) && !coarse.covers(&other));
}

#[test]
fn the_wrong_symmetry_is_refused() {
    let exact = Dihedral::new(5, 1, 2, 90);
    let mut wrong = vec![exact; 3];
    wrong[0].parity = Odd;
    wrong[1].series[1].iter_mut().for_each(|b| *b *= -1);
    wrong[2].cusps = Cusps::new(&Character::trivial(5).unwrap()).unwrap();
    assert!(wrong.iter().all(|wrong| wrong.certify().is_err()));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let exact = Dihedral::new(5, 1, 1, 70);
    let cause = |change: &dyn Fn(&mut Ball, &mut Vec<Series>)| {
        let (mut r, mut basis) = (exact.r.clone(), vec![exact.series.clone()]);
        change(&mut r, &mut basis);
        certify_at_cusps(&exact.cusps, Odd, &r, &basis).unwrap_err().to_string()
    };
    let number = |value: f64| Ball::with_val(PRECISION, value);
    for r in [0.0, -3.0, 1e5] {
        assert!(cause(&|old, _| *old = number(r)).contains("0.1 ≤ r"));
    }
    assert!(cause(&|_, basis| basis.clear()).contains("1 to 64"));
    assert!(cause(&|_, basis| basis[0].truncate(1)).contains("each cusp"));
    assert!(cause(&|_, basis| basis[0][1].clear()).contains("each cusp"));
    assert!(cause(&|_, basis| basis.push(Vec::new())).contains("one shape"));
    assert!(cause(&|_, basis| basis.push(basis[0].clone())).contains("independent"));
    assert!(cause(&|_, basis| basis[0][0][0] *= 2).contains("a₁ = 1"));
    assert!(cause(&|_, basis| basis[0][0][3].im = number(f64::NAN)).contains("bounded"));
    assert!(cause(&|_, basis| basis[0][0][3].im = number(1e300)).contains("automorphic"));
    assert!(cause(&|_, basis| basis[0][0].truncate(1)).contains("enough"));
    assert!(cause(&|_, basis| basis[0][1].resize(999, number(0.0).into())).contains("4096"));
    for r in [f64::NAN, 0.0, 9000.0] {
        assert_eq!(expected_loss(&exact.cusps, Odd, r), None);
    }
}
