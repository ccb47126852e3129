//! `maxcert-check`: its lines and exit codes. `/` stands for a line break.

use std::{fs, process::Command};

use maxcert_checker::{Error, Replay};

const PROGRAM: &str = env!("CARGO_BIN_EXE_maxcert-check");
const PAIR: &str = "h 1 2 0 / 3 -1 0 / 5 -2 0";
const OPTIMAL: &str = "t msres < h 1 2 | 5 -2 > / t msres < 5 1 | 3 -1 > / o 3 / v 10";
const LISTED: &str = "p maxcert extended 1 / t project < 3 1 2 > / t list 4 111";

/// The exit code, and what is printed on standard output and on standard error.
fn run(mut command: Command, formula: &str, certificate: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("f", formula), ("c", certificate)] {
        fs::write(folder.path().join(name), text.replace('/', "\n")).unwrap();
    }
    let output = command.current_dir(&folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().trim_end().replace('\n', " / ");
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn check(formula: &str, certificate: &str, args: &str) -> (i32, String, String) {
    let mut command = Command::new(PROGRAM);
    command.args(args.split_whitespace());
    run(command, formula, certificate)
}

/// Scripts rely on these lines and codes, so none may ever change.
#[test]
fn each_verdict_has_its_line_its_json_and_its_codes() {
    let complete = format!("{LISTED} / t chain 5 h < 1 2 3 4 > / o 0");
    let (three, project) = ("h 1 0 / h 2 0 / h 3 0", "p maxcert extended 1 / t project < >");
    for (formula, certificate, codes, lines, json) in [
        (PAIR, OPTIMAL, (0, 30), "s VERIFIED OPTIMUM 3", r#"{"verdict":"optimum","optimum":"3"}"#),
        ("h 0", "o h", (0, 20), "s VERIFIED UNSATISFIABLE", r#"{"verdict":"unsatisfiable"}"#),
        (
            PAIR,
            "v 01",
            (3, 10),
            "s VERIFIED BOUNDS 0 5",
            r#"{"verdict":"bounds","lower":"0","upper":"5"}"#,
        ),
        (
            PAIR,
            "",
            (3, 0),
            "s VERIFIED BOUNDS 0 INF",
            r#"{"verdict":"bounds","lower":"0","upper":null}"#,
        ),
        (
            three,
            &complete,
            (0, 30),
            "c projection: 3 1 2 / s VERIFIED ENUMERATION 1",
            r#"{"verdict":"enumeration","count":1,"optimum":"0","projection":[3,1,2]}"#,
        ),
        (
            "h 0",
            &format!("{project} / o h"),
            (0, 20),
            "c projection: / s VERIFIED ENUMERATION 0",
            r#"{"verdict":"enumeration","count":0,"optimum":null,"projection":[]}"#,
        ),
        (
            three,
            LISTED,
            (3, 10),
            "c projection: 3 1 2 / s VERIFIED PARTIAL ENUMERATION 1",
            r#"{"verdict":"partial-enumeration","count":1,"optimum":"0","projection":[3,1,2]}"#,
        ),
        (
            three,
            project,
            (3, 0),
            "c projection: / s VERIFIED PARTIAL ENUMERATION 0",
            r#"{"verdict":"partial-enumeration","count":0,"optimum":null,"projection":[]}"#,
        ),
        (
            PAIR,
            "o 0",
            (1, 1),
            "s REJECTED c: line 1: the optimum is claimed, but no solution is given",
            r#"{"verdict":"rejected","line":1,"cause":"the optimum is claimed, but no solution is given"}"#,
        ),
    ] {
        assert_eq!(check(formula, certificate, "f c"), (codes.0, lines.into(), "".into()));
        assert_eq!(
            check(formula, certificate, "f c --json --mse --strict"),
            (codes.1, json.into(), "".into())
        );
    }
}

#[test]
fn falsified_clauses_are_listed_only_where_there_is_a_solution() {
    for (certificate, args, printed) in [
        (OPTIMAL, "", "c falsified line 2: 3 -1 0 / s VERIFIED"),
        (OPTIMAL, "--json", r#""falsified_lines":[2]"#),
        ("", "", "c the certificate has no v line"),
        ("", "--json", r#""falsified_lines":null"#),
    ] {
        let stdout = check(PAIR, certificate, &format!("f c --falsified {args}")).1;
        assert!(stdout.contains(printed), "{stdout}");
    }
}

#[test]
fn what_is_odd_is_a_warning_and_under_strict_an_error() {
    for (formula, warning) in [
        ("p wcnf 2 2 / 1 1 0", "f: line 1: the header counts 2 clauses, but there are 1"),
        (
            "1 1 01 -2 0",
            "f: line 1: a literal starts with 0; is a line break missing after that 0?",
        ),
        ("p cnf 2 2 / 1 0 2 0", "f: line 2: the line has several clauses"),
        (
            "1 1 0",
            "c: the solution has 2 digits, but the formula has 1 variables; is it for another formula?",
        ),
    ] {
        let json = format!(r#"{{"verdict":"optimum","optimum":"0","warnings":["{warning}"]}}"#);
        assert_eq!(
            check(formula, "o 0 / v 11", "f c --json"),
            (0, json, format!("c warning: {warning}"))
        );
        assert_eq!(
            check(formula, "o 0 / v 11", "f c --strict"),
            (2, "".into(), format!("error: {warning}"))
        );
    }
}

#[test]
fn a_projection_must_be_the_one_asked_for() {
    for (vars, code) in [
        ("1-3", 3),
        ("3,1-2,2,1", 3),
        ("1-2", 1),
        ("1-4", 1),
        ("2-4", 1),
        ("1-5", 2),
        ("0-3", 2),
        ("3-1", 2),
        ("x", 2),
    ] {
        let found = check("h 1 4 0", &format!("{LISTED}1"), &format!("f c --project {vars}"));
        assert_eq!(found.0, code, "{vars}: {found:?}");
    }
    assert_eq!(check(PAIR, OPTIMAL, "f c --project 1-2").0, 1);
}

#[test]
fn what_cannot_be_read_gets_no_verdict() {
    for (formula, args, error) in [
        (
            PAIR,
            "- -",
            "error: the formula and the certificate cannot both come from standard input",
        ),
        (PAIR, "missing c", "error: cannot read missing: "),
        (PAIR, "f missing", "error: cannot read missing: "),
        (PAIR, "f .", "error: cannot read .: "),
        ("h x", "f c", "error: f: line 1: expected a literal, found `x`"),
    ] {
        let (code, stdout, stderr) = check(formula, OPTIMAL, args);
        assert!(code == 2 && stdout.is_empty() && stderr.starts_with(error), "{args}: {stderr}");
    }
    assert_eq!(check(PAIR, "", "f -").1, "s VERIFIED BOUNDS 0 INF");
}

#[cfg(target_os = "linux")]
#[test]
fn huge_variables_and_ranges_take_no_gigabyte() {
    let formula = "h 2000000000 0 / h -2000000000 0";
    for (certificate, args, code) in [
        ("t msres < h 2000000000 | h -2000000000 > / o h", "", 0),
        ("p maxcert extended 1 / t chain 3 h < 1 2 > / o h", "", 0),
        ("p maxcert extended 1 / t project < 1 >", "--project 1-2000000000", 1),
    ] {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!(r#"ulimit -v 300000; exec "$0" f c {args}"#), PROGRAM]);
        assert_eq!(run(shell, formula, certificate).0, code, "{certificate}");
    }
}

/// Each step leaves compensation clauses of 120,000 literals, and uses up nothing.
fn greedy(steps: usize) -> (String, String) {
    let lits = |from: usize| String::from_iter((from..from + 200).map(|var| format!("{var} ")));
    let formula = format!("{steps} 1 {}0 / {steps} -1 {}0", lits(2), lits(202));
    let step = |step| format!("/ t msres {} 1 < 1 2 > ", 3 + 401 * step);
    (formula, format!("p maxcert extended 1 {}", String::from_iter((0..steps).map(step))))
}

#[test]
fn a_limit_gives_no_verdict() {
    let (formula, certificate) = greedy(200);
    assert_eq!(check(&formula, &certificate, "f c --memory-limit 1G --time-limit 1000").0, 3);
    for (formula, certificate, args, error) in [
        (&*formula, &*certificate, "f c --memory-limit 40M", "memory"),
        (PAIR, OPTIMAL, "f c --memory-limit 1K --json", "the memory limit was reached"),
        (PAIR, OPTIMAL, "f c --time-limit 0 --mse", "the time limit was reached"),
    ] {
        let (code, stdout, stderr) = check(formula, certificate, args);
        assert!(
            code == 2
                && stdout.is_empty()
                && stderr.contains(error)
                && stderr.contains("no verdict"),
            "{stderr}"
        );
    }
}

#[test]
fn the_time_limit_ends_a_wait_for_a_silent_pipe() {
    let mut command = Command::new(PROGRAM);
    let (reader, _writer) = std::io::pipe().unwrap();
    command.args(["f", "-", "--time-limit", "0.1"]).stdin(reader);
    assert_eq!(run(command, PAIR, "").0, 2);
}

#[test]
fn the_library_counts_the_clauses_that_are_there() {
    let (formula, certificate) = greedy(20);
    let (formula, certificate) =
        (maxcert_testing::formula(&formula), certificate.replace('/', "\n"));
    let replay = |text: &str| {
        Replay::new(&formula, text.as_bytes())?.with_memory_limit(Some(1 << 20)).finish()
    };
    assert!(matches!(replay(&certificate), Err(Error::MemoryLimit { line: 3, .. })));
    let deleted = certificate.lines().enumerate().map(|(step, line)| {
        let numbers = (3..3 + 401 * step)
            .skip(401 * step.saturating_sub(1))
            .map(|number| format!("{number} "));
        format!("{line}\nt delete < {}>\n", String::from_iter(numbers))
    });
    assert!(replay(&String::from_iter(deleted)).is_ok());
}
