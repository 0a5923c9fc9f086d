//! `tokenplay desktop`: the menu entry and icon of the freedesktop.org specifications.

use std::fs;
use std::io::ErrorKind;

use super::{Failure, print};
use crate::formats::write_atomically;

const ENTRY: &str = include_str!("../../assets/tokenplay.desktop");
const ICON: &str = include_str!("../../assets/tokenplay.svg");

#[derive(clap::Args)]
pub struct Arguments {
    /// Take it out again
    #[arg(long)]
    remove: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if cfg!(any(windows, target_os = "macos")) {
        return Err(Failure("this system has no such menu; pin the program instead".into()));
    }
    let folders = directories::BaseDirs::new();
    let folders = folders.ok_or_else(|| Failure("there is no home folder; set HOME".into()))?;
    let program = std::env::current_exe()?;
    let program = program.to_str().filter(|path| !path.contains(char::is_control));
    let program = program.ok_or_else(|| {
        Failure("a menu entry cannot hold the program's path; move it to a plainer folder".into())
    })?;
    // A desktop's PATH often lacks the folder that cargo installs into.
    let entry = ENTRY.replace("Exec=tokenplay", &format!("Exec={}", quoted(program)));
    for (file, text) in [
        ("applications/tokenplay.desktop", &*entry),
        ("icons/hicolor/scalable/apps/tokenplay.svg", ICON),
    ] {
        let path = folders.data_dir().join(file);
        let failed = |error| Failure(format!("{} cannot be changed: {error}", path.display()));
        if arguments.remove {
            match fs::remove_file(&path) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                outcome => outcome.map_err(failed)?,
            }
            print(&format!("Removed {}", path.display()))?;
        } else {
            path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
            write_atomically(&path, text.as_bytes())?;
            print(&format!("Wrote {}", path.display()))?;
        }
    }
    Ok(())
}

/// Escapes a text as an argument of `Exec`, and then again as a value in the file.
fn quoted(argument: &str) -> String {
    let escape = |text: String, special| text.replace(special, &format!("\\{special}"));
    let argument = ['\\', '"', '`', '$'].into_iter().fold(argument.replace('%', "%%"), escape);
    format!("\"{}\"", escape(argument, '\\'))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_path_stays_one_argument() {
        assert_eq!(super::quoted(r"/a b/$1\50%"), r#""/a b/\\$1\\\\50%%""#);
    }
}
