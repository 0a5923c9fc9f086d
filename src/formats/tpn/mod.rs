//! Reads the language of Zuberek's TPN-tools: `Dnet`, `Mnet` and the directives around them.

mod build;
mod conflicts;
mod directives;
mod inscriptions;
mod parse;
mod scanner;
pub mod syntax;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use build::{Import, ImportedOccurrence};
use scanner::Scanner;
use syntax::{Description, Directive, Statement};

use super::typography::plain_signs;
use super::{FileError, Format, Omissions, Opened, decode};
use crate::net::Net;

pub(super) fn recognises(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    loop {
        match scanner.name() {
            Some("Dnet" | "Mnet" | "color" | "colour") => return scanner.eat("("),
            // Tina's files may begin with `net` too.
            Some("net") => return scanner.eat("(") && scanner.eat("#"),
            Some("conf" | "noconf" | "dlimit" | "var") if scanner.skip_past(';') => {}
            _ => return false,
        }
    }
}

/// Reads the first net of the file, with its first marking.
pub(super) fn read(text: &str, omissions: &mut Omissions) -> Result<Net, FileError> {
    let text = &plain_signs(text);
    let mut first = None::<Description>;
    let mut nets = 0;
    let mut is_marked = false;
    for Statement { directive, .. } in parse::statements(text)? {
        match (directive, &mut first) {
            (Directive::Net(description), _) => {
                nets += 1;
                first.get_or_insert(description);
            }
            (Directive::Mark(_), _) if nets > 1 => {}
            (Directive::Mark(marking), Some(net)) if !is_marked => {
                (net.marking, is_marked) = (marking, true);
            }
            (directive, _) => omissions
                .add("Directives are carried out only by `tokenplay script`", directive.name()),
        }
    }
    if nets > 1 {
        omissions.note(format!("Only the first of the file's {nets} nets was opened"));
    }
    let first = first.ok_or_else(|| parse::no_net(text, text.len()))?;
    Ok(build::build(&first, omissions).0)
}

/// A file read for its directives.
pub struct Script {
    path: PathBuf,
    text: String,
    pub statements: Vec<Statement>,
}

impl Script {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, plain_signs(&decode::read_text(path)?).into_owned())
    }

    pub fn parse(path: &Path, text: String) -> Result<Self, FileError> {
        if !recognises(&text) && super::is_net(&text) {
            return Err(FileError::new("this net is not written for TPN-tools")
                .help("Run it with `tokenplay simulate`")
                .in_file(path));
        }
        let statements = parse::statements(&text).map_err(|error| error.in_file(path))?;
        Ok(Self { path: path.to_owned(), text, statements })
    }

    /// Returns an error that points at a byte of the text.
    pub fn error(&self, at: usize, message: impl Into<String>, help: &str) -> FileError {
        FileError::new(message).help(help).at_offset(&self.text, at).in_file(&self.path)
    }
}

impl Description {
    /// Builds the net, and returns it with the location of the description's elements in it.
    pub fn open(&self) -> (Opened, Import) {
        let mut omissions = Omissions::default();
        let (net, import) = build::build(self, &mut omissions);
        (Opened { net, format: Format::Tpn, omissions: omissions.into_vec() }, import)
    }
}
