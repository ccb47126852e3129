//! Turns a file into plain bytes, whatever its compression and encoding.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::compression::{Bytes, expand, peek};

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path)?))
}

/// How a message names the input at `path`: on one line, so that no name can pose as a verdict.
pub fn display_name(path: &Path) -> String {
    let breaks_line =
        |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string().replace(breaks_line, "?")
    }
}

pub(crate) fn plain_text(input: Bytes, gzip_expansion: u64) -> io::Result<Bytes> {
    decode(expand(input, gzip_expansion)?)
}

fn decode(input: Bytes) -> io::Result<Bytes> {
    let (start, mut input) = peek(input)?;
    let encoding = match start[..] {
        [0xff, 0xfe, ..] | [(1..), 0, (1..), 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, (1..), 0, (1..), ..] => UTF_16BE,
        [0xef, 0xbb, 0xbf, ..] => {
            input.read_exact(&mut [0; 3])?;
            return Ok(input);
        }
        _ => return Ok(input),
    };
    let (mut decoder, input) = (DecodeReaderBytesBuilder::new(), OnlyUtf16 { input, last: [0; 3] });
    Ok(Box::new(decoder.encoding(Some(encoding)).strip_bom(true).build(input)))
}

/// Plain lines that were appended to UTF-16 would decode to other letters, and could hide in a comment.
struct OnlyUtf16<'a> {
    input: Bytes<'a>,
    last: [u8; 3],
}

impl Read for OnlyUtf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        for &byte in &buffer[..read] {
            self.last = [self.last[1], self.last[2], byte];
            if let [b' ' | b'\t', b'0', b'\n' | b'\r'] = self.last {
                return Err(io::Error::other("the file starts as UTF-16, but has plain lines too"));
            }
        }
        Ok(read)
    }
}
