//! A warning for an output file whose name promises a format that it will not hold.

use clap::ValueEnum;

use crate::arguments::{Command, Common, Format, FormatName};

/// Extensions of formats that no command writes. Any other, such as `txt`, promises nothing.
const FOREIGN: &str = "7z arrow avro bin bson bz2 cbor db doc docx dta feather fits gif gz h5 hdf \
    hdf5 htm html ipynb jl jld jld2 jpeg jpg js jsonl m mag magma mat md msgpack mtx nb nc ndjson \
    npy npz ods orc parquet pdf pickle pkl png ps psv py r rda rdata rds sage sav sobj sql sqlite \
    svg tab tar tex tgz toml tsv wl xls xlsx xml xz yaml yml zip zst";

/// What to tell the user, if the extension of `--output` is that of another format.
pub fn mismatch(command: &Command, common: &Common, is_export: bool) -> Option<String> {
    let path = common.output.as_ref()?;
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let written = match (command, common.format_or(command.usual_format())) {
        (Command::Document(_), _) => return None,
        (Command::Export { .. }, _) if common.format_name() == Some(FormatName::Lmfdb) => {
            // One record a line is JSON Lines.
            if ["jsonl", "ndjson"].contains(&&*extension) {
                return None;
            }
            FormatName::Lmfdb
        }
        _ if is_export => common.format_name()?,
        (_, Format::Table) => FormatName::Table,
        (_, Format::Csv) => FormatName::Csv,
        (_, Format::Json) => FormatName::Json,
    };
    let misleads = match FormatName::from_str(&extension, true) {
        Ok(FormatName::Json) if written == FormatName::Lmfdb => false,
        Ok(promised) => promised != written,
        Err(_) => FOREIGN.split(' ').any(|foreign| foreign == extension),
    };
    let written = written.to_possible_value()?;
    let advice = if common.format.is_none() { "; for data, name it .csv or .json" } else { "" };
    misleads.then(|| {
        let (path, written) = (path.display(), written.get_name());
        format!("{path} will hold text in the format `{written}`, not {extension}{advice}")
    })
}
