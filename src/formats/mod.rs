//! Reads and writes nets in files. A format is one module and one row of [`FORMATS`]; decoding,
//! limits, errors and saving are shared.
//!
//! Nodes that a file does not place keep `at: None`, so only callers that draw pay for a layout.

mod bezier;
mod cdpp;
mod checksum;
mod cpn;
pub mod csv;
mod decode;
pub mod definitions;
mod disk;
pub mod dot;
mod error;
pub mod export;
mod figure;
mod flat;
mod gpensim;
#[cfg(test)]
mod mutate;
mod native;
mod omission;
mod orientation;
pub mod part;
mod pdf;
pub mod png;
mod pnml;
#[cfg(test)]
mod renumber;
pub mod run;
pub mod slides;
mod source;
pub mod svg;
#[cfg(test)]
mod test_util;
#[cfg(test)]
mod tests;
mod tikz;
mod tina;
pub mod tpn;
mod typography;
mod version;
mod xml;

pub use disk::{is_same_file, write_atomically};
pub use error::FileError;
pub use figure::Figure;
#[cfg(test)]
pub use mutate::mutate;
pub use native::to_ron;
pub use omission::Omission;
#[cfg(test)]
pub use renumber::renumbered;

use std::path::Path;

use crate::net::Net;
use omission::Omissions;

/// No coordinate in a file is further than this from zero.
pub const COORDINATE_LIMIT: f32 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Native,
    Tpn,
    Pnml,
    Cpn,
    Tina,
    Cdpp,
    Gpensim,
}

struct Reader {
    format: Format,
    name: &'static str,
    /// The extensions, with the usual one first.
    extensions: &'static [&'static str],
    recognises: fn(&str) -> bool,
    read: fn(&str, &mut Omissions) -> Result<Net, FileError>,
}

/// The formats, in the order of [`Format`]'s variants. The first that recognises a text reads it.
const FORMATS: &[Reader] = &[
    Reader {
        format: Format::Native,
        name: "Tokenplay",
        extensions: &["ron"],
        recognises: native::recognises,
        read: |text, _| native::read(text),
    },
    Reader {
        format: Format::Tpn,
        name: "TPN-tools",
        extensions: &["tpn"],
        recognises: tpn::recognises,
        read: tpn::read,
    },
    Reader {
        format: Format::Pnml,
        name: "PNML",
        extensions: &["pnml", "xml"],
        recognises: pnml::recognises,
        read: pnml::read,
    },
    Reader {
        format: Format::Cpn,
        name: "CPN Tools",
        extensions: &["cpn"],
        recognises: cpn::recognises,
        read: cpn::read,
    },
    Reader {
        format: Format::Tina,
        name: "Tina",
        extensions: &["net"],
        recognises: tina::recognises,
        read: tina::read,
    },
    Reader {
        format: Format::Cdpp,
        name: "CD++",
        extensions: &["ma"],
        recognises: cdpp::recognises,
        read: |text, omissions| cdpp::read(text, None, omissions),
    },
    Reader {
        format: Format::Gpensim,
        name: "GPenSIM",
        extensions: &["m"],
        recognises: gpensim::recognises,
        read: |text, omissions| gpensim::read(text, None, omissions),
    },
];

impl Format {
    pub fn all() -> impl Iterator<Item = Format> {
        FORMATS.iter().map(|reader| reader.format)
    }

    pub fn name(self) -> &'static str {
        FORMATS[self as usize].name
    }

    /// Returns the extensions in lower case and without the dot, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        FORMATS[self as usize].extensions
    }
}

#[derive(Clone, Debug)]
pub struct Opened {
    pub net: Net,
    pub format: Format,
    /// What the file holds and the net does not, or holds differently.
    pub omissions: Vec<Omission>,
}

pub fn open(path: &Path) -> Result<Opened, FileError> {
    read_in(&disk::read(path)?, path.parent()).map_err(|error| error.in_file(path))
}

/// Reads a net in any format, which is detected from the content.
pub fn read(bytes: &[u8]) -> Result<Opened, FileError> {
    read_in(bytes, None)
}

/// Reads a net that may include other files from `folder`.
fn read_in(bytes: &[u8], folder: Option<&Path>) -> Result<Opened, FileError> {
    let mut omissions = Omissions::default();
    let text = decode::decode(bytes, &mut omissions)?;
    let Some(reader) = FORMATS.iter().find(|reader| (reader.recognises)(&text)) else {
        return Err(unrecognised(&text));
    };
    let net = match reader.format {
        Format::Cdpp => cdpp::read(&text, folder, &mut omissions),
        Format::Gpensim => gpensim::read(&text, folder, &mut omissions),
        _ => (reader.read)(&text, &mut omissions),
    }?;
    Ok(Opened { net, format: reader.format, omissions: omissions.into_vec() })
}

/// Whether a text looks like a net in any format. It may still have errors.
pub fn is_net(text: &str) -> bool {
    FORMATS.iter().any(|reader| (reader.recognises)(text))
}

/// Saves in Tokenplay's own format. A failure leaves any old file as it was.
pub fn save(net: &Net, path: &Path) -> Result<(), FileError> {
    write_atomically(path, to_ron(net).as_bytes())
}

fn unrecognised(text: &str) -> FileError {
    let known: Vec<_> = Format::all()
        .map(|format| format!("{} (.{})", format.name(), format.extensions()[0]))
        .collect();
    let message = match text.trim() {
        "" => "the file is empty",
        text if run::recognises(text) => "this is a saved run, which only the window opens",
        text if part::recognises(text) => "this is a part of a study, for `tokenplay merge`",
        text if text.starts_with("{\\rtf") => {
            "this is rich text, which must be saved as plain text"
        }
        text if text.starts_with("PK\u{3}\u{4}") => "this is a zip archive or an office document",
        _ => "this is not a net in a format that Tokenplay reads",
    };
    FileError::new(message).help(format!(
        "Choose a file in one of these formats: {}. A Tokenplay file begins with `Net(`",
        known.join(", ")
    ))
}
