//! `maxcert solve`, from its arguments to VeriPB's verdict.

mod support;

use maxcert_testing::veripb_files;
use support::Scratch;

const SOLVE: [&str; 4] = ["solve", "input.wcnf", "--search", "improving"];

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("input.wcnf", "p wcnf 3 5 99\n99 1 2 0\n99 2 3 0\n2 -1 0\n6 -2 0\n3 -3 0\n");
    scratch
}

fn solve(scratch: &Scratch, flags: &[&str]) -> support::Run {
    scratch.run(&[&SOLVE, flags].concat())
}

fn verdict(scratch: &Scratch) -> String {
    veripb_files(&scratch.path("proof.wcnf"), &scratch.path("proof.pbp"), None).unwrap()
}

#[test]
fn the_proof_goes_to_a_file_or_to_standard_output() {
    let scratch = scratch();
    let run = solve(&scratch, &["-o", "proof.pbp", "--stats", "stats.json"]).exits(0);
    assert_eq!(run.stdout, "s OPTIMUM FOUND\no 5\nv 101\n");
    assert_eq!(verdict(&scratch), "BOUNDS 5 5");
    let statistics: serde_json::Value = serde_json::from_str(&scratch.read("stats.json")).unwrap();
    assert_eq!(statistics["search"], "improving");
    assert_eq!(statistics["bytes"], scratch.read("proof.pbp").len());
    assert_eq!(solve(&scratch, &[]).exits(0).stdout, scratch.read("proof.pbp"));
}

#[test]
fn no_proof_prints_only_the_result() {
    let scratch = scratch();
    let run = solve(&scratch, &["--no-proof", "--mse"]).exits(30);
    assert_eq!(run.stdout, "s OPTIMUM FOUND\no 5\nv 101\n");
    solve(&scratch, &["--no-proof", "-o", "proof.pbp"]).exits(2);
}

#[test]
fn an_unknown_technique_is_refused_with_the_known_ones() {
    let run = solve(&scratch(), &["--without", "trimming,luck"]).exits(2);
    assert!(run.stderr.contains("no technique 'luck'; it has trimming, "), "{}", run.stderr);
}

#[test]
fn branch_and_bound_writes_a_proof_and_takes_its_own_techniques() {
    let scratch = scratch();
    let search = ["solve", "input.wcnf", "--search", "bnb", "--without", "local-search"];
    let run = scratch.run(&[&search[..], &["-o", "proof.pbp", "--stats", "stats.json"]].concat());
    assert_eq!(run.exits(0).stdout, "s OPTIMUM FOUND\no 5\nv 101\n");
    assert_eq!(verdict(&scratch), "BOUNDS 5 5");
    let statistics: serde_json::Value = serde_json::from_str(&scratch.read("stats.json")).unwrap();
    assert_eq!(statistics["local_search_solutions"], 0);
}
