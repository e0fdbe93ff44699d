//! Values from the cell polynomials, against the function itself and against the ball route.

#[allow(dead_code, reason = "the zeros are for the other tests")]
mod common;

use common::{Rounded, Sines, ball};
use interval_core::fast::{Dd, InstructionSet, Tier};
use interval_core::{Ball, Mag};

const STEP: f64 = 0.3;

fn check<V: Rounded>(bits: u32, width: f64) {
    let f = Sines { factors: vec![(0.7, 0.1), (0.6, 1.3)], step: STEP };
    let function = f.sampled::<V>(f.band(), 40, bits);
    // A dense run, a sparse one, and points on the samples.
    let dense = (0..61).map(|k| Dd::from(f64::from(k)) * Dd::from(0.011));
    let on_samples = (-39..40).map(|k| Dd::from(f64::from(k)) * Dd::from(STEP));
    let sparse = (-9..10).map(|k| Dd::sum(1.27 * f64::from(k), 1e-18));
    let origin = function.cell_values().unwrap().unwrap().origin();
    let points: Vec<_> =
        dense.chain(on_samples).chain(sparse).map(|t| t - Dd::round(&origin).0).collect();
    let expected = function.cell_values().unwrap().unwrap().at(&points, Mag::ZERO).unwrap();
    assert!(expected.1 < Mag::new(width), "{:?}", expected.1);
    for (point, value) in points.iter().zip(&expected.0) {
        let (t, value) =
            (ball(point.hi()) + point.lo() + &origin, value.to_ball().widened(expected.1));
        assert!(value.contains(&f.at(&(&t / STEP))), "{t:?}");
        assert!(value.overlaps(&function.enclose(&t).unwrap()));
    }
    for instructions in InstructionSet::available() {
        let other = function.clone().with_instructions(instructions);
        let found = other.cell_values().unwrap().unwrap().at(&points, Mag::ZERO).unwrap();
        assert_eq!(found, expected, "{}", instructions.name());
    }
}

#[test]
fn the_values_hold_the_function_on_every_instruction_set() {
    check::<f64>(53, 1e-14);
    check::<Dd>(103, 1e-27);
}

#[test]
fn points_measured_from_a_near_sample_lose_nothing_to_a_long_window() {
    let f = Sines { factors: vec![(1.2, 0.1)], step: STEP };
    let function = f.sampled::<Dd>(f.band(), 2000, 103);
    let values = function.cell_values().unwrap().unwrap();
    let ((sample, origin), points) = (values.sample_near(500.0), [-0.7, 0.0, 1.1].map(Dd::from));
    let (found, error) = values.at_from(sample, &points, Mag::ZERO).unwrap();
    assert!(error * 4.0 < values.error_bound(Mag::ZERO).unwrap());
    for (point, value) in points.iter().zip(found) {
        let t = ball(point.hi()) + &origin;
        assert!(value.to_ball().widened(error).contains(&f.at(&(t / STEP))));
    }
}

#[test]
fn the_radius_of_a_point_is_covered_where_the_slope_is_greatest() {
    let f = Sines { factors: vec![(1.2, 0.0)], step: STEP };
    let function = f.sampled::<Dd>(f.band(), 4, 103);
    let values = function.cell_values().unwrap().unwrap();
    let zero = Dd::round(&-values.origin()).0;
    let (at_zero, error) = values.at(&[zero], Mag::new(1e-6)).unwrap();
    let moved = (f.at(&(ball(1e-6) / STEP)) - at_zero[0].to_ball()).mag();
    assert!(moved <= error && error < moved * 1.01);
    let in_advance = values.error_bound(Mag::new(1e-6)).unwrap();
    assert!(error <= in_advance && in_advance < error * 1.01);
    assert!(values.at(&[zero], Mag::new(STEP)).is_err());
    for outside in [-9.0, 9.0, f64::NAN] {
        assert!(values.at(&[zero + outside.into()], Mag::ZERO).is_err());
    }
    assert!(f.sampled::<Ball>(f.band(), 4, 60).cell_values().unwrap().is_none());
}
