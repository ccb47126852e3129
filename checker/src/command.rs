//! The command line that `maxcert-check` and `maxcert check` share.

use std::{
    io::{self, BufWriter, Write},
    ops::RangeInclusive,
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, Result, bail};
use maxcert_common::{Cost, Formula, display_name, open, wcnf};
use serde_json::{Value, json};

use crate::{Checker, Error, Replay, Verdict};

/// Replay a certificate, and say what it proves
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Exit codes:
  0  the optimum, infeasibility or a complete enumeration is verified
  1  the certificate is rejected
  2  a wrong call, or a formula that cannot be read
  3  the certificate is valid but partial")]
pub struct CheckArgs {
    /// The WCNF file, or - for standard input
    formula: PathBuf,
    /// The certificate, classic or extended, or - for standard input
    certificate: PathBuf,
    /// List the soft clauses that the solution gives up, with their input lines
    #[arg(long)]
    falsified: bool,
    /// Accept only an enumeration that is projected on these variables, such as 1,2,5-9
    #[arg(long, value_name = "VARIABLES", value_delimiter = ',', value_parser = parse_range)]
    project: Option<Vec<RangeInclusive<u32>>>,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
    /// Exit as in the MaxSAT Evaluation: 30 optimum, 20 unsatisfiable, 10 a solution, 0 unknown
    #[arg(long)]
    mse: bool,
}

/// Reads the formula at `path`, with its warnings on standard error.
pub fn read_formula(path: &Path) -> Result<Formula> {
    let name = display_name(path);
    let input = open(path).with_context(|| format!("cannot read {name}"))?;
    let (formula, warnings) = wcnf::read(input).with_context(|| name.clone())?;
    for warning in warnings {
        _ = writeln!(io::stderr(), "c warning: {name}: {warning}");
    }
    Ok(formula)
}

/// Reads one item of `--project`.
pub fn parse_range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if 1 <= first && first <= last => Ok(first..=last),
        _ => Err("expected a variable from 1 on, or a range such as 5-9"),
    }
}

/// The variables of `--project`, in ascending order.
pub fn projection(ranges: &[RangeInclusive<u32>], formula: &Formula) -> Result<Vec<u32>> {
    let (last, count) =
        (ranges.iter().map(|range| *range.end()).max().unwrap_or(0), formula.variables());
    if last > count {
        bail!("cannot project on {last}: the formula has {count} variables");
    }
    Ok((1..=last).filter(|var| ranges.iter().any(|range| range.contains(var))).collect())
}

/// The exit code of a command, with its error on standard error.
pub fn exit_code(result: Result<u8>) -> ExitCode {
    ExitCode::from(result.unwrap_or_else(|error| {
        _ = writeln!(io::stderr(), "error: {error:#}");
        2
    }))
}

impl CheckArgs {
    /// Checks, prints the verdict and returns the exit code.
    pub fn run(&self) -> Result<u8> {
        if self.formula == Path::new("-") && self.certificate == Path::new("-") {
            bail!("the formula and the certificate cannot both come from standard input");
        }
        let unreadable = || format!("cannot read {}", display_name(&self.certificate));
        let certificate = open(&self.certificate).with_context(unreadable)?;
        let formula = read_formula(&self.formula)?;
        let wanted =
            self.project.as_deref().map(|ranges| projection(ranges, &formula)).transpose()?;
        let replay = Replay::new(&formula, certificate).and_then(|mut replay| {
            let verdict = replay.finish()?;
            wanted.map_or(Ok(()), |vars| replay.expect_projection(&vars))?;
            Ok((verdict, replay))
        });
        let (report, code) = match replay {
            Ok((verdict, replay)) => {
                (self.report(&formula, replay.checker(), verdict), self.code(verdict))
            }
            Err(Error::Rejected { line, cause }) if self.json => {
                (vec![json!({"verdict": "rejected", "line": line, "cause": cause}).to_string()], 1)
            }
            Err(rejection @ Error::Rejected { .. }) => {
                (vec![format!("s REJECTED {}: {rejection}", display_name(&self.certificate))], 1)
            }
            Err(error) => return Err(error).with_context(unreadable),
        };
        let mut output = BufWriter::new(io::stdout());
        let written = report.iter().try_for_each(|line| writeln!(output, "{line}"));
        written.and_then(|()| output.flush()).context("cannot write standard output")?;
        Ok(code)
    }

    fn code(&self, verdict: Verdict) -> u8 {
        match verdict {
            _ if !self.mse && verdict.is_complete() => 0,
            _ if !self.mse => 3,
            Verdict::Unsatisfiable | Verdict::Enumeration { count: 0, .. } => 20,
            Verdict::Optimum(_) | Verdict::Enumeration { .. } => 30,
            Verdict::Bounds { upper: Some(_), .. }
            | Verdict::PartialEnumeration { count: 1.., .. } => 10,
            _ => 0,
        }
    }

    fn report(&self, formula: &Formula, checker: &Checker, verdict: Verdict) -> Vec<String> {
        let solution = checker.solution().filter(|_| self.falsified);
        let falsified = solution.into_iter().flat_map(|solution| {
            let clauses = formula.clauses().enumerate();
            clauses.filter(|(_, clause)| !solution.satisfies(clause.lits))
        });
        if self.json {
            let mut report = to_json(verdict);
            if let Some(vars) = checker.projection() {
                report["projection"] = json!(vars);
            }
            if self.falsified {
                report["falsified_lines"] =
                    falsified.map(|(index, _)| formula.line(index)).collect();
            }
            return vec![report.to_string()];
        }
        let mut report = Vec::new();
        if let Some(vars) = checker.projection() {
            report.push(format!("c projection:{}", spaced(vars)));
        }
        if self.falsified && solution.is_none() {
            report.push(
                "c the certificate has no v line, so no clause is listed as falsified".into(),
            );
        }
        report.extend(falsified.map(|(index, clause)| {
            format!(
                "c falsified line {}: {}{} 0",
                formula.line(index),
                clause.weight,
                spaced(clause.lits)
            )
        }));
        report.push(verdict.to_string());
        report
    }
}

fn spaced(items: &[impl std::fmt::Display]) -> String {
    items.iter().map(|item| format!(" {item}")).collect()
}

/// Costs are strings, because many JSON readers round numbers above 2^53.
fn to_json(verdict: Verdict) -> Value {
    let text = |cost: Option<Cost>| cost.map(|cost| cost.to_string());
    match verdict {
        Verdict::Optimum(optimum) => json!({"verdict": "optimum", "optimum": optimum.to_string()}),
        Verdict::Unsatisfiable => json!({"verdict": "unsatisfiable"}),
        Verdict::Bounds { lower, upper } => {
            json!({"verdict": "bounds", "lower": lower.to_string(), "upper": text(upper)})
        }
        Verdict::Enumeration { count, optimum } => {
            json!({"verdict": "enumeration", "count": count, "optimum": text(optimum)})
        }
        Verdict::PartialEnumeration { count, optimum } => {
            json!({"verdict": "partial-enumeration", "count": count, "optimum": text(optimum)})
        }
    }
}
