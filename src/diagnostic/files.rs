//! Bounded reads and atomic writes.

use super::{Diagnostic, Result, limits};
use std::fs;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let refuse = |cause: String| Diagnostic::error("unreadable-file", cause).in_file(path.display());
    let failed = |error: io::Error| refuse(format!("the file cannot be read: {error}"));
    let metadata = fs::metadata(path).map_err(failed)?;
    // A pipe or a device could block or never end.
    if !metadata.is_file() {
        return Err(refuse("this is a folder or a device, not a file".into()));
    }
    if metadata.len() > limits::FILE_BYTES {
        return Err(refuse(format!("the file is larger than the limit of {} GiB", limits::FILE_BYTES >> 30)));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    fs::File::open(path).and_then(|file| file.take(limits::FILE_BYTES).read_to_end(&mut bytes)).map_err(failed)?;
    Ok(bytes)
}

/// The file that `named` means when it stands in a file in `folder`, with either kind of slash.
pub fn resolve_path(folder: &Path, named: &str) -> Result<PathBuf> {
    let named = named.trim().replace('\\', "/");
    if named.contains("://") || named.starts_with("//") {
        let message = format!("`{named}` is a network address; copy the file to a local folder and name that");
        return Err(Diagnostic::error("network-path", message));
    }
    Ok(folder.join(named))
}

/// Replaces `path` only once `write` has succeeded and its bytes are on the disk.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let replace = || {
        // Write through a symbolic link instead of replacing it.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is a folder or a device"));
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Unlike the default temporary file, this one gets the permissions of any new file.
        let mut file = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
        let mut buffered = BufWriter::new(file.as_file_mut());
        write(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| {
        Diagnostic::error("unwritable-file", format!("the file cannot be written: {error}")).in_file(path.display())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("part.nc");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write_atomically(&path, |out| out.write_all(b"new").and(Err(io::Error::other("disk full"))));
        assert!(failed.unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn named_files_are_local_with_either_slash() {
        assert_eq!(resolve_path(Path::new("job"), r"parts\a.stl").unwrap(), Path::new("job/parts/a.stl"));
        for remote in ["https://example.invalid/a.wrl", r"\\server\share\a.wrl"] {
            assert_eq!(resolve_path(Path::new("."), remote).unwrap_err().code, "network-path");
        }
    }
}
