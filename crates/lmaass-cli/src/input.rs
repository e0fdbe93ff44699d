//! The form or the file that the user names.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use lmaass::{Decimal, Form, FormSource, Settings, limits};

use crate::arguments::FormChoice;
use crate::failure::Failure;

pub fn choose(choice: &FormChoice, settings: &Settings) -> Result<Form, Failure> {
    let form = match &choice.file {
        None => Form::find(&choice.query(), settings)?,
        Some(path) => open(path)?.to_form(&choice.query(), settings).map_err(in_file(path))?,
    };
    Ok(if choice.dual { form.dual()? } else { form })
}

pub fn open(path: &Path) -> Result<FormSource, Failure> {
    let name = name(path);
    let bytes = read(path).map_err(|cause| {
        let message = format!("cannot read {name}: {cause}");
        match cause.kind() {
            io::ErrorKind::NotFound if name.parse::<Decimal>().is_ok() => {
                Failure::BadInput(format!("{message}; to name a form by r, write --r {name}"))
            }
            io::ErrorKind::NotFound | io::ErrorKind::IsADirectory => Failure::BadInput(message),
            kind => Failure::System(io::Error::new(kind, message)),
        }
    })?;
    FormSource::parse(&bytes).map_err(in_file(path))
}

fn name(path: &Path) -> Cow<'_, str> {
    if path == "-" { "standard input".into() } else { path.to_string_lossy() }
}

fn in_file(path: &Path) -> impl Fn(lmaass::Error) -> Failure {
    move |error| match error.into() {
        Failure::BadInput(cause) => Failure::BadInput(format!("{}: {cause}", name(path))),
        other => other,
    }
}

/// Reads at most one byte past the limit, which is enough for the parser to refuse the file.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
