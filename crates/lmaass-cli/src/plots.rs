//! The files of `scan --plot` and `stats --plots`. Each is tried before the work begins.

use std::io::{self, Write};
use std::path::{self, Path};

use lmaass::{Decimal, Form, Scan, Settings};
use lmaass_stats::{Figure, Statistics, ZPlot};

use crate::destination::Destination;
use crate::failure::Failure;

fn write(mut file: Destination, svg: &str) -> io::Result<()> {
    file.write_all(svg.as_bytes())?;
    file.finish()
}

/// Refuses a plot that would go where the results go.
pub fn destination(path: &Path, output: Option<&Path>) -> Result<Destination, Failure> {
    let place = |path: &Path| path.canonicalize().or_else(|_| path::absolute(path)).ok();
    if place(path) == place(output.unwrap_or(Path::new("-"))) {
        let cause = "the plot and the results would go to the same place; name another file";
        return Err(Failure::BadInput(cause.to_owned()));
    }
    Ok(Destination::new(Some(path))?)
}

pub struct ScanPlot {
    file: Destination,
    plot: Option<ZPlot>,
}

impl ScanPlot {
    pub fn new(path: &Path, output: Option<&Path>) -> Result<Self, Failure> {
        if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
            let cause = format!("plots are SVG; name it {}", path.with_extension("svg").display());
            return Err(Failure::BadInput(cause));
        }
        Ok(Self { file: destination(path, output)?, plot: None })
    }

    pub fn add(
        &mut self,
        form: &Form,
        piece: &Scan,
        to: &Decimal,
        settings: &Settings,
    ) -> Result<(), Failure> {
        match &mut self.plot {
            Some(plot) => plot.add(piece),
            None => self.plot = Some(ZPlot::new(form, piece, to, settings)?),
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.plot.map_or(Ok(()), |plot| write(self.file, &plot.svg()?))
    }
}

pub struct SurveyPlots(Vec<(Figure, Destination)>);

impl SurveyPlots {
    pub fn new(dir: &Path, output: Option<&Path>) -> Result<Self, Failure> {
        std::fs::create_dir_all(dir).map_err(|cause| {
            let message = format!("cannot make the folder {}: {cause}", dir.display());
            io::Error::new(cause.kind(), message)
        })?;
        let open =
            |&figure: &Figure| Ok((figure, destination(&dir.join(figure.file_name()), output)?));
        Figure::ALL.iter().map(open).collect::<Result<_, _>>().map(Self)
    }

    pub fn finish(self, statistics: &Statistics) -> io::Result<()> {
        self.0.into_iter().try_for_each(|(figure, file)| write(file, &figure.svg(statistics)?))
    }
}
