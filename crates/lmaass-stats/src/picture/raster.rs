//! From values of the form to pixels.

use lmaass::{Error, Event, Settings, Sketch};
use rayon::prelude::*;

use super::frame::Grid;
use super::palette::{Light, Palette, Rgb, UNKNOWN, to_rgb};

/// The share of the pixels whose modulus may lie past the end of the palette.
const SATURATED: f64 = 0.002;
/// A sketch has too few decimals for a finer scale.
const LEAST_SCALE: f64 = 1e-4;
/// The form turns by about `r` radians in a unit of hyperbolic length. Samples are at most this
/// many radians apart, up to the most that a side of a pixel gets.
const SAMPLE_PHASE: f64 = 0.2;
const MOST_SAMPLES: f64 = 8.0;
/// Level curves cut the moduli up to the scale into this many steps.
const LEVELS: f32 = 8.0;
/// The share of the light that a level curve takes away.
const CURVE_DEPTH: f32 = 0.3;

/// The coloured pixels, by rows from the top.
#[derive(Clone, Debug)]
pub struct Raster {
    pub pixels: Vec<Rgb>,
    /// The modulus at the end of the palette.
    pub scale: f64,
}

impl Raster {
    pub fn new(
        sketch: &Sketch,
        grid: &Grid,
        palette: &Palette,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let rows = |name, row: &(dyn Fn(usize) -> Result<Vec<[f32; 3]>, Error> + Sync)| {
            settings.report(Event::Stage { name, steps: grid.height as u64 });
            let reported = |k| row(k).inspect(|_| settings.report(Event::Advanced(1)));
            (0..grid.height).into_par_iter().map(reported).collect::<Result<Vec<_>, _>>()
        };
        let xs = columns(grid, 1);
        let centres = rows("evaluating the form", &|row| {
            let with_level = |value: &[f64; 2]| {
                let [re, im] = value.map(|part| part as f32);
                [re, im, palette.level([re, im])]
            };
            Ok(sketch.row(&xs, grid.y(row as f64 + 0.5))?.iter().map(with_level).collect())
        })?;
        let scale = scale(&centres);
        let painter = Painter { sketch, grid, palette, centres, shrink: (1.0 / scale) as f32 };
        let lights = rows("drawing", &|row| painter.row(row))?;
        let pixel = |light: &Light| if light[0].is_nan() { UNKNOWN } else { to_rgb(*light) };
        Ok(Self { pixels: lights.iter().flatten().map(pixel).collect(), scale })
    }
}

/// The `x` of so many samples in each pixel.
fn columns(grid: &Grid, samples: usize) -> Vec<f64> {
    (0..grid.width * samples).map(|k| grid.x((k as f64 + 0.5) / samples as f64)).collect()
}

/// A modulus of two digits that few pixels exceed.
fn scale(centres: &[Vec<[f32; 3]>]) -> f64 {
    let mut sizes: Vec<f32> = centres.iter().flatten().map(|[.., level]| level.abs()).collect();
    let rank = ((sizes.len() - 1) as f64 * (1.0 - SATURATED)) as usize;
    let size = f64::from(*sizes.select_nth_unstable_by(rank, f32::total_cmp).1).max(LEAST_SCALE);
    let place = 10f64.powf(size.log10().floor() - 1.0);
    (size / place).ceil() * place
}

struct Painter<'a> {
    sketch: &'a Sketch,
    grid: &'a Grid,
    palette: &'a Palette,
    /// At the centre of each pixel: both parts of the value, and its [level](Palette::level).
    centres: Vec<Vec<[f32; 3]>>,
    /// The reciprocal of the scale.
    shrink: f32,
}

impl Painter<'_> {
    /// The light of each pixel, or NaN where the form is unknown.
    fn row(&self, row: usize) -> Result<Vec<Light>, Error> {
        let (y, (width, height)) = (self.grid.y(row as f64 + 0.5), self.grid.pixel());
        if self.sketch.floor().is_some_and(|floor| y < floor) {
            return Ok(vec![[f32::NAN; 3]; self.grid.width]);
        }
        let phase = |length: f64| (self.sketch.form().r.to_f64() + 2.0) * length / y;
        let samples = |length| (phase(length) / SAMPLE_PHASE).ceil().min(MOST_SAMPLES) as usize;
        let mut lights = match (samples(width), samples(height)) {
            (1, 1) => self.centres[row].iter().map(|&[re, im, _]| self.light([re, im])).collect(),
            (across, down) => self.averaged(row, across, down)?,
        };
        // Differences between pixels tell the slope only while the form is smooth at their scale.
        let clarity = (2.0 - phase(width.max(height)) / SAMPLE_PHASE).clamp(0.0, 1.0) as f32;
        for (column, light) in lights.iter_mut().enumerate() {
            let kept = 1.0 - CURVE_DEPTH * clarity * self.curve(row, column);
            *light = light.map(|part| part * kept);
        }
        Ok(lights)
    }

    fn light(&self, value: [f32; 2]) -> Light {
        self.palette.light(value.map(|part| part * self.shrink))
    }

    /// Colours are averaged, and not values, whose mean near the real axis is zero.
    fn averaged(&self, row: usize, across: usize, down: usize) -> Result<Vec<Light>, Error> {
        let (xs, weight) = (columns(self.grid, across), 1.0 / (across * down) as f32);
        let mut lights = vec![[0.0; 3]; self.grid.width];
        for k in 0..down {
            let y = self.grid.y(row as f64 + (k as f64 + 0.5) / down as f64);
            for (sum, values) in lights.iter_mut().zip(self.sketch.row(&xs, y)?.chunks(across)) {
                for value in values {
                    let light = self.light(value.map(|part| part as f32));
                    *sum = std::array::from_fn(|i| sum[i] + weight * light[i]);
                }
            }
        }
        Ok(lights)
    }

    /// How much of the pixel a level curve covers. The curves fade where they crowd.
    fn curve(&self, row: usize, column: usize) -> f32 {
        let at = |row: usize, column: usize| {
            let row = &self.centres[row.min(self.grid.height - 1)];
            row[column.min(self.grid.width - 1)][2] * self.shrink * LEVELS
        };
        let across = at(row, column + 1) - at(row, column.saturating_sub(1));
        let down = at(row + 1, column) - at(row.saturating_sub(1), column);
        let (own, slope) = (at(row, column), (across * across + down * down).sqrt() / 2.0);
        if own.round() == 0.0 {
            return 0.0;
        }
        let (distance, pen) = ((own - own.round()).abs() / slope.max(1e-9), self.grid.pen() as f32);
        (0.5 * pen + 0.5 - distance).clamp(0.0, 1.0) * (1.5 - 5.0 * pen * slope).clamp(0.0, 1.0)
    }
}
