//! The form or the file that the user names.

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::path::Path;

use lmaass::{Decimal, Event, Form, FormQuery, FormSource, Settings};

use crate::arguments::FormChoice;
use crate::failure::Failure;

pub fn choose(choice: &FormChoice, settings: &Settings) -> Result<Form, Failure> {
    let query = choice.query();
    let form = match &choice.file {
        None => Form::find(&query, settings)?,
        Some(path) if query.label.is_none() && is_label(path) => {
            labelled(&name(path), query, settings)?
        }
        Some(path) => open(path, settings)?.to_form(&query, settings).map_err(in_file(path))?,
    };
    let form = choice.twist.map_or(Ok(form.clone()), |twist| form.twist(twist))?;
    Ok(if choice.dual { form.dual()? } else { form })
}

fn is_label(path: &Path) -> bool {
    FormQuery::resembles_label(&name(path)) && path.symlink_metadata().is_err()
}

/// The form whose label was given in place of a file. A short label such as `11.81` may be meant as r.
fn labelled(text: &str, mut query: FormQuery, settings: &Settings) -> Result<Form, Failure> {
    let may_be_r = query.r.is_none() && text.parse::<Decimal>().is_ok();
    let hint = may_be_r.then(|| format!("; to name a form by r, write --r {text}"));
    query.label = Some(text.to_owned());
    let form = Form::find(&query, settings).map_err(|error| match (error.into(), &hint) {
        (Failure::BadInput(cause), Some(hint)) => {
            Failure::BadInput(format!("there is no file {text}, and {cause}{hint}"))
        }
        (other, _) => other,
    })?;
    if let Some(hint) = hint {
        let (level, r) = (form.level(), form.approximate_r());
        settings.report(Event::Note(&format!(
            "taking {text} as the LMFDB's label of the form of level {level} with r = {r:.8}{hint}"
        )));
    }
    Ok(form)
}

pub fn open(path: &Path, settings: &Settings) -> Result<FormSource, Failure> {
    let name = name(path);
    let source = read(path, settings).map_err(|cause| {
        let message = format!("cannot read {name}: {cause}");
        match cause.kind() {
            io::ErrorKind::NotFound if name.parse::<Decimal>().is_ok() => {
                let hint =
                    format!("to name a form by r, write --r {name}; a label goes after --label");
                Failure::BadInput(format!("{message}; {hint}"))
            }
            io::ErrorKind::NotFound | io::ErrorKind::IsADirectory => Failure::BadInput(message),
            kind => Failure::System(io::Error::new(kind, message)),
        }
    })?;
    source.map_err(in_file(path))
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

fn read(path: &Path, settings: &Settings) -> io::Result<Result<FormSource, lmaass::Error>> {
    match path == "-" {
        true => FormSource::read(io::stdin(), settings),
        false => FormSource::read(File::open(path)?, settings),
    }
}
