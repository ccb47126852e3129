//! Limits, signals and failing writes leave valid files or none.

#![cfg(target_os = "linux")]

mod support;

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, Command},
};

use support::Scratch;

/// No search finishes on this formula.
fn with_endless_formula() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", support::pigeons(16) + "2 900 0\n3 -900 0\n");
    scratch
}

fn assert_partial(scratch: &Scratch) -> String {
    let verdict = scratch.run(&["check", "f.wcnf", "f.cert"]).exits(3).stdout;
    assert!(verdict.starts_with("s VERIFIED BOUNDS "));
    verdict
}

#[test]
fn a_time_limit_leaves_bounds_and_a_solution() {
    let scratch = with_endless_formula();
    for flags in
        ["--rules=extended", "--rules=classic", "--rules=classic --adapt=paper", "--oracle=varisat"]
    {
        let args = ["build", "f.wcnf", "-o", "f.cert", "--time-limit", "0.7"]
            .into_iter()
            .chain(flags.split(' '));
        let run = scratch.run(&args.collect::<Vec<_>>()).exits(3);
        assert!(run.stderr.contains("c stopped by: the time limit"), "{run:?}");
        let has_solution = !assert_partial(&scratch).contains("INF");
        assert_eq!(run.stdout.starts_with("s SATISFIABLE\no "), has_solution);
    }
}

#[test]
fn a_memory_limit_leaves_a_partial_certificate() {
    let scratch = with_endless_formula();
    let run = scratch.run(&["build", "f.wcnf", "-o", "f.cert", "--memory-limit", "1M"]).exits(3);
    assert!(run.stderr.contains("c stopped by: the memory limit"), "{run:?}");
    assert_partial(&scratch);
}

/// Starts a build, and returns once it has begun its output, by when it catches signals.
fn start(scratch: &Scratch, formula: &str) -> Child {
    let child = scratch.command(&["build", formula, "-o", "f.cert"]).spawn().unwrap();
    let is_part =
        |entry: fs::DirEntry| entry.path().extension().is_some_and(|ending| ending == "part");
    while !fs::read_dir(scratch.path("")).unwrap().flatten().any(is_part) {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    child
}

#[test]
fn a_signal_leaves_a_partial_certificate_even_while_reading() {
    for (signal, formula) in [("INT", "f.wcnf"), ("TERM", "f.wcnf"), ("TERM", "-")] {
        let scratch = with_endless_formula();
        let mut child = start(&scratch, formula);
        let _open_input = child.stdin.take();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(3));
        assert_partial(&scratch);
    }
}

#[test]
fn a_killed_or_failed_run_keeps_the_earlier_output() {
    let scratch = with_endless_formula();
    scratch.write("f.cert", "earlier");
    let mut child = start(&scratch, "f.wcnf");
    child.kill().unwrap();
    child.wait().unwrap();
    scratch.write("bad.wcnf", "h x");
    scratch.run(&["build", "bad.wcnf", "-o", "f.cert"]).exits(2);
    assert_eq!(scratch.read("f.cert"), "earlier");
}

#[test]
fn a_failed_write_is_an_error_that_names_the_file() {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", "1 1 0\n1 -1 0\n");
    fs::hard_link(scratch.path("f.wcnf"), scratch.path("link")).unwrap();
    for (output, cause) in [
        ("/dev/full", "cannot write /dev/full: No space left"),
        ("missing/f.cert", "cannot write missing/f.cert: No such file"),
        (".", "cannot write .: Is a directory"),
        ("./f.wcnf", "./f.wcnf is an input and would be overwritten"),
        ("link", "link is an input and would be overwritten"),
    ] {
        let run = scratch.run(&["build", "f.wcnf", "-o", output]).exits(2);
        assert!(
            run.stdout.is_empty() && run.stderr.starts_with(&format!("error: {cause}")),
            "{run:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", "p cnf 40 0\n");
    let mut child = scratch.command(&["enumerate", "f.wcnf"]).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("error: cannot write standard output")
    );
}
