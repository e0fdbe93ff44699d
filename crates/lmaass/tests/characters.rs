//! Forms with a character, or of a level that is not squarefree.

mod common;

use common::dihedral::Known;
use common::*;
use lmaass::{
    Ball, ComplexBall, Form, FormFile, FormList, FormQuery, Mag, Parity, Settings, Trust,
};

fn query(level: u32, character: u32, r: &str) -> FormQuery {
    let mut query = FormQuery::default();
    (query.level, query.character, query.r) = (Some(level), Some(character), r.parse().ok());
    query
}

fn found(query: &FormQuery) -> Form {
    Form::find(query, &Settings::default()).unwrap()
}

fn twin(number: u32) -> Form {
    let mut query = query(5, 4, "4.8937813");
    query.twin = Some(number);
    found(&query)
}

fn refusal(query: &FormQuery) -> String {
    Form::find(query, &Settings::default()).unwrap_err().to_string()
}

#[test]
fn dihedral_forms_have_their_closed_form() {
    for (parity, r) in [(Parity::Even, "6.5285026"), (Parity::Odd, "3.2642513")] {
        let (known, form) = (Known::of_root_five(parity), found(&query(5, 4, r)));
        let ours = form.coefficients(300, &digits(25)).unwrap();
        assert!(ours.complete && ours.form.r.contains(&known.r));
        assert_eq!(
            (ours.form.trust, ours.form.sign(), form.twin()),
            (Trust::Certified, Some(1), None)
        );
        for (ours, known) in ours.values.iter().zip(known.coefficients(300)) {
            assert!(ours.is_real() && ours.overlaps(&known), "{ours:?} against {known:?}");
        }
    }
}

#[test]
fn the_even_dihedral_form_has_the_first_zero_that_pari_gives() {
    let scan = found(&query(5, 4, "6.5285026")).scan(0, 5, &digits(18)).unwrap();
    assert_eq!(proven_zeros(&scan, 18)[0].to_decimal(16).unwrap().mid, "1.9926333454257528");
}

#[test]
fn published_forms_are_found_and_certified() {
    let (even, odd) = (Parity::Even, Parity::Odd);
    for (level, character, r, expected) in [
        (4, 1, 3.7033078, vec![(odd, None)]),
        (9, 1, 3.5360021, vec![(even, None), (odd, None)]),
        (5, 4, 4.8937813, vec![(odd, Some(1)), (odd, Some(2))]),
    ] {
        let [from, to] = [r - 1e-7, r + 1e-7].map(|end| decimal(&format!("{end:.7}")));
        let list = FormList::find(&query(level, character, ""), &from, &to, &digits(10)).unwrap();
        let mut found: Vec<_> =
            list.forms.iter().map(|(_, form)| (form.parity, form.twin)).collect();
        found.sort();
        assert_eq!((found, list.shortfall), (expected, None));
        assert!(list.forms.iter().all(|(_, form)| form.trust == Trust::Certified));
    }
}

#[test]
fn a_form_and_its_dual_have_mirrored_zeros_in_every_arithmetic() {
    let cubic = found(&query(7, 2, "2.6064"));
    assert_eq!((twin(1).dual().unwrap(), cubic.dual().unwrap().character()), (twin(2), 4));
    for form in [twin(1), cubic] {
        let dual = form.dual().unwrap().scan(-25, 12, &digits(20)).unwrap();
        for arithmetic in EVERY_ARITHMETIC {
            let scan = form.scan(-12, 25, &digits(6).at_least(arithmetic)).unwrap();
            assert_mirrored(&scan, &dual, 6);
            assert_eq!((scan.central_order(), scan.first_index()), (Some(0), None));
        }
    }
}

#[test]
fn ranks_run_outward_from_the_real_axis() {
    let (form, settings) = (twin(1), digits(6));
    let whole = form.scan(-300, 40, &settings).unwrap();
    let below = whole.zeros().iter().filter(|zero| zero.to_f64() < 0.0).count();
    assert_eq!([0, below - 1, below].map(|at| whole.rank(at)), [-(below as i64), -1, 1].map(Some));
    let window = form.scan(-300, -250, &settings).unwrap();
    assert_eq!((window.rank(0), window.central_order()), (whole.rank(0), None));
    assert_eq!(form.scan(0, 40, &settings).unwrap().first_index(), Some(1));
}

#[test]
fn a_self_dual_form_lists_its_central_zero_in_a_range_around_it() {
    let scan = odd().scan(-20, 20, &digits(10)).unwrap();
    assert_mirrored(&scan, &scan, 10);
    assert_eq!((scan.zeros().len(), scan.rank(2), scan.central_order()), (5, Some(0), Some(1)));
    assert_eq!(odd().scan(-20, 0, &digits(10)).unwrap().zeros().len(), 3);
    let below = even().scan(-40, 0, &digits(20)).unwrap();
    let mirrored: Vec<_> = reference_zeros().into_iter().rev().map(|zero| -zero).collect();
    assert_pairs(&proven_zeros(&below, 20), Ball::overlaps, &mirrored);
}

#[test]
fn values_agree_with_the_dirichlet_series_and_with_z() {
    let (form, settings) = (twin(2), digits(12));
    let points = ["9+2i", "0.5-3i", "0.5+3i"].map(|s| s.parse().unwrap());
    let values = form.l_values(&points, 0, &settings).unwrap().values;
    let s = ComplexBall::new(ball("9"), ball("2"));
    let a = form.coefficients(60, &settings).unwrap().values;
    let terms = a.iter().zip(1..).map(|(a, n)| a * (-&s * Ball::with_val(PRECISION, n).ln()).exp());
    // The rest is below ∫ 2 x^{−8.5} dx from 60.
    let series =
        terms.fold(ComplexBall::zero(PRECISION), |sum, term| sum + term).widened(Mag::new(2e-14));
    assert!(series.overlaps(&values[0]) && series.rad() < Mag::new(1e-11));
    let z = form.z_values(&(-3).into(), &3.into(), &6.into(), &settings).unwrap().values;
    for ((_, z), value) in z.iter().zip(&values[1..]) {
        assert!(z.square().overlaps(&value.norm_squared()));
    }
    assert!(!values[1].norm_squared().overlaps(&values[2].norm_squared()));
}

#[test]
fn a_file_names_its_twin_by_number_or_by_coefficients() {
    let settings = Settings::default();
    for number in [1, 2] {
        let mut file =
            FormFile::new(&twin(number).coefficients(5, &settings).unwrap(), 15).unwrap();
        assert_eq!(file.to_form(&FormQuery::default(), &settings).unwrap(), twin(number));
        file.form.twin = None;
        assert_eq!(file.to_form(&FormQuery::default(), &settings).unwrap(), twin(number));
        let stored = serde_json::to_string(&twin(number)).unwrap();
        assert_eq!(serde_json::from_str::<Form>(&stored).unwrap(), twin(number));
    }
}

#[test]
fn refusals_give_their_reason() {
    for (level, character, r, reason) in [
        (5, 2, "", "character 5.2 is odd"),
        (10, 5, "", "5 is not coprime to the level 10"),
        (5, 9, "", "from 1 to one below the level"),
        (5, 4, "4.8937813", "choose with --twin"),
        (9, 1, "3.5360021", "choose with --parity"),
        (4, 1, "5.41733481", "its true level is 2"),
        (10, 9, "6.52850261", "its true level is 5"),
        (16, 9, "", "try the level 8"),
        (5, 4, "0", "give its coefficients in a file"),
    ] {
        let message = refusal(&query(level, character, r));
        assert!(message.contains(reason), "{message}");
    }
    let mut impossible = query(13, 12, "");
    (impossible.parity, impossible.fricke) = (Some(Parity::Even), Some(-1));
    assert!(refusal(&impossible).contains("no form up to r = 9.6 fits"));
    let mut third = query(5, 4, "4.8937813");
    third.twin = Some(3);
    assert!(refusal(&third).contains("the twin number is wrong"));
}

#[test]
fn a_row_that_does_not_choose_gives_each_twin_once() {
    let list =
        lmaass::FormSource::parse(b"level,character,r\n5,4,4.89378\n5,4,4.8937813\n").unwrap();
    let roster = list.roster(&FormQuery::default(), &0.into(), &9.into(), &Settings::default());
    let (roster, failures) = roster.unwrap();
    let twins: Vec<_> = roster.forms().iter().map(Form::twin).collect();
    assert_eq!((twins, failures.len()), (vec![Some(1), Some(2)], 0));
}
