//! One search on one instance, and the exports and checks of what it wrote.

use std::{collections::BTreeMap, fs, path::Path, process::Command};

use anyhow::{Context, Result};
use maxcert_common::Control;
use serde::{Deserialize, de::DeserializeOwned};

use crate::{
    Format, Limit, Plan, Row,
    instances::Instance,
    journal,
    process::{self, Ended},
    row::{Bound, Bounds, Judgement, Reached},
};

/// The limits of a comparison are the same for every checker, so the default of ours is lifted.
const NO_OWN_LIMIT: [&str; 2] = ["--memory-limit", "1000T"];
const CERTIFICATE: &str = "proof.cert";
const PROOF: &str = "proof.pbp";
const STATISTICS: &str = "statistics.json";

/// The formats that come from one search.
pub struct Job<'a> {
    pub instance: &'a Instance,
    pub source: Format,
    pub formats: Vec<Format>,
}

/// What all jobs share.
pub struct Bench<'a> {
    pub plan: &'a Plan,
    pub control: &'a Control,
    /// What `veripb --version` says, if there is a `veripb`.
    pub veripb: Option<String>,
}

/// The part of `--stats` and of `check --json` that a row needs.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Statistics {
    #[serde(alias = "verdict")]
    result: String,
    optimum: Option<Bound>,
    lower: Option<Bound>,
    upper: Option<Bound>,
    stopped_by: Option<String>,
    steps: Option<Steps>,
    bytes: Option<u64>,
    classes: BTreeMap<String, u64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Steps {
    Total(u64),
    ByRule(BTreeMap<String, u64>),
}

impl Statistics {
    fn bounds(&self) -> Bounds {
        let bound = |bound: Option<Bound>| self.optimum.or(bound).unwrap_or(Bound::Infinite);
        Bounds { lower: bound(self.lower), upper: bound(self.upper) }
    }

    fn steps(&self) -> Option<u64> {
        Some(match self.steps.as_ref()? {
            Steps::Total(total) => *total,
            Steps::ByRule(counts) => counts.values().sum(),
        })
    }
}

impl Bench<'_> {
    /// A row for each of the job's formats. An error is the comparison's own, and not a process's.
    pub fn run(&self, job: &Job) -> Result<Vec<Row>> {
        let scratch;
        let folder = if self.plan.keeps_files {
            let Instance { path, crc32, name } = job.instance;
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            let file: String = file.chars().take(60).collect();
            let unique = crc32fast::hash(name.as_bytes()) ^ crc32;
            let kept = self.plan.folder.join(journal::KEPT).join(format!("{file}-{unique:08x}"));
            let kept = kept.join(job.source.to_string());
            fs::create_dir_all(&kept).with_context(|| format!("cannot make {}", kept.display()))?;
            std::path::absolute(kept)?
        } else {
            let folder = tempfile::Builder::new().prefix("maxcert-compare-").tempdir();
            scratch = folder.context("cannot make a temporary folder")?;
            std::path::absolute(scratch.path())?
        };
        let run = Run { bench: self, formula: &job.instance.path, folder: &folder };
        let built = run.search(job)?;
        let finish = |&format: &Format| {
            let mut row = Row { format, ..built.clone() };
            if format != job.source {
                run.export(&mut row)?;
            }
            match row.bytes {
                None => {}
                Some(_) if format.is_certificate() => run.check(&mut row)?,
                Some(_) => run.veripb(&mut row)?,
            }
            Ok(row)
        };
        job.formats.iter().map(finish).collect()
    }
}

struct Run<'a> {
    bench: &'a Bench<'a>,
    formula: &'a Path,
    folder: &'a Path,
}

impl Run<'_> {
    fn maxcert(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.bench.plan.maxcert);
        command.arg(subcommand).arg(self.formula);
        command
    }

    fn execute(&self, command: &mut Command, limit: Limit) -> Result<Ended> {
        let ended = process::run(command, limit, self.bench.control);
        ended.with_context(|| format!("cannot run {}", command.get_program().display()))
    }

    /// Runs a command that writes `output`. It has statistics if it ends with a result.
    fn produce(
        &self,
        command: &mut Command,
        output: &str,
        limit: Limit,
    ) -> Result<(Ended, Option<Statistics>)> {
        let statistics = self.folder.join(STATISTICS);
        command.arg("-o").arg(self.folder.join(output)).arg("--stats").arg(&statistics);
        let ended = self.execute(command, limit)?;
        let text = fs::read_to_string(&statistics).unwrap_or_default();
        _ = fs::remove_file(statistics);
        let statistics = if_done(&ended, &text);
        Ok((ended, statistics))
    }

    fn search(&self, job: &Job) -> Result<Row> {
        let (subcommand, flag, output) = match job.source.is_certificate() {
            true => ("build", "--rules", CERTIFICATE),
            false => ("solve", "--search", PROOF),
        };
        let (mut command, limit) = (self.maxcert(subcommand), self.bench.plan.limits.build);
        command.args([flag, &job.source.to_string(), "--quiet"]);
        command.args(limit.seconds.map(|seconds| format!("--time-limit={seconds}")));
        command.args(limit.bytes.map(|bytes| format!("--memory-limit={bytes}")));
        let (ended, statistics) = self.produce(&mut command, output, limit.with_grace())?;
        let bounds = statistics.as_ref().map(Statistics::bounds);
        let statistics = statistics.unwrap_or_default();
        let note = match bounds {
            Some(_) => statistics.stopped_by.as_ref().map(|cause| format!("stopped by {cause}")),
            None => Some(ended.complaint()),
        };
        Ok(Row {
            instance: job.instance.name.clone(),
            crc32: job.instance.crc32,
            format: job.source,
            result: match &*statistics.result {
                "optimum" => Reached::Optimum,
                "unsatisfiable" => Reached::Unsatisfiable,
                "bounds" => Reached::Bounds,
                _ => Reached::Failed,
            },
            bounds,
            steps: statistics.steps(),
            bytes: statistics.bytes,
            classes: statistics.classes.into_iter().filter(|&(_, count)| count > 0).collect(),
            build: Some(ended.usage),
            export: None,
            check: None,
            verdict: Judgement::NotChecked,
            checked_bounds: None,
            checker: None,
            notes: note.into_iter().map(|note| format!("{subcommand}: {note}")).collect(),
        })
    }

    /// Turns a certificate's row into its export's.
    fn export(&self, row: &mut Row) -> Result<()> {
        row.classes.clear();
        if row.bytes.is_none() {
            return Ok(());
        }
        let mut command = self.maxcert("export");
        command.arg(self.folder.join(CERTIFICATE)).args(NO_OWN_LIMIT);
        let (ended, statistics) =
            self.produce(&mut command, PROOF, self.bench.plan.limits.check)?;
        if statistics.is_none() {
            row.notes.push(format!("export: {}", ended.complaint()));
        }
        if ended.code() == Some(1) {
            row.verdict = Judgement::Rejected;
        }
        let statistics = statistics.unwrap_or_default();
        (row.export, row.steps, row.bytes) =
            (Some(ended.usage), statistics.steps(), statistics.bytes);
        Ok(())
    }

    fn check(&self, row: &mut Row) -> Result<()> {
        let mut command = self.maxcert("check");
        command.arg(self.folder.join(CERTIFICATE)).arg("--json").args(NO_OWN_LIMIT);
        let ended = self.execute(&mut command, self.bench.plan.limits.check)?;
        let bounds = if_done(&ended, &ended.stdout).as_ref().map(Statistics::bounds);
        judge(row, &ended, bounds, concat!("maxcert ", env!("CARGO_PKG_VERSION")));
        Ok(())
    }

    fn veripb(&self, row: &mut Row) -> Result<()> {
        let Some(version) = &self.bench.veripb else {
            row.notes.push("check: veripb is missing".into());
            return Ok(());
        };
        let (mut command, proof) = (Command::new(&self.bench.plan.veripb), self.folder.join(PROOF));
        command.arg("--force-checked-deletion").arg(proof.with_extension("wcnf")).arg(proof);
        let ended = self.execute(&mut command, self.bench.plan.limits.check)?;
        let bounds = |line: &str| {
            let (lower, upper) =
                line.strip_prefix("s VERIFIED BOUNDS ")?.split_once(" <= obj <= ")?;
            let bound = |text: &str| Bound::try_from(text.trim().to_owned()).ok();
            Some(Bounds { lower: bound(lower)?, upper: bound(upper)? })
        };
        let bounds = ended.stdout.lines().find_map(bounds).filter(|_| ended.code() == Some(0));
        judge(row, &ended, bounds, version);
        Ok(())
    }
}

/// The JSON of a `maxcert` command that ended with a result, complete or not.
fn if_done<T: DeserializeOwned>(ended: &Ended, json: &str) -> Option<T> {
    serde_json::from_str(json).ok().filter(|_| matches!(ended.code(), Some(0 | 3)))
}

/// Both checkers exit with 1 when they reject a proof.
fn judge(row: &mut Row, ended: &Ended, confirmed: Option<Bounds>, checker: &str) {
    (row.check, row.checked_bounds) = (Some(ended.usage), confirmed);
    row.checker = Some(checker.into());
    let note;
    (row.verdict, note) = match confirmed {
        Some(_) if confirmed == row.bounds => (Judgement::Verified, None),
        Some(Bounds { lower, upper }) => {
            (Judgement::Disagrees, Some(format!("confirmed the bounds {lower} and {upper}")))
        }
        None if ended.code() == Some(1) => (Judgement::Rejected, Some(ended.complaint())),
        None => (Judgement::NotChecked, Some(ended.complaint())),
    };
    row.notes.extend(note.map(|note| format!("check: {note}")));
}
