//! The statistics of a small survey, against a direct computation with the proven phase.

use std::f64::consts::TAU;

use lmaass::{Ball, BallRecord, Mag, Settings};
use lmaass_stats::{Bin, Distribution, Statistics};
use lmaass_survey::{Folder, Job, Shard, StoredForm, survey};
use turing_check::{LFunction, Symmetry};

/// Each zero and its image under `Φ`, the central zero included.
fn unfolded(form: &StoredForm) -> Vec<(f64, f64)> {
    let (odd, symmetry) = (form.parity.is_odd(), Symmetry::SelfDual { root_number: 1 });
    let function = LFunction::new(1, odd, &form.r, symmetry).unwrap();
    let zeros = odd.then_some(0.0).into_iter().chain(form.zeros.iter().map(|t| t.to_f64()));
    let phi = |t| function.phase(&Ball::with_val(64, t)).to_f64() - if odd { 0.5 } else { 0.0 };
    zeros.map(|t| (t, phi(t))).collect()
}

fn conductor(form: &StoredForm) -> f64 {
    f64::from(form.form.level) * (0.25 + form.r.to_f64().powi(2)) / (TAU * TAU)
}

#[track_caller]
fn assert_describes(all: &[Distribution], name: &str, values: impl Iterator<Item = f64>) {
    let found = all.iter().find(|one| one.name == name).unwrap();
    let values: Vec<f64> = values.collect();
    assert_eq!(found.samples, values.len() as u64, "{name}");
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    assert!((found.mean.unwrap() - mean).abs() < 1e-12, "{name}");
    for bin in &found.bins {
        let inside = values.iter().filter(|&value| (bin.from..bin.to).contains(value));
        assert_eq!(bin.count, inside.count() as u64, "{name}");
    }
}

#[track_caller]
fn assert_encloses(record: &BallRecord, value: f64) {
    let ball = record.to_ball().unwrap();
    assert!(ball.contains(&Ball::with_val(64, value)) && ball.rad() < Mag::new(1e-5));
}

#[test]
fn statistics_agree_with_a_direct_computation() {
    let (dir, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    survey(dir.path(), &Job::new(20.into(), 300.into(), 6), Shard::WHOLE, &settings).unwrap();
    let folder = Folder::open(dir.path()).unwrap();
    let found = Statistics::of(&folder, &settings).unwrap();
    let forms = folder.forms().map(Result::unwrap);
    let forms: Vec<_> = forms.map(|form| (unfolded(&form), form)).collect();

    let neighbours = || {
        forms.iter().flat_map(|(zeros, form)| {
            zeros.windows(2).map(|two| (two[0].0, two[1].0, form.r.to_f64(), two[1].1 - two[0].1))
        })
    };
    let check = |name, keep: fn(f64, f64, f64) -> bool| {
        let kept = neighbours().filter(|&(lower, upper, r, _)| keep(lower, upper, r));
        assert_describes(&found.spacings, name, kept.map(|pair| pair.3));
    };
    check("all", |_, _, _| true);
    check("below_0", |lower, _, r| 0.0 < lower && lower < r);
    check("below_1", |lower, upper, r| 0.0 < lower && upper < r);
    check("across_0", |lower, upper, r| lower < r && r < upper);
    check("above_0", |_, upper, r| r < upper);
    check("above_1", |lower, _, r| r < lower);

    let firsts = [("even", 0), ("odd", 1), ("root_number_plus", 0), ("root_number_minus", 1)];
    for (name, odd) in firsts {
        let alike = forms.iter().filter(|(_, form)| usize::from(form.parity.is_odd()) == odd);
        let from_centre = alike.map(|(zeros, _)| zeros[odd].1 + 0.5 * odd as f64);
        assert_describes(&found.first_zeros, name, from_centre);
    }

    for (name, odd) in [("root_number_plus", 0), ("root_number_minus", 1)] {
        let alike = || forms.iter().filter(|(_, form)| usize::from(form.parity.is_odd()) == odd);
        let from_centre = alike().map(|(zeros, _)| zeros[odd].1 + 0.5 * odd as f64);
        assert_describes(&found.katz_sarnak, name, from_centre);
        let linear = alike().map(|(zeros, form)| zeros[odd].0 * conductor(form).ln() / TAU);
        assert_describes(&found.katz_sarnak, &format!("{name}_linear"), linear);
    }
    let laws: Vec<_> = found.katz_sarnak.iter().map(|one| one.law).collect();
    assert_eq!(laws[..4], ["so_even", "so_odd", "so_even", "so_odd"]);
    for (own, stretched) in found.katz_sarnak.iter().zip(&found.katz_sarnak[4..]) {
        let part = |bin: &Bin| (bin.from + bin.to) / 2.0 * bin.expected * (bin.to - bin.from);
        let mean: f64 = stretched.bins.iter().map(part).sum();
        assert!((mean - own.mean.unwrap()).abs() < 2e-3, "{mean}");
    }

    let least = |sizes: Vec<f64>| sizes.into_iter().fold(f64::MAX, f64::min);
    let spacing = least(neighbours().map(|pair| pair.3).collect());
    assert_encloses(&found.smallest_spacings[0].spacing, spacing);
    let closest = &found.smallest_gaps[0];
    assert_encloses(&closest.gap, least(neighbours().map(|pair| pair.1 - pair.0).collect()));
    let (_, form) = forms.iter().find(|(_, form)| form.form == closest.form).unwrap();
    assert_encloses(&closest.t, form.zeros[closest.index as usize - 1].to_f64());

    // Below r = 29, the density of every form of level 1 is negative at t = r.
    let negative = &found.negative_density;
    assert_eq!((negative.forms, negative.zeros_inside, negative.zeros_undecided), (10, 0, 0));
}

fn family(level: u32, character: u32, r_max: i64) -> (Statistics, Vec<StoredForm>) {
    let (dir, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    let mut job = Job::new(r_max.into(), 20.into(), 6);
    (job.level, job.character) = (level, character);
    survey(dir.path(), &job, Shard::WHOLE, &settings).unwrap();
    let folder = Folder::open(dir.path()).unwrap();
    (Statistics::of(&folder, &settings).unwrap(), folder.forms().map(Result::unwrap).collect())
}

/// Each form with a prime that does not divide its prime level, and `a_p`.
fn good_coefficients(forms: &[StoredForm]) -> Vec<(&StoredForm, u32, (f64, f64))> {
    let all = forms.iter().flat_map(|form| {
        let own = form.prime_coefficients(&Settings::default()).unwrap();
        own.into_iter().map(move |(p, a)| (form, p, a))
    });
    all.filter(|(form, p, _)| *p != form.form.level).collect()
}

/// Above level 1 the root number is not the parity, and one prime is bad.
#[test]
fn coefficients_agree_with_a_direct_computation() {
    let (found, forms) = family(5, 1, 9);
    let is_minus = |form: &StoredForm| form.central_order == 1;
    assert!(forms.iter().any(|form| is_minus(form) != form.parity.is_odd()));
    let minus = forms.iter().filter(|form| is_minus(form)).count() as u64;
    assert_eq!([0, 1].map(|at| found.katz_sarnak[at].samples), [found.forms - minus, minus]);

    let good = good_coefficients(&forms);
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    assert_describes(&found.sato_tate, "all", good.iter().map(|one| one.2.0));
    assert_describes(
        &found.sato_tate,
        "p_3",
        good.iter().filter(|one| one.1 == 3).map(|one| one.2.0),
    );
    let [all, mixed, .., p_5] = &found.sato_tate[..] else { panic!() };
    assert_eq!(p_5.samples, 0);
    let sixth = mean(good.iter().map(|one| one.2.0.powi(6)).collect());
    assert!((all.moments[5].value - sixth).abs() < 1e-12);
    let variance = mean(good.iter().map(|one| 1.0 + 1.0 / f64::from(one.1)).collect());
    assert!((mixed.expected_variance.unwrap() - variance).abs() < 1e-12);

    let weights = [[1.0, 0.0], [0.0, 1.0], [1.0, -1.0]].into_iter().cycle();
    for (series, weights) in found.murmurations.iter().zip(weights) {
        assert!(series.samples > 10);
        for bin in &series.bins {
            let value = |&(form, p, (a, _)): &(&StoredForm, u32, (f64, f64))| {
                let (p, weight) = (f64::from(p), weights[usize::from(is_minus(form))]);
                let inside = weight != 0.0 && (bin.from..bin.to).contains(&(p / conductor(form)));
                inside.then(|| weight * p.sqrt() * a)
            };
            let values: Vec<f64> = good.iter().filter_map(value).collect();
            assert_eq!((bin.count, bin.mean.is_none()), (values.len() as u64, values.is_empty()));
            assert!(bin.mean.is_none_or(|found| (found - mean(values)).abs() < 1e-12));
        }
    }
}

/// The character 5.4 is the Legendre symbol, so `√χ(p)` is 1 or `i`.
#[test]
fn a_character_is_divided_out_and_is_not_orthogonal() {
    let (found, mut forms) = family(5, 4, 7);
    assert!(found.katz_sarnak.iter().all(|one| one.samples == 0));
    assert!(found.murmurations.iter().all(|one| one.samples == 0));
    assert!(forms.iter().any(|form| form.self_dual), "a dihedral form is left out");
    forms.retain(|form| !form.self_dual);
    let good = good_coefficients(&forms);
    let real = good.iter().map(|&(_, p, (re, im))| if [1, 4].contains(&(p % 5)) { re } else { im });
    assert_describes(&found.sato_tate, "all", real);
}
