//! The rows so far, in a file that an interruption cannot spoil.
//!
//! It has one JSON value on each line: a header, and then the rows as they were finished. Each
//! call puts `"started"` and `{"call": …}` before its rows, and `"finished"` after them if it gets that far. A later
//! row replaces an earlier one, and a last line with no line break is ignored.

use std::{
    fs::{self, File},
    io::{Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::{Limits, Row, Shard, call::Call};

pub const NAME: &str = "journal.jsonl";
/// The folder beside the journal in which proofs are kept.
pub const KEPT: &str = "files";
pub const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub version: u32,
    pub limits: Limits,
    pub shard: Shard,
    /// Whether the last call ran to its end, which the last line tells.
    #[serde(skip)]
    pub is_finished: bool,
    /// The calls that the later lines tell of.
    #[serde(skip)]
    pub calls: Vec<Call>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    Started,
    Finished,
    Call(Call),
}

pub struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Starts or resumes the journal in `folder`, and returns the calls and the rows that it has.
    pub fn open(
        folder: &Path,
        limits: Limits,
        shard: Shard,
    ) -> Result<(Self, Vec<Call>, Vec<Row>)> {
        let path = folder.join(NAME);
        let open = || {
            fs::create_dir_all(folder)?;
            File::options().read(true).append(true).create(true).open(&path)
        };
        let mut file = open().with_context(|| format!("cannot write {}", path.display()))?;
        ensure!(!is_in_use(&file), "another comparison is writing {}", path.display());
        let mut text = Vec::new();
        file.read_to_end(&mut text).with_context(|| format!("cannot read {}", path.display()))?;
        let mut journal = Self { file, path };
        if text.is_empty() {
            journal.append(&[Header {
                version: VERSION,
                limits,
                shard,
                is_finished: false,
                calls: Vec::new(),
            }])?;
            return Ok((journal, Vec::new(), Vec::new()));
        }
        let (header, rows) = parse(&text).with_context(|| journal.path.display().to_string())?;
        ensure!(
            (header.limits, header.shard) == (limits, shard),
            "{} holds shard {} with {}; ask for the same to resume it, or name another folder",
            folder.display(),
            header.shard,
            header.limits,
        );
        journal.file.set_len(whole_lines(&text).len() as u64)?;
        Ok((journal, header.calls, rows))
    }

    pub fn append(&mut self, entries: &[impl Serialize]) -> Result<()> {
        let mut text = String::new();
        for entry in entries {
            text += &(serde_json::to_string(entry)? + "\n");
        }
        let written = self.file.write_all(text.as_bytes());
        written.with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// Takes the lock if it is free. A file system that has no locks is trusted.
#[cfg(unix)]
fn is_in_use(file: &File) -> bool {
    use rustix::{fs::FlockOperation, io::Errno};
    rustix::fs::flock(file, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK)
}

#[cfg(not(unix))]
fn is_in_use(_: &File) -> bool {
    false
}

pub fn read(folder: &Path) -> Result<(Header, Vec<Row>)> {
    let path = folder.join(NAME);
    let text = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    parse(&text).with_context(|| path.display().to_string())
}

fn whole_lines(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}

fn parse(text: &[u8]) -> Result<(Header, Vec<Row>)> {
    let mut lines = whole_lines(text).split_inclusive(|&byte| byte == b'\n');
    let mut header: Header = serde_json::from_slice(lines.next().unwrap_or_default())
        .context("line 1 is not the header of a comparison")?;
    ensure!(header.version == VERSION, "line 1: version {} is unknown", header.version);
    let mut rows = Vec::new();
    for (line, number) in lines.zip(2_u64..) {
        let mark = serde_json::from_slice::<Mark>(line).ok();
        header.is_finished = mark == Some(Mark::Finished);
        match mark {
            Some(Mark::Call(call)) => header.calls.push(call),
            Some(_) => {}
            None => {
                if header.calls.is_empty() {
                    header.calls.push(Call::unrecorded());
                }
                let row = serde_json::from_slice(line);
                rows.push(row.with_context(|| format!("line {number} is not a row"))?);
            }
        }
    }
    Ok((header, rows))
}
