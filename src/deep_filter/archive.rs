//! The file in which the model is published.

use std::io::Read;

use sha2::{Digest, Sha256};

/// Where a file comes from, and how to know it.
pub struct Archive {
    /// Its name.
    pub name: &'static str,
    /// Its address.
    pub url: &'static str,
    /// Its length.
    pub bytes: usize,
    sha256: &'static str,
}

/// The makers' file. `www/state/voice-model-file.js` has the same facts for the page.
pub const ARCHIVE: Archive = Archive {
    name: "DeepFilterNet3_onnx.tar.gz",
    url: "https://github.com/Rikorose/DeepFilterNet/raw/v0.5.6/models/DeepFilterNet3_onnx.tar.gz",
    bytes: 7_983_136,
    sha256: "c94d91f70911001c946e0fabb4aa9adc37045f45a03b56008cb0c8244cb63616",
};

/// Why some bytes are not the voice model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WrongModel {
    /// There are too few, as of a download that was cut off.
    #[error("it is cut off, or is not {}: it has {} of {} bytes", ARCHIVE.name, .0, ARCHIVE.bytes)]
    Short(usize),
    /// There are too many.
    #[error("it is too large to be {}, which has {} bytes", ARCHIVE.name, ARCHIVE.bytes)]
    Long,
    /// Their hash is another.
    #[error("it is damaged, or is not {}: its SHA-256 differs", ARCHIVE.name)]
    Contents,
}

pub(super) fn check(archive: &[u8]) -> Result<(), WrongModel> {
    let hash =
        || Sha256::digest(archive).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    match archive.len() {
        len if len < ARCHIVE.bytes => Err(WrongModel::Short(len)),
        len if len > ARCHIVE.bytes => Err(WrongModel::Long),
        _ if hash() != ARCHIVE.sha256 => Err(WrongModel::Contents),
        _ => Ok(()),
    }
}

/// The members of these `names`, in any folder.
pub(super) fn members<const N: usize>(archive: &[u8], names: [&str; N]) -> Option<[Vec<u8>; N]> {
    let mut found = names.map(|_| Vec::new());
    for entry in tar::Archive::new(flate2::bufread::GzDecoder::new(archive)).entries().ok()? {
        let mut entry = entry.ok()?;
        if let Some(index) =
            names.iter().position(|name| entry.path_bytes().ends_with(name.as_bytes()))
        {
            entry.read_to_end(&mut found[index]).ok()?;
        }
    }
    Some(found)
}
