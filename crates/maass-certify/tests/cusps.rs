//! Certificates at any level and character hold the truth, and are refused to impostors.

#[expect(dead_code, reason = "only single forms are compared")]
mod common;

use hejhal::cusps::{Eigenspace, refine, search};
use interval_core::{Ball, ComplexBall, Mag};
use maass_certify::{CertifiedForm, Error, certify_at_cusps, expected_loss};
use maass_form::Parity::{self, Even, Odd};
use maass_form::{Character, Cusps, Group, Series, terms_needed};
use proptest::prelude::*;

/// At level 5, an odd form with quadratic character shares this `r` with its dual.
const DUAL_PAIR: f64 = 4.8937813;

const LEAK: &str = "could not verify that the filter leaves only the form";
const DUALITY: &str = "could not verify that the form is or is not self-dual";
const COMPANIONS: &str = "could not verify that the form is told from its companions";
const NO_FILTER: &str = "could not verify that small primes tell the form from its companions \
                         and from the Eisenstein series";
const UNDETERMINED: &str = "could not verify that the equations determine the coefficients";

fn cusps(level: u32, index: u32) -> Cusps {
    Cusps::new(&Character::new(level, index).unwrap()).unwrap()
}

fn solve(cusps: &Cusps, parity: Parity, near: f64, twin: usize, bits: u32) -> Eigenspace {
    let r = search(cusps, parity, near - 1e-4, near + 1e-4).unwrap()[0].r();
    refine(cusps, parity, r, twin, bits).unwrap()
}

fn certify_with(space: &Eigenspace, basis: &[Series]) -> Result<CertifiedForm, Error> {
    certify_at_cusps(space.cusps(), space.parity(), space.r(), basis)
}

#[track_caller]
fn refusal(space: &Eigenspace, basis: &[Series]) -> String {
    certify_with(space, basis).unwrap_err().to_string()
}

fn proven(space: &Eigenspace) -> CertifiedForm {
    certify_with(space, space.basis()).unwrap()
}

/// `first + share · (second − first)`, which keeps `a₁ = 1`.
fn mixture(first: &Series, second: &Series, share: f64) -> Series {
    let mix = |(a, b): (&ComplexBall, &ComplexBall)| (b - a) * share + a;
    first.iter().zip(second).map(|(a, b)| a.iter().zip(b).map(mix).collect()).collect()
}

#[track_caller]
fn assert_holds(coarse: &CertifiedForm, truth: &CertifiedForm) {
    assert!(coarse.covers(truth));
    for (coarse, truth) in coarse.form().series().iter().zip(truth.form().series()) {
        for (a, b) in coarse.iter().zip(truth) {
            assert!(a.overlaps(b), "{a:?} against {b:?}");
        }
    }
}

#[test]
fn known_forms_get_narrow_nested_enclosures_that_obey_their_arithmetic() {
    for (level, index, parity, r, self_dual) in [
        (4, 1, Odd, 3.7033078, true),
        (5, 4, Odd, DUAL_PAIR, false),
        (7, 2, Even, 4.8229, false),
        (8, 5, Even, 3.56443, true),
        (9, 1, Even, 3.5360021, true),
        (9, 1, Odd, 3.5360021, true),
        (12, 11, Even, 3.09207, false),
        (13, 4, Even, 3.1332, false),
    ] {
        let cusps = cusps(level, index);
        let [coarse, fine] = [64, 100].map(|bits| proven(&solve(&cusps, parity, r, 1, bits)));
        assert_holds(&coarse, &fine);
        let (form, loss) = (fine.form(), expected_loss(&cusps, parity, r).unwrap());
        let a = |n: u32| &form.coefficients()[n as usize - 1];
        assert!(form.r().rad().max(a(2).rad()) < Mag::pow2(i64::from(loss) - 100), "{level}");
        assert_eq!(form.is_self_dual(), self_dual);
        assert!(a(6).overlaps(&(a(2) * a(3))));
        assert!(a(4).overlaps(&(a(2) * a(2) - cusps.character().value(2, 128))));
        let w = form.root_number() * if parity == Odd { -1 } else { 1 };
        assert!(form.series()[cusps.zero()][1].overlaps(&(a(2).conj() * w)));
    }
}

#[test]
fn squarefree_levels_agree_with_the_real_certificate() {
    for (level, signs, parity, to) in
        [(1, vec![], Even, 14.0), (2, vec![-1], Odd, 12.0), (6, vec![1, 1], Even, 9.0)]
    {
        let group = Group::squarefree(level, &signs).unwrap();
        let r = hejhal::search(&group, parity, 0.0, to).unwrap()[0].r();
        let real = common::proven(&group, parity, r, 130);
        let complex = proven(&solve(&cusps(level, 1), parity, r, 1, 70));
        assert_holds(&complex, &real);
        assert_eq!(complex.form().root_number().re.sign(), real.form().root_number().re.sign());
    }
}

#[test]
fn twins_are_dual_and_told_apart() {
    let at = |twin: usize, bits: u32| proven(&solve(&cusps(5, 4), Odd, DUAL_PAIR, twin, bits));
    let (first, second) = (at(1, 64), at(2, 100));
    assert!(first.form().r().contains(second.form().r()) && !first.covers(&second));
    let mut pairs = first.form().coefficients().iter().zip(second.form().coefficients());
    assert!(pairs.all(|(a, b)| a.overlaps(&b.conj())));
}

#[test]
fn a_mixture_of_twins_is_enclosed_or_refused() {
    let space = solve(&cusps(5, 4), Odd, DUAL_PAIR, 1, 90);
    let truth = proven(&solve(space.cusps(), Odd, DUAL_PAIR, 1, 130));
    let other = solve(space.cusps(), Odd, DUAL_PAIR, 2, 90);
    let (own, twin) = (&space.basis()[0], &other.basis()[0]);
    for share in [1e-20, 1e-12, 1e-6] {
        let mixed = certify_with(&space, &[mixture(own, twin, share), twin.clone()]).unwrap();
        assert_holds(&mixed, &truth);
        // The mixture is automorphic, so only the Hecke relations can show how far off it is.
        let [a, b] = [own, twin].map(|series| &series[0][1]);
        assert!(mixed.form().coefficients()[1].rad() < (a - b).mag() * share * 100.0);
        let basis = [own.clone(), mixture(twin, own, share)];
        assert_holds(&certify_with(&space, &basis).unwrap(), &truth);
    }
    for share in [0.2, 0.5] {
        let mixed = mixture(own, twin, share);
        assert_eq!(refusal(&space, &[mixed.clone(), twin.clone()]), LEAK);
        assert_eq!(refusal(&space, &[mixed.clone(), mixture(own, twin, 1.5)]), LEAK);
        assert_eq!(refusal(&space, &[mixed]), UNDETERMINED);
    }
    assert_eq!(refusal(&space, &space.basis()[..1]), UNDETERMINED);
}

/// The admixture of a large companion moves `a₁`, and so widens every coefficient.
#[test]
fn a_growing_companion_hides_first_the_duality_and_then_the_form() {
    let [space, other] = [1, 2].map(|twin| solve(&cusps(5, 4), Odd, DUAL_PAIR, twin, 80));
    let twin = &other.basis()[0];
    let mixed = mixture(&space.basis()[0], twin, 1e-6);
    let outcome = |step: i32| {
        let mut large = twin.clone();
        large.iter_mut().flatten().for_each(|b| *b = &*b * (2e4 * 1.3_f64.powi(step)));
        let result = certify_with(&space, &[mixed.clone(), large]);
        result.map(|proof| proof.form().is_self_dual()).map_err(|cause| cause.to_string())
    };
    let mut outcomes: Vec<_> = (0..16).map(outcome).collect();
    outcomes.dedup();
    assert_eq!(outcomes, [Ok(false), Err(DUALITY.into()), Err(COMPANIONS.into())]);
}

#[test]
fn a_twist_is_proven_new_beside_three_oldforms_which_are_refused() {
    let space = solve(&cusps(25, 1), Odd, 9.5336953, 1, 120);
    let twist = proven(&space);
    let original = common::proven(&Group::level_one(), Odd, 9.5336952614, 150);
    assert!(twist.form().r().contains(original.form().r()));
    let pairs = twist.form().coefficients().iter().zip(original.form().coefficients());
    for ((a, b), legendre) in pairs.zip([1, -1, -1, 1, 0, 1, -1]) {
        assert!(a.overlaps(&(b * legendre)) && a.rad() < Mag::new(1e-18));
    }

    let mut basis = space.basis().to_vec();
    let old = (1..4).find(|&index| basis[index][0][0].mag() > Mag::new(0.1)).unwrap();
    basis.swap(0, old);
    let scale = basis[0][0][0].recip();
    basis[0].iter_mut().flatten().for_each(|b| *b *= &scale);
    basis[0][0][0] = ComplexBall::one(64);
    assert_eq!(refusal(&space, &basis), NO_FILTER);
}

/// At level 2, a form of level 1 is `f(z)` on the wide cusp, and `f(2w)` on the narrow one.
#[test]
fn an_oldform_is_refused_alone_and_with_its_partner() {
    let guess = hejhal::refine(&Group::level_one(), Odd, 9.5336952614, 200).unwrap();
    let (a, zero) = (guess.coefficients(), ComplexBall::zero(200));
    let plain: Vec<_> = a.iter().cloned().map(ComplexBall::from).collect();
    let root = Ball::with_val(200, 2).sqrt();
    let doubled: Vec<_> = plain.iter().flat_map(|a| [zero.clone(), a * &root]).collect();
    let basis = [[&plain, &doubled], [&doubled, &plain]]
        .map(|[wide, narrow]| vec![wide[..24].to_vec(), narrow[..12].to_vec()]);
    let cause = |basis: &[Series]| {
        certify_at_cusps(&cusps(2, 1), Odd, guess.r(), basis).unwrap_err().to_string()
    };
    assert_eq!(cause(&basis[..1]), UNDETERMINED);
    assert_eq!(cause(&basis), NO_FILTER);
}

/// The odd Eisenstein series of level 9 has `aₙ = χ₃(n) Σ (d²/n)^{ir}`, over the divisors `d`.
#[test]
fn the_coefficients_of_an_eisenstein_series_are_refused() {
    let space = solve(&cusps(9, 1), Odd, 3.5360021, 1, 70);
    let mut series = space.basis()[0].clone();
    for (a, n) in series[0].iter_mut().zip(1..) {
        let power = |d: i64| ((Ball::with_val(128, d * d) / n).ln() * space.r()).cos();
        let sum = (1..=n).filter(|d| n % d == 0).fold(Ball::zero(128), |sum, d| sum + power(d));
        *a = (sum * [0, 1, -1][n as usize % 3]).into();
    }
    assert_eq!(refusal(&space, &[series]), NO_FILTER);
}

proptest! {
    #[test]
    fn a_random_series_is_refused(
        level in 1..9_u32, pick in 0..6_usize, odd: bool, r in 0.1..12.0,
        numbers in prop::collection::vec(-2.0..2.0, 37),
    ) {
        let characters: Vec<_> = Character::all(level).filter(Character::is_even).collect();
        let cusps = Cusps::new(&characters[pick % characters.len()]).unwrap();
        let mut numbers = numbers.iter().cycle().map(|&number: &f64| Ball::with_val(64, number));
        let mut next = || ComplexBall::new(numbers.next().unwrap(), numbers.next().unwrap());
        let terms = |period: u32| 0..terms_needed(r, 0.85 / f64::from(period), 20);
        let at_cusp = |cusp: &maass_form::Cusp| terms(cusp.period).map(|_| next()).collect();
        let mut series: Series = cusps.list().iter().map(at_cusp).collect();
        series[0][0] = ComplexBall::one(64);
        let parity = if odd { Odd } else { Even };
        prop_assert!(certify_at_cusps(&cusps, parity, &Ball::with_val(64, r), &[series]).is_err());
    }
}
