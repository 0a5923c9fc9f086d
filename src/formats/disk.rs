//! Reads files within the size limit, and replaces them atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::FileError;
use super::decode::{SIZE_LIMIT, too_large};

/// The most symbolic links that are followed in a row, as on Linux.
const LINK_LIMIT: usize = 40;

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let failed = |error: io::Error| {
        let (message, help) = match error.kind() {
            ErrorKind::NotFound => ("there is no such file".into(), "Check its name and folder"),
            _ if path.is_dir() => ("this is a folder".into(), "Choose a net file inside it"),
            _ => (format!("the file cannot be read: {error}"), "Check that you may read it"),
        };
        FileError::new(message).help(help).in_file(path)
    };
    let file = File::open(path).map_err(failed)?;
    let length = file.metadata().map_err(failed)?.len();
    if length > SIZE_LIMIT as u64 {
        return Err(too_large().in_file(path));
    }
    // A pipe has no length, so reading is bounded too.
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
}

/// Replaces a file so that, whatever happens, it holds either all of the old bytes or all of the
/// new. Keeps its permissions, and writes through symbolic links.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|error| {
        let (reason, help) = match error.kind() {
            ErrorKind::NotFound => ("its folder does not exist".into(), "Choose another folder"),
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
                ("the disk is full".into(), "Free some space, or save on another disk")
            }
            _ => (error.to_string(), "Save under another name or in another folder"),
        };
        FileError::new(format!("the file was not saved: {reason}")).help(help).in_file(path)
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = follow_links(path)?;
    let permissions = match fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is a folder or a device")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(old) => {
            // Renaming needs only the folder's permission, so it would replace a file that we may
            // not write.
            File::options().write(true).open(&target)?;
            Some(old.permissions())
        }
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = target.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // The file is not created by `tempfile`, whose files only their owner can read.
    let mut temporary = tempfile::Builder::new()
        .prefix(".tokenplay-")
        .make_in(folder, |path| File::create_new(path))?;
    let file = temporary.as_file_mut();
    if let Some(permissions) = permissions {
        // Memory sticks and some network drives have no permissions to set.
        let _ = file.set_permissions(permissions);
    }
    file.write_all(bytes)?;
    file.sync_all()?;
    temporary.persist(&target)?;
    // Makes the rename durable where a folder can be synchronised; the file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Whether two paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..LINK_LIMIT {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_save_keeps_the_old_file_and_leaves_no_temporary_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("net.ron");
        write_atomically(&path, b"first").unwrap();
        write_atomically(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();

        let error = |path: &Path| write_atomically(path, b"new").unwrap_err().to_string();
        assert!(error(&path).contains("read-only"));
        assert!(error(&folder.path().join("missing/net.ron")).contains("folder does not exist"));
        assert!(error(folder.path()).contains("a folder"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn saving_follows_links_and_keeps_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [link, real] = ["link.ron", "real.ron"].map(|name| folder.path().join(name));
        symlink("real.ron", &link).unwrap();
        write_atomically(&link, b"old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn an_oversized_file_is_refused_unread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(SIZE_LIMIT as u64 + 1).unwrap();
        assert!(read(file.path()).unwrap_err().to_string().contains("256 MiB"));
    }
}
