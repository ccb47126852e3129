//! A conflict has no solution, and has one without any of its clauses.

use maxcert_builder::{Backend, Options, conflict};
use maxcert_common::{Control, Formula, Weight};
use maxcert_testing::{formula, optimum, random_formula, text};
use strum::VariantArray;

#[test]
fn a_conflict_is_minimal() {
    let mut large = 0;
    for seed in 0..600 {
        let (mut formula, mut options) = (random_formula(seed, 8), Options::default());
        if seed % 3 > 0 {
            formula.make_hard();
        }
        options.oracle = Backend::VARIANTS[seed as usize % Backend::VARIANTS.len()];
        let found = conflict(&formula, &options, &Control::default()).unwrap();
        assert_eq!(found.is_none(), optimum(&formula).is_some());
        let Some(found) = found else { continue };
        assert!(found.is_minimal && found.clauses.is_sorted());
        for left_out in found.clauses.iter().map(Some).chain([None]) {
            let mut part = Formula::default();
            for index in found.clauses.iter().filter(|&index| Some(index) != left_out) {
                assert_eq!(formula.clause(*index).weight, Weight::Hard);
                part.push(Weight::Hard, formula.clause(*index).lits);
            }
            assert_eq!(
                optimum(&part).is_some(),
                left_out.is_some(),
                "{found:?}\n{}",
                text(&formula)
            );
        }
        large += usize::from(found.clauses.len() > 3);
    }
    assert!(large > 30, "{large}");
}

/// With a call of the oracle for each clause, this would take hours.
#[test]
fn a_long_chain_is_found_whole() {
    let chain = String::from_iter((1..100_000).map(|var| format!("h -{var} {} 0 /", var + 1)));
    let formula = formula(&format!("h 7 100001 0 / {chain} h 1 0 / h -100000 0"));
    let found = conflict(&formula, &Options::default(), &Control::default()).unwrap().unwrap();
    assert!(found.is_minimal && found.clauses.into_iter().eq(1..formula.len()));
}
