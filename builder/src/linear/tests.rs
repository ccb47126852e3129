//! The searches that reason with inequalities, with a linear certificate. Brute force, the checker, and
//! VeriPB after the export are the judges.

use fastrand::Rng;
use maxcert_bnb::BranchAndBound;
use maxcert_common::{Control, Formula, Outcome};
use maxcert_engine::{Problem, Search, log::Log};
use maxcert_improving::SolutionImproving;
use maxcert_lp::BranchAndCut;
use maxcert_testing::{
    FAMILIES, Family, Small, Turns, check_property, dense_formula, generate, layered_formula,
    mirrored, off_the_edge, random_formula,
};
use strum::VariantArray;

use super::LinearLog;
use crate::{Backend, spool::Spool, tests::confirm};

fn certify<T>(
    formula: &Formula,
    search: impl for<'a> FnOnce(&'a Problem<'a>, Box<dyn Log<'a> + 'a>) -> (Outcome, T),
) -> T {
    let (problem, spool, mut certificate) = (Problem::new(formula), Spool::default(), Vec::new());
    let log = LinearLog::new(&problem, &spool, &Control::default()).unwrap();
    let (outcome, statistics) = search(&problem, Box::new(log));
    spool.write_certificate(&outcome, &mut certificate).unwrap();
    confirm(formula, &certificate, &outcome);
    statistics
}

fn some_of<T: VariantArray + Copy>(rng: &mut Rng) -> Vec<T> {
    T::VARIANTS.iter().copied().filter(|_| rng.u8(..4) == 0).collect()
}

/// With no `turns` it runs straight through, for a formula that is too large for brute force.
fn finish(
    search: &mut dyn Search,
    formula: &Formula,
    seed: u64,
    turns: Option<&mut Turns>,
) -> Outcome {
    let Some(turns) = turns else { return search.run().unwrap() };
    turns.run(search, formula, seed)
}

fn branch_and_bound(
    formula: &Formula,
    seed: u64,
    turns: Option<&mut Turns>,
) -> maxcert_bnb::Statistics {
    let mut options = maxcert_bnb::Options::default();
    options.without = some_of(&mut Rng::with_seed(seed));
    // Tabu search would find the optimum at once, and leave no use for a given solution.
    options
        .without
        .extend((!seed.is_multiple_of(4)).then_some(maxcert_bnb::Technique::LocalSearch));
    certify(formula, |problem, log| {
        let mut search =
            BranchAndBound::with_log(problem, Some(log), &options, &Control::default()).unwrap();
        (finish(&mut search, formula, seed, turns), search.statistics())
    })
}

fn improving(formula: &Formula, seed: u64, turns: &mut Turns) -> maxcert_improving::Statistics {
    use maxcert_improving::Technique::{Adder, Watchdog};
    let (rng, mut options) = (&mut Rng::with_seed(seed), maxcert_improving::Options::default());
    options.without = some_of(rng);
    if options.without.contains(&Watchdog) {
        options.without.retain(|&technique| technique != Adder);
    }
    if rng.u8(..3) == 0 {
        options.watchdog_clauses = rng.u64(..200);
    }
    if rng.u8(..8) == 0 {
        options.oracle = Backend::Varisat;
    }
    certify(formula, |problem, log| {
        let mut search =
            SolutionImproving::with_log(problem, Some(log), &options, &Control::default()).unwrap();
        (turns.run(&mut search, formula, seed), search.statistics())
    })
}

fn branch_and_cut(
    formula: &Formula,
    without: Vec<maxcert_lp::Technique>,
    seed: u64,
    turns: Option<&mut Turns>,
) -> maxcert_lp::Statistics {
    certify(formula, |problem, log| {
        let mut search = BranchAndCut::new(
            problem,
            Some(log),
            &maxcert_lp::Options { without },
            &Control::default(),
        )
        .unwrap();
        (finish(&mut search, formula, seed, turns), search.statistics())
    })
}

#[test]
fn odd_formulas_get_their_bounds_from_each_search() {
    fn property(Small(formula): Small, seed: u64) {
        let formula = off_the_edge(&formula);
        branch_and_bound(&formula, seed, Some(&mut Turns::default()));
        improving(&formula, seed, &mut Turns::default());
        branch_and_cut(
            &formula,
            some_of(&mut Rng::with_seed(seed)),
            seed,
            Some(&mut Turns::default()),
        );
    }
    check_property(400, property as fn(Small, u64));
}

#[test]
fn branch_and_bound_is_paused_and_given_solutions() {
    let mut turns = Turns::default();
    for (seed, family) in (0..).zip(FAMILIES.iter().flat_map(|&family| [family; 40])) {
        branch_and_bound(&generate(family, 10, seed), seed, Some(&mut turns));
    }
    turns.assert_varied();
}

#[test]
fn each_technique_of_branch_and_bound_is_certified() {
    let families = (0..).zip(FAMILIES.iter().flat_map(|&family| [family; 12]));
    let runs: Vec<_> = families
        .map(|(seed, family)| branch_and_bound(&generate(family, 17, seed), seed, None))
        .collect();
    let counts = runs.iter().map(|run| {
        [
            run.flip_symmetries,
            run.cores,
            run.failed_literals,
            run.unlockings,
            run.hardenings,
            run.packed_cycles,
            run.bdd_nodes,
            run.mdd_nodes,
        ]
    });
    let totals = counts.reduce(|one, other| std::array::from_fn(|at| one[at] + other[at])).unwrap();
    assert!(!totals.contains(&0), "{totals:?}");
}

#[test]
fn the_flip_symmetry_of_odd_formulas_is_certified() {
    let formula = |seed| mirrored(&random_formula(seed, 8), 3 - seed as usize % 2);
    let runs =
        (0..200).map(|seed| branch_and_bound(&formula(seed), seed, Some(&mut Turns::default())));
    assert!(runs.map(|run| run.flip_symmetries).sum::<u64>() > 50);
}

#[test]
fn each_technique_of_the_improving_search_is_certified() {
    let mut turns = Turns::default();
    let formula = |seed| if seed % 3 == 0 { dense_formula(seed, 9) } else { layered_formula(seed) };
    let runs: Vec<_> = (0..500).map(|seed| improving(&formula(seed), seed, &mut turns)).collect();
    turns.assert_varied();
    assert!(runs.iter().any(|run| run.strata > 0 && run.coarse_steps > 0 && run.fine_steps > 0));
    assert!(runs.iter().any(|run| run.trimmed > 0 && run.hardened > 0));
    assert!(runs.iter().any(|run| run.adder_steps > 0 && run.fine_steps > 0));
}

#[test]
fn branch_and_cut_is_paused_and_given_solutions() {
    let mut turns = Turns::default();
    for seed in 0..420 {
        let formula = match FAMILIES.get(seed as usize / 3 % 7) {
            Some(&family) => generate(family, 10, seed),
            None => dense_formula(seed, 10),
        };
        branch_and_cut(&formula, some_of(&mut Rng::with_seed(seed)), seed, Some(&mut turns));
    }
    turns.assert_varied();
}

#[test]
fn each_technique_of_branch_and_cut_is_certified_and_can_be_switched_off() {
    let totals = |without: &[maxcert_lp::Technique]| {
        let formulas = (0..12)
            .map(|seed| generate([Family::Clique, Family::Choice][seed as usize % 2], 40, seed));
        let runs = formulas.map(|formula| branch_and_cut(&formula, without.into(), 0, None));
        let counts = runs.map(|run| {
            [run.clique_cuts, run.hardenings, run.rounded_solutions, run.strong_branchings]
        });
        counts.reduce(|one, other| std::array::from_fn(|at| one[at] + other[at])).unwrap()
    };
    assert!(!totals(&[]).contains(&0));
    assert_eq!(totals(maxcert_lp::Technique::VARIANTS), [0; 4]);
}

/// Three hard clauses that the value ½ satisfies, for a bound of 15. Any solution costs a multiple of 10.
#[test]
fn a_fractional_bound_is_rounded_up_to_the_next_possible_cost() {
    let formula =
        maxcert_testing::formula("h 1 2 0 / h 2 3 0 / h 1 3 0 / 10 -1 0 / 10 -2 0 / 10 -3 0");
    assert_eq!(
        branch_and_cut(&formula, vec![maxcert_lp::Technique::CliqueCuts], 0, None).decisions,
        0
    );
}

#[test]
fn a_huge_weight_that_is_hardened_leaves_the_light_ones_their_bound() {
    let light = generate(Family::Choice, 60, 1);
    let mut mixed = light.clone();
    mixed.push(maxcert_common::Weight::Soft(1 << 61), &maxcert_testing::lits(&[61]));
    let [alone, beside] =
        [light, mixed].map(|formula| branch_and_cut(&formula, Vec::new(), 0, None).decisions);
    assert!(beside <= 3 * alone + 10, "{beside} against {alone}");
}
