//! Writes a file so that it appears whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

type Sink = Box<dyn Write + Send>;

/// The fastest levels, so that compression keeps up with a search and ends soon after it.
enum Encoder {
    Plain(Sink),
    Gzip(flate2::write::GzEncoder<Sink>),
    Xz(liblzma::write::XzEncoder<Sink>),
    Bzip2(bzip2::write::BzEncoder<Sink>),
    Zstd(zstd::Encoder<'static, Sink>),
}

impl Encoder {
    fn new(path: &Path, sink: Sink) -> io::Result<Self> {
        Ok(match path.extension().and_then(|extension| extension.to_str()) {
            Some("gz") => {
                Self::Gzip(flate2::write::GzEncoder::new(sink, flate2::Compression::fast()))
            }
            Some("xz") => Self::Xz(liblzma::write::XzEncoder::new(sink, 0)),
            Some("bz2") => {
                Self::Bzip2(bzip2::write::BzEncoder::new(sink, bzip2::Compression::fast()))
            }
            Some("zst") => Self::Zstd(zstd::Encoder::new(sink, 1)?),
            _ => Self::Plain(sink),
        })
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(encoder) => encoder,
            Self::Xz(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }

    fn finish(self) -> io::Result<Sink> {
        match self {
            Self::Plain(sink) => Ok(sink),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// A buffered file that takes its name only at [`Output::commit`].
///
/// Dropping it leaves an earlier file of that name as it was. The endings `.gz`, `.xz`, `.bz2` and
/// `.zst` compress. Standard output (`-`), pipes and devices are written directly. Errors name the
/// file.
pub struct Output {
    writer: BufWriter<Encoder>,
    name: String,
    rename: Option<(TempPath, PathBuf)>,
}

fn named(name: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

impl Output {
    /// Starts the file at `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        let is_stdout = path == Path::new("-");
        let name = if is_stdout { "standard output".into() } else { path.display().to_string() };
        let open = || {
            let (sink, rename): (Sink, _) = if is_stdout {
                (Box::new(io::stdout()), None)
            } else if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
                (Box::new(File::create(path)?), None)
            } else {
                // A symbolic link stays, and its target is replaced.
                let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
                let (file, temporary) = create_beside(&target)?;
                (Box::new(file), Some((temporary, target)))
            };
            Ok((BufWriter::with_capacity(1 << 17, Encoder::new(path, sink)?), rename))
        };
        let (writer, rename) = open().map_err(|error| named(&name, error))?;
        Ok(Self { writer, name, rename })
    }

    /// Ends the file and gives it its name.
    pub fn commit(self) -> io::Result<()> {
        let Self { writer, name, rename } = self;
        let finish = || {
            writer.into_inner()?.finish()?.flush()?;
            rename.map_or(Ok(()), |(temporary, target)| Ok(temporary.persist(target)?))
        };
        finish().map_err(|error| named(&name, error))
    }
}

fn create_beside(target: &Path) -> io::Result<(File, TempPath)> {
    let earlier = fs::metadata(target).ok().map(|earlier| earlier.permissions());
    if earlier.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".maxcert-")
        .suffix(".part")
        .make_in(target.parent().unwrap_or(Path::new(".")), |path| File::create_new(path))?
        .into_parts();
    if let Some(permissions) = earlier {
        file.set_permissions(permissions)?;
    }
    Ok((file, temporary))
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| named(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| named(&self.name, error))
    }
}
