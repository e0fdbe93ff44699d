//! Twists against the plain series, and Conrey labels against tables of values.

mod common;

use std::sync::Arc;

use common::{BITS, FORMS, ball};
use interval_core::fast::{Complex, Dd, InstructionSet, Lanes, Tier};
use interval_core::{Ball, ComplexBall, Mag};
use maass_form::{
    Character, ComplexTwist, Expansion, FastExpansion, Kernel, MaassForm, RealTwist, Twist,
};

fn character(modulus: u32, index: u32) -> Character {
    Character::new(modulus, index).unwrap()
}

fn twist(form: &MaassForm, modulus: u32, index: u32) -> Twist {
    Twist::new(form.character(), form.parity(), character(modulus, index)).unwrap()
}

/// Whether `whole(n) = one(n) · other(n)²` at each unit.
fn is_product(whole: &Character, one: &Character, other: &Character) -> bool {
    let turns = |own: &Character, n| f64::from(own.turns(n).unwrap()) / f64::from(own.order());
    let units = (1..i64::from(whole.modulus())).filter(|&n| whole.turns(n).is_some());
    units
        .map(|n| turns(whole, n) - turns(one, n) - 2.0 * turns(other, n))
        .all(|x| (x - x.round()).abs() < 1e-9)
}

#[test]
fn labels_are_those_of_the_tables() {
    for modulus in 1..=130 {
        let primitive = Character::all(modulus).filter(|own| own.conductor() == modulus);
        assert!(primitive.map(|own| own.index()).eq(Character::primitive_indices(modulus)));
        for own in Character::all(modulus) {
            let lower = own.restricted(own.conductor()).unwrap();
            assert!(is_product(&own, &lower, &character(1, 1)), "{own:?}");
        }
    }
    for (base, q) in [((1, 1), 16), ((7, 2), 9), ((5, 4), 24), ((9, 4), 32), ((1, 1), 45)] {
        let base = character(base.0, base.1);
        for index in Character::primitive_indices(q) {
            let own = Twist::new(&base, maass_form::Parity::Even, character(q, index)).unwrap();
            assert!(is_product(&character(own.level(), own.character()), &base, own.by()));
        }
    }
}

#[test]
fn kronecker_symbols_are_the_real_primitive_characters() {
    for d in -200..=200i64 {
        let size = d.unsigned_abs() as u32;
        let mut fitting = Character::all(size)
            .filter(|own| own.is_real() && own.conductor() == size && own.is_even() == (d > 0));
        assert_eq!(
            Character::kronecker_label(d),
            fitting.next().map(|own| (size, own.index())),
            "{d}"
        );
    }
}

#[test]
fn a_twist_is_refused_unless_it_is_new() {
    let form = &FORMS[5];
    for (modulus, index) in [(1, 1), (25, 24), (4, 3), (65521, 2)] {
        assert!(Twist::new(form.character(), form.parity(), character(modulus, index)).is_err());
    }
    let other = twist(&FORMS[0], 5, 4);
    assert!(Expansion::new(&FORMS[1], 60).unwrap().twisted(&other, 100).is_err());
    let kernel = Arc::new(FastExpansion::<f64>::new(&FORMS[0], 50).unwrap());
    assert!(RealTwist::new(kernel, Some(&twist(&FORMS[0], 5, 2))).is_err());
}

#[test]
fn a_twist_is_its_series_and_obeys_its_functional_equation() {
    for form in [&FORMS[0], &FORMS[1], &FORMS[5]] {
        for (modulus, index) in [(5, 4), (5, 2), (7, 6), (7, 2), (35, 3)] {
            let own = twist(form, modulus, index);
            let expansion = Expansion::new(form, BITS).unwrap().twisted(&own, 192).unwrap();
            let (x, y, two_pi) = (ball(0.3), ball(0.95), Ball::pi(192) * 2);
            let term = |(a, n): (&ComplexBall, i64)| {
                let size = kbessel::scaled_k(form.r(), &(&two_pi * &y * n), 100).unwrap().value;
                let (sin, cos) = (&two_pi * &x * n).sin_cos();
                a * own.by().value(n, 192)
                    * (size * y.sqrt() * if own.parity().is_odd() { sin } else { cos })
            };
            let terms = form.coefficients().iter().zip(1..=14).map(term);
            let series = terms.fold(ComplexBall::zero(192), |sum, term| sum + term);
            let value = expansion.value(&ComplexBall::new(x, y)).unwrap();
            assert!((value - series).mag() < Mag::new(1e-22), "{own:?}");

            let at = |v: f64| expansion.on_ray(0.4, &ball(v)).unwrap();
            let root_number = own.root_number_ratio(&own.gauss_sum(192)) * form.root_number();
            assert!(at(0.3).norm_squared().to_f64() > 1e-6);
            assert!((at(-0.3) - at(0.3).conj() * root_number).mag() < Mag::new(1e-22), "{own:?}");
        }
    }
}

/// The largest error of `kernel` at eight points, and its bound.
fn errors<K: Kernel<Coordinate = Dd>>(
    kernel: &K,
    exact: &Expansion,
    lane: impl Fn(K::Values, usize) -> ComplexBall,
) -> (f64, f64) {
    let (x, y) =
        (Lanes::from_fn(|i| 0.37 * i as f64 - 1.0), Lanes::from_fn(|i| 1e-4 * (i + 1) as f64));
    let mut values = [K::Values::default(); 20];
    kernel
        .fill(&mut values, &[Complex { re: x.into(), im: y.into() }; 20], InstructionSet::widest())
        .unwrap();
    let error = |i: usize| {
        let truth = exact.value(&ComplexBall::new(ball(x.0[i]), ball(y.0[i]))).unwrap();
        (truth - lane(values[19], i)).mag()
    };
    let bound = kernel.error(Mag::ZERO, Mag::new(1e4), 1e-4).unwrap();
    ((0..8).map(error).fold(Mag::ZERO, Mag::max).to_f64(), bound.to_f64())
}

#[test]
fn machine_sums_are_enclosed_and_err_as_their_weights_say() {
    let (form, one) = (&FORMS[1], ComplexBall::one(128));
    let exact = |own: &Twist| Expansion::new(form, BITS).unwrap().twisted(own, 192).unwrap();
    // The weights' moduli sum to φ(q)/√q, and the form's own error grows by that.
    for bits in [36, 60] {
        let base = Arc::new(FastExpansion::<f64>::new(form, bits).unwrap());
        let each =
            base.error(Mag::ZERO, Mag::new(1e4), 1e-4).unwrap().to_f64() * 100.0 / 101f64.sqrt();
        let (real, complex) = (twist(form, 101, 100), twist(form, 101, 2));
        let kernel = RealTwist::new(base.clone(), Some(&real)).unwrap();
        let first = errors(&kernel, &exact(&real), |pack, i| ball(pack.0[i]).into());
        let kernel = ComplexTwist::of_real(base, &complex, &one).unwrap();
        let second = errors(&kernel, &exact(&complex), |pack, i| {
            ComplexBall::new(ball(pack.re.0[i]), ball(pack.im.0[i]))
        });
        for (error, bound) in [first, second] {
            // The rest is 23 roundings of the sum, and a bound near 2.5 of the form's size.
            let size = (bound - each) / (10.0 * 23.0 * f64::UNIT);
            assert!(error <= bound && (2.0..3.0).contains(&size), "{error} {bound} {each}");
        }
    }
}
