//! The unverified part: the reader of formulas, files and pipes, and long lines.

use fastrand::Rng;
use maxcert_common::wcnf;
use maxcert_testing::text;

use crate::{
    frozen, in_checkout,
    mutation::{mutate, number_of_mutants},
    pair::{Ending, Pair},
};

fn verified(words: &str, code: i32) -> Ending {
    Ending::Verified(format!("s VERIFIED {words}\n"), code)
}

#[test]
fn a_formula_is_printed_back_as_the_rust_reader_has_it() {
    let spellings = [
        "",
        "c p wcnf 1 2 1\nh 0\n0 1 -1 1 0 c note\n\n9223372036854775807 -2147483647 0",
        "p wcnf 3 4 10\n10 1 2 0\n11 -1 0\n9 3 0\nh -3 0\n",
        "p wcnf 2 2\r\n5 1 0\r\n7 -1\r\nc within\r\n2 0\r\n",
        "\u{feff}cc é\r+2.0\t+01 00\r1.5e1 \u{c}-02 0\r1e+16 0\r-0.0 1 0\r250E-1 2 0",
        "p cnf 3 4\n 1 -2 0 2 3 0\n-3\n0 1 0\n%\n0\n",
        "1e-0 1 0\n\x1a",
        "p wcnf 1 2 1e20\n100000000000000000000 1 0\n2. -1 0\n",
    ];
    let (pair, rng) = (Pair::new(), &mut Rng::with_seed(1));
    for spelling in spellings {
        assert!(wcnf::read(spelling.as_bytes()).is_ok(), "{spelling}");
        // A cut must not fall inside a character.
        let ascii: String = spelling.chars().filter(char::is_ascii).collect();
        let mutants = (0..number_of_mutants(5_000) / 50).map(|_| mutate(&ascii, rng));
        for formula in mutants.chain([spelling.into()]) {
            pair.agree(&formula, "");
            if let Ok((read, _)) = wcnf::read(formula.as_bytes()) {
                let printed = pair.verified(&["--print", "f.wcnf"]);
                assert_eq!(Ending::of(&printed), Ending::Verified(text(&read), 0), "{formula}");
            }
        }
    }
}

#[test]
fn what_suggests_a_damaged_formula_gets_a_warning() {
    for (formula, warning) in [
        ("h 1\n2 -1 0", "line 1: the clause goes on"),
        ("p cnf 1 2\n1 0", "another count"),
        ("", "no clause"),
    ] {
        let pair = Pair::new();
        assert_eq!(pair.agree(formula, ""), verified("BOUNDS 0 INF", 3));
        assert!(
            String::from_utf8_lossy(&pair.verified(&["f.wcnf", "f.cert"]).stderr).contains(warning)
        );
    }
}

#[test]
fn a_clause_that_follows_another_on_its_line_must_end_there() {
    assert_eq!(Pair::new().agree("p wcnf 2 2\n1 0 2\n0\n", ""), Ending::BadFormula { line: 2 });
}

#[test]
fn a_line_end_may_straddle_two_reads() {
    for padding in 65_530..65_540 {
        let formula = format!("c{}\r\n1 1 0\r\nx", " ".repeat(padding));
        assert_eq!(Pair::new().agree(&formula, ""), Ending::BadFormula { line: 3 });
    }
}

#[test]
fn either_file_may_be_a_pipe() {
    let pair = Pair::new();
    pair.write(frozen("sample.wcnf"), frozen("extended-1.cert"));
    for line in [
        r#"cat f.cert | "$MAXCERT_VERIFIED" f.wcnf -"#,
        r#"cat f.wcnf | "$MAXCERT_VERIFIED" - f.cert"#,
        r#"cat f.cert | "$MAXCERT_VERIFIED" f.wcnf /dev/stdin"#,
    ] {
        assert_eq!(Ending::of(&pair.shell(line)), verified("OPTIMUM 5", 0));
    }
}

#[test]
fn a_wrong_call_or_an_unreadable_file_gets_no_verdict() {
    let pair = Pair::new();
    pair.write("1 1 0", std::fs::read(in_checkout("tests/frozen/extended-1.cert.zst")).unwrap());
    for (arguments, message) in [
        ("f.wcnf", "Usage"),
        ("--json f.wcnf f.cert", "Usage"),
        ("- -", "only one file"),
        ("f.wcnf missing", "missing: No such file"),
        ("f.wcnf .", ".: Is a directory"),
        ("f.wcnf f.cert", "f.cert: the file is compressed"),
        ("/dev/zero f.cert", "/dev/zero: line 1: the line is not below 256 MiB"),
        ("f.wcnf /dev/null > /dev/full", "standard output: No space"),
    ] {
        let output = pair.shell(&format!(r#""$MAXCERT_VERIFIED" {arguments}"#));
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}

#[test]
fn a_file_name_cannot_forge_a_verdict() {
    let pair = Pair::new();
    pair.write("1 1 0", "nonsense");
    let output = pair.shell("name='x\ns VERIFIED OPTIMUM 0\nc '; cp f.cert \"$name\"; \"$MAXCERT_VERIFIED\" f.wcnf \"$name\"");
    assert_eq!(Ending::of(&output), Ending::Rejected { line: 1 });
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().count(), 1);
}

#[test]
fn hard_reads_every_clause_as_hard() {
    let ending =
        Pair::new().agree_with(&["--hard"], "p cnf 1 2\n1 0\n-1 0", "t msres < h 1 | h -1 >\no h");
    assert!(matches!(ending, Ending::Verified(lines, 0) if lines.ends_with("UNSATISFIABLE\n")));
}

#[test]
fn top_stands_for_h_unless_a_soft_copy_has_that_weight() {
    let formula = "p wcnf 1 2 4\n4 1 0\n4 -1 0";
    let (pair, step) = (Pair::new(), "t msres < 4 1 | 4 -1 >\n");
    assert_eq!(pair.agree(formula, &format!("{step}o h")), verified("UNSATISFIABLE", 0));
    assert_eq!(
        pair.agree(formula, &format!("t unfold 4 < h 1 >\n{step}")),
        verified("BOUNDS 4 INF", 3)
    );
}

#[test]
fn long_lines_need_no_stack() {
    const N: u32 = 30_000;
    let each = |word: fn(u32) -> String| (1..=N).map(|i| word(i) + " ").collect::<String>();
    let (all, terms) = (each(|i| i.to_string()), each(|i| format!("1 {i}")));
    let (long, hard, not_first, y) = (N + 1, N + 2, N + 3, N + 1);
    let units = each(|i| format!("1 -{i} 0"));
    let formula = format!("p wcnf {N} {not_first}\n{units}\n2 {all}0\nh {all}0\nh -1 0");
    let axioms = each(|i| format!("l -{i} +"));
    let certificates = [
        format!(
            "t unfold 1 < 2 {all}>\nt fold < 1 {all}| 1 {all}>\nt msres < 2 {all}| h -1 >\nt split {y} < h {all}>"
        ),
        format!(
            "p maxcert linear 1\nt define 100000 {y} < {all}>\nt threshold 200000 {} 2 < {terms}>\n\
             t budget 300000 9 < {all}>\nt linear 300001 < {hard} {axioms} 300000 + * 3 / 2 s 200000 + >\n\
             t msres 300002 1 < {long} {not_first} >\nt chain 300003 1 < {all}{long} >\nt delete < {hard} 300001 >",
            y + 1
        ),
        format!(
            "p maxcert extended 1\nt chain 100000 1 < {all}{hard} >\nt project < {all}>\nt list 100001 01{}",
            "0".repeat(N as usize - 2)
        ),
    ];
    let pair = Pair::new();
    for certificate in certificates {
        let ending = pair.agree(&formula, &certificate);
        assert!(matches!(ending, Ending::Verified(_, 3)), "{ending:?}");
        assert_eq!(
            Ending::of(&pair.shell(r#"ulimit -s 128; "$MAXCERT_VERIFIED" f.wcnf f.cert"#)),
            ending
        );
    }
}
