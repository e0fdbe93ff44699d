//! Histograms against their laws.

use std::io;
use std::ops::Range;

use plotters::prelude::*;

use super::canvas::{
    ACCENT, Area, BARS, CURVE, Drawn, INK, Key, PLUM, Page, axes, counted, line, remark,
};
use super::subtitle;
use crate::law::REACH;
use crate::{Bin, Distribution, Statistics};

const WIGNER: &str = "Wigner surmise for the GUE";

/// Panels that share their scales.
struct Panels<'a> {
    all: &'a [Distribution],
    /// The name and the range of the horizontal axis.
    x: (&'a str, Range<f64>),
    y_name: &'a str,
    /// What a sample is.
    noun: &'a str,
    columns: usize,
    /// The colour of each panel's own law.
    colour: RGBColor,
    /// For each panel, another distribution whose law is drawn there thinly.
    beside: &'a [(&'a str, RGBColor)],
}

impl<'a> Panels<'a> {
    fn new(all: &'a [Distribution], x: (&'a str, Range<f64>), noun: &'a str) -> Self {
        Self { all, x, y_name: "density", noun, columns: 2, colour: ACCENT, beside: &[] }
    }
}

pub fn spacings(statistics: &Statistics) -> io::Result<String> {
    let shown = [
        ("below_1", "Below r"),
        ("above_1", "Above r"),
        ("across_0", "Across r"),
        ("across_1", "Across r, and one on each side"),
    ];
    let panels = Panels::new(&statistics.spacings, ("unfolded spacing s", 0.0..3.0), "spacing");
    let page = Page {
        title: "Spacings of neighbouring zeros",
        subtitle: &subtitle::with_height(statistics),
        legend: &[(Key::Block(BARS), "all forms pooled"), (Key::Line(ACCENT), WIGNER)],
        height: 600,
    };
    page.draw(|area| panels.draw(area, &shown))
}

pub fn first_zeros(statistics: &Statistics) -> io::Result<String> {
    let x = ("unfolded distance from the centre, Φ(t₁) − Φ(0)", 0.0..2.4);
    let beside = &[("root_number_plus_stretched", PLUM), ("root_number_minus_stretched", PLUM)];
    let by_sign = Panels { beside, ..Panels::new(&statistics.katz_sarnak, x.clone(), "form") };
    let by_parity = Panels { colour: INK, ..Panels::new(&statistics.first_zeros, x, "form") };
    let page = Page {
        title: "The first zero above the centre, by root number and by parity",
        subtitle: &subtitle::with_height(statistics),
        legend: &[
            (Key::Block(BARS), "first zeros"),
            (Key::Line(ACCENT), "Katz–Sarnak law"),
            (Key::Line(PLUM), "the same, stretched to the observed mean"),
            (Key::Line(INK), "Wigner surmise, a law for spacings"),
        ],
        height: 640,
    };
    let signs = [
        ("root_number_plus", "Root number +1, against SO(even)"),
        ("root_number_minus", "Root number −1, against SO(odd)"),
    ];
    page.draw(|area| {
        let (above, below) = area.split_vertically(60.percent_height());
        by_sign.draw(&above, &signs)?;
        by_parity.draw(&below, &[("even", "Even parity"), ("odd", "Odd parity")])
    })
}

pub fn pair_correlation(statistics: &Statistics) -> io::Result<String> {
    let pairs = std::slice::from_ref(&statistics.pair_correlation);
    let panels = Panels::new(pairs, ("unfolded distance u", 0.0..REACH), "zero");
    let panels = Panels { y_name: "density of pairs, per zero", columns: 1, ..panels };
    let page = Page {
        title: "Pair correlation of the zeros",
        subtitle: &subtitle::with_height(statistics),
        legend: &[
            (Key::Block(BARS), "all forms pooled"),
            (Key::Line(ACCENT), "GUE: 1 − (sin πu / πu)²"),
        ],
        height: 400,
    };
    page.draw(|area| panels.draw(area, &[("all", "All heights")]))
}

pub fn sato_tate(statistics: &Statistics) -> io::Result<String> {
    let x = ("coefficient a(p)", -2.0..2.0);
    let panels = || Panels::new(&statistics.sato_tate, x.clone(), "value");
    let pooled = Panels { columns: 1, beside: &[("all_plancherel", INK)], ..panels() };
    let single = Panels { columns: 3, colour: INK, beside: &[("all", ACCENT); 3], ..panels() };
    let page = Page {
        title: "The coefficients at good primes",
        subtitle: &subtitle::family(statistics),
        legend: &[
            (Key::Block(BARS), "all forms pooled"),
            (Key::Line(ACCENT), "Sato–Tate"),
            (Key::Line(INK), "Plancherel measure of the primes in the panel"),
        ],
        height: 620,
    };
    page.draw(|area| {
        let (above, below) = area.split_vertically(60.percent_height());
        pooled.draw(&above, &[("all", "All primes, against Sato–Tate")])?;
        single.draw(&below, &[("p_2", "p = 2"), ("p_3", "p = 3"), ("p_5", "p = 5")])
    })
}

/// The ends and height of each bar. Bins are merged so that a small sample is not all noise.
fn bars(distribution: &Distribution) -> Vec<(f64, f64, f64)> {
    let merged = match distribution.samples {
        0..500 => 4,
        500..10_000 => 2,
        _ => 1,
    };
    let bar = |bins: &[Bin]| {
        let height = bins.iter().map(|bin| bin.density).sum::<f64>() / bins.len() as f64;
        (bins[0].from, bins[bins.len() - 1].to, height)
    };
    distribution.bins.chunks(merged).map(bar).collect()
}

impl Panels<'_> {
    fn find(&self, name: &str) -> Option<&Distribution> {
        self.all.iter().find(|one| one.name == name)
    }

    /// `shown` has the name and the caption of each panel.
    fn draw(&self, area: &Area<'_>, shown: &[(&str, &str)]) -> Drawn {
        let find = |&(name, caption)| Some((self.find(name)?, caption));
        let shown: Vec<(&Distribution, &str)> = shown.iter().filter_map(find).collect();
        let beside = |at: usize| {
            let &(name, colour) = self.beside.get(at)?;
            Some((self.find(name).filter(|other| other.samples > 0)?, colour))
        };
        let bar_tops = shown.iter().flat_map(|(one, _)| bars(one)).map(|bar| bar.2);
        let others = (0..shown.len()).filter_map(beside).map(|one| one.0);
        let laws = shown.iter().map(|one| one.0).chain(others);
        let law_tops = laws.flat_map(|one| &one.curve).map(|point| point.1);
        let top = 1.08 * bar_tops.chain(law_tops).fold(0.0, f64::max);
        let Range { start, end } = self.x.1;
        let areas = area.split_evenly((shown.len().div_ceil(self.columns), self.columns));
        for (at, (area, (distribution, caption))) in areas.iter().zip(shown).enumerate() {
            let mut caption = format!("{caption}: {}", counted(distribution.samples, self.noun));
            match distribution.distance {
                Some(distance) => caption += &format!(", D = {distance:.4}"),
                None => remark(area, "no samples")?,
            }
            let mut chart = axes(area, &caption, self.x.clone(), (self.y_name, 0.0..top))?;
            let bars = || bars(distribution).into_iter().filter(|bar| bar.1 <= end);
            let outline = || bars().flat_map(|(from, to, height)| [(from, height), (to, height)]);
            let filled: Vec<_> = outline().chain([(end, 0.0), (start, 0.0)]).collect();
            chart.draw_series([Polygon::new(filled, BARS.filled())])?;
            chart.draw_series([line(outline(), CURVE, 0.75)])?;
            let law = |one: &Distribution, colour, width| {
                line(one.curve.iter().copied().filter(|point| point.0 <= end), colour, width)
            };
            chart.draw_series(beside(at).map(|(other, colour)| law(other, colour, 1.1)))?;
            chart.draw_series([law(distribution, self.colour, 1.75)])?;
        }
        Ok(())
    }
}
