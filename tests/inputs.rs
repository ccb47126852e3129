//! WCNF as people have it, end to end. `/` stands for a line break.

mod support;

use support::{Run, Scratch};

fn build(text: &str, rules: &str) -> (Scratch, Run) {
    let scratch = Scratch::new();
    scratch.write("f.wcnf", text.replace('/', "\n"));
    let run = scratch.run(&["build", "f.wcnf", "-o", "f.cert", "--rules", rules]);
    (scratch, run)
}

#[test]
fn every_form_gets_its_result() {
    for (text, result) in [
        ("", "OPTIMUM 0"),
        ("h 0", "UNSATISFIABLE"),
        ("4 0 / 0 1 0 / 1 -1 0", "OPTIMUM 4"),
        ("h 3 0 / h 3 0", "OPTIMUM 0"),
        ("1 1 -1 0 / 6 2 2 0 / 4 -2 0", "OPTIMUM 4"),
        ("1 1 0 / 1 1 0 / 3 -1 0", "OPTIMUM 2"),
        ("p wcnf 1 2 / 5 1 0 / 7 -1 0", "OPTIMUM 5"),
        ("p wcnf 1 3 4 / 4 1 0 / 3 -1 0 / 3 -1 0", "OPTIMUM 6"),
        ("p wcnf 1 2 4 / 9 1 0 / 3 -1 0", "OPTIMUM 3"),
        ("p wcnf 1 2 18446744073709551616 / 18446744073709551616 1 0 / 3 -1 0", "OPTIMUM 3"),
        ("c p wcnf 1 2 1 / 1 1 0 / 1 -1 0", "OPTIMUM 1"),
        ("p cnf 1 3 / 1 0 / -1 0 / -1 0 / % / 0", "OPTIMUM 1"),
        ("h 1 / 2 0 / / 1 -1 0", "OPTIMUM 0"),
        ("9223372036854775807 1 0 / 9223372036854775806 -1 0", "OPTIMUM 9223372036854775806"),
        (
            &format!("h 1 0 {}", "/ 9223372036854775807 -1 0".repeat(3)),
            "OPTIMUM 27670116110564327421",
        ),
        ("2.0 1 0 / 3. -1 0 / 0.0 1 0", "OPTIMUM 2"),
        ("p wcnf 2 3 6.0 / 2.00 -1 0 / 3.0 -2 0 / 6.0 1 2 0", "OPTIMUM 2"),
        ("1.5e+16 1 0 / 9007199254740993.0 -1 0", "OPTIMUM 9007199254740993"),
        ("h 7 90000 0 / 2 -7 0 / 3 -90000 0 / 1 7 -90000 0", "OPTIMUM 2"),
    ] {
        for rules in ["classic", "extended"] {
            let (scratch, run) = build(text, rules);
            run.exits(0);
            let verdict = scratch.run(&["check", "f.wcnf", "f.cert"]).exits(0);
            assert_eq!(verdict.last_line(), format!("s VERIFIED {result}"), "{text}");
        }
    }
}

#[test]
fn the_solution_covers_the_larger_count_and_a_wrong_header_is_a_warning() {
    for (text, digits, warning) in [
        ("h 3 0 / h 3 0", 3, None),
        ("p wcnf 5 1 / 1 2 0", 5, None),
        (
            "h 1 / 3 -1 0",
            3,
            Some("f.wcnf: line 1: the clause goes on over several lines; is its 0 missing?"),
        ),
        (
            "c note\rh 2 0 / 1 1 0",
            2,
            Some("f.wcnf: line 1: the line ends with CR alone, while others end with LF"),
        ),
        (
            "p wcnf 1 1 1e+16 / 1e+16 1 0",
            1,
            Some(
                "f.wcnf: line 1: top is a float of 2^53 or more, so a soft weight may have reached it",
            ),
        ),
        ("p cnf 2 0", 2, Some("f.wcnf: line 1: the formula has no clause")),
        (
            "p wcnf 1 1 / 1 4 0",
            4,
            Some("f.wcnf: line 1: the header counts 1 variables, but 4 is used"),
        ),
        (
            "p wcnf 2 7 / 1 2 0",
            2,
            Some("f.wcnf: line 1: the header counts 7 clauses, but there are 1"),
        ),
    ] {
        let run = build(text, "auto").1.exits(0);
        assert_eq!(run.last_line().len(), "v ".len() + digits);
        assert_eq!(run.stderr.lines().find_map(|line| line.strip_prefix("c warning: ")), warning);
    }
}

#[test]
fn a_bad_formula_is_an_error_with_file_line_and_cause() {
    for (text, cause) in [
        ("0.5 1 0", "expected a weight (`h` or a whole number from 0 on), found `0.5`"),
        ("-2 1 0", "expected a weight (`h` or a whole number from 0 on), found `-2`"),
        ("9223372036854775808 1 0", "the weight 9223372036854775808 is not below 2^63"),
        (
            "2.000000000000000000001 1 0",
            "expected a weight (`h` or a whole number from 0 on), found `2.0",
        ),
        ("1e19 1 0", "the weight 10000000000000000000 is not below 2^63"),
        ("1 −1 0", "expected a literal, found `−1` (type `-` for its first character)"),
        ("1 \u{1b}[2J\u{202e} 0", "expected a literal, found `\\u{1b}[2J\\u{202e}`"),
        ("h 2 y 0", "expected a literal, found `y`"),
        ("h -4294967297 0", "`-4294967297` is too large for a literal"),
        ("h 0 2 0", "the line goes on after the 0 that closes the clause (variables count from 1"),
        ("h 1 2", "the last clause has no closing 0"),
        ("p wcnf 1 1", "a `p` line may stand only once, before the clauses"),
    ] {
        let (scratch, run) = build(&format!("1 1 0 / {text}"), "auto");
        let run = run.exits(2);
        assert!(run.stderr.starts_with(&format!("error: f.wcnf: line 2: {cause}")), "{run:?}");
        assert!(!scratch.path("f.cert").exists());
    }
    for text in ["p cnf 2 1 / 1 0 2 0", "p wcnf 3 2 10 / 10 1 0 0 / 3 -1 0"] {
        let error = build(text, "auto").1.exits(2).stderr;
        assert!(error.contains("line 2: the line goes on after the 0"), "{error}");
    }
}
