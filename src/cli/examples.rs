//! `tokenplay examples`: lists the built-in nets, or writes them into a folder.

use std::fs;
use std::path::PathBuf;

use super::{Failure, print, print_stderr};
use crate::examples::ALL;
use crate::formats::write_atomically;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write them into; files that are there already are left alone
    folder: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(folder) = &arguments.folder {
        fs::create_dir_all(folder).map_err(|error| {
            Failure(format!("the folder {} cannot be made: {error}", folder.display()))
        })?;
    }
    let width = ALL.iter().map(|example| example.file.len()).max().unwrap_or(0);
    for example in ALL {
        match arguments.folder.as_ref().map(|folder| folder.join(example.file)) {
            Some(path) if !path.exists() => write_atomically(&path, example.text.as_bytes())?,
            Some(path) if fs::read(&path).is_ok_and(|kept| kept != example.text.as_bytes()) => {
                print_stderr(&format!("warning: {} differs, and was left alone", path.display()));
            }
            _ => {}
        }
        print(&format!("{:width$}  {}", example.file, example.net().name))?;
    }
    Ok(())
}
