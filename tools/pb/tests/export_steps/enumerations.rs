//! VeriPB 3.0.2 cannot read an enumeration proof. It judges the derivation instead, against the
//! formula with the blocking clauses added, and each listed solution on its own.

use std::fmt::Write;

use maxcert_checker::Verdict;
use maxcert_common::{
    Formula, Weight,
    certificate::{ExtendedStep, Line},
};
use maxcert_pb::Export;
use maxcert_testing::{assignments, formula, optimum, random_formula, veripb};

use crate::{Walk, veripb_opb, written};

const HEADER: &str = "pseudo-Boolean proof version 3.0";
const END: &str = "end pseudo-Boolean proof;";

/// Confirms all that VeriPB can, and returns the OPB and the proof.
fn confirm(formula: &Formula, certificate: &str) -> (String, String) {
    let export = Export::read(formula, certificate.as_bytes()).unwrap();
    let opb = written(|bytes| export.write_opb(bytes).unwrap());
    let proof = written(|bytes| _ = export.write_proof(bytes).unwrap());
    let (preserved, constraints) =
        opb.split_once("preserved:").unwrap().1.split_once(";\n").unwrap();
    let (mut blocked, mut derivation, mut count) = (constraints.to_owned(), String::new(), 0);
    for line in proof.lines().skip(2).take_while(|line| !line.starts_with("output")) {
        let Some(lits) = line.strip_prefix("solx") else {
            writeln!(derivation, "{line}").unwrap();
            continue;
        };
        assert!(derivation.is_empty());
        let satisfied = format!("{HEADER}\noutput NONE;\nconclusion SAT : unused{lits}\n{END}\n");
        assert_eq!(veripb_opb(&blocked, &satisfied).unwrap(), "SAT");
        let lits: Vec<_> = lits.trim_end_matches(';').split_whitespace().collect();
        for var in preserved.split_whitespace() {
            assert_ne!(lits.contains(&var), lits.contains(&&*format!("~{var}")));
            write!(blocked, "1 {}{var} ", if lits.contains(&var) { "~" } else { "" }).unwrap();
        }
        blocked += ">= 1 ;\n";
        count += 1;
    }
    assert_eq!(proof.lines().nth(1).unwrap(), format!("f {};", constraints.lines().count()));

    let conclusion = proof.lines().rev().nth(1).unwrap();
    let optimum = match export.verdict() {
        Verdict::Enumeration { count: listed, optimum } => {
            let hint =
                conclusion.strip_prefix(&format!("conclusion ENUMERATION_COMPLETE {listed}"));
            let refutation = format!(
                "{HEADER}\n{derivation}output NONE;\nconclusion UNSAT{}\n{END}\n",
                hint.unwrap()
            );
            let failed = |error| panic!("{error:#}\n{blocked}\n{certificate}\n{refutation}");
            assert_eq!(veripb_opb(&blocked, &refutation).unwrap_or_else(failed), "UNSAT");
            assert_eq!(listed, count);
            optimum.map_or("INF INF".into(), |optimum| format!("{optimum} {optimum}"))
        }
        Verdict::PartialEnumeration { optimum, .. } => {
            assert_eq!(conclusion, format!("conclusion ENUMERATION_PARTIAL {count};"));
            optimum.map_or("0 INF".into(), |optimum| format!("{optimum} {optimum}"))
        }
        other => panic!("{other}"),
    };
    let bounds = written(|bytes| _ = export.write_bounds_proof(bytes).unwrap());
    assert_eq!(veripb(formula, bounds.as_bytes(), None).unwrap(), format!("BOUNDS {optimum}"));
    (opb, proof)
}

#[test]
fn the_papers_example_has_three_projected_solutions() {
    let formula = formula("h 1 2 3 0/h 1 2 4 0/h -1 -2 0/h -1 -2 -3 0/h 3 4 0");
    let certificate = "p maxcert extended 1/t project < 1 2 >/t list 6 1001/t list 7 0111/\
        t list 8 0011/t chain 9 h -1 < 6 3 >/t chain 10 h < 9 7 8 >/o 0";
    let (opb, proof) = confirm(&formula, &certificate.replace('/', "\n"));
    assert!(opb.contains("preserved: x1 x2 ;\n1 x1 1 x2 1 x3 >= 1 ;\n"));
    assert!(proof.contains("solx x1 ~x2 ~x3 x4;") && proof.contains("ENUMERATION_COMPLETE 3 :"));
}

#[test]
fn a_projected_variable_need_not_occur() {
    let certificate = "p maxcert extended 1/t project < 2 >/t list 2 10/t list 3 11/\
        t chain 4 h < 2 3 >/o 0";
    let (opb, _) = confirm(&formula("p wcnf 2 1/3 1 0"), &certificate.replace('/', "\n"));
    assert!(opb.contains("preserved: x2 ;"));
}

#[test]
fn random_enumerations_are_confirmed() {
    let (mut complete, mut partial) = (0, 0);
    for seed in 0..200 {
        let formula = random_formula(seed, 4);
        let mut walk = Walk::new(&formula, seed, true);
        (0..seed % 10).for_each(|_| walk.step());
        walk.cash_in();
        let vars: Vec<_> = (1..=formula.variables()).filter(|var| seed >> var & 3 != 0).collect();
        assert!(walk.offer(Line::Extended(ExtendedStep::Project { vars: &vars })));
        assignments(formula.variables()).for_each(|solution| _ = walk.list(&solution));
        walk.cash_in();
        let claim = Line::Claim(optimum(&formula).map_or(Weight::Hard, Weight::Soft));
        *if seed % 5 != 0 && walk.offer(claim) { &mut complete } else { &mut partial } += 1;
        confirm(&formula, &walk.text);
    }
    assert!(complete > 40 && partial > 40, "too few cases: {complete}, {partial}");
}
