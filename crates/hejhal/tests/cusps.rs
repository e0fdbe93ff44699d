//! Any level and character, against closed forms, twists, the real solver and itself.

use std::f64::consts::{PI, TAU};

use hejhal::Error;
use hejhal::cusps::{Eigenspace, Newform, memory, nearby, refine, search, unknowns};
use interval_core::{Ball, ComplexBall, Mag};
use maass_form::Parity::{self, Even, Odd};
use maass_form::{Character, Cusps, Group, Series, fourier_modes, hecke::prime_factors};

/// The first form of level 1, which is odd.
const FIRST: f64 = 9.533695261354;

fn cusps(level: u32, index: u32) -> Cusps {
    Cusps::new(&Character::new(level, index).unwrap()).unwrap()
}

fn found(level: u32, index: u32, parity: Parity, from: f64, to: f64) -> Vec<Newform> {
    search(&cusps(level, index), parity, from, to).unwrap()
}

fn close(one: (f64, f64), other: (f64, f64)) -> bool {
    (one.0 - other.0).hypot(one.1 - other.1) < 1e-7
}

/// Whether `aₙ` of the second form is `factor(n)` times that of the first, or of its dual.
fn related(
    one: &Newform,
    other: &Newform,
    dual: bool,
    factor: impl Fn(i64) -> Option<f64>,
) -> bool {
    let sign = if dual { -1.0 } else { 1.0 };
    let mut pairs = one.coefficients().iter().zip(other.coefficients()).zip(1..);
    (one.r() - other.r()).abs() < 1e-11
        && pairs.all(|((a, &b), n)| factor(n).is_none_or(|c| close((c * a.0, c * sign * a.1), b)))
}

/// The sum of `sign(Nα)^k |α/α′|^{ir}` over the ideals `(α)` of norm `n` in `ℚ(√5)`.
fn dihedral_coefficient(k: i64, r: &Ball, n: i64) -> Ball {
    let root = Ball::with_val(r.precision(), 5).sqrt();
    let mut sum = Ball::zero(r.precision());
    // Each ideal has one generator (x + y√5)/2 > 0 with 1 ≤ |α/α′| < φ². The bound is met when
    // x = y or x = 5y, and the generators below it have y < x/5 or x < y.
    for (x, y) in (0..40i64).flat_map(|x| (0..20i64).map(move |y| (x, y))) {
        let norm = x * x - 5 * y * y;
        if norm.abs() == 4 * n && (5 * y < x || x < y) {
            let ratio = ((&root * y + x) / (&root * y - x)).abs();
            sum += (ratio.ln() * r).cos() * norm.signum().pow(k as u32);
        }
    }
    sum
}

#[test]
fn dihedral_forms_have_their_closed_form() {
    let unit = (Ball::with_val(300, 5).sqrt() + 1) / 2;
    for (k, parity) in [(1, Odd), (2, Even), (3, Odd)] {
        let r = Ball::pi(300) * k / (unit.ln() * 2);
        let listed = found(5, 4, parity, r.to_f64() - 0.01, r.to_f64() + 0.01);
        let [listed] = &listed[..] else { panic!("{listed:?}") };
        assert!((listed.r() - r.to_f64()).abs() < 1e-12 && listed.is_self_dual());
        assert!(close(listed.root_number(), (1.0, 0.0)));
        let form = refine(&cusps(5, 4), parity, listed.r(), 1, 150).unwrap().to_form().unwrap();
        assert!(form.r().contains(&r) && form.r().rad() < Mag::pow2(-150));
        assert!(form.coefficients()[10].rad() < Mag::pow2(-150));
        for (index, a) in form.coefficients().iter().enumerate() {
            let expected = dihedral_coefficient(k, &r, index as i64 + 1);
            let rough = listed.coefficients().get(index);
            assert!(rough.is_none_or(|&a| close(a, (expected.to_f64(), 0.0))));
            assert!(a.overlaps(&expected.into()), "k = {k}, n = {}", index + 1);
        }
    }
}

#[test]
fn a_form_and_its_dual_are_twins() {
    let twins = found(5, 4, Odd, 4.0, 6.0);
    let [first, second] = &twins[..] else { panic!("{twins:?}") };
    assert!((first.r() - 4.8937813).abs() < 1e-7 && first.r() == second.r());
    assert_eq!([first.twin(), first.twins(), second.twin(), second.twins()], [1, 2, 2, 2]);
    assert!(first.coefficients()[1].1 > 1.0 && !first.is_self_dual());
    assert!(related(first, second, true, |_| Some(1.0)));
    for reach in [1e-6, 1e-3, f64::INFINITY] {
        let again = nearby(&cusps(5, 4), Odd, 4.8937813, reach).unwrap();
        assert!(again.len() == 2 && related(&again[1], second, false, |_| Some(1.0)));
    }
    assert_eq!(nearby(&cusps(5, 4), Odd, 4.8938, 1e-5), Ok(Vec::new()));
}

#[test]
fn conjugate_characters_have_conjugate_forms() {
    for parity in Parity::BOTH {
        let [forms, duals] = [2, 4].map(|index| found(7, index, parity, 0.0, 7.0));
        assert!(forms.len() > 3 && forms.len() == duals.len());
        for (form, dual) in forms.iter().zip(&duals) {
            assert!(related(form, dual, true, |_| Some(1.0)) && !form.is_self_dual());
            assert!(close(form.root_number(), (dual.root_number().0, -dual.root_number().1)));
        }
    }
}

/// The twists of a form by the odd quadratic characters modulo 3 and 4 have the other parity.
#[test]
fn twists_of_lower_levels_are_found() {
    for (level, modulus, lower) in [(9, 3, 1), (9, 3, 3), (16, 4, 2), (16, 4, 4), (16, 4, 8)] {
        let character = Character::new(modulus, modulus - 1).unwrap();
        let factor = |n| Some(character.value(n, 64).re.to_f64());
        let (from, to) = if lower == 1 { (9.5, 9.6) } else { (3.0, 6.0) };
        let mut count = 0;
        for (parity, other) in [(Even, Odd), (Odd, Even)] {
            let twists = found(level, 1, other, from, to);
            for form in found(lower, 1, parity, from, to) {
                assert!(
                    twists.iter().any(|twist| related(&form, twist, false, factor)),
                    "{form:?}"
                );
                count += 1;
            }
        }
        assert!(count > 0, "level {lower}");
    }
    assert!((found(4, 1, Odd, 0.0, 4.0)[0].r() - 3.7033078).abs() < 1e-7);
    for parity in Parity::BOTH {
        assert!((found(9, 1, parity, 0.0, 4.0)[0].r() - 3.5360021).abs() < 1e-7);
    }
}

/// `Φ_row(w)`, straight from the definition of a series.
fn value(space: &Eigenspace, series: &Series, row: (i64, i64), w: &ComplexBall) -> ComplexBall {
    let table = kbessel::Table::new(space.r(), 0.1, 100.0, 90).unwrap();
    let mut sum = ComplexBall::zero(200);
    for half in space.cusps().halves(space.parity(), row, w).unwrap() {
        let (terms, y) = (&series[half.cusp], &half.point.im);
        for ((b, mode), m) in terms.iter().zip(fourier_modes(&half.point.re, terms.len())).zip(1..)
        {
            let bessel = table.value(&(Ball::pi(200) * 2 * y * m)).unwrap();
            sum += b * mode * &half.factor * (bessel * y.sqrt());
        }
    }
    sum
}

/// Checks that each vector is automorphic on the last tiles, and an eigenvector of `T_p`.
fn check_basis(space: &Eigenspace, prime: usize, bits: i64) {
    let w = ComplexBall::new(Ball::with_val(200, 0.41), Ball::with_val(200, 0.88));
    let character = space.cusps().character().value(prime as i64, 200);
    let rows: Vec<_> = space.cusps().rows().collect();
    for series in space.basis() {
        for &(a, b) in rows.iter().rev().take(2) {
            let jump =
                value(space, series, (a, b), &-w.recip()) - value(space, series, (b, -a), &w);
            assert!(jump.mag() < Mag::pow2(-bits));
        }
        let a = |n: usize| &series[0][n - 1];
        for n in 1..=space.cusps().level() as usize {
            let lowered =
                if n % prime == 0 { &character * a(n / prime) } else { ComplexBall::zero(2) };
            assert!(((a(prime * n) + lowered) * a(1) - a(prime) * a(n)).mag() < Mag::pow2(-bits));
        }
        assert!(series.iter().flatten().all(|b| b.rad().is_zero()));
        assert!(
            (0.5..3.0)
                .contains(&series[0].iter().take(50).map(|a| a.mag().to_f64()).fold(0.0, f64::max))
        );
    }
}

#[test]
fn a_twist_shares_its_eigenspace_with_oldforms() {
    let space = refine(&cusps(25, 1), Odd, FIRST, 1, 70).unwrap();
    assert_eq!(space.basis().len(), 4);
    assert_eq!(space.basis()[0][0][0], ComplexBall::one(space.r().precision()));
    check_basis(&space, 2, 70);
    let original = hejhal::refine(&Group::level_one(), Odd, FIRST, 120).unwrap().to_form().unwrap();
    let (twist, character) = (space.to_form().unwrap(), Character::new(5, 4).unwrap());
    assert!(twist.r().contains(original.r()));
    for ((a, b), n) in original.coefficients().iter().zip(twist.coefficients()).zip(1..) {
        assert!(b.overlaps(&(a * character.value(n, 200))) && b.rad() < Mag::pow2(-70));
    }
    let old = refine(&cusps(9, 1), Odd, FIRST, 1, 70);
    assert!(matches!(old, Err(Error::Oldform(r)) if (r - FIRST).abs() < 1e-11));
}

/// Among these are cusps at which the character is not trivial, and twins of every kind.
#[test]
fn estimates_cover_a_finer_run() {
    for (level, index, parity) in [
        (1, 1, Odd),
        (8, 5, Even),
        (9, 4, Odd),
        (12, 1, Even),
        (12, 11, Odd),
        (13, 4, Even),
        (16, 5, Odd),
    ] {
        let (cusps, from) = (cusps(level, index), if level == 1 { 9.0 } else { 5.0 });
        let listed = search(&cusps, parity, from, from + 2.0).unwrap().pop().unwrap();
        let [coarse, fine] =
            [60, 100].map(|bits| refine(&cusps, parity, listed.r(), listed.twin(), bits).unwrap());
        check_basis(
            &coarse,
            if level % 2 == 1 {
                2
            } else if level == 12 {
                5
            } else {
                3
            },
            if level == 12 { 50 } else { 60 },
        );
        let form = coarse.to_form().unwrap();
        assert!(form.r().contains(fine.r()) && form.r().rad() < Mag::pow2(-60));
        assert!((form.r().to_f64() - listed.r()).abs() < 1e-11);
        let w = form.root_number();
        assert!(close((w.re.to_f64(), w.im.to_f64()), listed.root_number()));
        for (own, better) in form.series().iter().zip(fine.to_form().unwrap().series()) {
            assert!(own.len() >= 2 && own.iter().zip(better).all(|(b, better)| b.overlaps(better)));
        }
    }
}

#[test]
fn squarefree_levels_agree_with_the_real_solver() {
    for (level, to) in [(1, 20.0), (2, 15.0), (6, 10.0)] {
        let primes = prime_factors(level).len();
        for parity in Parity::BOTH {
            let mut expected = Vec::new();
            for choice in 0..1 << primes {
                let signs: Vec<_> = (0..primes).map(|bit| 1 - 2 * (choice >> bit & 1)).collect();
                let group = Group::squarefree(level, &signs).unwrap();
                let forms = hejhal::search(&group, parity, 0.0, to).unwrap();
                expected.extend(forms.iter().map(|form| (form.r(), group.root_number(parity))));
            }
            expected.sort_by(|one, other| one.0.total_cmp(&other.0));
            let forms = found(level, 1, parity, 0.0, to);
            assert_eq!(forms.len(), expected.len(), "level {level}, {parity}");
            for (form, (r, sign)) in forms.iter().zip(expected) {
                assert!((form.r() - r).abs() < 1e-11 && form.is_self_dual());
                assert!(close(form.root_number(), (f64::from(sign), 0.0)));
            }
        }
    }
}

/// A primitive character of prime level `p` has no oldforms, and two cusps whose scattering
/// determinant is that of `L(s, χ) L(s, conj χ)`. So the count up to `T` is close to
/// `(p + 1)T²/12 − (4T/π) log(T/e) − (2T/π) log(2/π) − (3T/π) log p`, plus a constant.
#[test]
fn counts_follow_weyls_law() {
    for (level, index) in [(7, 2), (13, 4)] {
        let forms = Parity::BOTH.map(|parity| found(level, index, parity, 0.0, 12.0)).concat();
        let p = f64::from(level);
        let weyl = |t: f64| {
            (p + 1.0) * t * t / 12.0
                - t / PI * (4.0 * (t.ln() - 1.0) + 2.0 * (4.0 / TAU).ln() + 3.0 * p.ln())
        };
        let excess = |t: f64| forms.iter().filter(|form| form.r() <= t).count() as f64 - weyl(t);
        let mean = |from: f64| {
            (0..400).map(|step| excess(from + f64::from(step) / 100.0)).sum::<f64>() / 400.0
        };
        // A form missed below 8 would lower the second mean by one.
        assert!(
            mean(8.0).abs() < 1.0 && (mean(8.0) - mean(2.0)).abs() < 0.4,
            "{} {}",
            mean(2.0),
            mean(8.0)
        );
    }
}

#[test]
fn ranges_and_threads_do_not_change_the_result() {
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let forms = found(8, 5, Odd, 4.5, 7.5);
            let space = refine(&cusps(8, 5), Odd, forms[2].r(), forms[2].twin(), 60).unwrap();
            (forms, space.r().clone(), space.basis().to_vec())
        })
    };
    let whole = with(1);
    assert_eq!(whole, with(3));
    for cut in [whole.0[2].r(), whole.0[2].r().next_down(), 6.0] {
        assert_eq!([found(8, 5, Odd, 4.5, cut), found(8, 5, Odd, cut, 7.5)].concat(), whole.0);
    }
}

#[test]
fn refuses_bad_input() {
    let five = cusps(5, 4);
    for bad in [-1.0, 1000.5, f64::NAN, f64::INFINITY] {
        assert!(matches!(search(&five, Odd, bad, 10.0), Err(Error::OutOfRange(_))));
        assert!(matches!(nearby(&five, Odd, bad, 1e-6), Err(Error::OutOfRange(_))));
        assert!(matches!(refine(&five, Odd, bad, 1, 50), Err(Error::OutOfRange(_))));
    }
    assert_eq!(search(&five, Odd, 2.0, 1.0), Err(Error::ReversedRange(2.0, 1.0)));
    assert_eq!(refine(&five, Odd, 4.8937813, 1, 0).unwrap_err(), Error::Bits(0));
    for r in [0.0, 4.9] {
        assert_eq!(refine(&five, Odd, r, 1, 50).unwrap_err(), Error::NoForm(r));
    }
    for twin in [0, 3] {
        let error = refine(&five, Odd, 4.8937813, twin, 50).unwrap_err();
        assert!(matches!(error, Error::NoTwin { twins: 2, .. }), "{error}");
    }
    let large = cusps(9973, 1);
    assert!(unknowns(&large, 1.0, 50) > hejhal::MAX_TERMS);
    assert!(memory(&large, 1.0, 50) > 1e9 && memory(&five, 5.0, 150) < 2e7);
    assert_eq!(search(&large, Odd, 0.0, 1.0), Err(Error::TooManyTerms));
    assert_eq!(refine(&large, Odd, 1.0, 1, 50).unwrap_err(), Error::TooManyTerms);
}
