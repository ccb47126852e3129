//! Reads another solver's refutation: TraceCheck (extended or compact) or LRAT (text or binary).
//!
//! The two text formats share one syntax, `id literals 0 premises 0`, so one parser reads both.

use std::io::{BufRead, BufReader, Read};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use foldhash::HashMap;
use maxcert_common::{Control, Lines, Lit, Words, decompress};

/// A clause of the file.
pub struct Entry {
    /// Its line, or in a binary file its position among the records.
    pub line: u64,
    /// `None` where compact TraceCheck has `*`.
    pub lits: Option<Vec<Lit>>,
    pub premises: Vec<u64>,
    /// It has a negative hint, so it need not be implied.
    pub is_rat: bool,
}

#[derive(Default)]
pub struct TraceFile {
    pub entries: HashMap<u64, Entry>,
    /// The ids in the order of the file.
    pub order: Vec<u64>,
}

impl TraceFile {
    /// Ends early, with what it has, if `control` stops it.
    pub fn read(input: impl Read, control: &Control) -> Result<Self> {
        let mut input = BufReader::new(decompress(input)?);
        let mut file = Self::default();
        if let Some(b'a' | b'd') = input.fill_buf()?.first() {
            let mut record = 0;
            while !input.fill_buf()?.is_empty() && !control.is_stopped() {
                record += 1;
                file.binary_record(record, &mut input)
                    .with_context(|| format!("binary LRAT record {record}"))?;
            }
            return Ok(file);
        }
        let mut lines = Lines::new(input)?;
        while let Some((line, text)) = lines.next_line()?.filter(|_| !control.is_stopped()) {
            file.text_line(line, Words::new(text))
                .map_err(|cause| anyhow!("line {line}: {cause}"))?;
        }
        Ok(file)
    }

    fn insert(&mut self, id: u64, entry: Entry) -> Result<(), String> {
        if id == 0 {
            return Err("clause ids count from 1".into());
        }
        self.order.push(id);
        let earlier = self.entries.insert(id, entry);
        earlier.map_or(Ok(()), |earlier| {
            Err(format!("the id {id} was given on line {} too", earlier.line))
        })
    }

    fn text_line(&mut self, line: u64, mut words: Words) -> Result<(), String> {
        if matches!(words.peek(), None | Some(b'c')) {
            return Ok(());
        }
        let id = words.number("a clause id")?;
        if words.accept("d") {
            return Ok(());
        }
        let lits = (!words.accept("*"))
            .then(|| std::iter::from_fn(|| words.lit_or_zero().transpose()).collect());
        let mut entry =
            Entry { line, lits: lits.transpose()?, premises: Vec::new(), is_rat: false };
        loop {
            if words.peek() == Some(b'-') {
                words.word();
                entry.is_rat = true;
                continue;
            }
            match words
                .number("a premise or the closing 0 (DRAT and DRUP proofs name no premises)")?
            {
                0 => break,
                premise => entry.premises.push(premise),
            }
        }
        words.expect_end()?;
        self.insert(id, entry)
    }

    fn binary_record(&mut self, line: u64, input: &mut impl BufRead) -> Result<()> {
        let kind = byte(input)?;
        ensure!(matches!(kind, b'a' | b'd'), "expected `a` or `d` (DRAT proofs name no premises)");
        let first = until_zero(input)?;
        if kind == b'd' {
            return Ok(());
        }
        let (&(id, _), lits) = first.split_first().context("the clause has no id")?;
        let lit = |&(var, is_negative): &(u64, bool)| match u32::try_from(var) {
            Ok(var @ 1..=Lit::MAX_VAR) => Ok(Lit::new(var, !is_negative)),
            _ => bail!("{var} is no variable"),
        };
        let lits = Some(lits.iter().map(lit).collect::<Result<_>>()?);
        let hints = until_zero(input)?;
        let is_rat = hints.iter().any(|&(_, is_negative)| is_negative);
        let premises = hints.into_iter().map(|(premise, _)| premise).collect();
        self.insert(id, Entry { line, lits, premises, is_rat }).map_err(|cause| anyhow!(cause))
    }
}

fn byte(input: &mut impl BufRead) -> Result<u8> {
    input.bytes().next().transpose()?.context("the file ends inside the record")
}

/// Numbers in base 128, each twice its size plus one if it is negative.
fn until_zero(input: &mut impl BufRead) -> Result<Vec<(u64, bool)>> {
    let mut numbers = Vec::new();
    loop {
        let (mut number, mut shift, mut goes_on) = (0u64, 0, true);
        while goes_on {
            ensure!(shift <= 56, "a number is too large");
            let byte = byte(input)?;
            number |= u64::from(byte & 0x7f) << shift;
            (shift, goes_on) = (shift + 7, byte & 0x80 != 0);
        }
        if number == 0 {
            return Ok(numbers);
        }
        numbers.push((number >> 1, number & 1 == 1));
    }
}
