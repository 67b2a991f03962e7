//! Writing a file without losing the user's work.
//!
//! What we write ends in a comment with a checksum. A file without it, or changed since, is somebody's
//! work, and is copied to a backup before it is replaced.

use std::io::Write;
use std::path::{Path, PathBuf};

/// What opens and closes a comment in a format.
pub type Comment = (&'static str, &'static str);

/// FNV-1a, which unlike the standard hashers is the same in every release.
fn checksum(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

fn mark(body: &[u8], (open, close): Comment) -> String {
    format!("{open} written by combo-repl {:016x}{close}\n", checksum(body))
}

fn is_ours(contents: &[u8], comment: Comment) -> bool {
    let start = contents.len().checked_sub(mark(b"", comment).len());
    start.is_some_and(|start| contents[start..] == *mark(&contents[..start], comment).as_bytes())
}

/// Copies the file to the first of `f.bak`, `f.2.bak`, ... that is free.
fn back_up(path: &Path, permissions: std::fs::Permissions) -> std::io::Result<PathBuf> {
    let mut number = 1;
    loop {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".bak".into() } else { format!(".{number}.bak") });
        match std::fs::File::create_new(&name) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => number += 1,
            created => {
                let mut backup = created?;
                backup.set_permissions(permissions)?;
                std::io::copy(&mut std::fs::File::open(path)?, &mut backup)?;
                return backup.sync_all().map(|()| name.into());
            }
        }
    }
}

/// Replaces the file in one step, so that a failure leaves the old one whole. Returns the backup, if one was needed.
pub fn write(path: &Path, text: &str, comment: Comment) -> std::io::Result<Option<PathBuf>> {
    let path =
        if path.is_symlink() { path.canonicalize().unwrap_or_else(|_| path.into()) } else { path.into() };
    let existing = std::fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|own| !own.is_file() || own.permissions().readonly()) {
        return Err(std::io::Error::other("it is not a writable file"));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |own| std::fs::File::create_new(own))?;
    let body = if text.is_empty() || text.ends_with('\n') { text.into() } else { format!("{text}\n") };
    write!(file, "{body}{}", mark(body.as_bytes(), comment))?;
    let mut backup = None;
    if let Some(own) = existing {
        file.as_file().set_permissions(own.permissions())?;
        let readable = own.len() <= 4 * crate::syntax::source::MAX_BYTES as u64;
        if own.len() > 0 && !(readable && is_ours(&std::fs::read(&path)?, comment)) {
            backup = Some(back_up(&path, own.permissions())?);
        }
    }
    file.as_file().sync_all()?;
    file.persist(path).map(|_| backup).map_err(|failure| failure.error)
}
