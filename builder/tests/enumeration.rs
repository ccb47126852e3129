//! Enumeration agrees with brute force, and the checker catches a list that was tampered with.

use std::collections::BTreeSet;

use maxcert_builder::{Backend, Options, enumerate};
use maxcert_checker::{Verdict, check};
use maxcert_common::{Control, Formula, Lit, Solution};
use maxcert_testing::{Small, assignments, check_property, formula, optimum};
use strum::VariantArray;

fn project(solution: &Solution, vars: &[u32]) -> Vec<bool> {
    vars.iter().map(|&var| solution.holds(Lit::new(var, true))).collect()
}

fn list(
    formula: &Formula,
    vars: &[u32],
    oracle: Backend,
    limit: usize,
) -> (Vec<Vec<bool>>, String) {
    let (mut listed, mut certificate, mut options) = (Vec::new(), Vec::new(), Options::default());
    options.oracle = oracle;
    let visit = &mut |solution: &Solution| {
        listed.push(project(solution, vars));
        Ok(listed.len() < limit)
    };
    enumerate(formula, vars, &options, &Control::default(), &mut certificate, visit).unwrap();
    listed.sort();
    (listed, String::from_utf8(certificate).unwrap())
}

#[test]
fn lists_what_brute_force_lists() {
    fn property(Small(formula): Small, mask: u16) {
        let vars: Vec<_> = (1..=formula.variables()).filter(|var| mask >> var & 1 == 0).collect();
        let optimum = optimum(&formula);
        let optimal = assignments(formula.variables())
            .filter(|s| formula.cost(s).is_ok_and(|cost| Some(cost) == optimum));
        let truth = Vec::from_iter(
            optimal.map(|solution| project(&solution, &vars)).collect::<BTreeSet<_>>(),
        );
        for &oracle in Backend::VARIANTS {
            let (listed, certificate) = list(&formula, &vars, oracle, usize::MAX);
            assert_eq!(listed, truth);
            let verdict = check(&formula, certificate.as_bytes())
                .unwrap_or_else(|e| panic!("{e}\n{certificate}"));
            assert_eq!(verdict, Verdict::Enumeration { count: truth.len() as u64, optimum });
        }
    }
    check_property(400, property as fn(Small, u16));
}

#[test]
fn a_limit_gives_a_partial_list_unless_nothing_is_left() {
    let formula = formula("h 1 2 0");
    let verdict = |limit| {
        check(&formula, list(&formula, &[1, 2], Backend::default(), limit).1.as_bytes()).unwrap()
    };
    assert_eq!(verdict(2), Verdict::PartialEnumeration { count: 2, optimum: Some(0) });
    assert_eq!(verdict(3), Verdict::Enumeration { count: 3, optimum: Some(0) });
}

#[test]
fn dropping_repeating_or_altering_a_solution_is_rejected() {
    let formula = formula("h 1 2 3 4 0 / 2 -1 0 / 2 -2 0 / 2 -3 0 / 3 -4 0");
    let (listed, certificate) = list(&formula, &[1, 2, 3, 4], Backend::default(), usize::MAX);
    assert_eq!(listed.len(), 3);
    let listings: Vec<_> = certificate.lines().filter(|line| line.starts_with("t list")).collect();
    let is_rejected =
        |old: &str, new: &str| check(&formula, certificate.replace(old, new).as_bytes()).is_err();
    for line in listings {
        let (head, digits) = line.rsplit_once(' ').unwrap();
        assert!(is_rejected(line, ""));
        assert!(is_rejected(line, &format!("{line}\n{line}")));
        for other in
            assignments(4).map(|solution| solution.to_string()).filter(|other| other != digits)
        {
            assert!(is_rejected(line, &format!("{head} {other}")));
        }
    }
}

/// Example 1 of the paper on proof logging for projected enumeration.
#[test]
fn seven_solutions_have_three_projections() {
    let formula = formula("h 1 2 3 0 / h 1 2 4 0 / h -1 -2 0 / h -1 -2 -3 0 / h 3 4 0");
    let count = |vars| list(&formula, vars, Backend::default(), usize::MAX).0.len();
    assert_eq!((count(&[1, 2]), count(&[1, 2, 3, 4])), (3, 7));
}
