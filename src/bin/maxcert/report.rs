//! What every command that solves prints, and how it exits.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use anyhow::{Context, Result};
use maxcert::{Formula, Output, Solved, Status};
use serde::Serialize;
use serde_json::{Value, json};

use crate::{files::Files, limits::Watch};

pub const STDOUT_FAILED: &str = "cannot write standard output";

/// The flags of every command that solves.
#[derive(clap::Args)]
pub struct ReportArgs {
    /// Write the statistics as JSON
    #[arg(long, value_name = "FILE.json")]
    stats: Option<PathBuf>,
    /// Exit as in the MaxSAT Evaluation: 30 optimum, 20 unsatisfiable, 10 a solution, 0 unknown
    #[arg(long)]
    mse: bool,
}

impl ReportArgs {
    pub fn open(&self, files: &mut Files, quiet: bool) -> Result<Report> {
        let stats = self.stats.as_deref().map(|path| files.create(path)).transpose()?;
        Ok(Report {
            stats,
            mse: self.mse,
            quiet,
            comments: Vec::new(),
            findings: json!({}),
            answer: String::new(),
        })
    }
}

pub struct Report {
    stats: Option<Output>,
    mse: bool,
    quiet: bool,
    /// Results beyond the bounds: as comments before the `s` line, and as fields for `--stats`.
    comments: Vec<String>,
    findings: Value,
    /// The `o` and `v` lines, each after a line break.
    answer: String,
}

impl Report {
    /// For a command that solves nothing, and so has no `--mse`.
    pub fn plain(stats: Option<PathBuf>, files: &mut Files, quiet: bool) -> Result<Self> {
        ReportArgs { stats, mse: false }.open(files, quiet)
    }

    /// Adds a result, as the line `c COMMENT` and as a field of the statistics.
    pub fn add_finding(&mut self, comment: String, field: &str, value: Value) {
        self.comments.push(format!("c {comment}"));
        self.findings[field] = value;
    }

    /// Adds a cost in the units of the problem that the formula was converted from.
    pub fn add_objective(&mut self, objective: String) {
        self.add_finding(format!("objective {objective}"), "objective", objective.into());
    }

    /// Adds the best solution, also in the input's own terms.
    pub fn describe_solution(&mut self, formula: &Formula, solved: &Solved) {
        let (Some(cost), Some(model)) = (solved.cost, &solved.model) else { return };
        let solution = &model.solution(formula.variables());
        self.answer = format!("\no {cost}\nv {solution}");
        if let Some(objective) = formula.objective(cost) {
            self.add_objective(objective);
        }
        if let Some(assignment) = formula.annotations().assignment(solution) {
            self.add_finding(format!("assignment {assignment}"), "assignment", assignment.into());
        }
        if self.stats.is_some() {
            let formula: &maxcert_common::Formula = formula.as_ref();
            self.findings["solution"] = solution.to_string().into();
            self.findings["falsified_lines"] =
                formula.falsified(solution).map(|index| formula.line(index)).collect();
        }
    }

    /// Does [`Report::commit`], prints the `s`, `o` and `v` lines, and returns the exit code.
    pub fn finish(
        mut self,
        files: &mut Files,
        watch: &mut Watch,
        solved: &Solved,
        details: &impl Serialize,
    ) -> Result<u8> {
        let status = match (solved.status, solved.cost) {
            (Status::Unsatisfiable, _) => "UNSATISFIABLE",
            (Status::Optimum, _) => "OPTIMUM FOUND",
            (_, Some(_)) => "SATISFIABLE",
            (_, None) => "UNKNOWN",
        };
        let (summary, answer) = (summary(watch, solved), std::mem::take(&mut self.answer));
        let code = self.exit_code(solved.is_complete(), solved.cost.is_some());
        self.commit(files, watch, summary, details)?;
        if !files.writes_standard_output() {
            print_line(&format!("s {status}{answer}"))?;
        }
        Ok(code)
    }

    pub fn exit_code(&self, is_complete: bool, has_solution: bool) -> u8 {
        match (self.mse, is_complete, has_solution) {
            (true, true, true) => 30,
            (true, true, false) => 20,
            (true, false, true) => 10,
            (false, false, _) => 3,
            _ => 0,
        }
    }

    /// Writes `summary` and `details`, a search's own statistics, as one JSON object. Then commits
    /// all files, prints the same as comments on standard error, and prints the findings.
    pub fn commit(
        self,
        files: &mut Files,
        watch: &mut Watch,
        mut summary: Value,
        details: &impl Serialize,
    ) -> Result<()> {
        watch.finish();
        summary["seconds"] = json!(watch.seconds());
        add_fields(&mut summary, serde_json::to_value(details)?);
        if let Some(mut output) = self.stats {
            let mut all = summary.clone();
            add_fields(&mut all, self.findings);
            writeln!(output, "{all:#}")?;
            files.finish(output)?;
        }
        files.commit()?;
        if !self.quiet {
            let fields = summary.as_object().into_iter().flatten();
            for (name, value) in fields.filter(|(_, value)| !value.is_null()) {
                _ = writeln!(io::stderr(), "c {}: {}", name.replace('_', " "), in_words(value));
            }
        }
        self.comments.iter().try_for_each(|comment| announce(files, comment))
    }
}

/// Costs are strings, because many JSON readers round numbers above 2^53.
pub fn summary(watch: &Watch, solved: &Solved) -> Value {
    json!({
        "result": solved.status.to_string(),
        "lower": (solved.status != Status::Unsatisfiable).then(|| solved.lower.to_string()),
        "upper": solved.cost.map(|upper| upper.to_string()),
        "stopped_by": watch.stopped_by().filter(|_| !solved.is_complete()),
    })
}

pub fn add_fields(object: &mut Value, more: Value) {
    if let (Value::Object(fields), Value::Object(more)) = (object, more) {
        fields.extend(more);
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => {
            format!("{:.3}", number.as_f64().unwrap_or_default())
        }
        Value::Object(fields) => {
            let field = |(name, value): (&String, _)| {
                format!("{} {}", name.replace('_', " "), in_words(value))
            };
            fields.iter().map(field).collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}

/// Prints a line where it cannot get into an output.
pub fn announce(files: &Files, line: &str) -> Result<()> {
    if files.writes_standard_output() {
        _ = writeln!(io::stderr(), "{line}");
        return Ok(());
    }
    print_line(line)
}

/// Like `println!`, but a closed pipe is an error and not a panic.
pub fn print_line(line: &str) -> Result<()> {
    writeln!(io::stdout(), "{line}").context(STDOUT_FAILED)
}
