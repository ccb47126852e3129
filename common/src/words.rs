//! Splits a line into words and numbers.

use num_traits::{PrimInt, Unsigned};

use crate::{Lit, decimal::parse_whole};

/// A cursor in a line. The marks `<`, `|` and `>` are words of their own, with or without blanks.
///
/// An error is the cause in words; the caller knows the file and the line.
#[derive(Clone, Debug)]
pub struct Words<'a> {
    /// Never starts with a blank.
    rest: &'a [u8],
}

#[inline]
fn is_blank(byte: u8) -> bool {
    byte == b' ' || (byte < b' ' && matches!(byte, b'\t' | 0x0b | 0x0c))
}

#[inline]
fn ends_word(byte: u8) -> bool {
    is_blank(byte) || matches!(byte, b'<' | b'|' | b'>')
}

impl<'a> Words<'a> {
    /// Starts at the first word of `line`.
    pub fn new(line: &'a [u8]) -> Self {
        let mut words = Self { rest: line };
        words.advance(0);
        words
    }

    #[inline(always)]
    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
        self.rest = self.rest.strip_prefix(b" ").unwrap_or(self.rest);
        while let [first, rest @ ..] = self.rest
            && is_blank(*first)
        {
            self.rest = rest;
        }
    }

    /// The first byte of the next word; `None` at the end of the line.
    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    /// Takes the next word, which is empty at the end of the line.
    pub fn word(&mut self) -> &'a [u8] {
        let end = self.rest.iter().position(|&byte| ends_word(byte));
        let word = &self.rest[..end.map_or(self.rest.len(), |end| end.max(1))];
        self.advance(word.len());
        word
    }

    /// What is left of the line.
    #[doc(hidden)]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Takes the next word if it is `expected`.
    #[inline]
    pub fn accept(&mut self, expected: &str) -> bool {
        let mut ahead = self.clone();
        let found =
            self.rest.starts_with(expected.as_bytes()) && ahead.word().len() == expected.len();
        if found {
            *self = ahead;
        }
        found
    }

    /// Takes the next word, which must be `expected`.
    pub fn expect(&mut self, expected: &str) -> Result<(), String> {
        if self.accept(expected) { Ok(()) } else { Err(self.unexpected(&format!("`{expected}`"))) }
    }

    /// Makes sure that no word is left.
    pub fn expect_end(&self) -> Result<(), String> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    /// Says that the next word is not the `expected` thing.
    #[cold]
    pub(crate) fn unexpected(&self, expected: &str) -> String {
        format!("expected {expected}, found {}", self.quoted())
    }

    fn quoted(&self) -> String {
        let word = self.clone().word();
        let shown = word[..word.len().min(50)].utf8_chunks().map(|chunk| {
            let text = chunk.valid().escape_debug();
            format!("{text}{}", chunk.invalid().escape_ascii())
        });
        let shown: String = shown.collect();
        match word {
            [] => "the end of the line".into(),
            _ if word.len() > 50 => format!("`{shown}...`"),
            // Papers and word processors print a minus as one of these.
            _ if shown.starts_with(['−', '–', '—', '‐', '‑']) => {
                format!("`{shown}` (type `-` for its first character)")
            }
            _ => format!("`{shown}`"),
        }
    }

    /// Takes a whole number that fits `T`. An error calls it `what`.
    #[inline(always)]
    pub fn number<T: PrimInt + Unsigned>(&mut self, what: &str) -> Result<T, String> {
        let sign = usize::from(self.peek() == Some(b'+'));
        let (value, length) = self.digits(sign, what)?;
        let value = T::from(value).ok_or_else(|| self.too_large(what))?;
        self.advance(length);
        Ok(value)
    }

    /// Takes a whole number, which may be written as programs print a float: `2.0` or `1e+16`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn whole_number(&mut self, what: &str) -> Result<u128, String> {
        self.number(what).or_else(|error| self.whole_decimal().ok_or(error))
    }

    #[cold]
    fn whole_decimal(&mut self) -> Option<u128> {
        let mut ahead = self.clone();
        let value = parse_whole(ahead.word())?;
        *self = ahead;
        Some(value)
    }

    /// Takes a literal, or the `0` that closes a clause.
    #[inline(always)]
    pub fn lit_or_zero(&mut self) -> Result<Option<Lit>, String> {
        const WHAT: &str = "a literal";
        let negative = self.peek() == Some(b'-');
        let (var, length) =
            self.digits(usize::from(negative || self.peek() == Some(b'+')), WHAT)?;
        if var > Lit::MAX_VAR.into() {
            return Err(self.too_large(WHAT));
        }
        if var == 0 && negative {
            return Err(self.unexpected(WHAT));
        }
        self.advance(length);
        Ok((var != 0).then(|| Lit::new(var as u32, !negative)))
    }

    /// Takes a literal.
    #[inline(always)]
    pub fn lit(&mut self) -> Result<Lit, String> {
        self.lit_or_zero()?.ok_or_else(|| "0 is not a literal: variables count from 1".into())
    }

    /// The value of the digits from `start` to the end of the word, and the word's length.
    #[inline(always)]
    fn digits(&self, start: usize, what: &str) -> Result<(u128, usize), String> {
        if let Some(&window) = self.rest.get(start..).and_then(<[u8]>::first_chunk)
            && let Some((value, length)) = short_number(window)
        {
            return Ok((value.into(), start + length));
        }
        self.any_digits(start, what)
    }

    fn any_digits(&self, start: usize, what: &str) -> Result<(u128, usize), String> {
        let end =
            start + self.rest[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if end == start || self.rest.get(end).is_some_and(|&byte| !ends_word(byte)) {
            return Err(self.unexpected(what));
        }
        let value = self.rest[start..end].iter().try_fold(0u128, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        });
        Ok((value.ok_or_else(|| self.too_large(what))?, end))
    }

    #[cold]
    fn too_large(&self, what: &str) -> String {
        format!("{} is too large for {what}", self.quoted())
    }
}

/// The value and length of up to seven digits that a space follows. Nearly every word of a large
/// file is one, and reading them with no branch on the length is much faster.
#[inline(always)]
fn short_number(window: [u8; 8]) -> Option<(u64, usize)> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    // A digit's byte becomes its value, and only then is it below 10.
    let values = u64::from_le_bytes(window) ^ (EACH * 0x30);
    let others = ((values & (EACH * 0x7f)).wrapping_add(EACH * 0x76) | values) & (EACH * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 || window.get(length) != Some(&b' ') {
        return None;
    }
    // Neighbours are joined into pairs, fours and eights of digits.
    let ones = values << (64 - 8 * length);
    let pairs = (ones.wrapping_mul(10).wrapping_add(ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_reads_what_the_plain_one_reads() {
        let numbers = (0..10_000_000u64).step_by(99_991).chain([7, 42, 999, 9_999_999, 10_000_000]);
        for text in numbers.map(|number| format!("{number}        ")) {
            for (position, byte) in
                (0..9).flat_map(|position| (0..=255).map(move |byte| (position, byte)))
            {
                let mut line = text.clone().into_bytes();
                line[position] = byte;
                let words = Words { rest: &line };
                assert_eq!(words.digits(0, ""), words.any_digits(0, ""));
            }
        }
    }
}
