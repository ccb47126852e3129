//! Both checkers on samples, mutants and random steps.

use std::{collections::BTreeSet, fs};

use fastrand::Rng;
use maxcert_testing::{random_formula, text};

use crate::{
    frozen, in_checkout,
    mutation::{
        MUTANTS_PER_CERTIFICATE, linear_certificate, mutate, number_of_mutants,
        resolution_certificate,
    },
    pair::{Ending, Pair},
    walk::{Format, Walk},
};

#[test]
fn on_the_frozen_samples() {
    for (formula, certificate, code) in [
        ("sample.wcnf", "classic.cert", 0),
        ("sample.wcnf", "extended-1.cert", 0),
        ("triangle.wcnf", "linear-1.cert", 0),
        ("optima.wcnf", "enumeration-1.cert", 0),
        ("../../data/weights.wcnf", "tutor.cert", 3),
    ] {
        let ending = Pair::new().agree(&frozen(formula), &frozen(certificate));
        assert!(
            matches!(ending, Ending::Verified(_, found) if found == code),
            "{certificate}: {ending:?}"
        );
    }
}

#[test]
fn on_the_rejection_files() {
    let files: Vec<_> = fs::read_dir(in_checkout("checker/tests/rejected")).unwrap().collect();
    assert!(!files.is_empty());
    for path in files.into_iter().map(|file| file.unwrap().path()) {
        let text = fs::read_to_string(&path).unwrap();
        let formula = text.lines().find_map(|line| line.strip_prefix("c formula: ")).unwrap();
        let expected = match text.contains("a signed integer of 128 bits") {
            true => Ending::TooLarge,
            false => Ending::Rejected { line: text.lines().count() as u64 },
        };
        assert_eq!(Pair::new().agree(&formula.replace('/', "\n"), &text), expected, "{path:?}");
    }
}

#[test]
fn on_a_cutoff_that_does_not_rise() {
    let steps = "p maxcert linear 1\nt budget 2 1 < >\nt budget 3 4 < >";
    let ending = Pair::new().agree("5 0", steps);
    assert_eq!(ending, Ending::Verified("s VERIFIED BOUNDS 1 INF\n".into(), 3));
}

#[test]
fn on_mutants() {
    let (pair, mutants) = (Pair::new(), number_of_mutants(5_000));
    let [mut verified, mut rejected, mut bad_formulas, mut too_large] = [0; 4];
    for seed in 0..mutants / MUTANTS_PER_CERTIFICATE {
        let rng = &mut Rng::with_seed(seed);
        let (valid, formula) =
            [resolution_certificate, linear_certificate][seed as usize % 2](seed / 2);
        let formula = text(&formula);
        assert!(matches!(pair.agree(&formula, &valid), Ending::Verified(_, 0)));
        for _ in 0..MUTANTS_PER_CERTIFICATE {
            let ending = match rng.u8(..8) {
                0 | 1 => pair.agree(&mutate(&formula, rng), &valid),
                2 | 3 => pair.agree(&formula, &mutate(&mutate(&valid, rng), rng)),
                _ => pair.agree(&formula, &mutate(&valid, rng)),
            };
            *match ending {
                Ending::Verified(..) => &mut verified,
                Ending::Rejected { .. } => &mut rejected,
                Ending::BadFormula { .. } => &mut bad_formulas,
                Ending::TooLarge => &mut too_large,
            } += 1;
        }
    }
    println!(
        "{mutants} mutants: {verified} verified, {rejected} rejected, {bad_formulas} bad formulas, {too_large} too large"
    );
    assert!(verified > 0 && rejected > 0 && bad_formulas > 0);
}

#[test]
fn on_random_steps() {
    let (pair, walks) = (Pair::new(), number_of_mutants(5_000) / 20);
    let (mut rules, mut steps, mut faults) = (BTreeSet::new(), 0, 0);
    for seed in 0..walks {
        let (rng, formula) = (&mut Rng::with_seed(seed), random_formula(seed, 4));
        let format = [Format::Classic, Format::Extended, Format::Enumeration, Format::Linear]
            [seed as usize % 4];
        let mut walk = Walk::new(&formula, format);
        let agree =
            |walk: &Walk, more: &str| pair.agree(&text(&formula), &[&walk.text, more].concat());
        for _ in 0..80 {
            let step = walk.propose(rng);
            if walk.take(&step) {
                rules.insert((
                    format == Format::Classic,
                    step.split(' ').nth(1).unwrap().to_owned(),
                ));
                steps += 1;
            } else if rng.u8(..5) == 0 {
                assert!(!matches!(agree(&walk, &step), Ending::Verified(..)));
                faults += 1;
            }
        }
        assert!(matches!(agree(&walk, &walk.inventory()), Ending::Verified(_, 3)));
        agree(&walk, &walk.ending(rng));
    }
    println!("{walks} walks: {steps} valid steps, {faults} faulty ones");
    assert_eq!(rules.len(), 4 + 12, "{rules:?}");
}
