//! Finds the formulas, in an order that is the same on every machine.

use std::{
    collections::HashSet,
    fs::File,
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use walkdir::{DirEntry, WalkDir};

use crate::{Plan, journal};

const COMPRESSED: [&str; 4] = ["gz", "xz", "bz2", "zst"];

pub struct Instance {
    /// The path as it was given.
    pub name: String,
    /// An absolute path, which no program takes for a flag.
    pub path: PathBuf,
    pub crc32: u32,
}

/// The instances of the plan's shard.
pub fn find(plan: &Plan) -> Result<Vec<Instance>> {
    let mut paths = Vec::new();
    for input in &plan.inputs {
        let unreadable = || format!("cannot read {}", input.display());
        let kind = input.metadata().with_context(unreadable)?;
        if !kind.is_dir() {
            ensure!(kind.is_file(), "{} is neither a file nor a folder", input.display());
            paths.push(input.clone());
            continue;
        }
        let before = paths.len();
        let entries = WalkDir::new(input).follow_links(true).into_iter();
        for entry in entries.filter_entry(|entry| !holds_kept_files(entry)) {
            let entry = entry.with_context(unreadable)?;
            if entry.file_type().is_file() && is_formula(entry.path()) {
                paths.push(entry.into_path());
            }
        }
        ensure!(paths.len() > before, "there is no .wcnf or .cnf file in {}", input.display());
    }
    paths.sort_unstable();
    let mut seen = HashSet::new();
    paths.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    let shard = paths.iter().skip(plan.shard.index.get() - 1).step_by(plan.shard.count.get());
    shard
        .map(|path| instance(path).with_context(|| format!("cannot read {}", path.display())))
        .collect()
}

/// The copies of formulas that `--keep` leaves are no instances.
fn holds_kept_files(entry: &DirEntry) -> bool {
    entry.file_name() == journal::KEPT && entry.path().with_file_name(journal::NAME).exists()
}

fn is_formula(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    [".wcnf", ".cnf"].iter().any(|ending| uncompressed(&name).ends_with(ending))
}

/// A file's name without an ending such as `.xz`.
pub fn uncompressed(name: &str) -> &str {
    name.rsplit_once('.')
        .filter(|(_, ending)| COMPRESSED.contains(ending))
        .map_or(name, |split| split.0)
}

fn instance(path: &Path) -> io::Result<Instance> {
    let (mut file, mut hasher) = (BufReader::new(File::open(path)?), crc32fast::Hasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        hasher.update(bytes);
        let length = bytes.len();
        file.consume(length);
    }
    let name = path.to_string_lossy().into_owned();
    Ok(Instance { name, path: std::path::absolute(path)?, crc32: hasher.finalize() })
}
