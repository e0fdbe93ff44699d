//! `Z(t)` with its zeros.

use std::io;
use std::ops::Range;

use lmaass::{CompactBall, Decimal, Error, Form, FormSummary, Scan, Settings, limits};

use super::canvas::{
    ACCENT, Area, CURVE, Drawn, GREY, INK, Key, Page, axes, counted, dot, form_name, line, number,
};
use crate::unfolding::Unfolding;

/// About as many zeros as can be told apart across the page.
const ZEROS_IN_STRIP: f64 = 40.0;
const STRIPS: f64 = 4.0;
const STEPS_IN_STRIP: usize = 800;
/// A shorter range is drawn with some of its surroundings.
const SHORTEST: f64 = 0.01;
/// The decimals of the grid, and of `Z` on it.
const DECIMALS: i32 = 7;

/// A plot of `Z(t)` for a scan, which may come in pieces.
///
/// It shows about 160 zeros at most: those around `t = r` if the range holds that, or else the
/// first.
#[derive(Clone, Debug)]
pub struct ZPlot {
    form: FormSummary,
    /// The range of the scan, as it was typed.
    range: (Decimal, Decimal),
    window: Range<f64>,
    strips: usize,
    zeros: Vec<f64>,
    /// Whether every piece so far is complete.
    complete: bool,
    /// The end of the last piece.
    reached: f64,
    curve: Vec<(f64, f64)>,
}

impl ZPlot {
    /// Begins with the first piece of a scan that goes on to `to`, and evaluates `Z` for its `form`.
    ///
    /// # Errors
    /// As [`Form::z_values`].
    pub fn new(
        form: &Form,
        first: &Scan,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let unfolding = Unfolding::of_summary(first.form());
        let window = window(&unfolding, first.from().to_f64(), to.to_f64());
        let expected = unfolding.at(window.end) - unfolding.at(window.start);
        let strips = (expected / ZEROS_IN_STRIP).ceil().clamp(1.0, STRIPS) as usize;

        let decimal = |t: f64| Decimal::new((t * 10f64.powi(DECIMALS)) as i64, -DECIMALS);
        let step = (window.end - window.start) / (strips * STEPS_IN_STRIP) as f64;
        let [start, end, step] = [window.start, window.end, step].map(decimal);
        let digits = if window.end - window.start < 1.0 { DECIMALS as u32 } else { 3 };
        let values = form.z_values(&start, &end, &step, &settings.clone().digits(digits))?.values;
        let known = values.iter().filter(|(_, z)| z.is_finite());
        let mut plot = Self {
            form: first.form().clone(),
            range: (first.from().clone(), to.clone()),
            window,
            strips,
            zeros: Vec::new(),
            complete: true,
            reached: 0.0,
            curve: known.map(|(t, z)| (t.to_f64(), z.to_f64())).collect(),
        };
        plot.add(first);
        Ok(plot)
    }

    /// Marks the zeros of the next piece.
    pub fn add(&mut self, piece: &Scan) {
        // A range that starts below 0 lists the central zero itself.
        let central = piece
            .central_order()
            .filter(|&order| order > 0 && self.zeros.is_empty() && self.range.0.to_rational() == 0)
            .map(|_| 0.0);
        let zeros = central.into_iter().chain(piece.zeros().iter().map(CompactBall::to_f64));
        self.zeros.extend(zeros.filter(|t| (self.window.start..=self.window.end).contains(t)));
        self.complete &= piece.is_complete();
        self.reached = piece.to().to_f64();
    }

    /// Draws it.
    ///
    /// # Errors
    /// If the plotting library fails.
    pub fn svg(&self) -> io::Result<String> {
        let (form, (from, to), Range { start, end }) = (&self.form, &self.range, &self.window);
        let (r, zeros) = (form.r.to_f64(), counted(self.zeros.len() as u64, "zero"));
        let cut = from.to_f64() < *start || *end < to.to_f64();
        let [from_text, to_text, start, end] =
            [from.to_f64(), to.to_f64(), *start, *end].map(number);
        let shown = match cut {
            true => format!(
                "Only {start} ≤ t ≤ {end} is shown, of a scan from {from_text} to {to_text}"
            ),
            false => format!("A scan from {from_text} to {to_text}"),
        };
        let complete = self.complete && self.reached >= to.to_f64();
        let verdict = if complete { "none is missing" } else { "INCOMPLETE" };
        let legend = [
            (Key::Line(CURVE), "Z(t)"),
            (Key::Dot(INK), "proven zeros"),
            (
                Key::Line(ACCENT),
                "t = r, where Z may turn back short of the axis with no zero missing",
            ),
        ];
        let page = Page {
            title: &format!(
                "Z(t) for {}",
                form_name((form.level, form.character), form.parity, r, form.twin)
            ),
            subtitle: &format!("{shown}; {zeros} marked; {verdict}; {}", form.trust),
            legend: &legend[..if self.window.contains(&r) { 3 } else { 2 }],
            height: 130 + 170 * self.strips as i32,
        };
        page.draw(|area| {
            let areas = area.split_evenly((self.strips, 1));
            areas.iter().enumerate().try_for_each(|(strip, area)| self.draw_strip(area, strip))
        })
    }

    fn draw_strip(&self, area: &Area<'_>, strip: usize) -> Drawn {
        let length = (self.window.end - self.window.start) / self.strips as f64;
        let [start, end] = [strip, strip + 1].map(|k| self.window.start + length * k as f64);
        let top = 1.08 * self.curve.iter().map(|point| point.1.abs()).fold(1e-5, f64::max);
        let mut chart = axes(area, "", ("t", start..end), ("Z(t)", -top..top))?;
        let inside = |t: &f64| (start..=end).contains(t);
        chart.draw_series([line([(start, 0.0), (end, 0.0)], GREY, 0.75)])?;
        let r = Some(self.form.r.to_f64()).filter(inside);
        chart.draw_series(r.map(|r| line([(r, -top), (r, top)], ACCENT, 1.25)))?;
        let curve = self.curve.iter().copied().filter(|(t, _)| inside(t));
        chart.draw_series([line(curve, CURVE, 1.5)])?;
        let zeros = self.zeros.iter().copied().filter(inside);
        chart.draw_series(zeros.map(|t| dot((t, 0.0), INK))).map(drop)
    }
}

/// The part of `[from, to]` to draw.
fn window(unfolding: &Unfolding, from: f64, to: f64) -> Range<f64> {
    if to - from < SHORTEST {
        let start = from.min(limits::HEIGHT - SHORTEST);
        return start..start + SHORTEST;
    }
    let of_length = |length: f64| {
        let centred = (unfolding.r - length / 2.0).round().min(to - length).max(from);
        let start = if (from..to).contains(&unfolding.r) { centred } else { from };
        start..if length >= to - from { to } else { (start + length).min(to) }
    };
    let fits = |window: &Range<f64>| {
        unfolding.at(window.end) - unfolding.at(window.start) <= STRIPS * ZEROS_IN_STRIP
    };
    // A multiple of the number of strips gives each of them round ends.
    let shorter = (1..=100).rev().map(|k| of_length(STRIPS * f64::from(k)));
    std::iter::once(from..to).chain(shorter).find(fits).unwrap_or_else(|| of_length(STRIPS))
}
