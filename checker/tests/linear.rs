//! What the linear rules conclude, and that it holds for every solution below the cutoff.

use fastrand::Rng;
use maxcert_checker::{Checker, Error, Replay, check};
use maxcert_common::{
    Cost, Lit, Solution, Weight,
    certificate::{ExtendedStep, Line, LinearStep},
};
use maxcert_testing::{
    Small, assignments, check_property, formula, random_formula, random_operations,
};

/// Offers random steps, and returns how many of them were chains that an inequality made valid.
fn random_steps(Small(formula): Small, seed: u64) -> usize {
    let (rng, mut checker) = (&mut Rng::with_seed(seed), Checker::new(&formula));
    checker.apply(&Line::LinearVersion).unwrap();
    let mut variables = formula.variables().max(1);
    let solutions = assignments(variables).filter_map(|one| Some((formula.cost(&one).ok()?, one)));
    let mut solutions: Vec<_> = solutions.collect();
    let costs: Vec<_> = solutions.iter().map(|&(cost, _)| cost).collect();
    let (mut inequalities, mut chains) = (Vec::new(), 0);
    for first in (1..40).map(|step| 1000 * step) {
        let clauses = checker.clauses();
        let numbers =
            |is_hard| clauses.iter().filter(move |one| (one.1.weight == Weight::Hard) == is_hard);
        let hard: Vec<_> =
            numbers(true).map(|one| one.0).chain(inequalities.iter().copied()).collect();
        let units: Vec<_> = numbers(false)
            .filter(|one| one.1.lits.len() == 1 && rng.u8(..8) > 0)
            .map(|one| one.0)
            .collect();
        let term = |_| (rng.u128(..4), Lit::new(rng.u32(1..=variables), rng.bool()));
        let terms: Vec<_> = (0..first / 1000 % 5).map(term).collect();
        let lits: Vec<_> = terms.iter().map(|term| term.1).collect();
        let mut premises: Vec<_> =
            (0..3).filter_map(|_| rng.choice(&inequalities).copied()).collect();
        premises.extend(rng.choice(&units).filter(|_| rng.bool()));
        let operations = random_operations(rng, &hard, variables);
        let (name, degree) = (Lit::new(variables + 1, rng.bool()), rng.u128(..8));
        let cutoff = rng.choice(&costs).unwrap_or(&0) + rng.u128(..2);
        let weight = if rng.bool() { Weight::Hard } else { Weight::Soft(1) };
        let line = match rng.u8(..10) {
            0 => Line::Linear(LinearStep::Budget { first, cutoff, units: &units }),
            1 => Line::Linear(LinearStep::Threshold { first, name, degree, terms: &terms }),
            2..5 => Line::Linear(LinearStep::Linear { first, operations: &operations }),
            _ => Line::Extended(ExtendedStep::Chain {
                first,
                weight,
                lits: &lits,
                premises: &premises,
            }),
        };
        let mut after = checker.clone();
        if after.apply(&line).is_err() {
            assert!(matches!(line, Line::Extended(_)), "{line}");
            continue;
        }
        checker = after;
        inequalities.extend(&checker.effect().inequalities);
        match line {
            Line::Linear(LinearStep::Budget { .. }) => solutions.retain(|&(cost, _)| cost < cutoff),
            Line::Linear(LinearStep::Threshold { .. }) => {
                for (_, solution) in &mut solutions {
                    let sum: Cost =
                        terms.iter().filter(|term| solution.holds(term.1)).map(|term| term.0).sum();
                    let digit = u8::from((sum >= degree) == name.is_positive());
                    *solution = Solution::parse(format!("{solution}{digit}").as_bytes()).unwrap();
                }
                variables += 1;
            }
            Line::Extended(_) => {
                chains += usize::from(!lits.iter().any(|&lit| lits.contains(&!lit)))
            }
            _ => {}
        }
        assert!(costs.iter().all(|&cost| checker.lower_bound() <= cost), "{line}");
        let (clauses, new) = (checker.clauses(), &checker.effect().inequalities);
        for (cost, solution) in &solutions {
            let falsified = clauses.iter().filter(|(_, clause)| !solution.satisfies(clause.lits));
            let current: Option<Cost> = falsified.map(|(_, clause)| clause.weight.soft()).sum();
            assert!(current.is_some_and(|current| current <= *cost), "{line} on {solution}");
            for inequality in new.iter().map(|&number| checker.inequality(number).unwrap()) {
                let true_terms = inequality.terms.iter().filter(|term| solution.holds(term.1));
                assert!(
                    true_terms.map(|term| term.0).sum::<i128>() >= inequality.degree,
                    "{line} on {solution}"
                );
            }
        }
    }
    chains
}

#[test]
fn each_step_keeps_the_invariant() {
    fn property(formula: Small, seed: u64) {
        random_steps(formula, seed);
    }
    check_property(300, property as fn(Small, u64));
    let chains: usize =
        (0..100).map(|seed| random_steps(Small(random_formula(seed, 4)), seed)).sum();
    assert!(chains > 200, "{chains}");
}

#[test]
fn steps_conclude_the_inequalities_that_the_format_says() {
    let formula = formula("h 1 2 2 0 / h -1 3 0 / 3 -1 0 / 5 -2 0 / 1 2 2 0 / 2 0");
    for (step, expected) in [
        ("budget 7 6 < 3 4 >", "3 -1 5 -2 >= 5"),
        ("budget 7 6 < 5 4 >", "4 -2 >= 2"),
        ("budget 7 9 < >", ">= -6"),
        ("threshold 7 4 2 < 1 1 2 -2 >", "1 1 2 -2 2 -4 >= 2 / 1 -1 2 2 2 4 >= 2"),
        ("threshold 7 -4 3 < 1 1 0 2 >", "1 1 3 4 >= 3 / 1 -1 >= 0"),
        ("linear 7 < 1 >", "1 1 1 2 >= 1"),
        ("linear 7 < 1 2 + >", "1 2 1 3 >= 1"),
        ("linear 7 < 1 * 5 2 * 3 + >", "2 1 5 2 3 3 >= 5"),
        ("linear 7 < 1 * 5 2 * 3 + l -2 * 2 + s >", "2 1 3 2 3 3 >= 3"),
        ("linear 7 < 1 * 5 2 * 3 + / 3 >", "1 1 2 2 1 3 >= 2"),
        ("linear 7 < 1 1 + l -2 + s >", "1 1 1 2 >= 1"),
        ("linear 7 < l 1 * 5 l -1 * 3 + / 2 >", "1 1 >= -1"),
        ("linear 7 < l 1 * 5 l -1 * 3 + s >", ">= -3"),
    ] {
        let certificate = format!("p maxcert linear 1\nt {step}");
        let mut replay = Replay::new(&formula, certificate.as_bytes()).unwrap();
        replay.finish().unwrap();
        let checker = replay.checker();
        let show = |&number| {
            let inequality = checker.inequality(number).unwrap();
            let terms = inequality.terms.iter().map(|(factor, lit)| format!("{factor} {lit} "));
            format!("{}>= {}", String::from_iter(terms), inequality.degree)
        };
        assert_eq!(
            Vec::from_iter(checker.effect().inequalities.iter().map(show)).join(" / "),
            expected,
            "{step}"
        );
    }
}

#[test]
fn a_cutoff_bounds_the_verdict() {
    let formula = formula("h 1 2 0 / 3 -1 0 / 5 -2 0");
    for (steps, verdict) in [
        ("t budget 4 3 < 2 3 >;t chain 5 h < 4 1 >;o 3;v 10", "OPTIMUM 3"),
        ("t budget 4 2 < 2 3 >;t chain 5 h < 4 1 >;v 01", "BOUNDS 2 5"),
        ("t budget 4 3 < 2 3 >;v 10", "BOUNDS 0 3"),
        ("t budget 4 1 < 2 >;t chain 5 5 < 4 1 3 >", "BOUNDS 1 INF"),
        ("t budget 4 5 < 3 >;t chain 5 3 < 4 1 2 >;o 3;v 10", "OPTIMUM 3"),
    ] {
        let certificate = format!("p maxcert linear 1;{steps}").replace(';', "\n");
        assert_eq!(
            check(&formula, certificate.as_bytes()).unwrap().to_string(),
            format!("s VERIFIED {verdict}")
        );
    }
}

#[test]
fn a_deep_stack_counts_towards_the_memory_limit_and_a_long_sum_does_not() {
    let formula =
        formula(&format!("h {}0", String::from_iter((1..2000).map(|var| format!("{var} ")))));
    let replay = |operations: String| {
        let certificate = format!("p maxcert linear 1\nt linear 2 < 1 {operations}>");
        Replay::new(&formula, certificate.as_bytes())?.with_memory_limit(Some(1 << 20)).finish()
    };
    assert!(matches!(
        replay(["1 ", "+ "].map(|word| word.repeat(500)).concat()),
        Err(Error::MemoryLimit { line: 2, .. })
    ));
    assert!(replay("1 + ".repeat(500)).is_ok());
}
