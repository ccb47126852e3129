//! `build`, `check`, `adapt` and `enumerate`: their lines, files and exit codes.

mod support;

use serde_json::Value;
use support::{Scratch, data};

const PAIR: &str = "h 1 2 0\n3 -1 0\n5 -2 0\n";

fn with_pair() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", PAIR);
    scratch
}

#[test]
fn with_an_output_it_prints_the_evaluations_lines() {
    let scratch = with_pair();
    let run = scratch
        .run(&["build", "f.wcnf", "-o", "f.cert.zst", "--check", "--stats", "s.json"])
        .exits(0);
    assert_eq!(run.stdout, "s OPTIMUM FOUND\no 3\nv 10\n");
    assert!(
        run.stderr.contains("c rules: classic\n")
            && run.stderr.ends_with("c check: s VERIFIED OPTIMUM 3\n")
    );
    let stats: Value = serde_json::from_str(&scratch.read("s.json")).unwrap();
    assert_eq!(
        (&stats["lower"], &stats["classes"]["read-once"], &stats["steps"]["msres"]),
        (&"3".into(), &1.into(), &2.into())
    );
    let check = scratch.run(&["check", "f.wcnf", "f.cert.zst", "--falsified"]).exits(0);
    assert_eq!(check.stdout, "c falsified line 2: 3 -1 0\ns VERIFIED OPTIMUM 3\n");
    let check = scratch.run(&["check", "f.wcnf", "f.cert.zst", "--json", "--mse"]).exits(30);
    assert_eq!(check.stdout, "{\"verdict\":\"optimum\",\"optimum\":\"3\"}\n");
}

#[test]
fn pipes_carry_the_formula_and_the_certificate() {
    let scratch = with_pair();
    let certificate =
        scratch.pipe(&["build", "-", "--oracle", "varisat", "--mse"], PAIR).exits(30).stdout;
    assert_eq!(
        scratch.pipe(&["check", "f.wcnf", "-"], &certificate).exits(0).stdout,
        "s VERIFIED OPTIMUM 3\n"
    );
    let rejected =
        scratch.pipe(&["check", "f.wcnf", "-"], &certificate.replace("o 3", "o 4")).exits(1);
    assert!(rejected.stdout.starts_with("s REJECTED standard input: line "), "{rejected:?}");
    scratch.pipe(&["check", "f.wcnf", "-"], "").exits(3);
    scratch.run(&["check", "f.wcnf", "missing.cert"]).exits(2);
    scratch.pipe(&["build", "-", "--mse"], "h 0").exits(20);
}

#[test]
fn auto_writes_extended_where_classic_is_costly() {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", support::pigeons(7));
    let run =
        scratch.run(&["build", "f.wcnf", "-o", "f.cert", "--check", "--search", "core"]).exits(0);
    assert!(run.stderr.contains("c rules: extended\n"), "{run:?}");
    assert!(scratch.read("f.cert").starts_with("p maxcert extended 1\n"));
}

#[test]
fn adapt_prints_the_class() {
    let scratch = Scratch::new();
    let (formula, trace) = (data("tree-like.wcnf"), data("tree-like.trace"));
    let run = scratch.run(&["adapt", &formula, &trace, "-o", "f.cert", "--check"]).exits(0);
    assert_eq!(run.stdout, "c class tree-like\n");
    assert_eq!(
        scratch.run(&["check", &formula, "f.cert"]).exits(3).last_line(),
        "s VERIFIED BOUNDS 1 INF"
    );
    scratch.write("bad.trace", "1 x");
    let error = scratch.run(&["adapt", &formula, "bad.trace"]).exits(2).stderr;
    assert_eq!(error, "error: bad.trace: line 1: expected a literal, found `x`\n");
}

#[test]
fn adapt_has_the_evaluations_exit_codes() {
    let scratch = Scratch::new();
    scratch.write("f.lrat", "3 0 1 2 0\n");
    scratch.pipe(&["adapt", "-", "f.lrat", "--mse"], "h 1 0\nh -1 0\n").exits(20);
    scratch.pipe(&["adapt", "-", "f.lrat", "--mse"], "1 1 0\n1 -1 0\n").exits(0);
    scratch.pipe(&["adapt", "-", "f.lrat"], "h 1 0\nh -1 0\n").exits(0);
}

#[test]
fn enumerate_lists_counts_and_never_passes_a_part_for_the_whole() {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", "h 1 2 0\nh -1 -2 0\nh 3 4 0\n");
    let run = scratch
        .run(&["enumerate", "f.wcnf", "--project", "1,2", "-o", "f.cert", "--check"])
        .exits(0);
    assert_eq!(run.stdout.lines().filter(|line| line.starts_with("v ")).count(), 2);
    assert!(run.stdout.ends_with("o 0\ns ENUMERATION 2\n"));
    assert_eq!(
        scratch.run(&["check", "f.wcnf", "f.cert"]).exits(0).stdout,
        "c projection: 1 2\ns VERIFIED ENUMERATION 2\n"
    );
    scratch.run(&["check", "f.wcnf", "f.cert", "--project", "2,1"]).exits(0);
    let other = scratch.run(&["check", "f.wcnf", "f.cert", "--project", "1-4"]).exits(1);
    assert!(other.stdout.contains("is not an enumeration on the variables asked for"), "{other:?}");
    assert_eq!(scratch.run(&["enumerate", "f.wcnf", "--count"]).exits(0).stdout, "6\n");
    assert_eq!(
        scratch.run(&["enumerate", "f.wcnf", "--count", "--project", "2-4"]).exits(0).stdout,
        "6\n"
    );
    assert_eq!(
        scratch
            .run(&["enumerate", "f.wcnf", "--count", "--limit", "4", "-o", "f.cert"])
            .exits(3)
            .stdout,
        "4\n"
    );
    assert_eq!(
        scratch.run(&["check", "f.wcnf", "f.cert"]).exits(3).last_line(),
        "s VERIFIED PARTIAL ENUMERATION 4"
    );
    assert!(
        scratch
            .run(&["enumerate", "f.wcnf", "--project", "3-5"])
            .exits(2)
            .stderr
            .contains("cannot project on 5")
    );
}
