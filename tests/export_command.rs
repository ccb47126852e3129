//! `maxcert export` and `build --veripb`, judged by the real VeriPB.

mod support;

use std::fs;

use maxcert_testing::veripb_files;
use support::{Scratch, data};

const FORMULA: &str = "p wcnf 2 4 9\n9 1 2 0\n3 -1 0\n5 -2 0\n2 0\n";
const STEPS: &str = "t msres < h 1 2 | 3 -1 >\nt msres < 3 2 | 5 -2 >\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", FORMULA);
    scratch.write("f.cert", format!("{STEPS}o 5\nv 10\n"));
    scratch
}

fn veripb(scratch: &Scratch, formula: &str, proof: &str) -> String {
    veripb_files(&scratch.path(formula), &scratch.path(proof), None).unwrap()
}

fn files(scratch: &Scratch) -> usize {
    fs::read_dir(scratch.path("")).unwrap().count()
}

#[test]
fn one_proof_verifies_against_wcnf_and_opb() {
    let scratch = scratch();
    let run = scratch.run(&["export", "f.wcnf", "f.cert", "-o", "p.pbp", "--opb"]).exits(0);
    assert_eq!(run.last_line(), "s VERIFIED OPTIMUM 5");
    assert_eq!(veripb(&scratch, "p.wcnf", "p.pbp"), "BOUNDS 5 5");
    assert_eq!(veripb(&scratch, "p.opb", "p.pbp"), "BOUNDS 5 5");
    assert_eq!(scratch.read("p.pbp"), include_str!("frozen/export.pbp"));
    assert_eq!(scratch.read("p.opb"), include_str!("frozen/export.opb"));
}

#[test]
fn a_partial_certificate_goes_from_pipe_to_pipe() {
    let scratch = scratch();
    let run = scratch.pipe(&["export", "f.wcnf", "-"], STEPS).exits(3);
    assert_eq!(run.stderr, "s VERIFIED BOUNDS 5 INF\n");
    scratch.pipe(&["export", "f.wcnf", "-", "-o", "p.pbp"], STEPS).exits(3);
    assert_eq!(scratch.read("p.pbp"), run.stdout);
    assert_eq!(veripb(&scratch, "p.wcnf", "p.pbp"), "BOUNDS 5 INF");
}

#[test]
fn a_false_certificate_is_rejected_as_by_check_and_leaves_nothing() {
    let scratch = scratch();
    scratch.write("f.cert", format!("{STEPS}o 5\nv 01\n"));
    let run = scratch.run(&["export", "f.wcnf", "f.cert", "-o", "p.pbp", "--opb"]).exits(1);
    assert_eq!(run.stdout, scratch.run(&["check", "f.wcnf", "f.cert"]).exits(1).stdout);
    assert_eq!(files(&scratch), 2);
    assert_eq!(scratch.run(&["export", "f.wcnf", "f.cert"]).exits(1).stdout, "");
}

#[test]
fn an_input_is_never_overwritten() {
    let scratch = scratch();
    for output in ["f.cert", "f.wcnf"] {
        scratch.run(&["export", "f.wcnf", "f.cert", "-o", output]).exits(2);
    }
    scratch.run(&["export", "f.wcnf", "f.cert", "--opb"]).exits(2);
    assert_eq!((files(&scratch), scratch.read("f.wcnf")), (2, FORMULA.into()));

    let run = scratch.run(&["build", "f.wcnf", "-q", "--veripb", "f.pbp"]).exits(0);
    assert_eq!(run.stderr, "c formula for VeriPB: f.veripb.wcnf\n");
    assert_eq!(scratch.read("f.wcnf"), FORMULA);
    assert_eq!(veripb(&scratch, "f.veripb.wcnf", "f.pbp"), "BOUNDS 5 5");

    let readable = "c kept\nh 1 2 0\n3 -1 0\n5 -2 0\n2 0\n";
    scratch.write("f.wcnf", readable);
    let run = scratch.run(&["export", "f.wcnf", "f.cert", "-o", "f.pbp"]).exits(0);
    assert!(run.stderr.contains("CakePB reads f.wcnf unlike VeriPB"), "{run:?}");
    assert_eq!(scratch.read("f.wcnf"), readable);
    assert_eq!(veripb(&scratch, "f.wcnf", "f.pbp"), "BOUNDS 5 5");
}

#[test]
fn build_exports_what_it_writes() {
    let scratch = Scratch::new();
    for name in ["triangle.wcnf", "weights.wcnf", "diamonds.wcnf", "hard.wcnf"] {
        for rules in ["classic", "extended"] {
            let formula = &data(name);
            let build = ["build", formula, "--rules", rules, "-o", "c", "--veripb", "p.pbp"];
            let run = scratch.run(&build).exits(0);
            let cost = run.stdout.lines().find_map(|line| line.strip_prefix("o ")).unwrap_or("INF");
            assert_eq!(veripb(&scratch, "p.wcnf", "p.pbp"), format!("BOUNDS {cost} {cost}"));
            assert_eq!(scratch.run(&["export", formula, "c"]).stdout, scratch.read("p.pbp"));
        }
    }
}

#[test]
fn the_core_search_is_build_and_export() {
    let (scratch, formula) = (Scratch::new(), &data("weights.wcnf"));
    scratch
        .run(&["build", formula, "--rules", "extended", "-o", "c", "--veripb", "p.pbp"])
        .exits(0);
    let solved = scratch.run(&["solve", formula, "--search", "core"]).exits(0);
    assert_eq!(solved.stdout, scratch.read("p.pbp"));
    assert!(solved.stderr.contains(&format!("c bytes: {}\n", solved.stdout.len())));
    let unproved = scratch.run(&["solve", formula, "--search", "core", "--no-proof"]).exits(0);
    assert!(unproved.stdout.starts_with("s OPTIMUM FOUND\no 2\n"));
}

#[test]
fn an_enumeration_gives_two_proofs() {
    let scratch = scratch();
    let listing = "p maxcert extended 1\nt chain 5 3 < 2 1 3 >\nt project < 1 >\nt list 6 10\n\
        t chain 7 2 < 6 1 3 >\no 5\n";
    scratch.write("f.cert", listing);
    let run = scratch.run(&["export", "f.wcnf", "f.cert", "-o", "p.pbp"]).exits(0);
    assert_eq!(run.last_line(), "s VERIFIED ENUMERATION 1");
    assert_eq!(veripb(&scratch, "p.wcnf", "p.optimum.pbp"), "BOUNDS 5 5");
    assert_eq!(scratch.read("p.pbp"), include_str!("frozen/enumeration.pbp"));
    assert_eq!(scratch.read("p.opb"), include_str!("frozen/enumeration.opb"));
}

#[test]
fn a_limit_leaves_no_verdict_and_no_file() {
    let scratch = scratch();
    for limit in ["--time-limit=0", "--memory-limit=1K"] {
        let run = scratch.run(&["export", "f.wcnf", "f.cert", "-o", "p.pbp", limit]).exits(2);
        assert!(run.stdout.is_empty() && run.stderr.contains("no verdict") && files(&scratch) == 2);
    }
    scratch.run(&["export", "f.wcnf", "f.cert", "-o", "p.pbp", "--time-limit=1000"]).exits(0);
    assert_eq!(veripb(&scratch, "p.wcnf", "p.pbp"), "BOUNDS 5 5");
}
