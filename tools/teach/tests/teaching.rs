//! The explanation and the tutor on random formulas, against brute force and the checker.

use maxcert_builder::{Algorithm, Method, Rules, Story, StoryLimits};
use maxcert_checker::{Verdict, check};
use maxcert_common::{Control, Formula};
use maxcert_teach::{Explanation, Format, Options, Reply, Tutor};
use maxcert_testing::{formula, optimum, random_formula, text};

fn built(formula: &Formula, rules: Rules) -> (String, Story) {
    let mut options = maxcert_builder::Options::default();
    (options.rules, options.method) = (rules, Method::Paper);
    if rules == Rules::Linear {
        options.search = [Algorithm::Bnb, Algorithm::Improving][formula.len() % 2];
    }
    options.story = Some(StoryLimits::default());
    let mut bytes = Vec::new();
    let built = maxcert_builder::build(formula, &options, &Control::default(), &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), built.story)
}

fn explained(formula: &Formula, certificate: &str, story: Option<&Story>) -> Explanation {
    Explanation::new(formula, certificate.as_bytes(), story, &Options::default()).unwrap()
}

fn truth(formula: &Formula) -> Verdict {
    optimum(formula).map_or(Verdict::Unsatisfiable, Verdict::Optimum)
}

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
fn every_certificate_can_be_drawn_and_classic_steps_change_no_cost() {
    for seed in 0..120 {
        let formula = random_formula(seed, 6);
        for rules in [Rules::Classic, Rules::Extended, Rules::Linear] {
            let (certificate, story) = built(&formula, rules);
            let explanation = explained(&formula, &certificate, Some(&story));
            assert_eq!(explanation.verdict(), Some(truth(&formula)), "{}", text(&formula));
            let page = explanation.render(Format::Html);
            assert!(rules != Rules::Classic || !page.contains("changes some costs"), "{seed}");
            assert!(explanation.render(Format::Latex).is_ascii(), "{seed}");
        }
    }
}

#[test]
fn a_linear_certificate_shows_its_inequalities_and_the_costs_that_its_cutoff_sets_aside() {
    let certificate = "p maxcert linear 1 / t threshold 4 3 2 < 1 1 1 2 > / t chain 6 h -3 1 < 4 > / \
        t budget 7 3 < 2 3 > / t linear 8 < 1 * 3 7 + > / t chain 9 h < 8 > / o 3 / v 10";
    let explanation =
        explained(&formula("h 1 2 0 / 3 -1 0 / 5 -2 0"), &certificate.replace('/', "\n"), None);
    let story = explanation.render(Format::Text);
    for part in [
        "x₃ as x₁ + x₂ ≥ 2",
        "3·¬x₁ + 5·¬x₂ ≥ 6",
        "2·¬x₂ ≥ 3",
        "5 linear steps",
        "that costs less than 3, and one",
    ] {
        assert!(story.contains(part), "{part}\n{story}");
    }
    // The clause on the threshold costs nothing, so only the last step changes the table.
    assert_eq!(explanation.render(Format::Html).matches("changes some costs").count(), 1);
    assert!(!explanation.render(Format::Latex).contains("U+"));
}

#[test]
fn a_damaged_certificate_gets_the_checkers_verdict_and_cause() {
    let mut rejections = 0;
    for seed in 0..400 {
        let formula = random_formula(seed, 5);
        let rules = [Rules::Classic, Rules::Extended, Rules::Linear][seed as usize % 3];
        let mut bytes = built(&formula, rules).0.into_bytes();
        let rng = &mut fastrand::Rng::with_seed(seed);
        let at = rng.usize(..bytes.len());
        bytes[at] = b"0123-h \n"[rng.usize(..8)];
        let certificate = String::from_utf8(bytes).unwrap();
        let explanation = explained(&formula, &certificate, None);
        let checked = check(&formula, certificate.as_bytes());
        assert_eq!(explanation.verdict(), checked.as_ref().ok().copied(), "{certificate}");
        if let Err(maxcert_checker::Error::Rejected { line, cause }) = checked {
            let story = explanation.render(Format::Text);
            assert!(story.contains(&format!("rejected at line {line}.")) && story.contains(&cause));
            rejections += 1;
        }
    }
    assert!(rejections > 200);
}

#[test]
fn the_cost_table_gives_a_defined_variable_its_value() {
    let formula = formula("2 1 0 / 3 2 0");
    let steps = "p maxcert extended 1\nt define 3 3 < -1 >\nt chain 5 2 -3 < 3 1 >\n";
    let story = explained(&formula, steps, None).render(Format::Text);
    let table = "which no step changed:\n  x₁ \\ x₂  0  1\n   0       5  2\n   1       3  0\n";
    assert!(story.contains(table), "{story}");
    let story = explained(&formula, &format!("{steps}t delete < 2 >"), None).render(Format::Text);
    let table = "after the steps:\n  x₁ \\ x₂  0  1\n   0       2  2\n   1       0  0\n";
    assert!(story.contains(table), "{story}");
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
fn a_deleted_clause_is_shown_with_the_weight_that_it_had() {
    let formula = formula("0 1 0 / h 2 0 / 3 3 0");
    let steps = "p maxcert extended 1\nt delete < 1 2 3 >\n";
    let story = explained(&formula, steps, None).render(Format::Text);
    assert!(story.contains("−   1  (x₁, 0)\n −   2  (x₂, ∞)\n −   3  (x₃, 3)"), "{story}");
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
