//! A file that is written in its target's folder, and takes the target's name once it is whole.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use tempfile::TempPath;

pub struct Draft {
    pub file: File,
    target: PathBuf,
    /// Where the system allows it the file has no name yet, so even a killed run leaves nothing.
    name: Option<TempPath>,
}

impl Draft {
    pub fn new(path: &Path) -> io::Result<Self> {
        // A symbolic link stays, and its target is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let earlier = fs::metadata(&target).ok().map(|earlier| earlier.permissions());
        if earlier.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let (file, name) = match nameless::create(folder_of(&target)) {
            Some(file) => (file, None),
            None => {
                let (file, name) = hidden_beside(&target, |path| File::create_new(path))?;
                (file, Some(name))
            }
        };
        earlier.map(|permissions| file.set_permissions(permissions)).transpose()?;
        Ok(Self { file, target, name })
    }

    /// Without this, a power cut could leave the name on a file that is empty or cut off.
    pub fn sync(&self) -> io::Result<()> {
        self.file.sync_all().or_else(|error| match error.kind() {
            // The file system has no such call.
            io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
            _ => Err(error),
        })
    }

    pub fn publish(self) -> io::Result<()> {
        // Only a rename replaces a file in one step, so a nameless one needs a name first.
        let name = match self.name {
            Some(name) => name,
            None => hidden_beside(&self.target, |path| nameless::link(&self.file, path))?.1,
        };
        name.persist(&self.target)?;
        // This saves the name. Not every system lets a folder be opened, and the file is whole anyway.
        _ = File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder_of(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

fn hidden_beside<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    let mut names = tempfile::Builder::new();
    Ok(names.prefix(".maxcert-").suffix(".part").make_in(folder_of(target), create)?.into_parts())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let start = || open(folder, flags, Mode::from_raw_mode(0o666)).ok().map(File::from);
        // Not every system that makes such a file can name it, and the end is too late to find out.
        let trial = start()?;
        super::hidden_beside(&folder.join("trial"), |path| link(&trial, path)).ok()?;
        start()
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, handle, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::{fs::File, io, path::Path};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
