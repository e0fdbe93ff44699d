//! The options and the file of `form --plot`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use lmaass::{Form, Settings, parse_real};
use lmaass_stats::{Frame, Picture};

use crate::destination::Destination;
use crate::failure::Failure;
use crate::plots::destination;

#[derive(Args)]
pub struct PictureOptions {
    /// Also draw the form on the upper half-plane: a bare .png, or an .svg with axes and a colour bar
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// The picture's size in pixels [default: 1200x800, or what suits the window]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size, requires = "plot")]
    size: Option<(u32, u32)>,
    /// The part of the half-plane to draw, such as -1:1:0:2 [default: what suits the form]
    #[arg(long, value_name = "X0:X1:Y0:Y1", value_parser = window, requires = "plot")]
    #[arg(allow_hyphen_values = true)]
    window: Option<[f64; 4]>,
}

pub struct PictureFile {
    file: Destination,
    frame: Frame,
    is_svg: bool,
}

impl PictureOptions {
    /// Checks the options and tries the path, if a picture is asked for.
    pub fn open(&self, output: Option<&Path>) -> Result<Option<PictureFile>, Failure> {
        let Some(path) = &self.plot else { return Ok(None) };
        let is = |name| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(name));
        if !(is("png") || is("svg")) {
            let cause = format!("a picture's name must end in .png or .svg: {}", path.display());
            return Err(Failure::BadInput(cause));
        }
        let frame = Frame::new(self.size, self.window)?;
        Ok(Some(PictureFile { file: destination(path, output)?, frame, is_svg: is("svg") }))
    }
}

impl PictureFile {
    pub fn draw(mut self, form: &Form, settings: &Settings) -> Result<(), Failure> {
        let picture = Picture::new(form, &self.frame, settings)?;
        let bytes = if self.is_svg { picture.svg()?.into_bytes() } else { picture.png()? };
        self.file.write_all(&bytes)?;
        Ok(self.file.finish()?)
    }
}

fn size(text: &str) -> Result<(u32, u32), &'static str> {
    let sides = text.split_once(['x', 'X', '×']);
    let size = sides.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    size.ok_or("expected a width and a height in pixels, such as 1000x1000")
}

fn window(text: &str) -> Result<[f64; 4], String> {
    let ends = text.split(':').map(|end| parse_real(end).map(|end| end.to_f64()));
    let ends = ends.collect::<Result<Vec<_>, _>>().map_err(|cause| cause.to_string())?;
    ends.try_into().map_err(|_| "expected X0:X1:Y0:Y1, such as -1:1:0:2".to_owned())
}
