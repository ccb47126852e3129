//! The tutor on random and on chosen formulas, against brute force and the checker.

mod support;

use maxcert_builder::Rules;
use maxcert_checker::{Verdict, check};
use maxcert_common::Formula;
use maxcert_convert::read_clauses;
use maxcert_teach::{Reply, Tutor};
use maxcert_testing::{formula, random_formula};
use support::{built, truth};

#[track_caller]
fn done(tutor: &mut Tutor, line: &str) -> String {
    match tutor.respond(line) {
        Reply::Done(text) => text,
        other => panic!("{line}: {other:?}"),
    }
}

fn saved(tutor: &mut Tutor, formula: &Formula) -> Verdict {
    let Reply::Save { certificate, verdict, .. } = tutor.respond("save x") else { panic!() };
    assert_eq!(check(formula, certificate.as_bytes()).unwrap(), verdict);
    verdict
}

fn random_move(rng: &mut fastrand::Rng) -> String {
    let rule = ["msres", "msres", "split", "fold", "unfold"][rng.usize(..5)];
    format!("{rule} {} {}", rng.u8(..20), rng.u8(..if rule == "msres" { 20 } else { 6 }))
}

#[test]
fn hints_lead_to_the_optimum_from_any_position() {
    for seed in 0..100 {
        let formula = random_formula(seed, 4);
        let (mut tutor, rng) = (Tutor::new(&formula), &mut fastrand::Rng::with_seed(seed));
        for _ in 0..10 {
            tutor.respond(&random_move(rng));
        }
        let has_ended = (0..2000).any(|_| match done(&mut tutor, "hint").strip_prefix("Try `") {
            Some(rest) => done(&mut tutor, rest.trim_end_matches("`.\n")).is_empty(),
            None => true,
        });
        assert!(has_ended, "{seed}");
        assert_eq!(saved(&mut tutor, &formula), truth(&formula), "{seed}");
    }
}

#[test]
fn wrong_moves_change_nothing_and_undo_takes_back_the_others() {
    for seed in 0..100 {
        let formula = random_formula(seed, 5);
        let (mut tutor, rng) = (Tutor::new(&formula), &mut fastrand::Rng::with_seed(seed));
        let mut positions = vec![done(&mut tutor, "show")];
        for _ in 0..40 {
            match tutor.respond(&random_move(rng)) {
                Reply::Done(_) => positions.push(done(&mut tutor, "show")),
                _ => assert_eq!(Some(&done(&mut tutor, "show")), positions.last()),
            }
        }
        saved(&mut tutor, &formula);
        for position in positions.iter().rev().skip(1) {
            assert_eq!(&done(&mut tutor, "undo"), position);
        }
        assert!(matches!(tutor.respond("undo"), Reply::Refused(_)));
        done(&mut tutor, "solve");
        assert_eq!(saved(&mut tutor, &formula), truth(&formula), "{seed}");
    }
}

#[test]
fn of_two_equal_clauses_the_one_that_the_student_names_leaves() {
    let formula = formula("1 1 0 / 1 1 0 / 1 1 0 / 1 -1 2 0");
    let mut tutor = Tutor::new(&formula);
    assert!(done(&mut tutor, "msres 3 4").contains("−   3  (x₁)"));
    assert!(done(&mut tutor, "show").starts_with("     1  (x₁)\n     2  (x₁)\n     5  (x₂)\n"));
    assert!(done(&mut tutor, "fold 2 1").contains("−   2  (x₁)\n −   1  (x₁)\n"));
}

#[test]
fn two_equal_hard_clauses_keep_their_numbers() {
    let formula = formula("h 1 0 / h 1 0 / 2 -1 0");
    let step = done(&mut Tutor::new(&formula), "fold 1 2");
    assert!(step.contains("1  (x₁, ∞)") && step.contains("2  (x₁, ∞)"), "{step}");
}

#[test]
fn each_wrong_move_is_explained() {
    let formula = formula("1 1 2 0 / 1 -1 -2 0 / 2 3 0 / 1 -3 3 0 / 1 -1 0");
    let mut tutor = Tutor::new(&formula);
    for (line, reason) in [
        ("msres 1 3", "(x₁ ∨ x₂) and (x₃) do not clash"),
        ("msres 1 2", "clash on x₁ and x₂"),
        ("msres 3 4", "(x₃ ∨ ¬x₃) is always true"),
        ("msres 1 1", "needs two clauses"),
        ("msres 1 9", "no clause 9"),
        ("msres 1", "Type `msres A B`"),
        ("msres a 1", "`a` is not the number of a clause"),
        ("fold 1 3", "differ"),
        ("unfold 3 2", "cannot take 2 from 2"),
        ("unfold 3 0", "cannot take 0 from 2"),
        ("split 1 x0", "no variable x₀"),
        ("split 1 x₄", "no variable x₄"),
        ("split 1 y", "`y` is not a variable"),
        ("save", "Type `save FILE`"),
        ("resolve 1 2", "no command `resolve`"),
    ] {
        let reply = tutor.respond(line);
        assert!(matches!(&reply, Reply::Refused(text) if text.contains(reason)), "{reply:?}");
    }
    done(&mut tutor, "msres 1 5");
    let reply = tutor.respond("split 1 3");
    assert!(matches!(reply, Reply::Refused(text) if text.contains("`msres 1 5` replaced it")));
}

fn tutor_on(text: &str, session: impl FnOnce(&mut Tutor)) {
    let input = read_clauses(text.as_bytes()).unwrap();
    session(&mut Tutor::annotated(&input.formula, &input.annotations));
}

#[test]
fn each_compensation_clause_is_said_to_be_what_the_checker_derived() {
    let step = done(&mut Tutor::new(&formula("1 1 2 0 / 1 -1 2 3 -4 0")), "msres 1 2");
    let ending = "4  (x₁ ∨ x₂ ∨ ¬x₃)        compensation\n +   5  (x₁ ∨ x₂ ∨ x₃ ∨ x₄)    compensation\n\
        Clause 4 is clause 1 ∨ ¬x₃, which negates x₃ of clause 2. It pays when clause 1 is false but x₃ satisfies the resolvent.\n\
        Clause 5 is clause 1 ∨ x₃ ∨ x₄, which negates ¬x₄ of clause 2. It pays when clause 1 ∨ x₃ is false but ¬x₄ satisfies the resolvent.\n";
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    assert!(words(&step).ends_with(&words(ending)), "{step}");
}

#[test]
fn no_two_variables_are_shown_alike_and_each_can_be_typed() {
    let names =
        "c varname 1 rain\nc varname 2 rain\nc varname 3 x4\nc varname 5 ¬a∨b\nc varname 6 sun\n";
    tutor_on(&format!("{names}1 1 2 3 4 5 0\n1 6 0"), |tutor| {
        assert!(done(tutor, "show").contains("(rain#1 ∨ rain#2 ∨ x₄#3 ∨ x₄ ∨ ?a?b)"));
        for (typed, shown) in
            [("rain#1", "rain#1"), ("x4", "x₄"), ("x₄#3", "x₄#3"), ("5", "?a?b"), ("sun", "sun")]
        {
            assert!(
                done(tutor, &format!("split 2 {typed}")).starts_with(&format!("Split on {shown}.")),
                "{typed}"
            );
            done(tutor, "undo");
        }
    });
}

#[test]
fn a_certificate_can_be_typed_line_by_line_or_loaded_and_then_undone() {
    for seed in 0..60 {
        let formula = random_formula(seed, 5);
        let (certificate, _) = built(&formula, Rules::Classic);
        let (mut typist, mut loader) = (Tutor::new(&formula), Tutor::new(&formula));
        loader.load(certificate.as_bytes()).unwrap();
        let mut positions = vec![done(&mut typist, "show")];
        for line in certificate.lines().filter(|line| line.starts_with("t ")) {
            done(&mut typist, &line[2 * (seed as usize % 2)..]);
            positions.push(done(&mut typist, "show"));
        }
        assert_eq!(
            [saved(&mut typist, &formula), saved(&mut loader, &formula)],
            [truth(&formula); 2]
        );
        for position in positions.iter().rev().skip(1) {
            assert_eq!(&done(&mut loader, "undo"), position);
        }
    }
}

#[test]
fn a_certificate_that_cannot_be_loaded_changes_nothing() {
    tutor_on("a | b\n~a\n~b", |tutor| {
        done(tutor, "msres 1 2");
        let before = done(tutor, "show");
        for (certificate, cause) in [
            ("t msres < 1 1 2 | 1 -2 >\no 1", "line 2: the optimum is claimed"),
            ("p maxcert extended 1", "only the four classic rules"),
        ] {
            assert!(tutor.load(certificate.as_bytes()).unwrap_err().to_string().contains(cause));
            assert_eq!(done(tutor, "show"), before);
        }
    });
}

#[test]
fn added_clauses_keep_the_steps_and_the_names_and_are_saved() {
    tutor_on("x2 | rain\n~rain", |tutor| {
        done(tutor, "msres 1 2");
        let before = done(tutor, "show");
        assert!(done(tutor, "add 3: ~x2 | x1 | sun").contains("(¬x₂ ∨ x₁ ∨ sun, 3)"));
        assert!(done(tutor, "add hard: ~x1 & ~sun").contains("(¬sun, ∞)"));
        done(tutor, "solve");
        let Reply::SaveFormula { wcnf, .. } = tutor.respond("wcnf x") else { panic!() };
        assert!(
            wcnf.ends_with("c varname 4 sun\n1 1 2 0\n1 -2 0\n3 -1 3 4 0\nh -3 0\nh -4 0\n"),
            "{wcnf}"
        );
        assert_eq!(saved(tutor, &formula(&wcnf)), Verdict::Optimum(1));
        for wrong in ["add 0.5: rain", "add a b", "add # note"] {
            assert!(matches!(tutor.respond(wrong), Reply::Refused(_)), "{wrong}");
        }
        assert_eq!(["undo"; 3].map(|line| done(tutor, line))[2], before);
    });
}

#[test]
fn why_gives_the_reason_for_each_rule() {
    tutor_on("3: a | b\n~a\n~a\n5: ~b", |tutor| {
        let mut reasons = String::new();
        while let Some(hint) = done(tutor, "why").strip_prefix("Try `") {
            reasons += hint;
            done(tutor, hint.split('`').next().unwrap());
        }
        for reason in [
            "copies of one clause",
            "refutation weighs 2",
            "can later be resolved with",
            "lower bound to 2",
        ] {
            assert!(reasons.contains(reason), "{reasons}");
        }
    });
}

#[test]
fn an_added_clause_may_have_any_name_and_leaves_the_numbers_of_the_input() {
    tutor_on("a\na\n~a | c", |tutor| {
        done(tutor, "msres 2 3");
        assert!(done(tutor, "add c or h").contains("1  (a)\n     4  (c ∨ h)\n     5  (c)\n"));
        done(tutor, "add 1 -2 0");
        done(tutor, "add hard: c");
        assert!(done(tutor, "solve").contains("It falsifies the added (¬c, 1)."));
    });
}

#[test]
fn a_huge_variable_in_a_line_gets_no_hint() {
    tutor_on("a\n~a", |tutor| {
        done(tutor, "t split 2000000000 < 1 1 >");
        assert!(matches!(tutor.respond("why"), Reply::Refused(text) if text.contains("too large")));
    });
}
