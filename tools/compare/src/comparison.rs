//! The rows of a comparison, and what is wrong or missing in them.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{self, Write},
    path::PathBuf,
};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use crate::{
    Format, Limits, Row, Shard, journal,
    row::{Judgement, Reached},
};

/// The result of [`Plan::run`](crate::Plan::run). It displays as a table.
#[derive(Debug)]
pub struct Comparison {
    pub(crate) limits: Limits,
    /// By instance, and then by format.
    pub(crate) rows: Vec<Row>,
    /// Why rows are missing.
    gaps: Vec<String>,
}

impl Comparison {
    /// Of two rows for the same instance and format, the later one counts.
    pub(crate) fn new(limits: Limits, rows: Vec<Row>, gaps: Vec<String>) -> Self {
        let rows: BTreeMap<_, _> =
            rows.into_iter().map(|row| ((row.instance.clone(), row.format), row)).collect();
        Self { limits, rows: rows.into_values().collect(), gaps }
    }

    /// Joins the journals in `folders`, which must have the same limits.
    pub fn merge(folders: &[PathBuf]) -> Result<Self> {
        let (mut limits, mut rows, mut shards) = (None, Vec::new(), BTreeSet::<Shard>::new());
        let mut gaps = Vec::new();
        for folder in folders {
            let (header, own) = journal::read(folder)?;
            let (first, expected) = *limits.get_or_insert((folder, header.limits));
            ensure!(
                header.limits == expected,
                "{} had {expected}, but {} had {}",
                first.display(),
                folder.display(),
                header.limits,
            );
            if !header.is_finished {
                gaps.push(format!("the comparison in {} has not finished", folder.display()));
            }
            shards.insert(header.shard);
            rows.extend(own);
        }
        for count in shards.iter().map(|shard| shard.count).collect::<BTreeSet<_>>() {
            let present = shards.iter().filter(|shard| shard.count == count).count();
            let is_absent = |&index: &usize| {
                index.try_into().is_ok_and(|index| !shards.contains(&Shard { count, index }))
            };
            if let Some(first) = (1..=count.get()).find(is_absent) {
                gaps.push(format!(
                    "only {present} of {count} shards are here; the first missing is {first}"
                ));
            }
        }
        gaps.extend(drop_outdated(&mut rows));
        Ok(Self::new(limits.context("there is nothing to merge")?.1, rows, gaps))
    }

    /// Whether no row is missing.
    pub fn is_finished(&self) -> bool {
        self.gaps.is_empty()
    }

    /// Whether no proof was rejected and no two results contradict each other.
    pub fn is_consistent(&self) -> bool {
        self.faults().is_empty()
    }

    pub(crate) fn formats(&self) -> BTreeSet<Format> {
        self.rows.iter().map(|row| row.format).collect()
    }

    pub(crate) fn in_format(&self, format: Format) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().filter(move |row| row.format == format)
    }

    pub(crate) fn by_instance(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|one, other| one.instance == other.instance)
    }

    /// Each of these is a bug in a program.
    pub(crate) fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for rows in self.by_instance() {
            let name = &rows[0].instance;
            let is_faulty =
                |row: &&Row| matches!(row.verdict, Judgement::Rejected | Judgement::Disagrees);
            for row in rows.iter().filter(is_faulty) {
                faults.push(format!(
                    "{name}, {}: {} ({})",
                    row.format,
                    row.verdict,
                    row.notes.join("; ")
                ));
            }
            let bounds = rows.iter().filter_map(|row| Some((row.bounds?, row.format)));
            let highest = bounds.clone().map(|(bounds, format)| (bounds.lower, format)).max();
            let lowest = bounds.map(|(bounds, format)| (bounds.upper, format)).min();
            if let Some(((lower, one), (upper, other))) = highest.zip(lowest)
                && lower > upper
            {
                faults.push(format!(
                    "{name}: {one} has the lower bound {lower}, but {other} a solution of cost {upper}"
                ));
            }
        }
        faults
    }

    /// What a reader should know before trusting the totals.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.gaps.clone();
        let count = |test: fn(&Row) -> bool| self.rows.iter().filter(|row| test(row)).count();
        if let failed @ 1.. = count(|row| row.result == Reached::Failed) {
            warnings.push(format!("rows whose search failed: {failed}; their notes say why"));
        }
        if let unchecked @ 1.. = count(Row::lacks_checker) {
            warnings.push(format!(
                "VeriPB proofs not checked: {unchecked}. Get the checker with `cargo install veripb`, \
                 or name it with --veripb, and repeat the call"
            ));
        }
        warnings
    }

    /// Writes `results.json`.
    pub fn write_json(&self, output: &mut dyn Write) -> io::Result<()> {
        let all = json!({
            "version": journal::VERSION,
            "limits": self.limits,
            "faults": self.faults(),
            "warnings": self.warnings(),
            "rows": self.rows,
        });
        writeln!(output, "{all:#}")
    }

    /// Writes `results.csv`.
    pub fn write_csv(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(output);
        csv.write_record(CSV_COLUMNS.split_whitespace())?;
        for row in &self.rows {
            let mut cells =
                vec![row.instance.clone(), row.format.to_string(), row.result.to_string()];
            cells.extend([row.bounds.map(|b| b.lower), row.bounds.map(|b| b.upper)].map(or_blank));
            cells.extend([row.steps, row.bytes].map(or_blank));
            for usage in [row.build, row.export, row.check] {
                cells.push(or_blank(usage.map(|usage| usage.cpu_seconds)));
                cells.push(or_blank(usage.map(|usage| usage.wall_seconds)));
                cells.push(or_blank(usage.map(|usage| usage.peak_bytes)));
            }
            let checked = row.checked_bounds;
            cells.push(row.verdict.to_string());
            cells.extend([checked.map(|b| b.lower), checked.map(|b| b.upper)].map(or_blank));
            cells.extend([
                or_blank(row.checker.as_ref()),
                row.classes_in_words(),
                row.notes.join("; "),
            ]);
            csv.write_record(cells.into_iter().map(defused))?;
        }
        csv.flush()
    }
}

/// Keeps the rows for the contents that each file had last. Returns what is missing after that.
fn drop_outdated(rows: &mut Vec<Row>) -> Option<String> {
    let latest: BTreeMap<_, _> = rows.iter().map(|row| (row.instance.clone(), row.crc32)).collect();
    let outdated: Vec<_> = rows.extract_if(.., |row| row.crc32 != latest[&row.instance]).collect();
    let kept: BTreeSet<_> = rows.iter().map(|row| (&row.instance, row.format)).collect();
    let lost: BTreeSet<_> = outdated.iter().map(|row| (&row.instance, row.format)).collect();
    let (instance, format) = lost.difference(&kept).next()?;
    let count = lost.difference(&kept).count();
    Some(format!(
        "rows left out as their file has changed: {count}; the first is {instance}, {format}"
    ))
}

const CSV_COLUMNS: &str = "instance format result lower upper steps bytes
    build_cpu_seconds build_wall_seconds build_peak_bytes
    export_cpu_seconds export_wall_seconds export_peak_bytes
    check_cpu_seconds check_wall_seconds check_peak_bytes
    verdict checked_lower checked_upper checker classes notes";

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A spreadsheet takes a cell that starts with one of `= + - @` for a formula, but not after a `'`.
/// Some also start a cell after a semicolon, a tab or a line break.
fn defused(cell: String) -> String {
    let starts_formula =
        |part: &str| part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
    let parts = cell.split_inclusive([';', '\t', '\r', '\n']);
    parts.flat_map(|part| [if starts_formula(part) { "'" } else { "" }, part]).collect()
}
