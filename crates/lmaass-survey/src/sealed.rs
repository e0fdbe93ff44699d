//! Files that appear whole, and JSON documents that end with their own checksum.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::Error;

/// The checksum covers every byte before this.
const SEAL: &str = "  \"sha256\": \"";
/// No document of ours is larger.
pub(crate) const DOCUMENT_BYTES: u64 = 1 << 26;

#[derive(Serialize)]
struct Versioned<T> {
    format_version: u32,
    #[serde(flatten)]
    content: T,
}

/// What decides the version of a document.
#[derive(Deserialize)]
struct Head {
    #[serde(default)]
    format_version: u32,
    #[serde(default)]
    job: Levels,
}

#[derive(Default, Deserialize)]
struct Levels {
    #[serde(default)]
    levels: Vec<IgnoredAny>,
}

impl Head {
    /// Only the manifest of several levels has version 2, so older releases read all the rest.
    fn version(&self) -> u32 {
        if self.job.levels.is_empty() { 1 } else { 2 }
    }
}

pub(crate) fn checksum(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn with_seal(body: &str) -> String {
    format!("{body}{SEAL}{}\"\n}}\n", checksum(body.as_bytes()))
}

pub(crate) fn seal(content: &impl Serialize) -> io::Result<String> {
    let content = serde_json::to_value(content)?;
    let format_version = Head::deserialize(&content)?.version();
    let text = serde_json::to_string_pretty(&Versioned { format_version, content })?;
    Ok(with_seal(&format!("{},\n", text.strip_suffix("\n}").unwrap_or(&text))))
}

/// Reads the document `name` in `root`.
pub(crate) fn unseal<T: DeserializeOwned>(root: &Path, name: &str) -> Result<T, Error> {
    let bytes = read(root, name, DOCUMENT_BYTES)?;
    let text = String::from_utf8_lossy(&bytes);
    if text.rsplit_once(SEAL).is_none_or(|(body, _)| with_seal(body).as_bytes() != bytes) {
        let hint = if text.contains("\r\n") { " (it has Windows line ends)" } else { "" };
        return Err(Error::damaged(name, format!("its checksum is wrong{hint}")));
    }
    let malformed = |cause| Error::damaged(name, cause);
    let head: Head = serde_json::from_str(&text).map_err(malformed)?;
    let (format_version, expected) = (head.format_version, head.version());
    if format_version != expected {
        return Err(Error::WrongFolder(format!(
            "{name} has format version {format_version}, but this release reads only version \
             {expected} of such a file; upgrade lmaass"
        )));
    }
    serde_json::from_str(&text).map_err(malformed)
}

/// Reads a file that should have at most `limit` bytes.
pub(crate) fn read(root: &Path, name: &str, limit: u64) -> Result<Vec<u8>, Error> {
    let path = root.join(name);
    match fs::metadata(&path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            Err(Error::damaged(name, "it is missing"))
        }
        Ok(found) if !found.is_file() => Err(Error::damaged(name, "it is not a file")),
        Ok(found) if found.len() > limit => Err(Error::damaged(name, "it is too long")),
        _ => fs::read(&path).map_err(Error::at(&path)),
    }
}

/// Writes `draft`, and renames it to `path` once it is on the disk. The draft is the caller's alone.
pub(crate) fn write_whole(path: &Path, draft: &Path, bytes: &[u8]) -> Result<(), Error> {
    let written = File::create(draft).and_then(|mut file| {
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(draft, path)
    });
    // Give the space back. If that fails too, the next run overwrites the draft.
    written.inspect_err(|_| drop(fs::remove_file(draft))).map_err(Error::at(path))
}
