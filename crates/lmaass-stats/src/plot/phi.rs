//! `Φ` around `t = r`, with the zeros on one axis and the unfolded zeros on the other.

use std::io;
use std::ops::Range;

use lmaass_survey::StoredForm;
use plotters::prelude::*;

use super::canvas::{
    ACCENT, Area, CURVE, Drawn, GREY, INK, Key, Page, SHADE, axes, dot, form_name, line, remark,
};
use crate::Statistics;
use crate::unfolding::Unfolding;

/// The length of the window in `t`.
const LENGTH: f64 = 30.0;
const STEPS: u32 = 1500;

/// What the plot needs of one form.
#[derive(Clone, Debug)]
pub struct Portrait {
    name: String,
    unfolding: Unfolding,
    window: Range<f64>,
    zeros: Vec<f64>,
}

impl Portrait {
    pub(crate) fn new(form: &StoredForm, unfolding: Unfolding, zeros: &[f64], height: f64) -> Self {
        let end = (unfolding.r.ceil() + 1.0 + LENGTH / 2.0).min(height).max(0.01);
        let window = (end - LENGTH).max(0.0)..end;
        let zeros = zeros.iter().copied().filter(|t| window.contains(t)).collect();
        let name = form_name(
            (form.form.level, form.form.character),
            form.parity,
            unfolding.r,
            form.form.twin,
        );
        let label = form.form.label.as_ref().map(|label| format!(" ({label})"));
        Self { name: name + &label.unwrap_or_default(), unfolding, window, zeros }
    }

    fn draw(&self, area: &Area<'_>) -> Drawn {
        let Range { start, end } = self.window;
        let point = |t: f64| (t, self.unfolding.at(t));
        let grid = (0..=STEPS).map(|k| start + (end - start) * f64::from(k) / f64::from(STEPS));
        let curve: Vec<_> = grid.map(point).collect();
        let values = || curve.iter().map(|point| point.1);
        let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        let margin = 0.05 * (high - low).max(1.0);
        let (bottom, top) = (low - margin, high + margin);
        let mut chart = axes(area, "", ("t", start..end), ("Φ(t)", bottom..top))?;

        let falling = curve.chunk_by(|a, b| b.1 < a.1).filter(|run| run.len() > 1);
        chart.draw_series(falling.map(|run| {
            Rectangle::new([(run[0].0, bottom), (run[run.len() - 1].0, top)], SHADE.filled())
        }))?;
        let r = self.unfolding.r;
        if self.window.contains(&r) {
            chart.draw_series([line([(r, bottom), (r, top)], ACCENT, 1.25)])?;
        }
        let zeros = || self.zeros.iter().copied().map(point);
        let (right, up) = (start + 0.018 * (end - start), bottom + 0.035 * (top - bottom));
        chart.draw_series(zeros().flat_map(|(t, x)| {
            [
                line([(t, bottom), (t, x), (start, x)], GREY, 0.5),
                line([(t, bottom), (t, up)], INK, 2.0),
                line([(start, x), (right, x)], INK, 2.0),
            ]
        }))?;
        chart.draw_series([line(curve.iter().copied(), CURVE, 2.0)])?;
        chart.draw_series(zeros().map(|zero| dot(zero, INK))).map(drop)
    }
}

pub fn draw(statistics: &Statistics) -> io::Result<String> {
    let portrait = statistics.portrait.as_ref();
    let subtitle = portrait.map(|one| format!("For {}; {}", one.name, statistics.trust));
    let page = Page {
        title: "The smooth count of zeros Φ, and how it unfolds them",
        subtitle: &subtitle.unwrap_or_default(),
        legend: &[
            (Key::Line(CURVE), "Φ(t)"),
            (Key::Dot(INK), "zeros, ticked below; unfolded zeros, ticked at the left"),
            (Key::Line(ACCENT), "t = r"),
            (Key::Block(SHADE), "Φ′ < 0"),
        ],
        height: 460,
    };
    page.draw(|area| match portrait {
        Some(portrait) => portrait.draw(area),
        None => remark(area, "the survey has no forms"),
    })
}
