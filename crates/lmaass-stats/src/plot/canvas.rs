//! The page, axes and colours that all plots share.

use std::io;
use std::ops::Range;

use lmaass::Parity;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// `plotters` rounds to whole units, so a pixel is this many of them and curves stay smooth.
pub const UNIT: i32 = 8;
const WIDTH: i32 = 900;
const HEADER: i32 = 84;

// These stay apart for colour-blind readers.
pub const CURVE: RGBColor = RGBColor(0, 94, 160);
pub const BARS: RGBColor = RGBColor(158, 202, 232);
pub const ACCENT: RGBColor = RGBColor(204, 80, 0);
pub const PLUM: RGBColor = RGBColor(120, 40, 140);
pub const SHADE: RGBColor = RGBColor(253, 228, 200);
pub const INK: RGBColor = RGBColor(30, 30, 30);
pub const GREY: RGBColor = RGBColor(175, 175, 175);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;

/// How a thing looks in the legend.
pub enum Key {
    Line(RGBColor),
    Block(RGBColor),
    Dot(RGBColor),
}

pub struct Page<'a> {
    pub title: &'a str,
    pub subtitle: &'a str,
    pub legend: &'a [(Key, &'a str)],
    /// In pixels, below the legend.
    pub height: i32,
}

impl Page<'_> {
    pub fn draw(&self, body: impl FnOnce(&Area<'_>) -> Drawn) -> io::Result<String> {
        let (mut svg, height) = (String::new(), HEADER + self.height);
        let size = ((WIDTH * UNIT) as u32, (height * UNIT) as u32);
        self.fill(SVGBackend::with_string(&mut svg, size).into_drawing_area(), body)
            .map_err(io::Error::other)?;
        let sized = |(width, height)| format!(r#"width="{width}" height="{height}""#);
        let shown = sized((WIDTH as u32, height as u32)) + r#" stroke-linejoin="round""#;
        Ok(svg.replacen(&sized(size), &shown, 1))
    }

    fn fill(&self, root: Area<'_>, body: impl FnOnce(&Area<'_>) -> Drawn) -> Drawn {
        root.fill(&WHITE)?;
        let mut x = 20;
        root.draw_text(self.title, &font(18, HPos::Left), (x * UNIT, 22 * UNIT))?;
        root.draw_text(self.subtitle, &font(13, HPos::Left), (x * UNIT, 46 * UNIT))?;
        for (key, label) in self.legend {
            let at = |right: i32, down: i32| ((x + right) * UNIT, (70 + down) * UNIT);
            match key {
                Key::Line(colour) => root.draw(&line([at(0, 0), at(20, 0)], *colour, 2.0)),
                Key::Block(colour) => {
                    root.draw(&Rectangle::new([at(0, -6), at(20, 6)], colour.filled()))
                }
                Key::Dot(colour) => root.draw(&dot(at(14, 0), *colour)),
            }?;
            root.draw_text(label, &font(13, HPos::Left), at(26, 0))?;
            x += 60 + 6 * label.chars().count() as i32;
        }
        body(&root.margin(HEADER * UNIT, 4 * UNIT, 8 * UNIT, 16 * UNIT))?;
        root.present()
    }
}

pub fn font(pixels: i32, side: HPos) -> TextStyle<'static> {
    // The SVG backend divides sizes by 1.24.
    let font = ("Helvetica, Arial, sans-serif", f64::from(pixels * UNIT) * 1.24).into_font();
    font.color(&INK).pos(Pos::new(side, VPos::Center))
}

pub fn line<P>(
    points: impl IntoIterator<Item = P>,
    colour: RGBColor,
    pixels: f64,
) -> PathElement<P> {
    let width = (pixels * f64::from(UNIT)) as u32;
    PathElement::new(Vec::from_iter(points), colour.stroke_width(width))
}

pub fn dot<P>(centre: P, colour: RGBColor) -> Circle<P, i32> {
    Circle::new(centre, 3 * UNIT, colour.filled())
}

/// Axes with their names, under a caption unless that is empty.
pub fn axes<'a, 'b>(
    area: &'a Area<'b>,
    caption: &str,
    (x_name, x): (&str, Range<f64>),
    (y_name, y): (&str, Range<f64>),
) -> Drawn<Chart<'a, 'b>> {
    area.draw_text(caption, &font(13, HPos::Left), (60 * UNIT, 22 * UNIT))?;
    let long_labels = number(x.end.round()).len() > 6 || x.end - x.start < 0.1;
    let mut chart = ChartBuilder::on(area)
        .margin_top(if caption.is_empty() { 8 } else { 36 } * UNIT)
        .margin_right(if long_labels { 36 } else { 12 } * UNIT)
        .x_label_area_size(42 * UNIT)
        .y_label_area_size(60 * UNIT)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .axis_style(INK.stroke_width(UNIT as u32))
        .set_all_tick_mark_size(4 * UNIT)
        .x_labels(if long_labels { 6 } else { 11 })
        .y_labels(7)
        .x_label_formatter(&|&value| number(value))
        .y_label_formatter(&|&value| number(value))
        .label_style(font(12, HPos::Center))
        .axis_desc_style(font(13, HPos::Center))
        .x_desc(x_name)
        .y_desc(y_name)
        .draw()?;
    Ok(chart)
}

/// Says in the middle of `area` why it is empty.
pub fn remark(area: &Area<'_>, text: &str) -> Drawn {
    let (width, height) = area.dim_in_pixel();
    area.draw_text(text, &font(13, HPos::Center), (width as i32 / 2, height as i32 / 2))
}

/// To six decimals at most.
pub fn number(value: f64) -> String {
    let text = format!("{value:.6}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0".to_owned() } else { text.replace('-', "−") }
}

/// Such as `1 zero` or `12 345 zeros`.
pub fn counted(count: u64, noun: &str) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, '\u{a0}');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn form_name(
    (level, character): (u32, u32),
    parity: Parity,
    r: f64,
    twin: Option<u32>,
) -> String {
    let character =
        if character == 1 { String::new() } else { format!(" and character {character}") };
    let twin = twin.map_or_else(String::new, |twin| format!(", twin {twin}"));
    format!("the {parity} Maass form of level {level}{character} with r = {r:.6}{twin}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_escaped() {
        let text = "</text><b a=\"1\">&";
        let page = Page { title: text, subtitle: text, legend: &[], height: 100 };
        let svg = page.draw(|area| remark(area, text)).unwrap();
        assert_eq!(svg.matches("&lt;/text&gt;&lt;b a=&quot;1&quot;&gt;&amp;").count(), 3);
        assert!(svg.starts_with(r#"<svg width="900" height="184""#));
    }
}
