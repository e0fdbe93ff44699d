//! The mean of `√p a_p` against `p/C`, with bands for its standard error.

use std::io;

use plotters::prelude::*;

use super::canvas::{
    ACCENT, Area, CURVE, Drawn, GREY, INK, Key, Page, UNIT, axes, counted, line, remark,
};
use super::subtitle;
use crate::murmuration::END;
use crate::{Murmuration, MurmurationBin, Statistics};

/// A band reaches this many standard errors to each side.
const ERRORS: f64 = 2.0;
/// With fewer samples than this, narrow bins would show mostly noise.
const MANY: u64 = 20_000;

pub fn draw(statistics: &Statistics) -> io::Result<String> {
    let page = Page {
        title: "Murmurations: the mean coefficient at good primes, by root number ω",
        subtitle: &subtitle::family(statistics),
        legend: &[
            (Key::Line(CURVE), "ω = +1"),
            (Key::Line(ACCENT), "ω = −1"),
            (Key::Line(INK), "both, times ω"),
            (Key::Block(RGBColor(215, 215, 215)), "two standard errors to each side"),
        ],
        height: 640,
    };
    page.draw(|area| {
        let (series, _) = statistics.murmurations.as_chunks::<3>();
        let [narrow @ [.., all], wide] = series else { return Ok(()) };
        let [plus, minus, signed] = if all.samples < MANY { wide } else { narrow };
        let (above, below) = area.split_vertically(56.percent_height());
        let [with_plus, with_minus] = [plus, minus].map(|one| counted(one.forms, "form"));
        let caption = format!("{with_plus} with ω = +1, and {with_minus} with ω = −1");
        panel(&above, &caption, "mean of √p a(p)", &[(plus, CURVE), (minus, ACCENT)])?;
        let caption = format!("Both signs together: {}", counted(signed.samples, "value"));
        panel(&below, &caption, "mean of ω √p a(p)", &[(signed, INK)])
    })
}

/// The centre of the bin, and its mean moved by `side` times the band's reach.
fn point(bin: &MurmurationBin, side: f64) -> Option<(f64, f64)> {
    Some(((bin.from + bin.to) / 2.0, bin.mean? + side * ERRORS * bin.error.unwrap_or(0.0)))
}

fn panel(
    area: &Area<'_>,
    caption: &str,
    y_name: &str,
    series: &[(&Murmuration, RGBColor)],
) -> Drawn {
    let bins = || series.iter().flat_map(|(one, _)| &one.bins);
    if bins().all(|bin| bin.count == 0) {
        remark(area, "no samples")?;
    }
    let heights = || bins().flat_map(|bin| [point(bin, -1.0), point(bin, 1.0)]).flatten();
    let low = heights().map(|point| point.1).fold(-0.1, f64::min);
    let high = heights().map(|point| point.1).fold(0.1, f64::max);
    let margin = 0.06 * (high - low);
    let x = ("p / C, where C = N(1/4 + r²) / 4π² is the analytic conductor", 0.0..END);
    let mut chart = axes(area, caption, x, (y_name, low - margin..high + margin))?;
    // An empty bin breaks the line, and a bin with no error breaks the band.
    for &(one, colour) in series {
        for run in one.bins.split(|bin| bin.error.is_none()).filter(|run| !run.is_empty()) {
            let edge = |side: f64| run.iter().filter_map(move |bin| point(bin, side));
            let band: Vec<_> = edge(1.0).chain(edge(-1.0).rev()).collect();
            if run.len() == 1 {
                // Such a band has no width, so it is drawn as a bar.
                chart.draw_series([line(band, colour, 0.75)])?;
            } else {
                chart.draw_series([Polygon::new(band, colour.mix(0.17).filled())])?;
            }
        }
    }
    chart.draw_series([line([(0.0, 0.0), (END, 0.0)], GREY, 1.0)])?;
    for &(one, colour) in series {
        for run in one.bins.split(|bin| bin.count == 0).filter(|run| !run.is_empty()) {
            let means = || run.iter().filter_map(|bin| point(bin, 0.0));
            chart.draw_series([line(means(), colour, 1.5)])?;
            chart.draw_series(means().map(|mean| Circle::new(mean, 2 * UNIT, colour.filled())))?;
        }
    }
    Ok(())
}
