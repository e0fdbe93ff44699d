//! The machine transforms against the one in balls, and that against the plain sum.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use interval_core::fast::{Complex, Dd, InstructionSet, Lanes, Td, Tier};
use interval_core::{Ball, ComplexBall, Mag, Unproven};
use lfft::{Grid, Plan, Ray, Wave};

fn plan(window: Range<f64>) -> Result<Plan, Unproven> {
    Plan::new(&Ray::new(1, false, Ball::with_val(64, 5), 0.1)?, window, 4, 40)
}

/// A number in `[−1, 1)` that looks random.
fn noise(index: u64) -> f64 {
    let mixed = (index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) as i64 as f64 / 2f64.powi(63)
}

type Data<'a> = &'a (dyn Fn(u64) -> f64 + Sync);

fn in_tier<T: Tier>(
    plan: &Plan,
    wave: Wave,
    set: InstructionSet,
    data: Data,
) -> Result<Grid<T>, Unproven> {
    plan.transform::<T>(wave, set, |first, packs| {
        for (j, pack) in (0..).zip(packs) {
            *pack = Lanes::from_fn(|lane| data(first + j * plan.stride() + lane as u64)).into();
        }
        Ok(())
    })
}

fn check_tier<T: Tier>(plan: &Plan, wave: Wave, data: Data, exact: &Grid<Ball>) {
    check_grids(|set| in_tier::<T>(plan, wave, set, data).unwrap(), exact);
}

fn check_grids<T: Tier>(transform: impl Fn(InstructionSet) -> Grid<T>, exact: &Grid<Ball>) {
    let grid = transform(InstructionSet::widest());
    assert_eq!(grid.values.len(), exact.values.len());
    for (value, exact) in grid.values.iter().zip(&exact.values) {
        assert!(value.to_ball().widened(grid.rounding).contains(exact), "{value:?} {exact:?}");
    }
    assert!((grid.mass.to_f64() / exact.mass.to_f64() - 1.0).abs() < 1e-9);
    assert!(grid.rounding < grid.mass * (1500.0 * T::UNIT));
    let bits = |grid: &Grid<T>| format!("{grid:?}");
    for set in InstructionSet::available() {
        assert!(bits(&transform(set)) == bits(&grid), "{}", set.name());
    }
}

fn complex_noise(index: u64) -> Complex<f64> {
    Complex { re: noise(2 * index), im: noise(2 * index + 1) }
}

fn complex_in_tier<T: Tier>(plan: &Plan, set: InstructionSet) -> Grid<T> {
    let asked = AtomicU64::new(0);
    let grid = plan.transform_complex::<T>(set, |first, packs| {
        asked.fetch_add(8 * packs.len() as u64, Ordering::Relaxed);
        for (j, pack) in (0..).zip(packs) {
            let at = |lane: usize| complex_noise(first + j * plan.stride() + lane as u64);
            pack.re = Lanes::from_fn(|lane| at(lane).re).into();
            pack.im = Lanes::from_fn(|lane| at(lane).im).into();
        }
        Ok(())
    });
    assert_eq!(asked.into_inner(), plan.samples());
    grid.unwrap()
}

#[test]
fn complex_transforms_agree_with_the_plain_sum() {
    let sample = |l: u64| {
        let Complex { re, im } = complex_noise(l);
        ComplexBall::new(Ball::with_val(64, re), Ball::with_val(64, im))
    };
    for window in [0.0..300.0, -40.0..25.0, -9001.0..-8990.0] {
        let plan = plan(window).unwrap();
        let exact = plan.transform_complex_balls(210, |l| Ok(sample(l))).unwrap();
        assert!(exact.values.iter().all(|value| value.rad() < exact.mass * Mag::pow2(-135)));
        check_grids(|set| complex_in_tier::<f64>(&plan, set), &exact);
        check_grids(|set| complex_in_tier::<Dd>(&plan, set), &exact);
        check_grids(|set| complex_in_tier::<Td>(&plan, set), &exact);

        let h = plan.spacing(200);
        let weighted = |l: u64| sample(l) * if l == 0 { 1 } else { 2 };
        let mass: Mag = (0..plan.samples()).map(|l| weighted(l).mag() * h.mag()).sum();
        assert!(mass < exact.mass && exact.mass < mass * 2f64.sqrt());
        for place in [3, exact.values.len() - 3] {
            let turn = &h * plan.step() * (plan.outputs().start + place as i64);
            let sum = (0..plan.samples()).fold(Ball::zero(200), |sum, l| {
                sum + (ComplexBall::cis(&(&turn * l as i64)) * weighted(l)).re
            });
            assert!(exact.values[place].overlaps(&(sum * &h)));
        }
    }
}

#[test]
fn all_transforms_agree() {
    for window in [0.0..300.0, -40.0..25.0, -3000.0..-2990.0, 9000.0..9001.0] {
        let plan = plan(window.clone()).unwrap();
        let (outputs, last) = (plan.outputs(), plan.samples() - 1);
        assert!((outputs.start + 4) as f64 * plan.step() < window.start);
        assert!((outputs.end - 5) as f64 * plan.step() > window.end);
        let h = plan.spacing(200);
        assert!((&h * last as i64 * plan.step()).is_below(&Ball::with_val(64, plan.band())));
        let impulse = |at: u64| move |l: u64| f64::from(l == at) * 0.7;
        let (at_zero, at_end) = (impulse(0), impulse(last));
        let cases: [(Wave, Data); 4] = [
            (Wave::Cosine, &noise),
            (Wave::Sine, &noise),
            (Wave::Cosine, &at_zero),
            (Wave::Sine, &at_end),
        ];
        for (wave, data) in cases {
            let exact =
                plan.transform_balls(wave, 210, |l| Ok(Ball::with_val(64, data(l)))).unwrap();
            assert!(exact.values.iter().all(|value| value.rad() < exact.mass * Mag::pow2(-135)));
            check_tier::<f64>(&plan, wave, data, &exact);
            check_tier::<Dd>(&plan, wave, data, &exact);
            check_tier::<Td>(&plan, wave, data, &exact);

            let turn = &h * plan.step() * (outputs.start + 3);
            let sum = (0..=last).filter(|&l| data(l) != 0.0).fold(Ball::zero(200), |sum, l| {
                let angle = &turn * l as i64;
                let wave = if wave == Wave::Sine { angle.sin() } else { angle.cos() };
                sum + wave * data(l) * if l == 0 { 1 } else { 2 }
            });
            assert!(exact.values[3].overlaps(&(sum * &h)));
        }
    }
}

/// At `t = 0` the errors of all samples add up.
#[test]
fn the_errors_of_the_samples_are_carried_in_full() {
    let (plan, error) = (plan(0.0..1.0).unwrap(), Mag::pow2(-10));
    let transform = |sample: Ball| {
        let grid = plan.transform_balls(Wave::Cosine, 100, |_| Ok(sample.clone())).unwrap();
        grid.values[-plan.outputs().start as usize].clone()
    };
    let shift = transform(error.into());
    let ray = Ray::new(1, false, Ball::with_val(64, 5), 0.1).unwrap();
    let carried = transform(Ball::zero(100).widened(error)).rad();
    for bound in [carried, plan.model_error(&ray, error).unwrap()] {
        assert!(shift.lower() <= bound.to_float() && bound < shift.mag() * 1.01);
    }
}

#[test]
fn odd_arguments_are_refused() {
    for (start, end) in [(1.0, 0.0), (f64::NAN, 1.0), (0.0, f64::INFINITY), (0.0, 1e18)] {
        assert!(plan(start..end).is_err());
    }
    let (plan, set) = (plan(0.0..1.0).unwrap(), InstructionSet::widest());
    for bad in [f64::NAN, f64::INFINITY, 1e30] {
        let data = |l: u64| if l == 77 { bad } else { 1.0 };
        assert!(in_tier::<f64>(&plan, Wave::Sine, set, &data).is_err());
        assert!(in_tier::<Dd>(&plan, Wave::Sine, set, &data).is_err());
    }
    assert!(plan.transform_balls(Wave::Sine, 0, |_| Ok(Ball::one(64))).is_err());
}

#[test]
fn a_periodic_plan_is_never_empty() {
    assert!(Plan::periodic(0, 3).unwrap().length() > 0);
}

#[test]
fn a_window_that_cannot_fit_in_memory_is_refused() {
    let (huge, set) = (plan(0.0..1e12).unwrap(), InstructionSet::widest());
    for error in [
        huge.transform::<f64>(Wave::Sine, set, |_, _| Ok(())).unwrap_err(),
        huge.transform_complex::<Dd>(set, |_, _| Ok(())).unwrap_err(),
        huge.transform_balls(Wave::Sine, 64, |_| Ok(Ball::one(64))).unwrap_err(),
        huge.transform_complex_balls(64, |_| Ok(ComplexBall::one(64))).unwrap_err(),
    ] {
        assert!(error.to_string().contains("fits in memory"), "{error}");
    }
    let ray = Ray::new(1, false, Ball::with_val(64, 5), 0.1).unwrap();
    assert!(Plan::new(&ray, 0.0..1.0, usize::MAX, 40).is_err());
}
