//! The line that says which forms a plot is of.

use super::canvas::counted;
use crate::Statistics;

pub fn family(statistics: &Statistics) -> String {
    format!("{}; {}", forms(statistics), statistics.trust)
}

pub fn with_height(statistics: &Statistics) -> String {
    let Statistics { job, trust, .. } = statistics;
    format!("{}; zeros up to height {}; {trust}", forms(statistics), job.to)
}

fn forms(Statistics { job, forms, levels, .. }: &Statistics) -> String {
    let forms = counted(*forms, "Maass form");
    let levels = match &levels[..] {
        // A list of the levels might not fit, and the job of a file does not name them.
        [first, _, _, .., last] => format!("{} levels from {first} to {last}", levels.len()),
        _ => job.levels(),
    };
    let varies = if job.has_several_ranges() { " (less at some levels)" } else { "" };
    format!("{forms} of {levels} with {} < r ≤ {}{varies}", job.r_min, job.r_max)
}
