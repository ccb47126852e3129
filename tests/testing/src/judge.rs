//! The real VeriPB, as a library.

use std::{fs, path::Path};

use anyhow::{Result, ensure};
use maxcert_common::{Formula, Outcome, Weight};

/// Has VeriPB check `proof`, and returns the words of its conclusion without the hints, such as
/// `BOUNDS 2 2`. `output` is the formula that an `output … FILE` line speaks of.
pub fn veripb(formula: &Formula, proof: &[u8], output: Option<&Formula>) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let [formula_path, proof_path, output_path] =
        ["formula.wcnf", "proof.pbp", "output.wcnf"].map(|name| folder.path().join(name));
    fs::write(&formula_path, crate::text(formula))?;
    fs::write(&proof_path, proof)?;
    if let Some(output) = output {
        fs::write(&output_path, crate::text(output))?;
    }
    veripb_files(&formula_path, &proof_path, output.map(|_| output_path.as_path()))
}

/// Fails unless VeriPB accepts `proof`, and it concludes the bounds of `outcome`.
pub fn assert_veripb_confirms(formula: &Formula, proof: &[u8], outcome: &Outcome) {
    let [lower, upper] = [(!outcome.infeasible).then_some(outcome.lower), outcome.upper()]
        .map(|bound| bound.map_or("INF".into(), |bound| bound.to_string()));
    let conclusion = veripb(formula, proof, None).map_err(|error| format!("{error:#}"));
    let (text, proof) = (crate::text(formula), String::from_utf8_lossy(proof));
    assert_eq!(conclusion, Ok(format!("BOUNDS {lower} {upper}")), "\n{text}{proof}");
}

/// [`veripb()`] on files. Deletions are checked, and an unchecked assumption is an error.
pub fn veripb_files(formula: &Path, proof: &Path, output: Option<&Path>) -> Result<String> {
    veripb::run_checker(veripb::args::Args {
        formula: formula.into(),
        derivation: proof.into(),
        output_formula: output.map(Into::into),
        force_checked_deletion: true,
        print_verification_result: false,
        show_warnings: false,
        ..Default::default()
    })?;
    let text = fs::read_to_string(proof)?;
    ensure!(
        !text.lines().any(|line| line.trim_start().starts_with("a ")),
        "the proof assumes a constraint"
    );
    let conclusion = text.lines().rev().find_map(|line| line.strip_prefix("conclusion "));
    let words: Vec<_> =
        conclusion.unwrap_or_default().trim_end_matches(';').split_whitespace().collect();
    Ok(match words[..] {
        ["BOUNDS", lower, ":", _, upper, ..] | ["BOUNDS", lower, upper, ..] => {
            format!("BOUNDS {lower} {upper}")
        }
        _ => words.first().copied().unwrap_or_default().into(),
    })
}

/// Lowers huge weights a little. With overflow checks, as in a test build, VeriPB panics when it
/// negates a constraint whose coefficients add up to exactly 2^63 - 1.
pub fn off_the_edge(formula: &Formula) -> Formula {
    let mut lowered = Formula::default();
    for clause in formula.clauses() {
        let weight = match clause.weight {
            Weight::Soft(weight) if weight > 1 << 62 => Weight::Soft(weight - 0x1234_5678_9abc),
            weight => weight,
        };
        lowered.push(weight, clause.lits);
    }
    lowered
}
