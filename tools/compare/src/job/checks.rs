//! Has a checker judge a row's proof.

use std::{path::Path, process::Command};

use anyhow::Result;

use super::{Run, reported::Statistics};
use crate::{
    Row,
    process::{Ended, Trust},
    row::{Bound, Bounds, Judgement, NO_VERIPB},
    solver::{self, FORMULA, PROOF},
};

/// The limits of a comparison are the same for every checker, so the default of ours is lifted.
pub const NO_OWN_LIMIT: [&str; 2] = ["--memory-limit", "1000T"];

impl Run<'_> {
    pub(super) fn check(&self, row: &mut Row, formula: &Path, certificate: &Path) -> Result<()> {
        let mut command = Command::new(&self.bench.plan.maxcert);
        command.arg("check").arg(formula).arg(certificate).arg("--json").args(NO_OWN_LIMIT);
        let ended = self.execute(&mut command, Trust::Own, self.bench.plan.limits.check)?;
        let bounds = Statistics::if_done(&ended, &ended.stdout).as_ref().map(Statistics::bounds);
        judge(row, &ended, bounds, concat!("maxcert ", env!("CARGO_PKG_VERSION")));
        Ok(())
    }

    pub(super) fn veripb(&self, row: &mut Row, formula: &Path, proof: &Path) -> Result<()> {
        let Some(version) = &self.bench.veripb else {
            row.notes.push(NO_VERIPB.into());
            return Ok(());
        };
        let mut command = Command::new(&self.bench.plan.veripb);
        command.arg("--force-checked-deletion").arg(formula).arg(proof);
        let ended = self.execute(&mut command, Trust::Own, self.bench.plan.limits.check)?;
        judge(row, &ended, confirmed_bounds(&ended).filter(|_| ended.code() == Some(0)), version);
        Ok(())
    }

    /// Some checkers exit with 0 whatever they find, so that alone does not verify a proof.
    pub(super) fn users_check(
        &self,
        row: &mut Row,
        checker: &[String],
        formula: &Path,
        proof: &Path,
    ) -> Result<()> {
        let paths = [(FORMULA, formula.into()), (PROOF, proof.into())];
        let mut command = solver::fill(checker, &paths, &[FORMULA, PROOF]);
        let ended = self.execute(&mut command, Trust::Outside, self.bench.plan.limits.check)?;
        // `maxcert check` exits with 3 for a partial certificate.
        let bounds = confirmed_bounds(&ended).filter(|_| matches!(ended.code(), Some(0 | 3)));
        judge(row, &ended, bounds, &checker[0]);
        if let (None, Some(code)) = (bounds, ended.code()) {
            let has_other_status = ended
                .stdout
                .lines()
                .any(|line| line.starts_with("s ") && line.trim_end() != "s VERIFIED");
            row.verdict = if code == 0 && !has_other_status {
                Judgement::Accepted
            } else {
                Judgement::Rejected
            };
            row.notes.pop_if(|_| row.verdict == Judgement::Accepted);
        }
        Ok(())
    }
}

/// What the last `s` line confirms, in the words of VeriPB, CakePB or `maxcert check`.
fn confirmed_bounds(ended: &Ended) -> Option<Bounds> {
    let verdict =
        ended.stdout.lines().rfind(|line| line.starts_with("s "))?.strip_prefix("s VERIFIED ")?;
    let (lower, upper) = match Vec::from_iter(verdict.split_whitespace())[..] {
        ["BOUNDS", lower, "<=", _, "<=", upper] | ["BOUNDS", lower, upper] => (lower, upper),
        ["OPTIMUM", optimum] => (optimum, optimum),
        ["UNSATISFIABLE" | "UNSAT"] => ("INF", "INF"),
        _ => return None,
    };
    let bound = |text: &str| Bound::try_from(text.to_owned()).ok();
    Some(Bounds { lower: bound(lower)?, upper: bound(upper)? })
}

/// `veripb` and `maxcert check` exit with 1 when they reject a proof.
fn judge(row: &mut Row, ended: &Ended, confirmed: Option<Bounds>, checker: &str) {
    (row.check, row.checked_bounds) = (Some(ended.usage), confirmed);
    row.checker = Some(checker.into());
    let note;
    (row.verdict, note) = match confirmed {
        Some(_) if confirmed == row.bounds => (Judgement::Verified, None),
        Some(Bounds { lower, upper }) => {
            (Judgement::Disagrees, Some(format!("confirmed the bounds {lower} and {upper}")))
        }
        None if ended.code() == Some(1) => (Judgement::Rejected, Some(cause(ended))),
        None => (Judgement::NotChecked, Some(ended.complaint())),
    };
    row.notes.extend(note.map(|note| format!("check: {note}")));
}

/// Why a checker rejected something. Ours says it in JSON.
pub fn cause(ended: &Ended) -> String {
    let json: serde_json::Value = serde_json::from_str(&ended.stdout).unwrap_or_default();
    match (&json["line"], json["cause"].as_str()) {
        (line, Some(cause)) => format!("line {line}: {cause}"),
        _ => ended.complaint(),
    }
}
