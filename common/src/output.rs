//! Writes a file so that it appears whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::Path,
};

use crate::draft::Draft;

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
            Some("zst") => {
                let mut encoder = zstd::Encoder::new(sink, 1)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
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
    draft: Option<Draft>,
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
            let (sink, draft): (Sink, _) = if is_stdout {
                (Box::new(io::stdout()), None)
            } else if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
                (Box::new(File::create(path)?), None)
            } else {
                let draft = Draft::new(path)?;
                (Box::new(draft.file.try_clone()?), Some(draft))
            };
            Ok((BufWriter::with_capacity(1 << 17, Encoder::new(path, sink)?), draft))
        };
        let (writer, draft) = open().map_err(|error| named(&name, error))?;
        Ok(Self { writer, name, draft })
    }

    /// Ends the file and gives it its name.
    pub fn commit(self) -> io::Result<()> {
        Self::commit_all([self])
    }

    /// Ends files that belong together. None takes its name until all are on the disk.
    pub fn commit_all(outputs: impl IntoIterator<Item = Self>) -> io::Result<()> {
        let mut drafts = Vec::new();
        for Self { writer, name, draft } in outputs {
            let end = || {
                writer.into_inner()?.finish()?.flush()?;
                draft.as_ref().map_or(Ok(()), Draft::sync)
            };
            end().map_err(|error| named(&name, error))?;
            drafts.extend(draft.map(|draft| (draft, name)));
        }
        let publish =
            |(draft, name): (Draft, String)| draft.publish().map_err(|error| named(&name, error));
        drafts.into_iter().try_for_each(publish)
    }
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
