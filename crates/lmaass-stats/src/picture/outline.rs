//! The edge of the fundamental domain, as lines across the pixels.

use std::f64::consts::FRAC_PI_2;

use super::ford::{self, Side};
use super::frame::Grid;
use super::palette::{self, Rgb};

/// Above this level the sides are too small to see, and only the strip is drawn.
pub const LARGEST_LEVEL: u32 = 1000;
/// The strokes, from the lowest: colour, opacity, and width in [pens](Grid::pen).
pub const STROKES: [(Rgb, f64, f64); 2] = [(palette::HALO, 0.45, 4.5), (palette::EDGE, 1.0, 1.8)];

/// Columns and rows, joined in order.
pub type Line = Vec<(f64, f64)>;

/// The edge of that translate of the domain which is nearest the middle of the picture.
pub fn lines(level: u32, grid: &Grid) -> Vec<Line> {
    let middle = grid.left.midpoint(grid.right).round();
    let sides = if level <= LARGEST_LEVEL { ford::sides(level) } else { Vec::new() };
    let foot = sides.last().map_or(0.0, |side| side.height(0.5)).max(grid.bottom);
    let mut lines = Vec::new();
    for sign in [-1.0, 1.0] {
        let wall = middle + sign * 0.5;
        if (grid.left..=grid.right).contains(&wall) && foot < grid.top {
            lines.push(vec![grid.place(wall, foot), grid.place(wall, grid.top)]);
        }
        for side in &sides {
            let [centre, from, to] = [side.centre, side.from, side.to].map(|x| middle + sign * x);
            let side = Side { centre, from: from.min(to), to: from.max(to), ..*side };
            lines.extend([-1.0, 1.0].into_iter().filter_map(|half| flank(&side, half, grid)));
        }
    }
    lines
}

/// What shows of the left (−1) or right (1) half of a side, by the angle above the real axis.
fn flank(side: &Side, half: f64, grid: &Grid) -> Option<Line> {
    let (from, to) = (side.from.max(grid.left), side.to.min(grid.right));
    let [one, other] =
        [from, to].map(|x| (half * (x - side.centre) / side.radius).clamp(0.0, 1.0).acos());
    let [bottom, top] = [grid.bottom, grid.top].map(|y| (y / side.radius).min(1.0).asin());
    let (start, end) = (one.min(other).max(bottom), one.max(other).min(top).min(FRAC_PI_2));
    // A chord then strays by under a twentieth of a pixel.
    let pixels = side.radius / grid.pixel().0.min(grid.pixel().1);
    let chords = (2.0 * (end - start) * pixels.sqrt()).ceil().max(2.0);
    let point = |k: usize| {
        let (sine, cosine) = (start + (end - start) * k as f64 / chords).sin_cos();
        grid.place(side.centre + half * side.radius * cosine, side.radius * sine)
    };
    (from < to && start < end).then(|| (0..=chords as usize).map(point).collect())
}

/// Draws the lines over the `pixels`.
pub fn paint(lines: &[Line], grid: &Grid, pixels: &mut [Rgb]) {
    for (colour, opacity, pens) in STROKES {
        let cover = cover(lines, grid, pens * grid.pen() / 2.0);
        for (pixel, cover) in pixels.iter_mut().zip(cover).filter(|(_, cover)| *cover > 0) {
            let share = opacity * f64::from(cover) / 255.0;
            for (own, new) in pixel.iter_mut().zip(colour) {
                *own = (f64::from(*own) * (1.0 - share) + f64::from(new) * share).round() as u8;
            }
        }
    }
}

/// How much of each pixel, out of 255, lies within `reach` of a line.
fn cover(lines: &[Line], grid: &Grid, reach: f64) -> Vec<u8> {
    let mut cover = vec![0u8; grid.width * grid.height];
    let near = |a: f64, b: f64, count: usize| {
        (a.min(b) - reach - 1.0) as usize..((a.max(b) + reach + 2.0) as usize).min(count)
    };
    for chord in lines.iter().flat_map(|line| line.windows(2)) {
        let ((x0, y0), (x1, y1)) = (chord[0], chord[1]);
        let (dx, dy) = (x1 - x0, y1 - y0);
        for row in near(y0, y1, grid.height) {
            for column in near(x0, x1, grid.width) {
                let (x, y) = (column as f64 + 0.5 - x0, row as f64 + 0.5 - y0);
                let along = ((x * dx + y * dy) / (dx * dx + dy * dy + 1e-12)).clamp(0.0, 1.0);
                let distance = (x - along * dx).hypot(y - along * dy);
                let own = &mut cover[row * grid.width + column];
                *own = (*own).max((255.0 * (reach + 0.5 - distance)) as u8);
            }
        }
    }
    cover
}
