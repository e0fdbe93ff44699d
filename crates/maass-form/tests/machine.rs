//! The machine tiers against the multiprecision expansion.

mod common;

use common::{BITS, FORMS, ball};
use interval_core::fast::{Complex, Dd, InstructionSet, LANES, Lanes, Tier};
use interval_core::{Ball, ComplexBall, Mag, Unproven};
use maass_form::{Expansion, FastExpansion, FastRay, Kernel, MaassForm};

/// More packs than share one exponential.
const PACKS: usize = 300;
const FIRST: u64 = 3;
const STRIDE: u64 = 11;

/// The largest error on a ray from `v = 0` to past the last oscillation, and its bound.
fn ray_errors<T: Tier>(fast: &FastExpansion<T>, exact: &MaassForm, cosine: f64) -> (f64, f64) {
    let length = (100.0 / cosine).ln();
    let spacing = Ball::pi(192) * (length / (3.0 * PACKS as f64 * STRIDE as f64));
    let ray = FastRay::new(fast, cosine, &spacing, STRIDE).unwrap();
    let sample = |instructions| {
        let mut packs = vec![T::Pack::default(); PACKS];
        ray.sample(FIRST, &mut packs, instructions).unwrap();
        packs.into_iter().map(T::widen_pack).collect::<Vec<_>>()
    };
    let packs = sample(InstructionSet::widest());
    for instructions in InstructionSet::available() {
        assert!(sample(instructions) == packs, "{}", instructions.name());
    }
    let reference = Expansion::new(exact, BITS).unwrap();
    let errors = packs.iter().enumerate().map(|(row, &pack)| {
        let index = FIRST + row as u64 * STRIDE + (row % LANES) as u64;
        let truth = reference.on_ray(cosine, &(&spacing * index as i64)).unwrap();
        (truth.re - Dd::lane(pack, row % LANES).to_ball()).mag()
    });
    let worst = errors.fold(Mag::ZERO, Mag::max);
    assert!(worst <= ray.error(), "{worst:?} exceeds {:?}", ray.error());
    (worst.to_f64(), ray.error().to_f64())
}

#[test]
fn rays_are_enclosed_narrowly() {
    for form in FORMS.iter() {
        let plain = FastExpansion::<f64>::new(form, 60).unwrap();
        let double = FastExpansion::<Dd>::new(form, 110).unwrap();
        for cosine in [0.9, 1e-2, 1e-5, 1e-9] {
            let (_, bound) = ray_errors(&plain, form, cosine);
            assert!(bound < 1e-12, "{bound:e} at {cosine}");
            let (_, bound) = ray_errors(&double, form, cosine);
            assert!(bound < 1e-25 / cosine, "{bound:e} at {cosine}");
        }
    }
}

#[test]
fn few_bits_are_enclosed() {
    for form in FORMS.iter() {
        for bits in [0, 10, 30] {
            let (_, bound) =
                ray_errors(&FastExpansion::<f64>::new(form, bits).unwrap(), form, 0.01);
            assert!(bound < (6.0 - f64::from(bits)).exp2(), "{bound:e} at {bits} bits");
        }
    }
}

/// The true form lies at the edge of the enclosure.
#[test]
fn the_radii_of_the_form_are_carried() {
    let form = &FORMS[1];
    let blur = |x: &Ball, by: f64| (x + by).widened(Mag::new(by));
    for (in_r, in_a2, share) in [(1e-9, 0.0, 0.02), (0.0, 1e-9, 0.8)] {
        let mut a: Vec<_> = form.coefficients().iter().map(|a| a.re.clone()).collect();
        a[1] = blur(&a[1], in_a2);
        let wide =
            MaassForm::new(form.group().unwrap().clone(), form.parity(), blur(form.r(), in_r), a);
        let fast = FastExpansion::<Dd>::new(&wide.unwrap(), 100).unwrap();
        let (worst, bound) = ray_errors(&fast, form, 0.01);
        assert!(worst > share * bound, "{worst:e} against {bound:e}");
    }
}

fn values(fast: &FastExpansion<Dd>, x: Lanes, y: f64) -> Result<Dd<Lanes>, Unproven> {
    let z = Complex { re: x.into(), im: Lanes::from(y).into() };
    InstructionSet::widest().run(|| fast.values(z))
}

#[test]
fn the_rounding_of_points_is_carried() {
    let (relative, y) = (1e-12, 0.01);
    for form in &FORMS[..2] {
        let fast = FastExpansion::<Dd>::new(form, 100).unwrap();
        let reference = Expansion::new(form, BITS).unwrap();
        let mut worst = Mag::ZERO;
        for row in 0..25 {
            let x = Lanes::from_fn(|lane| 4.0 - (row * LANES + lane) as f64 / 499.0);
            let pack = values(&fast, x, y).unwrap();
            for lane in 0..LANES {
                let z = ComplexBall::new(ball(x.0[lane]) / (ball(relative) + 1), ball(y));
                let truth = reference.value(&z).unwrap().re;
                worst = worst.max((truth - Dd::lane(pack, lane).to_ball()).mag());
            }
        }
        let bound = fast.error(Mag::new(relative), Mag::new(4.0 / y), y).unwrap();
        assert!(bound * 0.1 < worst && worst < bound, "{worst:?} against {bound:?}");
    }
}

#[test]
fn bad_input_is_refused() {
    let fast = FastExpansion::<Dd>::new(&FORMS[5], u32::MAX).unwrap();
    for (x, y) in [(f64::NAN, 1.0), (0.3, f64::NAN), (0.3, 0.0), (0.3, -1.0), (0.3, 1e-200)] {
        assert!(values(&fast, x.into(), y).is_err(), "{x} + {y}i");
    }
    assert_eq!(values(&fast, 0.3.into(), 1e300).unwrap().hi(), Lanes::default());
    for cosine in [f64::NAN, 0.0, 1.0, 1e-30] {
        assert!(FastRay::new(&fast, cosine, &ball(0.01), 8).is_err());
    }
    for spacing in [ball(0.0), ball(1e9), Ball::pi(64) / 100, Ball::whole(64)] {
        assert!(FastRay::new(&fast, 0.5, &spacing, 8).is_err());
    }
    let ray = FastRay::new(&fast, 0.5, &ball(0.01), u64::MAX).unwrap();
    assert!(ray.sample(0, &mut [Dd::default(); 2], InstructionSet::widest()).is_err());
}
