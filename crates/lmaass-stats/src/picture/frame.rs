//! The size of a picture, and the part of the upper half-plane that it shows.

use std::f64::consts::TAU;

use lmaass::Error;

const USUAL_SIZE: (u32, u32) = (1200, 800);
const SIDES: std::ops::RangeInclusive<u32> = 16..=8000;
/// Plain floats resolve a window this small and this far out, down to the real axis.
const LEAST_EXTENT: f64 = 1e-4;
const FARTHEST: f64 = 1000.0;

/// What a [`Picture`](super::Picture) shows. The default suits the form.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    size: Option<(u32, u32)>,
    window: Option<[f64; 4]>,
}

impl Frame {
    /// `size` is the width and the height in pixels. `window` is `[x₀, x₁, y₀, y₁]`.
    ///
    /// Whichever is left out is chosen so that both axes have one scale.
    ///
    /// # Errors
    /// Unless each side has 16 to 8000 pixels, and the window is at least 10⁻⁴ wide and high,
    /// with `|x| ≤ 1000` and `0 ≤ y ≤ 1000`.
    pub fn new(size: Option<(u32, u32)>, window: Option<[f64; 4]>) -> Result<Self, Error> {
        let bad = |cause: &str| Err(Error::BadInput(cause.to_owned()));
        let large = |cause: String| Err(Error::TooLarge(cause));
        let (width, height) = size.unwrap_or(USUAL_SIZE);
        let sides =
            format!("a side of the picture has {} to {} pixels", SIDES.start(), SIDES.end());
        if width.min(height) < *SIDES.start() {
            return bad(&sides);
        }
        if width.max(height) > *SIDES.end() {
            return large(sides);
        }
        match window {
            Some([x0, x1, y0, y1]) if !(x0 < x1 && y0 < y1) => {
                bad("the window is reversed or empty; give its left, right, bottom and top")
            }
            Some([_, _, y0, _]) if y0 < 0.0 => bad("the window reaches below the real axis"),
            Some(ends) if ends.iter().any(|end| end.abs() > FARTHEST) => {
                large(format!("the window is past the limit of {FARTHEST} for |x| and y"))
            }
            // Decimals that differ by just the limit may round to a little less.
            Some([x0, x1, y0, y1]) if (x1 - x0).min(y1 - y0) < 0.999 * LEAST_EXTENT => {
                large(format!("the window must be at least {LEAST_EXTENT} wide and high"))
            }
            _ => Ok(Self { size, window }),
        }
    }

    /// Fills in what was left out, for a form with this `level` and `r`.
    pub(super) fn grid(&self, level: u32, r: f64) -> Grid {
        let (width, height) = match (self.size, self.window) {
            (None, Some([x0, x1, y0, y1])) => {
                let scale = f64::from(USUAL_SIZE.0) / (x1 - x0).max(y1 - y0);
                let side = |extent: f64| ((extent * scale).round() as u32).max(*SIDES.start());
                (side(x1 - x0), side(y1 - y0))
            }
            (size, _) => size.unwrap_or(USUAL_SIZE),
        };
        let [left, right, bottom, top] = self.window.unwrap_or_else(|| {
            // The form fades a little above r/2π, and above level 1 the domain's floor is low.
            // A whole period must fit across.
            let highest = if level == 1 { 2.0 } else { 1.0 };
            let aspect = f64::from(width) / f64::from(height);
            let top = ((r + r.cbrt() + 1.0) / TAU).min(highest).max(1.2 / aspect);
            [-top * aspect / 2.0, top * aspect / 2.0, 0.0, top]
        });
        Grid { width: width as usize, height: height as usize, left, right, bottom, top }
    }
}

/// The pixels. A column or row counts from the top left corner, so centres are at halves.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Grid {
    /// The width and the height of a pixel.
    pub fn pixel(&self) -> (f64, f64) {
        (
            (self.right - self.left) / self.width as f64,
            (self.top - self.bottom) / self.height as f64,
        )
    }

    pub fn x(&self, column: f64) -> f64 {
        self.left + column * self.pixel().0
    }

    pub fn y(&self, row: f64) -> f64 {
        self.top - row * self.pixel().1
    }

    /// The column and the row of a point.
    pub fn place(&self, x: f64, y: f64) -> (f64, f64) {
        ((x - self.left) / self.pixel().0, (self.top - y) / self.pixel().1)
    }

    /// The unit for the widths of lines, in pixels. It grows with the picture.
    pub fn pen(&self) -> f64 {
        (self.width.max(self.height) as f64 / 1200.0).max(0.75)
    }
}
