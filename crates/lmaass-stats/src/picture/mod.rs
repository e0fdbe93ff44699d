//! A picture of a form on the upper half-plane. Manual: `docs/pictures.md`.

mod ford;
mod frame;
mod outline;
mod palette;
mod raster;
mod svg;

use std::io;

use lmaass::{Error, Event, Form, FormSummary, Settings};

pub use frame::Frame;
use frame::Grid;
use palette::{Palette, Rgb};
use raster::Raster;

/// A value and a colour in floats, and the pixel.
const PIXEL_BYTES: f64 = 30.0;

/// A picture of a form, with a fundamental domain of `Γ₀(N)` outlined. It proves nothing.
///
/// ```
/// use lmaass::{Form, Settings};
/// use lmaass_stats::{Frame, Picture};
///
/// let frame = Frame::new(Some((300, 200)), None)?;
/// let picture = Picture::new(&Form::near("13.78")?, &frame, &Settings::default())?;
/// assert!(picture.png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture {
    form: FormSummary,
    grid: Grid,
    palette: Palette,
    raster: Raster,
    outline: Vec<outline::Line>,
    /// The height below which the form's file gives no values, if that shows.
    floor: Option<f64>,
}

impl Picture {
    /// Evaluates the form at each pixel, and at many points of a pixel near the real axis.
    ///
    /// # Errors
    /// If the picture does not fit the memory, or as [`Form::sketch`].
    pub fn new(form: &Form, frame: &Frame, settings: &Settings) -> Result<Self, Error> {
        let grid = frame.grid(form.level(), form.approximate_r());
        settings.check_memory((grid.width * grid.height) as f64 * PIXEL_BYTES)?;
        // That is the lowest of a pixel's samples.
        let sketch = form.sketch(grid.bottom + grid.pixel().1 / 16.0, settings)?;
        let floor = sketch.floor().filter(|&floor| floor > grid.y(grid.height as f64 - 0.5));
        if let Some(floor) = floor {
            settings.report(Event::Note(&format!(
                "the file has too few coefficients below y = {floor:.1e}, so the picture is grey there"
            )));
        }
        let palette = Palette::new(sketch.form().self_dual);
        let raster = Raster::new(&sketch, &grid, &palette, settings)?;
        let outline = outline::lines(sketch.form().level, &grid);
        Ok(Self { form: sketch.form().clone(), grid, palette, raster, outline, floor })
    }

    /// The window and the outline alone, as the bytes of a PNG file.
    ///
    /// # Errors
    /// If the encoder fails.
    pub fn png(&self) -> io::Result<Vec<u8>> {
        let mut pixels = self.raster.pixels.clone();
        outline::paint(&self.outline, &self.grid, &mut pixels);
        self.encode(&pixels)
    }

    /// A page with a title, axes and a colour bar. Only the colours of the form are pixels.
    ///
    /// # Errors
    /// If the encoder fails.
    pub fn svg(&self) -> io::Result<String> {
        Ok(svg::document(self, &self.encode(&self.raster.pixels)?))
    }

    fn encode(&self, pixels: &[Rgb]) -> io::Result<Vec<u8>> {
        let (mut bytes, Grid { width, height, .. }) = (Vec::new(), self.grid);
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
