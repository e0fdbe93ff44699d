//! Characters, cusps, and the evaluation of forms that have several.

use interval_core::fast::{Complex, Dd, InstructionSet, LANES, Tier};
use interval_core::{Ball, ComplexBall, Mag};
use maass_form::hecke::prime_factors;
use maass_form::{Character, ComplexExpansion, Cusps, Expansion, FastRay, MaassForm, Parity};

const PRECISION: u32 = 192;

fn first_form(level: u32, character: u32, parity: Parity) -> MaassForm {
    let cusps = Cusps::new(&Character::new(level, character).unwrap()).unwrap();
    let search = |r| hejhal::cusps::search(&cusps, parity, f64::from(r), f64::from(r + 1)).unwrap();
    let first = (0..9).flat_map(search).next().unwrap();
    hejhal::cusps::refine(&cusps, parity, first.r(), first.twin(), 120).unwrap().to_form().unwrap()
}

fn series_alone(form: &MaassForm) -> MaassForm {
    let (character, r, a) = (form.character().clone(), form.r().clone(), form.coefficients());
    MaassForm::at_infinity(character, form.parity(), r, a.to_vec(), form.root_number()).unwrap()
}

/// The values are those of PARI's `chareval(znstar(N, 1), znconreylog(…), n)`.
#[test]
fn characters_have_conreys_numbering() {
    for (modulus, index, n, turns, order, conductor) in [
        (7, 2, 3, 1, 3, 7),
        (16, 11, 7, 0, 4, 16),
        (49, 18, 5, 1, 3, 7),
        (245, 214, 13, 3, 6, 35),
        (360, 77, 49, 2, 12, 360),
        (81, 28, 2, 1, 3, 9),
    ] {
        let character = Character::new(modulus, index).unwrap();
        assert_eq!((character.turns(n), character.order()), (Some(turns), order), "{character:?}");
        assert_eq!(character.conductor(), conductor);
        assert_eq!(character.restricted(conductor).unwrap().turns(n), Some(turns));
        assert_eq!(character.conj().turns(n), Some((order - turns) % order));
    }
    for (modulus, index) in [(0, 1), (5, 0), (5, 6), (10, 5), (100_001, 1)] {
        assert!(Character::new(modulus, index).is_err());
    }
}

#[test]
fn the_tiles_fill_the_index_and_obey_the_character() {
    for level in (1..=50).chain([64, 144, 245]) {
        for character in Character::all(level).filter(Character::is_even) {
            let cusps = Cusps::new(&character).unwrap();
            let index = prime_factors(level).iter().fold(level, |index, p| index / p * (p + 1));
            assert_eq!(cusps.rows().count(), index as usize);
            let unit = (2..).find_map(|unit| Some((unit, character.turns(unit)?))).unwrap();
            for (a, b) in cusps.rows() {
                let [own, scaled] = [1, unit.0].map(|by| cusps.tile((a * by, b * by)).unwrap());
                assert_eq!((own.turns, (scaled.turns + unit.1) % character.order()), (0, 0));
                assert_eq!((own.cusp, own.shift), (scaled.cusp, scaled.shift));
            }
        }
    }
}

/// The largest error on a ray, and its bound.
fn ray_errors<T: Tier>(form: &MaassForm, exact: &MaassForm, cosine: f64, bits: u32) -> (f64, f64) {
    let factor = ComplexBall::root_of_unity(1, 7, PRECISION);
    let height = cosine / f64::from(form.level()).sqrt();
    let kernel = ComplexExpansion::<T>::new(form, &factor, height, bits).unwrap();
    let spacing = Ball::pi(PRECISION) * ((30.0 / cosine).ln() / 3000.0);
    let ray = FastRay::new(&kernel, cosine, &spacing, 10).unwrap();
    let sample = |instructions| {
        let mut packs = vec![Complex::default(); 100];
        ray.sample(0, &mut packs, instructions).unwrap();
        packs.into_iter().map(|pack| pack.map(T::widen_pack)).collect::<Vec<_>>()
    };
    let (packs, reference) =
        (sample(InstructionSet::widest()), Expansion::new(exact, 120).unwrap());
    assert!(InstructionSet::available().into_iter().all(|own| sample(own) == packs));
    let errors = packs.iter().enumerate().map(|(row, pack)| {
        let truth = reference.on_ray(cosine, &(&spacing * (10 * row + row % LANES) as i64));
        let Complex { re, im } = pack.map(|part| Dd::lane(part, row % LANES).to_ball());
        (truth.unwrap() * &factor - ComplexBall::new(re, im)).mag()
    });
    (errors.fold(Mag::ZERO, Mag::max).to_f64(), ray.error().to_f64())
}

#[test]
fn rays_are_enclosed_narrowly_at_every_kind_of_cusp() {
    for (level, character, parity) in
        [(7, 2, Parity::Odd), (9, 4, Parity::Even), (12, 11, Parity::Odd)]
    {
        let form = first_form(level, character, parity);
        for cosine in [0.6, 1e-2, 1e-6] {
            let (error, bound) = ray_errors::<f64>(&form, &form, cosine, 60);
            assert!(error <= bound && bound < 1e-12, "{error:e} and {bound:e} at level {level}");
            let (error, bound) = ray_errors::<Dd>(&form, &form, cosine, 110);
            assert!(error <= bound && bound < 1e-25 / cosine, "{error:e} and {bound:e}");
        }
        // With no pullback, the tail is nearly all of the error.
        let (error, bound) = ray_errors::<f64>(&series_alone(&form), &form, 0.1, 60);
        assert!(error <= bound && bound < 3e3 * error, "{error:e} and {bound:e} at level {level}");
    }
}

/// Characters 15.2 and 15.8 are products of two odd ones, and 15.4 is induced from modulus 5.
#[test]
fn the_involutions_give_the_series_that_the_solver_finds() {
    for (level, character, parity) in
        [(15, 2, Parity::Even), (15, 8, Parity::Odd), (15, 4, Parity::Odd), (6, 1, Parity::Even)]
    {
        let form = first_form(level, character, parity);
        let derived = series_alone(&form).at_every_cusp(80).unwrap();
        for (ours, theirs) in derived.series().iter().zip(form.series()) {
            assert!(ours.iter().zip(theirs).all(|(a, b)| a.overlaps(b)), "{level}.{character}");
            assert!(ours[1].rad() < Mag::new(1e-15) && theirs[1].rad() < Mag::new(1e-15));
        }
    }
    assert!(series_alone(&first_form(4, 1, Parity::Odd)).at_every_cusp(80).is_err());
}

/// Each cusp keeps so few terms that the tail is nearly all of the error.
#[test]
fn short_series_are_enclosed_by_a_tail_that_follows_the_growth() {
    let form = first_form(7, 2, Parity::Odd);
    let cusps = Cusps::new(form.character()).unwrap();
    let shortened = |growth: f64| {
        let kept = form.series().iter().zip(cusps.list());
        let series = kept.map(|(b, cusp)| b[..2 * cusp.period as usize].to_vec()).collect();
        let (r, growth) = (form.r().clone(), Mag::new(growth));
        MaassForm::at_cusps(cusps.clone(), Parity::Odd, r, series, growth, false).unwrap()
    };
    // Both cusps of a prime level have a newform's coefficients, so the growth is 1.
    let (short, loose) = (shortened(1.0), shortened(8.0));
    let (error, bound) = ray_errors::<f64>(&short, &form, 0.01, 60);
    assert!(error <= bound && bound < 100.0 * error, "{error:e} and {bound:e}");
    assert!(ray_errors::<f64>(&loose, &form, 0.01, 60).1 > 7.9 * bound);
    let [exact, short, loose] = [form, short, loose].map(|own| Expansion::new(&own, 60).unwrap());
    for step in 0..200 {
        let v = Ball::with_val(PRECISION, step) / 50;
        let [exact, short, loose] = [&exact, &short, &loose].map(|f| f.on_ray(0.01, &v).unwrap());
        assert!(short.overlaps(&exact) && loose.rad() >= short.rad(), "at step {step}");
        assert!(short.rad() < Mag::new(1e-12) || loose.rad() > short.rad() * 7.9, "at step {step}");
    }
}
