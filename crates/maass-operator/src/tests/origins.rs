//! The tile from which each cusp is taken, and the phases that it puts on the unknowns.

use super::direct::Direct;
use super::*;
use crate::Member;

#[test]
fn squarefree_levels_with_trivial_character_are_real() {
    for (level, parity) in [6, 15, 30, 77, 105].into_iter().flat_map(|n| PARITIES.map(|p| (n, p))) {
        let classes = classes((level, 1), parity);
        assert!(classes.look_real() && classes.inversion().dropped < 1e-14, "{level}");
        assert_eq!(classes.origins[0], 0);
    }
}

#[test]
fn series_are_those_of_the_rows_of_the_cusps() {
    for space in [(30, 1), (15, 4), (12, 1), (9, 4)] {
        let operator = short_operator(space, Parity::Odd);
        let unknowns = Random(11).unknowns(&operator, 60, operator.unknowns());
        // These are the coefficients from which the rows and the jumps are checked.
        let exact = Direct::new(&operator, R, &unknowns).terms;
        let (member, radius) = (Member::new(ball(R), unknowns), Mag::pow2(-100));
        let [narrow, wide] = [Mag::ZERO, radius]
            .map(|radius| member.to_series(&operator, |_| usize::MAX, |_| radius));
        for (cusp, m, b) in exact {
            assert!((&narrow[cusp][m - 1] - b).mag() < Mag::pow2(-180));
            let step = f64::from(operator.classes().cusps().list()[cusp].step());
            assert_attained(radius.to_f64() * step.sqrt(), wide[cusp][m - 1].rad(), 1.0 + 1e-6);
        }
        let back = Member::from_series(&operator, &ball(R), &narrow, PRECISION);
        assert!(distance(back.unknowns, &member.unknowns) < 1e-50);
    }
}
