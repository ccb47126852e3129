//! CakePB's reading of WCNF, with the real VeriPB to check a proof against it.

use std::{fmt::Write, fs};

use anyhow::{Result, ensure};
use maxcert_common::{Lit, Weight, wcnf};

use crate::veripb_files;

/// The problem that CakePB makes of a file. It drops repeated literals, relaxes each soft clause that is
/// not then a unit, and refuses the weight 0.
fn as_opb(file: &[u8]) -> Result<String> {
    let spell = |lit: &Lit| format!("{}x{}", if lit.is_positive() { "" } else { "~" }, lit.var());
    let (mut objective, mut constraints) = (String::new(), String::new());
    for (number, clause) in (1..).zip(wcnf::read(file)?.0.clauses()) {
        ensure!(clause.weight != Weight::Soft(0), "CakePB refuses the weight 0");
        let mut lits = clause.lits.to_vec();
        lits.sort_unstable();
        lits.dedup();
        if let (Weight::Soft(weight), &[unit]) = (clause.weight, &lits[..]) {
            write!(objective, " {weight} {}", spell(&!unit))?;
            continue;
        }
        if let Weight::Soft(weight) = clause.weight {
            write!(objective, " {weight} ~_b{number}")?;
            write!(constraints, "1 ~_b{number} ")?;
        }
        constraints.extend(lits.iter().map(|lit| format!("1 {} ", spell(lit))));
        constraints += ">= 1 ;\n";
    }
    Ok(format!("min:{objective} ;\n{constraints}"))
}

/// The conclusion of `proof` for the WCNF `file`, if it is the same under both readings. `output` is the
/// file that an `output … FILE` line speaks of.
pub fn under_both_readings(file: &[u8], proof: &[u8], output: Option<&[u8]>) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let save = |name: &str, bytes: &[u8]| {
        let path = folder.path().join(name);
        fs::write(&path, bytes).map(|()| path)
    };
    let proof = save("proof.pbp", proof)?;
    let judge = |extension: &str, read: fn(&[u8]) -> Result<Vec<u8>>| {
        let save = |name, file| anyhow::Ok(save(&format!("{name}.{extension}"), &read(file)?)?);
        let output = output.map(|output| save("output", output)).transpose()?;
        veripb_files(&save("formula", file)?, &proof, output.as_deref())
    };
    let conclusion = judge("wcnf", |file| Ok(file.into()))?;
    ensure!(conclusion == judge("opb", |file| Ok(as_opb(file)?.into()))?);
    Ok(conclusion)
}
