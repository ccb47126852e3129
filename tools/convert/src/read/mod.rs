//! Decodes a file line by line, tells its form, and hands it to that form's reader.

mod blackboard;
mod cursor;
mod dimacs;
mod names;
mod opb;

use std::{borrow::Cow, io::Read};

use maxcert_common::{Form, Lines, ReadError};

use crate::{Source, model::Model};

trait Reader {
    /// An error has the line of the constraint, which may have begun earlier.
    fn line(&mut self, line: u64, text: &str, model: &mut Model) -> Result<(), ReadError>;

    fn finish(&mut self, model: &mut Model) -> Result<(), ReadError>;
}

fn at(line: u64) -> impl Fn(String) -> ReadError {
    move |cause| ReadError::Malformed { line, cause }
}

/// The lines that were read to tell the form, with their numbers.
type Waiting = Vec<(u64, String)>;

pub fn tell_source(lines: &mut Lines) -> Result<(Source, Waiting), ReadError> {
    // `c …` is a comment in DIMACS and a clause on a blackboard, so such lines wait for one that tells.
    let (mut waiting, mut source) = (Vec::new(), None);
    while source.is_none()
        && let Some((line, bytes)) = lines.next_line()?
    {
        source = source_of(bytes).map_err(at(line))?;
        waiting.push((line, decode(bytes).into_owned()));
    }
    let is_blackboard = |text: &str| {
        text.starts_with('#')
            || text.starts_with('c') && (!text.starts_with("c ") || text.contains(['∨', '|']))
    };
    let has_hint =
        waiting.iter().any(|(_, text)| text.len() > 1 && is_blackboard(text.trim_start()));
    Ok((source.unwrap_or(if has_hint { Source::Blackboard } else { Source::Wcnf }), waiting))
}

pub fn read(input: impl Read, source: Option<Source>) -> Result<(Source, Model), ReadError> {
    let mut lines = Lines::of_formula(input)?;
    let (source, waiting) = match source {
        Some(source) => (source, Waiting::new()),
        None => tell_source(&mut lines)?,
    };
    let mut reader: Box<dyn Reader> = match source {
        Source::Wcnf => Box::new(dimacs::Dimacs::default()),
        Source::Gcnf => Box::new(dimacs::Dimacs::with_groups()),
        Source::Opb => Box::new(opb::Opb::default()),
        Source::Blackboard => Box::new(blackboard::Blackboard::default()),
    };
    let mut model = Model::default();
    waiting.into_iter().try_for_each(|(line, text)| reader.line(line, &text, &mut model))?;
    while let Some((line, bytes)) = lines.next_line()? {
        reader.line(line, &decode(bytes), &mut model)?;
    }
    reader.finish(&mut model)?;
    if model.items.is_empty() {
        model.warn(1, "the file has no constraint");
    }
    Ok((source, model))
}

/// A line that is not UTF-8 is read as Latin-1, as far as its letters, its blank and `¬` go. Other bytes
/// mean other things in each code page, and become a character that no reader takes.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let latin = |&byte: &u8| match byte {
        ..0x80 | 0xa0 | 0xac | 0xc0.. => char::from(byte),
        _ => char::REPLACEMENT_CHARACTER,
    };
    let text = std::str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(latin).collect(), Cow::Borrowed);
    if text.is_ascii() { text } else { text.replace(['−', '–'], "-").into() }
}

fn is_operator(word: &str) -> bool {
    word.starts_with(['∧', '&', '/', '\\']) || ["and", "or", "v"].contains(&&*word.to_lowercase())
}

/// `None` for a line that does not tell.
fn source_of(bytes: &[u8]) -> Result<Option<Source>, String> {
    let text = decode(bytes);
    let text = text.split('#').next().unwrap_or_default().trim();
    if text.is_empty() || text.starts_with('c') {
        return Ok(None);
    }
    // A clause of DIMACS may end in a comment of any kind.
    let is_numeric = |word: &&str| {
        word.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit())
    };
    let words = Vec::from_iter(text.split_whitespace().take_while(|word| !word.starts_with('c')));
    let is_number = |word: &&str| is_numeric(word) && !word.contains(':');
    let is_dimacs = words.last() == Some(&"0") && words[1..].iter().all(is_number);
    let text = if is_dimacs { &words.join(" ") } else { text };
    let form = Form::of(bytes).filter(|&form| form == Form::Archive).or(Form::of(text.as_bytes()));
    Ok(Some(match form {
        Some(Form::Wcnf | Form::OtherWeights | Form::Cardinality) => Source::Wcnf,
        // The reader has more to say about a clause with two zeros.
        Some(Form::Refutation) if is_dimacs => Source::Wcnf,
        Some(Form::Opb) => Source::Opb,
        Some(Form::Groups) => Source::Gcnf,
        Some(Form::Blackboard) => Source::Blackboard,
        Some(other) => {
            return Err(format!("this looks like {}, and cannot be converted", other.name()));
        }
        None if words[1..].iter().all(is_number) && (words[0] == "h" || is_number(&words[0])) => {
            Source::Wcnf
        }
        // A hard clause with a slip in it, and not a variable `h` with no operator after it.
        None if words[0] == "h" && !is_operator(words[1]) => Source::Wcnf,
        None if is_number(&words[0]) || text.starts_with(['[', '+']) => Source::Opb,
        None => Source::Blackboard,
    }))
}
