//! Build, then check, gives what brute force gives.

use maxcert_builder::{Backend, Built, CoreStatistics, Method, Options, Rules, Technique, build};
use maxcert_checker::{Verdict, check};
use maxcert_common::{Control, Formula, Lit, Weight};
use maxcert_testing::{
    Small, assert_each_failed_write_is_reported, check_property, dense_formula, optimum,
    random_formula, text,
};
use strum::VariantArray;

fn options(rules: Rules, method: Method, oracle: Backend, without: &[Technique]) -> Options {
    let mut options = Options::default();
    (options.rules, options.method, options.oracle, options.without) =
        (rules, method, oracle, without.into());
    options
}

fn build_and_check(formula: &Formula, options: &Options) -> (Built, Vec<u8>) {
    let mut certificate = Vec::new();
    let built = build(formula, options, &Control::default(), &mut certificate).unwrap();
    let truth = optimum(formula);
    let verdict = check(formula, certificate.as_slice()).map_err(|error| error.to_string());
    let context =
        || format!("{options:?}\n{}\n{}", text(formula), String::from_utf8_lossy(&certificate));
    assert_eq!(
        verdict,
        Ok(truth.map_or(Verdict::Unsatisfiable, Verdict::Optimum)),
        "{}",
        context()
    );
    assert_eq!((built.outcome.optimum(), built.outcome.infeasible), (truth, truth.is_none()));
    (built, certificate)
}

#[test]
fn every_format_method_and_oracle_gives_the_optimum() {
    fn property(Small(formula): Small) {
        for &oracle in Backend::VARIANTS {
            build_and_check(&formula, &options(Rules::Extended, Method::Steered, oracle, &[]));
            for &method in Method::VARIANTS {
                build_and_check(&formula, &options(Rules::Classic, method, oracle, &[]));
            }
        }
    }
    check_property(250, property as fn(Small));
}

#[test]
fn any_techniques_can_be_switched_off() {
    fn property(Small(formula): Small, switches: u16) {
        let all = Technique::VARIANTS.iter().enumerate();
        let without: Vec<_> =
            all.filter(|(bit, _)| switches >> bit & 1 == 1).map(|(_, &off)| off).collect();
        for rules in [Rules::Extended, Rules::Classic] {
            build_and_check(
                &formula,
                &options(rules, Method::Steered, Backend::default(), &without),
            );
        }
    }
    check_property(600, property as fn(Small, u16));
}

#[test]
fn each_technique_of_the_core_guided_search_fires_only_when_on() {
    for &technique in Technique::VARIANTS {
        let count: fn(CoreStatistics) -> u64 = match technique {
            Technique::Stratification => |search| search.strata,
            Technique::Minimisation => |search| search.minimised_literals,
            Technique::AtMostOne => |search| search.at_most_ones,
            Technique::LocalSearch => |search| search.walk_improvements,
            Technique::WeightAware => |search| search.weight_aware_cores,
            // Only its name is left.
            Technique::Exhaustion => continue,
            Technique::Hardening => |search| search.hardened,
            // Only a classic search has cases. The others are for large or hard formulas, and have tests of their own.
            Technique::Cases | Technique::Regions | Technique::Isolation => continue,
            _ => panic!("{technique} has no test"),
        };
        let uses = |formula: &Formula, without: &[Technique]| {
            let options = options(Rules::Extended, Method::Steered, Backend::default(), without);
            let mut certificate = Vec::new();
            let built = build(formula, &options, &Control::default(), &mut certificate).unwrap();
            assert!(check(formula, certificate.as_slice()).unwrap().is_complete());
            count(built.statistics.search.unwrap())
        };
        // Local search waits for some hundred conflicts, which only the larger formulas take.
        let small = (0..80).map(|seed| random_formula(seed, 12));
        let formulas = small.chain((0..20).map(|seed| dense_formula(seed, 50)));
        let firing: Vec<_> = formulas.filter(|formula| uses(formula, &[]) > 0).take(3).collect();
        assert!(!firing.is_empty(), "{technique} is not used");
        for formula in &firing {
            assert_eq!(uses(formula, &[technique]), 0, "{technique} is still used");
        }
    }
}

/// Six groups of eight units, of which one each can hold. Heavy soft clauses say so, and forbid some more pairs.
#[test]
fn groups_are_found_among_hardened_clauses_in_any_order() {
    let (mut rng, mut formula) = (fastrand::Rng::with_seed(1), Formula::default());
    let mut vars = Vec::from_iter(1..=48);
    rng.shuffle(&mut vars);
    for one in 0..48 {
        formula.push(Weight::Soft(1), &[Lit::new(one as u32 + 1, true)]);
        for other in
            (0..one).filter(|other| one / 8 == other / 8 || (one % 8 > 0 && rng.u8(..8) == 0))
        {
            formula.push(Weight::Soft(100), &[one, other].map(|at| Lit::new(vars[at], false)));
        }
    }
    let (options, mut certificate) =
        (options(Rules::Extended, Method::Steered, Backend::default(), &[]), Vec::new());
    let built = build(&formula, &options, &Control::default(), &mut certificate).unwrap();
    assert_eq!(check(&formula, certificate.as_slice()).unwrap(), Verdict::Optimum(42));
    let counts = built.statistics.search.unwrap();
    assert_eq!((counts.at_most_ones, counts.cores), (6, 0));
}

#[test]
fn each_failed_write_is_an_error() {
    for rules in [Rules::Classic, Rules::Extended] {
        // The steered method would keep its lines in memory, and write them all at once.
        let options = options(rules, Method::Paper, Backend::default(), &[]);
        assert_each_failed_write_is_reported(|output| {
            build(&dense_formula(1, 6), &options, &Control::default(), output).map(drop)
        });
    }
    for rules in [Rules::Auto, Rules::Classic] {
        let options = options(rules, Method::Steered, Backend::default(), &[]);
        let formula = dense_formula(1, 6);
        let mut short = vec![0; build_and_check(&formula, &options).1.len() - 1];
        assert!(build(&formula, &options, &Control::default(), &mut &mut short[..]).is_err());
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for (seed, rules) in (0..40).flat_map(|seed| [(seed, Rules::Classic), (seed, Rules::Extended)])
    {
        let options = options(rules, Method::Steered, Backend::default(), &[]);
        let certificate = || build_and_check(&random_formula(seed, 11), &options).1;
        assert_eq!(certificate(), certificate());
    }
}

#[test]
fn classroom_formulas_come_out_classic() {
    for seed in 0..300 {
        let (built, _) = build_and_check(&random_formula(seed, 10), &Options::default());
        assert_eq!(built.statistics.rules, Rules::Classic, "seed {seed}");
    }
}
