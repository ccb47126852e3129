//! Every proof holds for the formula beside it, as VeriPB reads that and as CakePB does.

mod support;

use maxcert_common::Formula;
use maxcert_pb::Reading;
use maxcert_testing::{formula, optimum, random_formula, text, under_both_readings, veripb};
use support::{Scratch, words};

const ODD: [&str; 8] = [
    "h 1 2 0 / 3 -1 -1 0 / 5 -2 0",
    "7 0 / h 1 2 0 / 3 -1 0 / 5 -2 1 2 0 / 2 0 / 5 -2 0",
    "h 1 2 0 / 0 -2 0 / 0 1 2 2 0 / 3 -1 0 / 1 -2 -1 0",
    "0 0 / 4 0",
    "p wcnf 9 2 / 0 0 / 1 0",
    "0 0 / 2 90000 90000 0 / 3 -90000 0 / 1 0",
    "0 0 / h 0",
    "1 1 1 0 / 1 -1 0 / 0 1 2 0 / 0 -1 -2 0 / 2 1 2 2 0 / 2 -1 -2 0",
];

fn judge(formula: &Formula, optimum: Option<u128>) {
    let scratch = Scratch::new();
    scratch.write("f", text(formula));
    let bound = optimum.map_or("INF".into(), |optimum| optimum.to_string());
    for command in [
        "build f -o c --rules classic --veripb p.pbp",
        "export f c -o p.pbp",
        "solve f --search core -o p.pbp",
        "solve f --search improving -o p.pbp",
        "solve f --search bnb -o p.pbp",
        "simplify f -o out --proof p.pbp",
    ] {
        scratch.run(&words(command)).exits(0);
        let output = command.starts_with("simplify").then(|| scratch.read("out"));
        let (file, proof) = (scratch.read("p.wcnf"), scratch.read("p.pbp"));
        let found = under_both_readings(
            file.as_bytes(),
            proof.as_bytes(),
            output.as_deref().map(str::as_bytes),
        );
        let expected =
            if output.is_some() { "NONE".into() } else { format!("BOUNDS {bound} {bound}") };
        assert_eq!(
            found.map_err(|error| format!("{error:#}")),
            Ok(expected),
            "{command}\n{}\n{file}{proof}",
            text(formula)
        );
    }
}

#[test]
fn odd_formulas() {
    for (wcnf, optimum) in
        ODD.into_iter().zip([Some(3), Some(12), Some(0), Some(4), Some(1), Some(3), None, Some(1)])
    {
        judge(&formula(wcnf), optimum);
    }
}

#[test]
fn random_odd_formulas() {
    let odd = (0..)
        .map(|seed| random_formula(seed, 6))
        .filter(|formula| !Reading::Portable.keeps(formula));
    odd.take(25).for_each(|formula| judge(&formula, optimum(&formula)));
}

/// With no copy beside it, a proof is for the user's own file, and then the readings do differ.
#[test]
fn a_piped_proof_is_for_the_formula_as_written() {
    for wcnf in &ODD[..3] {
        let (formula, scratch) = (formula(wcnf), Scratch::new());
        let proof = scratch.pipe(&words("solve - --search core"), &text(&formula)).exits(0).stdout;
        assert!(veripb(&formula, proof.as_bytes(), None).is_ok());
        assert!(under_both_readings(text(&formula).as_bytes(), proof.as_bytes(), None).is_err());
    }
}
