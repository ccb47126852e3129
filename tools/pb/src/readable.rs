//! Whether VeriPB can be given the user's own formula file.

use std::io::{self, BufRead};

use maxcert_common::{Formula, wcnf};

/// Whether VeriPB reads `file` as `formula`: it has the lines that [`wcnf::write`] gives, up to
/// blanks and comments.
pub fn veripb_reads(formula: &Formula, file: impl BufRead) -> io::Result<bool> {
    let mut expected = Vec::new();
    wcnf::write(formula, &mut expected)?;
    let mut expected = expected.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    for line in file.split(b'\n') {
        // VeriPB stops without a word at a line that is not UTF-8, even a comment.
        let Ok(line) = String::from_utf8(line?) else { return Ok(false) };
        let code = line.split('c').next().unwrap_or_default();
        let mut words = code.split([' ', '\t', '\r']).filter(|word| !word.is_empty());
        if !words.all(|word| expected.next() == Some(word.as_bytes())) {
            return Ok(false);
        }
    }
    Ok(expected.next().is_none())
}
