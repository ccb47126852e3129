//! The real VeriPB judges the export of hand-written and random certificates.

mod enumerations;
mod walk;

use std::{fmt::Write, fs};

use maxcert_checker::{Error, Verdict};
use maxcert_common::{Cost, Formula, certificate::Line};
use maxcert_pb::{Export, ExportOptions};
use maxcert_testing::{
    assignments, formula, off_the_edge, optimum, random_formula, text, veripb, veripb_files,
};
use walk::Walk;

fn written(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes);
    String::from_utf8(bytes).unwrap()
}

fn veripb_opb(opb: &str, proof: &str) -> anyhow::Result<String> {
    let folder = tempfile::tempdir()?;
    let paths = ["formula.opb", "proof.pbp"].map(|name| folder.path().join(name));
    fs::write(&paths[0], opb)?;
    fs::write(&paths[1], proof)?;
    veripb_files(&paths[0], &paths[1], None)
}

/// Has VeriPB confirm the checker's bounds for the WCNF and for the OPB, and returns the proof.
fn confirm(formula: &Formula, certificate: &str) -> (Verdict, String) {
    let export = Export::read(formula, certificate.as_bytes()).unwrap();
    let expected = match export.verdict() {
        Verdict::Optimum(optimum) => format!("BOUNDS {optimum} {optimum}"),
        Verdict::Unsatisfiable => "BOUNDS INF INF".into(),
        bounds => bounds.to_string().replace("s VERIFIED ", ""),
    };
    let proof = written(|bytes| _ = export.write_proof(bytes).unwrap());
    let opb = written(|bytes| export.write_opb(bytes).unwrap());
    for judged in [veripb(formula, proof.as_bytes(), None), veripb_opb(&opb, &proof)] {
        let failed = |error| panic!("{error:#}\n{}\n{certificate}\n{proof}", text(formula));
        assert_eq!(judged.unwrap_or_else(failed), expected);
    }
    (export.verdict(), proof)
}

fn raised(proof: &str, lower: Cost) -> String {
    proof.replace(&format!("BOUNDS {lower} "), &format!("BOUNDS {} ", lower + 1))
}

#[test]
fn odd_inputs_keep_their_optimum() {
    let huge = "t msres < 9223372036854775807 1 | 9223372036854775806 -1 >";
    let huge = &format!("{huge}/o 9223372036854775806/v 1");
    for (wcnf, certificate, verdict) in [
        ("", "o 0/v", "OPTIMUM 0"),
        ("h 0", "o h", "UNSATISFIABLE"),
        ("h 1 0/h -1 0/2 2 0", "t msres < h 1 | h -1 >/o h", "UNSATISFIABLE"),
        ("h 1 0/h -1 0", "t unfold 5 < h 1 >/t msres < 5 1 | h -1 >", "BOUNDS 5 INF"),
        ("4 0/0 1 0/1 -1 0", "o 4/v 0", "OPTIMUM 4"),
        ("h 3 0/h 3 0", "o 0/v 001", "OPTIMUM 0"),
        ("1 1 -1 0/6 2 2 0/4 -2 0", "t msres < 6 2 | 4 -2 >/o 4/v 01", "OPTIMUM 4"),
        ("1 1 0/1 1 0/3 -1 0", "t fold < 1 1 | 1 1 >/t msres < 2 1 | 3 -1 >/o 2/v 0", "OPTIMUM 2"),
        ("p wcnf 1 2 4/9 1 0/3 -1 0", "t msres < 4 1 | 3 -1 >/o 3/v 1", "OPTIMUM 3"),
        ("9223372036854775807 1 0/9223372036854775806 -1 0", huge, "OPTIMUM 9223372036854775806"),
        ("2 0", "t split 7 < 2 >/t msres < 2 7 | 2 -7 >/o 2/v", "OPTIMUM 2"),
        (
            "1 2000000000 0/1 -2000000000 0",
            "t msres < 1 2000000000 | 1 -2000000000 >",
            "BOUNDS 1 INF",
        ),
        ("1 1 0/1 -1 0", "v 1", "BOUNDS 0 1"),
    ] {
        let (found, _) = confirm(&formula(wcnf), &certificate.replace('/', "\n"));
        assert_eq!(found.to_string(), format!("s VERIFIED {verdict}"));
    }
}

#[test]
fn random_steps_are_confirmed_and_a_raised_bound_is_refused() {
    let (mut joined, mut refused) = (0, 0);
    for seed in 0..500 {
        let formula = random_formula(seed, 5);
        let mut walk = Walk::new(&formula, seed, seed % 2 == 0);
        (0..seed % 70).for_each(|_| walk.step());
        walk.cash_in();
        let costs = assignments(formula.variables())
            .filter_map(|solution| Some((formula.cost(&solution).ok()?, solution)));
        let best = costs.min_by_key(|&(cost, _)| cost);
        if let Some((_, solution)) = best.as_ref().filter(|_| seed % 3 == 0) {
            assert!(walk.offer(Line::Solution(solution)));
        }
        let (_, proof) = confirm(&formula, &walk.text);
        joined += proof.matches("+ 2 d").count();
        let lower = walk.checker.lower_bound();
        if best.is_some_and(|(optimum, _)| optimum == lower) {
            assert!(veripb(&formula, raised(&proof, lower).as_bytes(), None).is_err());
            refused += 1;
        }
    }
    assert!(joined > 100 && refused > 100, "too few cases: {joined}, {refused}");
}

#[test]
fn random_linear_steps_are_confirmed() {
    let (mut budgets, mut divisions) = (0, 0);
    for seed in 0..600 {
        let formula = off_the_edge(&random_formula(seed, 5));
        let optimum = optimum(&formula);
        let mut walk = Walk::after(&formula, seed, Some(Line::LinearVersion));
        for step in 0..seed % 40 {
            walk.step();
            if step % 2 == 1 {
                walk.linear_step(optimum.unwrap_or(9) + Cost::from((seed + step) % 4));
            }
        }
        walk.cash_in();
        assert!(optimum.is_none_or(|optimum| walk.checker.lower_bound() <= optimum));
        if seed % 3 > 0 {
            walk.cite_all();
        }
        let (_, proof) = confirm(&formula, &walk.text);
        (budgets, divisions) =
            (budgets + proof.matches("obji").count(), divisions + proof.matches(" 3 d").count());
    }
    assert!(budgets > 500 && divisions > 100, "too few cases: {budgets}, {divisions}");
}

/// Refutes the clauses of a long `msres` one by one, so that every conclusion is needed.
#[test]
fn every_compensation_clause_can_be_used() {
    let formula = formula("1 1 2 3 0/1 -1 4 5 0");
    let mut certificate = String::from("t msres < 1 1 2 3 | 1 -1 4 5 >\n");
    let mut wcnf = text(&formula);
    for clause in ["2 3 4 5", "1 2 3 -4", "1 2 3 4 -5", "-1 4 5 -2", "-1 4 5 2 -3"] {
        let lits: Vec<i32> = clause.split(' ').map(|lit| lit.parse().unwrap()).collect();
        for (index, lit) in lits.iter().enumerate() {
            let rest: Vec<_> = lits[index..].iter().map(i32::to_string).collect();
            writeln!(wcnf, "1 {} 0", -lit).unwrap();
            writeln!(certificate, "t msres < 1 {} | 1 {} >", rest.join(" "), -lit).unwrap();
        }
    }
    let (verdict, proof) = confirm(&maxcert_testing::formula(&wcnf), &certificate);
    assert_eq!(verdict, Verdict::Bounds { lower: 5, upper: None });
    assert!(proof.contains("+ 5 d"));
}

#[test]
fn many_cores_share_a_few_names() {
    const CORES: u64 = 8000;
    let (mut wcnf, mut certificate) = (String::new(), String::new());
    for core in 0..CORES {
        let (x, y) = (2 * core + 1, 2 * core + 2);
        writeln!(wcnf, "2 {x} 0\nh -{x} {y} 0\nh -{x} -{y} 0").unwrap();
        writeln!(certificate, "t split {y} < 2 {x} >\nt unfold 1 < 2 {x} {y} >").unwrap();
        writeln!(certificate, "t msres < 1 {x} {y} | h -{x} {y} >").unwrap();
        writeln!(certificate, "t msres < 2 {x} -{y} | h -{x} -{y} >").unwrap();
        writeln!(certificate, "t msres < 1 {y} | 2 -{y} >").unwrap();
    }
    let (verdict, proof) = confirm(&formula(&wcnf), &certificate);
    assert_eq!(verdict, Verdict::Bounds { lower: CORES.into(), upper: None });
    assert!(proof.contains(" y1 ") && !proof.contains(" y200 "));
}

#[test]
fn what_no_empty_clause_needs_is_left_out() {
    let (formula, used) = (formula("1 1 0/1 -1 0/1 2 3 0"), "t msres < 1 1 | 1 -1 >\n");
    let idle = "t split 1 < 1 2 3 >\nt msres < 1 1 2 3 | 1 -1 2 3 >\n";
    assert_eq!(confirm(&formula, &format!("{idle}{used}")), confirm(&formula, used));
}

/// Each pair of lines copies 80 KB, and leaves the checker no larger.
#[test]
fn the_step_log_counts_towards_the_memory_limit() {
    let formula =
        formula(&format!("h {}0", String::from_iter((1..20_000).map(|var| format!("{var} ")))));
    let steps =
        (2..200).map(|number| format!("t unfold {number} h < 1 >\nt delete < {number} >\n"));
    let certificate = format!("p maxcert extended 1\n{}", String::from_iter(steps));
    let mut options = ExportOptions::default();
    assert!(Export::read_with(&formula, certificate.as_bytes(), &options).is_ok());
    options.memory_limit = Some(4 << 20);
    let refusal = Export::read_with(&formula, certificate.as_bytes(), &options).err();
    assert!(matches!(refusal, Some(Error::MemoryLimit { line: 100.., .. })), "{refusal:?}");
}
