//! The textual `.net` format of the Tina toolbox, for time Petri nets.

mod priorities;
mod read;
mod scanner;
#[cfg(test)]
mod tests;
mod write;

pub use write::write;

use super::typography::{Quoting, StringSyntax};
use super::{FileError, Omissions};
use crate::net::Net;

const QUOTING: Quoting =
    Quoting { quotes: &[], strings: StringSyntax::OneLine, verbatim: &[("#", "\n"), ("{", "}")] };

pub fn read(text: &str, omissions: &mut Omissions) -> Result<Net, FileError> {
    QUOTING.read(text, |text| read::read(text, omissions))
}

pub fn recognises(text: &str) -> bool {
    let mut scanner = scanner::Scanner::new(text);
    scanner.keyword().is_some() && scanner.at_name()
}
