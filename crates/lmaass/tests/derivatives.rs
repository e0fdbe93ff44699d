//! Slopes, derivatives of `Z`, `Λ`, `L′/L`, and values on balls. Each is reached a second way.

mod common;

use common::dihedral::Known;
use common::{assert_pairs, ball, decimal, digits, even, odd};
use interval_core::special::{ln_gamma, recip_gamma};
use lmaass::Quantity::{Completed, Derivative, LogDerivative};
use lmaass::{
    Arithmetic, Ball, ComplexBall, ComplexPoint, Error, Form, FormQuery, FormSource, Mag, Parity,
    Quantity, RealPoint, Settings, ZeroQuery,
};

fn not_self_dual() -> Form {
    even().twist("7.3".parse().unwrap()).unwrap()
}

fn point(text: &str) -> ComplexPoint {
    text.parse().unwrap()
}

fn value(form: &Form, s: &ComplexPoint, quantity: Quantity, settings: &Settings) -> ComplexBall {
    form.l_at(std::slice::from_ref(s), quantity, settings).unwrap().values.remove(0)
}

/// A form that cannot be refined, from a file with so many `decimals`.
fn given(decimals: u32) -> Form {
    let known =
        Known::of_root_five(Parity::Even).twisted(maass_form::Character::new(7, 2).unwrap());
    let source = FormSource::parse(known.file(600, decimals).to_string().as_bytes()).unwrap();
    source.to_form(&FormQuery::default(), &Settings::default()).unwrap()
}

#[test]
fn a_coarse_file_gives_the_slopes_that_it_can() {
    let query = ZeroQuery::above(-1, 4).with_slopes();
    let [coarse, fine] =
        [12, 30].map(|own| given(own).scan_for(&query, &Settings::default()).unwrap());
    assert!(coarse.is_complete() && (3..12).contains(&coarse.digits()), "{}", coarse.digits());
    assert!(fine.is_complete() && fine.digits() == 15);
    let [coarse, fine] = [coarse, fine]
        .map(|scan| scan.slopes().unwrap().iter().map(|z| z.to_ball()).collect::<Vec<_>>());
    assert_pairs(&coarse, Ball::contains, &fine);
}

#[test]
fn a_slope_has_the_size_of_the_derivative_of_l_at_its_zero() {
    for (form, from, to) in [(even(), 0, 30), (odd(), -20, 1), (not_self_dual(), -2, 2)] {
        let scan = form.scan_for(&ZeroQuery::between(from, to).with_slopes(), &digits(15)).unwrap();
        let slopes: Vec<_> = scan.slopes().unwrap().iter().map(|z| z.to_ball().square()).collect();
        let zeros: Vec<_> = scan.zeros().iter().map(ComplexPoint::on_the_line).collect();
        let found = form.l_at(&zeros, Derivative(1), &digits(13)).unwrap();
        assert!(scan.is_complete() && found.complete);
        assert!(scan.slopes().unwrap().iter().all(|z| z.rad() <= Ball::radius_for_digits(15)));
        let sizes: Vec<_> = found.values.iter().map(ComplexBall::norm_squared).collect();
        assert_pairs(&slopes, Ball::overlaps, &sizes);
    }
}

/// At few digits the zeros are too wide for their slopes, and Newton's method must narrow them.
#[test]
fn slopes_agree_in_every_number_type() {
    let slopes = |to: i64, settings: Settings| {
        let scan = even().scan_for(&ZeroQuery::between(0, to).with_slopes(), &settings).unwrap();
        assert!(scan.is_complete());
        scan.slopes().unwrap().iter().map(|z| z.to_ball()).collect::<Vec<_>>()
    };
    let usual = slopes(1000, digits(15));
    for few in [1, 7] {
        assert_pairs(&slopes(1000, digits(few)), Ball::overlaps, &usual);
    }
    for fine in [slopes(6, digits(30)), slopes(6, digits(50))] {
        assert_pairs(&usual[..2], Ball::contains, &fine);
    }
}

/// `Z² = |L|²`, so `ZZ′ = Re(iL′ conj L)` and `ZZ″ + Z′² = |L′|² − Re(L″ conj L)`.
#[test]
fn derivatives_on_a_grid_agree_with_those_of_l() {
    let [from, to, step] = ["-1.22", "20", "0.25"].map(decimal);
    for form in [even(), not_self_dual()] {
        let settings = digits(12).sharing_certificate(&form);
        let grids = [0, 1, 2].map(|k| form.z_derivatives(&from, &to, &step, k, &settings).unwrap());
        assert!(grids.iter().all(|grid| grid.complete));
        // The second is next to t = r, where Z has its nearest singularities.
        for index in [0, 60] {
            let s = ComplexPoint::on_the_line(grids[0].values[index].0.clone());
            let [z, z1, z2] = [0, 1, 2].map(|k| &grids[k].values[index].1);
            let [l, l1, l2] = [0, 1, 2].map(|k| value(&form, &s, Derivative(k), &settings));
            assert!((z * z1).overlaps(&(l1.clone().times_i() * l.conj()).re));
            assert!((z * z2 + z1.square()).overlaps(&(l1.norm_squared() - (l2 * l.conj()).re)));
        }
    }
}

#[test]
fn high_derivatives_sum_to_the_value_nearby() {
    let settings = digits(6).sharing_certificate(&even());
    let at = |t: &str, k, settings: &Settings| {
        let found = even().z_at(&[t.parse().unwrap()], k, settings).unwrap();
        assert!(found.complete);
        found.values[0].clone()
    };
    let (mut sum, mut factor) = (at("100/3", 0, &digits(20)), ball("1"));
    for k in 1..=6 {
        factor /= 300 * i64::from(k);
        sum += at("100/3", k, &digits(18 - 2 * k).sharing_certificate(&even())) * &factor;
    }
    let nearby = at("10001/300", 0, &settings.at_least(Arithmetic::Multiprecision).digits(20));
    assert!((sum - nearby).mag() < Mag::new(1e-16));
}

#[test]
fn a_value_on_a_ball_holds_at_its_ends_and_is_little_wider() {
    let settings = digits(15).sharing_certificate(&even());
    for (radius, ends) in [(1e-2, ["29.99", "30.01"]), (1e-9, ["29.999999999", "30.000000001"])] {
        let t = RealPoint::from(decimal("30")).widened(Mag::new(radius));
        let points = [t, ends[0].parse().unwrap(), ends[1].parse().unwrap()];
        for order in [0, 2] {
            let found = even().z_at(&points, order, &settings).unwrap();
            let [all, low, high] = &found.values[..] else { panic!() };
            assert!(!found.complete && all.contains(low) && all.contains(high));
            assert!(all.rad() < (high - low).mag(), "{all:?}");
        }
        let points = points.map(|t| ComplexPoint::new(decimal("0.25"), t));
        for (quantity, slack) in
            [(Derivative(0), 0.7), (Derivative(2), 0.7), (Completed, 20.0), (LogDerivative, 20.0)]
        {
            let found = even().l_at(&points, quantity, &settings).unwrap().values;
            let holds =
                |end: &ComplexBall| found[0].re.contains(&end.re) && found[0].im.contains(&end.im);
            assert!(found[1..].iter().all(holds), "{quantity:?}");
            assert!(
                found[0].rad() < (&found[1] - &found[2]).mag() * slack,
                "{quantity:?} {found:?}"
            );
        }
    }
    let wide = RealPoint::from(decimal("1")).widened(Mag::new(0.02));
    for t in [wide, RealPoint::from(&Ball::whole(2))] {
        assert!(matches!(even().z_at(&[t], 0, &settings), Err(Error::TooLarge(_))));
    }
}

/// On the left, the library reflects `Λ`. Here the gamma factor is taken as it stands.
#[test]
fn the_completed_function_is_l_times_its_gamma_factor_on_both_sides() {
    for form in [odd(), not_self_dual()] {
        let settings = digits(12).sharing_certificate(&form);
        for s in ["-7/3+2i", "1/3-40i", "2+5i"].map(point) {
            let found = form.l_at(std::slice::from_ref(&s), Completed, &settings).unwrap();
            let (own, pi) = (&found.form, Ball::pi(200));
            let z = ComplexBall::new(s.re.to_ball(200), s.im.to_ball(200));
            let mut expected = value(&form, &s, Derivative(0), &settings)
                * (&z * (Ball::with_val(200, own.level).ln() * 0.5)).exp();
            for r in [own.r.clone(), -&own.r] {
                let half =
                    ComplexBall::new(&z.re + i64::from(own.parity.is_odd()), &z.im + r) * 0.5;
                expected = expected * (-&half * pi.ln()).exp() / recip_gamma(&half);
            }
            assert!(found.complete && found.values[0].overlaps(&expected), "{s}");
            assert!(expected.rad() < expected.mag() * 1e-10);
        }
    }
}

#[test]
fn the_completed_function_keeps_its_digits_where_it_is_tiny() {
    let found = even().l_at(&[point("1/2+3000i")], Completed, &digits(15)).unwrap();
    let (lambda, r) = (&found.values[0], &found.form.r);
    assert!(found.complete && lambda.rad() < lambda.mag() * 4e-16 && lambda.im.sign().is_none());
    let size = |r: Ball| ln_gamma(&ComplexBall::new(ball("0.25"), (r + 3000) * 0.5)).re.exp();
    let z = even().z_at(&["3000".parse().unwrap()], 0, &digits(15)).unwrap().values.remove(0);
    assert!(lambda.re.overlaps(&(z * size(r.clone()) * size(-r) / Ball::pi(200).sqrt())));
    let centre = odd().l_at(&[point("1/2")], Completed, &digits(15)).unwrap();
    assert!(centre.complete && centre.values[0].mag().is_zero());
}

#[test]
fn the_logarithmic_derivative_has_a_pole_at_each_zero() {
    let (settings, s) = (digits(10), point("2/3+7i"));
    let [l, l1, ratio] = [Derivative(0), Derivative(1), LogDerivative];
    let [l, l1, ratio] = [l, l1, ratio].map(|quantity| value(&even(), &s, quantity, &settings));
    assert!(ratio.overlaps(&(l1 / l)) && ratio.rad() <= Ball::radius_for_digits(10));

    let zero = &common::reference_zeros()[0];
    let near = even().l_at(&[point("0.5+2.897724678270944i")], LogDerivative, &digits(3)).unwrap();
    let residue = near.values[0].clone().times_i() * (ball("2.897724678270944") - zero);
    assert!(near.complete && (residue - 1).mag() < Mag::new(1e-14));

    for (form, s) in [(odd(), point("1/2")), (even(), ComplexPoint::on_the_line(zero))] {
        let refusal = form.l_at(&[s], LogDerivative, &settings).unwrap_err();
        assert!(matches!(refusal, Error::BadInput(cause) if cause.contains("told from 0")));
    }
}

/// A convexity bound is sharp for no true `L`, so its formula is pinned as well.
#[test]
fn z_is_within_its_bound_at_the_edge_of_the_strip() {
    let ray = lfft::Ray::new(1, false, ball("13.78"), 0.5).unwrap();
    let edges = ["14i", "1+14i", "100i", "1+100i"].map(point);
    let values = even().l_at(&edges, Derivative(0), &digits(6)).unwrap().values;
    for (height, pair) in [14.0, 100.0].into_iter().zip(values.chunks(2)) {
        let bound = lfft::bounds::z_strip_bound(&ray, height).unwrap();
        assert!((pair[0].mag() * pair[1].mag()).sqrt() < bound);
        let formula = 7.15505 * (1.0 + (height + 16.28) / std::f64::consts::TAU);
        assert!((bound.to_f64() / formula - 1.0).abs() < 1e-5);
    }
    assert!(lfft::bounds::z_strip_bound(&ray, f64::NAN).is_err());
}
