//! The page around a picture: its title, axes and colour bars, and the outline, all as vectors.

use std::f32::consts::PI;

use super::Picture;
use super::outline::{LARGEST_LEVEL, STROKES};
use super::palette::{Light, Palette, Rgb, to_rgb};
use crate::plot::{form_name, number};

/// The longer side of the raster on the page. More pixels make it sharper, and no larger.
const SIDE: f64 = 760.0;
const LEFT: f64 = 76.0;
const TOP: f64 = 76.0;
/// The room for a colour bar and its labels, and the width of the bar.
const BAR_ROOM: f64 = 96.0;
const BAR: f64 = 14.0;
/// The further room for the bar of phases.
const PHASE_ROOM: f64 = 64.0;
const LEAST_BAR_HEIGHT: f64 = 200.0;

struct Page(String);

/// The document, with `png` as its raster.
pub fn document(picture: &Picture, png: &[u8]) -> String {
    let Picture { form, grid, .. } = picture;
    let zoom = SIDE / grid.width.max(grid.height) as f64;
    let (width, height) = (grid.width as f64 * zoom, grid.height as f64 * zoom);
    let bar_height = height.max(LEAST_BAR_HEIGHT);
    let (page_width, page_height) =
        ((LEFT + SIDE + BAR_ROOM).round(), (TOP + bar_height + 48.0).round());
    let page_width = page_width + if form.self_dual { 0.0 } else { PHASE_ROOM };
    let mut page = Page(format!(
        "<svg width=\"{page_width}\" height=\"{page_height}\" \
         viewBox=\"0 0 {page_width} {page_height}\" xmlns=\"http://www.w3.org/2000/svg\" \
         xmlns:xlink=\"http://www.w3.org/1999/xlink\" fill=\"#1e1e1e\" \
         font-family=\"Helvetica, Arial, sans-serif\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n"
    ));
    let name = form_name((form.level, form.character), form.parity, form.r.to_f64(), form.twin);
    // A letter is about half as wide as it is high.
    let size = (2.0 * SIDE / name.len() as f64).min(18.0) as u32;
    page.text((LEFT, 22.0), size, "start", &format!("f(z) for {name}"));
    page.text((LEFT, 46.0), 13, "start", &subtitle(picture));
    page.raster(picture, png, (width, height));
    for x in ticks(grid.left, grid.right, width / 80.0) {
        let at = LEFT + grid.place(x, 0.0).0 * zoom;
        page.tick((at, TOP + height), "v4");
        page.text((at, TOP + height + 15.0), 12, "middle", &number(x));
    }
    let mut longest = 0;
    for y in ticks(grid.bottom, grid.top, height / 60.0) {
        longest = longest.max(number(y).len());
        let at = TOP + grid.place(0.0, y).1 * zoom;
        page.tick((LEFT, at), "h-4");
        page.text((LEFT - 8.0, at), 12, "end", &number(y));
    }
    page.text((LEFT + width / 2.0, TOP + height + 34.0), 13, "middle", "x");
    page.text(
        ((LEFT - 22.0 - 7.0 * longest as f64).max(6.0), TOP + height / 2.0),
        13,
        "middle",
        "y",
    );
    page.bars(picture, LEFT + width + 18.0, bar_height);
    page.0 + "</svg>\n"
}

fn subtitle(Picture { form, floor, .. }: &Picture) -> String {
    let label = form.label.as_ref().map_or_else(String::new, |label| format!("LMFDB {label}. "));
    let twist = form.twist.map_or_else(String::new, |twist| format!("A twist by {twist}. "));
    let outlined = match form.level {
        1 => "the fundamental domain of SL₂(ℤ)".to_owned(),
        level @ ..=LARGEST_LEVEL => format!("a fundamental domain of Γ₀({level})"),
        _ => "one period".to_owned(),
    };
    let grey = if floor.is_some() { " Grey: too low for the file." } else { "" };
    format!("{label}{twist}Outlined: {outlined}.{grey}")
}

impl Page {
    /// The text is centred on the height given, and must hold no markup.
    fn text(&mut self, (x, y): (f64, f64), size: u32, anchor: &str, text: &str) {
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\"0.35em\" font-size=\"{size}\" \
             text-anchor=\"{anchor}\">{text}</text>\n"
        );
    }

    fn tick(&mut self, (x, y): (f64, f64), step: &str) {
        self.0 += &format!("<path d=\"M{x:.1} {y:.1}{step}\" stroke=\"#1e1e1e\"/>\n");
    }

    /// An inner page, whose units are the raster's pixels, and which clips the outline.
    fn raster(&mut self, picture: &Picture, png: &[u8], (width, height): (f64, f64)) {
        let (columns, rows) = (picture.grid.width, picture.grid.height);
        self.0 += &format!(
            "<svg x=\"{LEFT}\" y=\"{TOP}\" width=\"{width:.2}\" height=\"{height:.2}\" \
             viewBox=\"0 0 {columns} {rows}\">\n<image width=\"{columns}\" height=\"{rows}\" \
             xlink:href=\"data:image/png;base64,"
        );
        self.0.extend(base64(png));
        self.0 += "\"/>\n";
        let step = |(k, (x, y)): (usize, &(f64, f64))| {
            format!("{}{x:.2} {y:.2}", if k == 0 { 'M' } else { 'L' })
        };
        let steps = picture.outline.iter().flat_map(|line| line.iter().enumerate().map(step));
        let path: String = steps.collect();
        for (colour, opacity, pens) in STROKES {
            self.0 += &format!(
                "<path d=\"{path}\" fill=\"none\" stroke=\"{}\" stroke-opacity=\"{opacity}\" \
                 stroke-width=\"{:.2}\" stroke-linecap=\"round\" stroke-linejoin=\"round\"/>\n",
                hex(colour),
                pens * picture.grid.pen()
            );
        }
        self.0 += "</svg>\n";
    }

    fn bars(&mut self, picture: &Picture, x: f64, height: f64) {
        let (palette, scale) = (&picture.palette, picture.raster.scale);
        let marks = |from: f64| {
            let mark = |value: f64| ((value - from) / (scale - from), number(value));
            ticks(from, scale, height / 60.0).map(mark).collect::<Vec<_>>()
        };
        if picture.form.self_dual {
            let colour = |share: f32| palette.light([2.0 * share - 1.0, 0.0]);
            return self.bar((x, height), "f", &colour, &marks(-scale));
        }
        let colour = |share: f32| {
            let (sine, cosine) = (PI * (2.0 * share - 1.0)).sin_cos();
            palette.light([0.7 * cosine, 0.7 * sine])
        };
        let angles = [(0.0, "−π"), (0.25, "−π/2"), (0.5, "0"), (0.75, "π/2"), (1.0, "π")];
        self.bar((x, height), "arg f", &colour, &angles.map(|(at, name)| (at, name.to_owned())));
        self.bar((x + PHASE_ROOM, height), "|f|", &Palette::grey, &marks(0.0));
    }

    /// The `colour` and the `marks` go by the share of the height, from the bottom.
    fn bar(
        &mut self,
        (x, height): (f64, f64),
        name: &str,
        colour: &dyn Fn(f32) -> Light,
        marks: &[(f64, String)],
    ) {
        let id = format!("bar{x:.0}");
        self.0 += &format!("<linearGradient id=\"{id}\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">");
        for share in (0..=40u8).map(|k| f32::from(k) / 40.0) {
            let colour = hex(to_rgb(colour(share)));
            self.0 += &format!("<stop offset=\"{share}\" stop-color=\"{colour}\"/>");
        }
        self.0 += &format!(
            "</linearGradient>\n<rect x=\"{x:.1}\" y=\"{TOP}\" width=\"{BAR}\" \
             height=\"{height:.2}\" fill=\"url(#{id})\"/>\n"
        );
        self.text((x + BAR / 2.0, TOP - 16.0), 13, "middle", name);
        for (share, label) in marks {
            let y = TOP + height * (1.0 - share);
            self.tick((x + BAR, y), "h4");
            self.text((x + BAR + 7.0, y), 12, "start", label);
        }
    }
}

/// Round numbers from `from` to `to`, with about `count` steps at most.
fn ticks(from: f64, to: f64, count: f64) -> impl Iterator<Item = f64> {
    let least = (to - from) / count.max(1.0);
    let power = 10f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    let step = steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * power);
    let (first, last) = ((from / step - 1e-6).ceil() as i64, (to / step + 1e-6).floor() as i64);
    (first..=last).map(move |k| k as f64 * step)
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn base64(bytes: &[u8]) -> impl Iterator<Item = char> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    bytes.chunks(3).flat_map(|group| {
        let word = (0..3).fold(0, |word, k| word << 8 | usize::from(*group.get(k).unwrap_or(&0)));
        let digit = move |k: usize| char::from(DIGITS[word >> (18 - 6 * k) & 63]);
        (0..4).map(move |k| if k <= group.len() { digit(k) } else { '=' })
    })
}
