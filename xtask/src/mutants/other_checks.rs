//! The checks that decide a proof and are not written as `require`.

/// The file, the condition as it stands there, and its value when the check passes.
pub const OTHER_CHECKS: [(&str, &str, bool); 12] = [
    ("turing-check/prove.rs", "at_most == found", true),
    ("turing-check/prove.rs", "pair[0].is_below(&pair[1])", true),
    ("turing-check/prove.rs", "precise(after).lower() <= *point", false),
    ("turing-check/prove.rs", "last.is_negative()", true),
    ("zeroscan/machine_proof.rs", "end.0[lane].abs() < REACH", true),
    ("zeroscan/machine_proof.rs", "below.abs() > self.error && above.abs() > self.error", true),
    ("zeroscan/machine_proof.rs", "(below > 0.0) != (above > 0.0)", true),
    ("zeroscan/refine.rs", "below != above", true),
    (
        "maass-form/fast_pullback.rs",
        "(diagonal - antidiagonal - Lanes::from(1.0)).abs().all_below(0.5)",
        true,
    ),
    ("maass-form/fast_pullback.rs", "P::leading(image.re).abs().all_below(CHECKED_WIDTH)", true),
    ("maass-form/fast_pullback.rs", "(-P::leading(image.im)).all_below(-CHECKED_HEIGHT)", true),
    ("maass-form/fast_pullback.rs", "(-P::leading(z.im)).all_below(-1.005 * lowest)", true),
];
