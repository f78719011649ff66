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
        let message = format!(
            "`{named}` is a network address; copy the file to a local folder, or give its share a drive letter"
        );
        return Err(Diagnostic::error("network-path", message));
    }
    Ok(folder.join(named))
}

/// The one name of a file that exists, with links followed. Any other path stays as it is.
pub fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Refuses an output that is one of the inputs, by whatever path or link.
pub fn refuse_to_replace(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let Ok(existing) = fs::canonicalize(output) else { return Ok(()) };
    if inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == existing)) {
        let message = "this file is an input too and would be lost; choose another name";
        return Err(Diagnostic::error("output-is-input", message).in_file(output.display()));
    }
    Ok(())
}

/// Refuses, before the long work, outputs that share a name or have no folder to go in.
pub fn check_outputs(outputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let mut seen = Vec::new();
    for output in outputs {
        let output = output.as_ref();
        let folder = fs::canonicalize(folder_of(output)).map_err(|error| unwritable(output, &error))?;
        let place = fs::canonicalize(output).unwrap_or_else(|_| folder.join(output.file_name().unwrap_or_default()));
        if seen.contains(&place) {
            let message = "two outputs have this name, so one would be lost";
            return Err(Diagnostic::error("bad-usage", message).in_file(output.display()));
        }
        seen.push(place);
    }
    Ok(())
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, cause: &io::Error) -> Diagnostic {
    Diagnostic::error("unwritable-file", format!("the file cannot be written: {cause}")).in_file(path.display())
}

/// Replaces `path` only once `write` has succeeded and its bytes are on the disk.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let replace = || {
        // Write through a symbolic link instead of replacing it.
        let target = real_path(path);
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is a folder or a device"));
        }
        // Renaming would ignore the protection.
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        // Unlike the default temporary file, this one gets the permissions of any new file.
        let mut file = tempfile::Builder::new().make_in(folder_of(&target), |name| fs::File::create_new(name))?;
        let mut buffered = BufWriter::new(file.as_file_mut());
        write(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| unwritable(path, &error))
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
    fn a_read_only_file_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("proven.nc");
        fs::write(&path, "old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write_atomically(&path, |out| out.write_all(b"new")).unwrap_err().message.contains("read-only"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    #[test]
    fn one_file_is_known_by_any_path() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("sub")).unwrap();
        let [plain, winding, other, lost] = ["a.nc", "sub/../a.nc", "b.nc", "no/a.nc"].map(|n| folder.path().join(n));
        assert_eq!(check_outputs([&plain, &winding]).unwrap_err().code, "bad-usage");
        assert_eq!(check_outputs([&lost]).unwrap_err().code, "unwritable-file");
        check_outputs([&plain, &other]).unwrap();
        fs::write(&plain, "M30").unwrap();
        assert_eq!(refuse_to_replace(&winding, [&other, &plain]).unwrap_err().code, "output-is-input");
        refuse_to_replace(&other, [&plain]).unwrap();
    }

    #[test]
    fn named_files_are_local_with_either_slash() {
        assert_eq!(resolve_path(Path::new("job"), r"parts\a.stl").unwrap(), Path::new("job/parts/a.stl"));
        for remote in ["https://example.invalid/a.wrl", r"\\server\share\a.wrl"] {
            assert_eq!(resolve_path(Path::new("."), remote).unwrap_err().code, "network-path");
        }
    }
}
