//! Where a formula, a certificate or an answer is read from.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use maxcert_common::{Control, display_name};

use crate::{
    Error, Result,
    stoppable::{Obeying, Stoppable, stopped},
};

/// A file, bytes in memory, or any reader. It may be compressed with gzip, xz, bzip2 or zstd.
///
/// A path or a string becomes the file of that name, where `-` is standard input. Bytes become the contents.
pub struct Input<'a>(Source<'a>);

enum Source<'a> {
    File(PathBuf),
    Reader(Box<dyn Read + Send + 'a>),
}

impl<'a> Input<'a> {
    /// What `reader` gives. A limit cannot end a call while the reader blocks.
    pub fn reader(reader: impl Read + Send + 'a) -> Self {
        Self(Source::Reader(Box::new(reader)))
    }

    pub(crate) fn name(&self) -> Option<String> {
        if let Source::File(path) = &self.0 { Some(display_name(path)) } else { None }
    }

    /// A reader that fails once `control` stops.
    pub(crate) fn open(self, control: &Control) -> Result<Box<dyn Read + 'a>> {
        let (name, control) = (self.name(), control.clone());
        let open = || -> io::Result<Box<dyn Read + 'a>> {
            Ok(match self.0 {
                Source::Reader(reader) => Box::new(Obeying(reader, control)),
                Source::File(path) if path != Path::new("-") && path.is_file() => {
                    Box::new(Obeying(File::open(path)?, control))
                }
                Source::File(path) => {
                    Box::new(Stoppable::open(&path, &control)?.ok_or_else(stopped)?)
                }
            })
        };
        open().map_err(|error| Error::unreadable(&error, name))
    }
}

impl From<PathBuf> for Input<'_> {
    fn from(path: PathBuf) -> Self {
        Self(Source::File(path))
    }
}

impl From<&Path> for Input<'_> {
    fn from(path: &Path) -> Self {
        path.to_owned().into()
    }
}

impl From<&PathBuf> for Input<'_> {
    fn from(path: &PathBuf) -> Self {
        path.clone().into()
    }
}

impl From<&str> for Input<'_> {
    fn from(path: &str) -> Self {
        PathBuf::from(path).into()
    }
}

impl<'a> From<&'a [u8]> for Input<'a> {
    fn from(contents: &'a [u8]) -> Self {
        Self::reader(contents)
    }
}

impl<'a> From<&'a Vec<u8>> for Input<'a> {
    fn from(contents: &'a Vec<u8>) -> Self {
        Self::reader(&contents[..])
    }
}
