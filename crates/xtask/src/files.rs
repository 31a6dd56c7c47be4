//! File operations that make missing folders and name the path when they fail.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use walkdir::WalkDir;

pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    let path = path.as_ref();
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    Ok(String::from_utf8(read(path)?)?)
}

pub fn write(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {}", path.display()))
}

pub fn copy(from: impl AsRef<Path>, to: impl AsRef<Path>) -> Result<()> {
    write(to, read(from)?)
}

pub fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    list(from)?.iter().try_for_each(|name| copy(from.join(name), to.join(name)))
}

/// Does `work`, unless the file at `path` says that it has been done for this `receipt`.
pub fn once(
    path: impl AsRef<Path>,
    receipt: impl AsRef<[u8]>,
    work: impl FnOnce() -> Result<()>,
) -> Result<()> {
    if read(&path).is_ok_and(|stored| stored == receipt.as_ref()) {
        return Ok(());
    }
    // Work that is interrupted must not pass for the earlier work that it has overwritten.
    write(&path, "")?;
    work()?;
    write(path, receipt)
}

/// Leaves an empty folder at `path`.
pub fn reset_folder(path: &Path) -> Result<()> {
    let removed = if path.exists() { fs::remove_dir_all(path) } else { Ok(()) };
    removed
        .and_then(|()| fs::create_dir_all(path))
        .with_context(|| format!("cannot empty {}", path.display()))
}

/// The files under `folder`, as relative paths with `/`, in a fixed order.
pub fn list(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            names.push(entry.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(names)
}
