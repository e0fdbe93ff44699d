//! Certificates hold the truth, are narrow, and are refused to impostors.

mod common;

use common::{proven, proven_up_to};
use interval_core::{Ball, ComplexBall, Mag};
use kbessel::Table;
use maass_certify::{CertifiedForm, Error, certify};
use maass_form::Parity::{self, Even, Odd};
use maass_form::{Group, MaassForm, hecke};

const PRECISION: u32 = 160;
const FIRST: [(Parity, f64); 2] = [(Odd, 9.53369526), (Even, 13.77975135)];

fn ball(value: f64) -> Ball {
    Ball::with_val(PRECISION, value)
}

fn coefficients(form: &MaassForm) -> Vec<Ball> {
    form.coefficients().iter().map(|a| a.re.clone()).collect()
}

/// The `20 + 4 log₂ r` bits that `certify` documents.
fn promised_loss(r: f64) -> Mag {
    Mag::pow2(20) * r.powi(4)
}

#[track_caller]
fn assert_holds(coarse: &CertifiedForm, truth: &CertifiedForm) {
    assert!(coarse.form().r().contains(truth.form().r()));
    for (coarse, truth) in coefficients(coarse.form()).iter().zip(&coefficients(truth.form())) {
        assert!(coarse.contains(truth), "{coarse:?} against {truth:?}");
    }
}

/// Solves `f(z) = f(z*)` at level 1 for a given `r`, on one horocycle. It leaves one equation
/// out, and also returns the determinant with that equation in, which is zero at a form.
fn collocate(parity: Parity, r: &Ball, terms: i64) -> (Vec<Ball>, f64) {
    let table = Table::new(r, 4.0, 9.0 * terms as f64, PRECISION).unwrap();
    let term = |z: &ComplexBall, n: i64| {
        let scaled = z * (Ball::pi(PRECISION) * 2 * n);
        let wave = if parity == Odd { scaled.re.sin() } else { scaled.re.cos() };
        table.value(&scaled.im).unwrap() * z.im.sqrt() * wave
    };
    let equation = |m: i64| {
        let z = ComplexBall::new(Ball::with_val(PRECISION, 2 * m + 1) / (4 * terms), ball(0.8));
        let image = Group::level_one().pull_back(&z).unwrap().point;
        (1..=terms).map(|n| (term(&z, n) - term(&image, n)).midpoint()).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = (0..terms).map(equation).collect();
    for column in (1..rows.len()).rev() {
        let pivot = rows[column].clone();
        for row in &mut rows[..column] {
            let factor = &row[column] / &pivot[column];
            *row = row.iter().zip(&pivot).map(|(a, b)| (a - b * &factor).midpoint()).collect();
        }
    }
    let mut solution = vec![ball(1.0)];
    for (n, row) in rows.iter().enumerate().skip(1) {
        let known = row.iter().zip(&solution).fold(ball(0.0), |sum, (a, c)| sum + a * c);
        solution.push((-known / &row[n]).midpoint());
    }
    let determinant =
        rows.iter().enumerate().fold(ball(1.0), |product, (n, row)| product * &row[n]);
    (solution, determinant.to_f64())
}

#[test]
fn the_first_ten_forms_match_100_published_decimals() {
    // Decimals 89 to 100, from Booker, Strömbergsson and Venkatesh.
    let published = [
        "099754353664",
        "011991408326",
        "095574275767",
        "935819240933",
        "272383703481",
        "682767017959",
        "023386065314",
        "055775086893",
        "791604794137",
        "265317800107",
    ];
    let forms = proven_up_to(&Group::level_one(), 20.0, 400);
    assert_eq!(forms.len(), published.len());
    for (form, digits) in forms.iter().zip(published) {
        assert!(form.form().r().rad() < Mag::new(1e-108));
        let r = form.form().r().to_decimal(108).unwrap().mid;
        assert_eq!(&r.split_once('.').unwrap().1[88..100], digits);
    }
}

#[test]
fn few_bits_are_lost() {
    let group = Group::level_one();
    for (parity, r) in FIRST.into_iter().chain([(Odd, 99.57906934), (Even, 99.68251729)]) {
        let (coarse, fine) = (proven(&group, parity, r, 70), proven(&group, parity, r, 160));
        assert_holds(&coarse, &fine);
        for (form, bits) in [(coarse.form(), 70), (fine.form(), 160)] {
            let widest = form.r().rad().max(form.coefficients()[1].rad());
            assert!(widest < Mag::pow2(-bits) * promised_loss(r), "{r}: {widest:?}");
        }
    }
}

#[test]
fn a_moved_r_still_gives_a_ball_around_the_true_one() {
    let group = Group::level_one();
    for (parity, r) in FIRST {
        let truth = proven(&group, parity, r, 200);
        let kept = &coefficients(truth.form())[..18];
        for shift in [1e-25, 1e-14, -1e-14, 1e-11, -1e-8, 1e-3] {
            let moved = (truth.form().r() + shift).midpoint();
            for trial in [kept, &collocate(parity, &moved, 18).0] {
                let Ok(proof) = certify(&group, parity, &moved, trial) else {
                    assert!(f64::abs(shift) > 1e-14, "only a large move may be refused");
                    continue;
                };
                assert_holds(&proof, &truth);
                assert!(proof.form().r().rad() < Mag::new(shift) * promised_loss(r));
            }
        }
    }
}

#[test]
fn a_perturbed_coefficient_is_covered_or_refused() {
    let group = Group::level_one();
    for (parity, r) in FIRST {
        let truth = proven(&group, parity, r, 200);
        for index in [1, 2, 4] {
            let perturbed = |shift: f64| {
                let mut trial = coefficients(truth.form())[..18].to_vec();
                trial[index] = &trial[index] + shift;
                certify(&group, parity, truth.form().r(), &trial)
            };
            assert_holds(&perturbed(1e-14).unwrap(), &truth);
            assert!(perturbed(1.0).is_err());
        }
    }
}

#[test]
fn r_11_and_a_spurious_root_get_no_certificate() {
    let group = Group::level_one();
    for parity in Parity::BOTH {
        assert!(
            certify(&group, parity, &ball(11.0), &collocate(parity, &ball(11.0), 12).0).is_err()
        );
    }
    // The first even form is at 13.78, so these roots of the determinant are not forms.
    let positive = |r: f64| collocate(Even, &ball(r), 12).1 > 0.0;
    let mut low = (5..13).map(f64::from).find(|&r| positive(r) != positive(r + 1.0)).unwrap();
    let side = positive(low);
    for step in (1..45).map(|halvings| 0.5f64.powi(halvings)) {
        low += if positive(low + step) == side { step } else { 0.0 };
    }
    assert!(certify(&group, Even, &ball(low), &collocate(Even, &ball(low), 12).0).is_err());
}

#[test]
fn a_form_of_level_1_is_old_at_level_2() {
    let form = proven(&Group::level_one(), Odd, 12.17300832, 320);
    let a = coefficients(form.form());
    for sign in [1, -1] {
        let weight = ball(2.0).sqrt() * i64::from(sign);
        let lifted = |n: usize| match n % 2 {
            0 => &a[n - 1] + &a[n / 2 - 1] * &weight,
            _ => a[n - 1].clone(),
        };
        let group = Group::squarefree(2, &[sign]).unwrap();
        let outcome =
            certify(&group, Odd, form.form().r(), &(1..=30).map(lifted).collect::<Vec<_>>());
        assert_eq!(outcome.unwrap_err(), Error::Oldform);
    }
}

#[test]
fn newforms_are_certified_with_their_own_parity_and_signs_only() {
    let (one, two): (&[&[i8]], &[&[i8]]) =
        (&[&[1], &[-1]], &[&[1, 1], &[1, -1], &[-1, 1], &[-1, -1]]);
    for (level, to, signs) in
        [(1, 14.0, &[&[][..]][..]), (2, 9.0, one), (5, 5.5, one), (6, 5.5, two)]
    {
        let groups: Vec<_> = signs.iter().map(|s| Group::squarefree(level, s).unwrap()).collect();
        let forms: Vec<_> = groups.iter().flat_map(|group| proven_up_to(group, to, 80)).collect();
        for parity in Parity::BOTH {
            assert!(forms.iter().any(|form| form.form().parity() == parity), "{level} {parity}");
        }
        for form in forms.iter().map(CertifiedForm::form) {
            let a = coefficients(form);
            let (r, prime) = (
                form.r().to_f64(),
                match level {
                    2 => 3.0,
                    6 => 5.0,
                    _ => 2.0,
                },
            );
            let filter = if form.parity() == Even { 9.0 * prime - 2.0 * r } else { 0.0 };
            let promised = Mag::pow2(filter.max(0.0) as i64 - 80) * promised_loss(r);
            assert!(form.r().rad().max(a[1].rad()) < promised, "{:?} {:?}", form.r(), a[1]);
            assert_eq!(hecke::first_violation(level, &a), None);
            for (group, parity) in groups.iter().flat_map(|group| [(group, Even), (group, Odd)]) {
                let own = Some(group) == form.group() && parity == form.parity();
                assert_eq!(certify(group, parity, form.r(), &a).is_ok(), own);
            }
        }
        if level == 2 {
            // From Seymour-Howell's table.
            for r in [5.4173348068, 7.2208719760, 8.2736658896, 8.9228764870] {
                assert!(forms.iter().any(|form| (form.form().r().to_f64() - r).abs() < 1e-9));
            }
        }
    }
}

#[test]
fn malformed_input_is_refused() {
    let group = Group::level_one();
    let form = proven(&group, Odd, 9.53369526, 64);
    let (r, a) = (form.form().r(), coefficients(form.form()));
    for bad in [f64::NAN, f64::INFINITY, -9.53369526, 0.0, 0.1, 1e5] {
        assert!(certify(&group, Odd, &ball(bad), &a).is_err(), "{bad}");
    }
    for (index, bad) in [(0, 2.0), (1, f64::NAN), (1, f64::INFINITY), (1, 1e300)] {
        let mut a = a.clone();
        a[index] = ball(bad);
        assert!(certify(&group, Odd, r, &a).is_err(), "{bad}");
    }
    for count in [0, 1, 2, 8193] {
        assert!(certify(&group, Odd, r, &vec![ball(1.0); count]).is_err(), "{count}");
    }
    assert!(certify(&Group::squarefree(101, &[1]).unwrap(), Odd, r, &a).is_err());
}
