//! The search against brute force, and its proofs against VeriPB.

use std::io::{self, Write};

use fastrand::Rng;
use maxcert_bnb::{BranchAndBound, Options, Statistics, Technique, solve};
use maxcert_common::{Control, Formula, Outcome, Weight};
use maxcert_engine::{Problem, Proof};
use maxcert_testing::{
    FAMILIES, Family, Small, Turns, assert_each_failed_write_is_reported, assert_turns_end,
    assert_veripb_confirms, check_property, formula, generate, mirrored, optimum, pigeonhole,
    random_formula, text,
};
use strum::VariantArray;

/// Keeps a proof, and stops the search once it is `limit` bytes long.
struct Stopper {
    bytes: Vec<u8>,
    limit: usize,
    control: Control,
}

impl Write for Stopper {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() >= self.limit {
            self.control.stop();
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn options(without: &[Technique]) -> Options {
    let mut options = Options::default();
    options.without = without.to_vec();
    options
}

/// Searches, and has VeriPB confirm the outcome.
fn certify(
    formula: &Formula,
    without: &[Technique],
    limit: usize,
) -> (Outcome, Statistics, Vec<u8>) {
    let (problem, control) = (Problem::new(formula), Control::default());
    let mut output = Stopper { bytes: Vec::new(), limit, control: control.clone() };
    let mut proof = Proof::new(&problem, &mut output).unwrap();
    let (outcome, statistics) =
        solve(&problem, Some(&mut proof), &options(without), &control).unwrap();
    assert_veripb_confirms(formula, &output.bytes, &outcome);
    (outcome, statistics, output.bytes)
}

fn certify_optimum(formula: &Formula, without: &[Technique]) -> Statistics {
    let (outcome, statistics, _) = certify(formula, without, usize::MAX);
    assert!(outcome.is_complete());
    if formula.variables() <= 10 {
        assert_eq!(outcome.optimum(), optimum(formula), "{}", text(formula));
    }
    statistics
}

fn some_techniques(seed: u64) -> Vec<Technique> {
    let mut rng = Rng::with_seed(seed);
    Technique::VARIANTS.iter().copied().filter(|_| rng.u8(..4) == 0).collect()
}

#[test]
fn odd_formulas_get_the_optimum_and_a_proof() {
    for seed in 0..500 {
        let without = if seed % 4 == 0 { Vec::new() } else { some_techniques(seed) };
        certify_optimum(&random_formula(seed, 9), &without);
    }
}

#[test]
fn odd_symmetric_formulas_get_the_optimum_and_a_proof() {
    let mut symmetries = 0;
    for seed in 0..150 {
        let formula = mirrored(&random_formula(seed, 8), 3 - seed as usize % 2);
        symmetries += certify_optimum(&formula, &some_techniques(seed)).flip_symmetries;
    }
    assert!(symmetries > 50);
}

#[test]
fn harder_formulas_get_a_proof_with_any_techniques() {
    for (seed, family) in (0..).zip(FAMILIES.iter().flat_map(|&family| [family; 18])) {
        let variables = if seed % 4 == 0 { 10 } else { 15 };
        certify_optimum(&generate(family, variables, seed), &some_techniques(seed));
    }
}

#[test]
fn each_technique_fires_in_an_accepted_proof_and_can_be_switched_off() {
    for &technique in Technique::VARIANTS {
        let (family, uses): (_, fn(Statistics) -> u64) = match technique {
            Technique::LocalSearch => (Family::MaxSat(3), |s| s.local_search_solutions),
            Technique::FlipSymmetry => (Family::Cut, |s| s.flip_symmetries),
            Technique::LookAhead => (Family::MaxSat(3), |s| s.cores),
            Technique::FailedLiterals => (Family::MaxSat(3), |s| s.failed_literals),
            Technique::Unlocking => (Family::Clique, |s| s.unlockings),
            Technique::Hardening => (Family::MaxSat(3), |s| s.hardenings),
            Technique::CyclePacking => (Family::Cut, |s| s.packed_cycles),
            Technique::Moms => (Family::MaxSat(3), |s| s.moms_decisions),
            Technique::Bdd => (Family::Choice, |s| s.bdd_nodes),
            Technique::Mdd => (Family::Choice, |s| s.mdd_nodes),
            _ => panic!("{technique} has no test"),
        };
        let formulas = (0..6).map(|seed| generate(family, 20, seed));
        let mut firing = formulas.filter(|formula| uses(certify_optimum(formula, &[])) > 0);
        let formula = firing.next().unwrap_or_else(|| panic!("{technique} is not used"));
        assert_eq!(uses(certify_optimum(&formula, &[technique])), 0, "{technique} is still used");
    }
}

#[test]
fn a_stopped_search_proves_its_bounds() {
    let mut both_bounds = 0;
    for (seed, family) in (0..).zip(FAMILIES) {
        let formula = generate(family, 22, seed);
        let (whole, _, proof) = certify(&formula, &[], usize::MAX);
        for limit in [0, proof.len() / 8, proof.len() / 2, proof.len() * 3 / 4] {
            let (outcome, ..) = certify(&formula, &[], limit);
            assert!(outcome.lower <= whole.lower);
            let is_open = outcome.upper().is_some_and(|upper| upper > outcome.lower);
            both_bounds += u32::from(is_open && outcome.lower > 0);
        }
    }
    assert!(both_bounds >= 4, "only {both_bounds} runs stopped between two bounds");
}

#[test]
fn the_search_is_the_same_each_time_and_without_a_proof() {
    for (seed, family) in (0..).zip(FAMILIES) {
        let formula = generate(family, 18, seed);
        let first = certify(&formula, &[], usize::MAX);
        assert!(first == certify(&formula, &[], usize::MAX));
        let bare = solve(&Problem::new(&formula), None, &options(&[]), &Control::default());
        assert_eq!(bare.unwrap(), (first.0, first.1));
    }
}

#[test]
fn corner_cases_get_a_proof() {
    for (wcnf, expected) in [
        ("", Some(0)),
        ("h 0", None),
        ("h 1 0 / h -1 0 / 2 1 0", None),
        ("4 0 / 0 1 0 / 1 -1 0", Some(4)),
        ("h 3 0 / h 3 0", Some(0)),
        ("1 1 -1 0 / 6 2 2 0 / 4 -2 0", Some(4)),
        ("1 1 0 / 1 1 0 / 3 -1 0", Some(2)),
        ("2 5 900000 0 / 3 -5 0 / 4 -900000 0", Some(2)),
    ] {
        assert_eq!(certify(&formula(wcnf), &[], usize::MAX).0.optimum(), expected, "{wcnf}");
    }
}

#[test]
fn each_failed_write_is_an_error() {
    for family in FAMILIES {
        let formula = generate(family, 9, 1);
        let (problem, options) = (Problem::new(&formula), options(&[Technique::LocalSearch]));
        assert_each_failed_write_is_reported(|output| {
            let mut proof = Proof::new(&problem, output)?;
            solve(&problem, Some(&mut proof), &options, &Control::default()).map(drop)
        });
    }
}

/// Runs the search in turns, and has VeriPB confirm the outcome.
fn certify_in_turns(formula: &Formula, seed: u64, turns: &mut Turns) {
    let (problem, mut bytes) = (Problem::new(formula), Vec::new());
    let mut proof = Proof::new(&problem, &mut bytes).unwrap();
    // Tabu search would find the optimum at once, and leave no use for a given solution.
    let mut without = some_techniques(seed);
    without.extend((!seed.is_multiple_of(4)).then_some(Technique::LocalSearch));
    let (options, control) = (options(&without), Control::default());
    let search = BranchAndBound::new(&problem, Some(&mut proof), &options, &control);
    let outcome = turns.run(&mut search.unwrap(), formula, seed);
    assert_veripb_confirms(formula, &bytes, &outcome);
}

#[test]
fn pauses_and_given_solutions_keep_the_optimum_and_the_proof() {
    fn property(Small(formula): Small, seed: u64) {
        certify_in_turns(&formula, seed, &mut Turns::default());
    }
    check_property(200, property as fn(Small, u64));

    let mut turns = Turns::default();
    for (seed, family) in (0..).zip(FAMILIES.iter().flat_map(|&family| [family; 40])) {
        certify_in_turns(&generate(family, 10, seed), seed, &mut turns);
    }
    turns.assert_varied();
}

#[test]
fn a_turn_ends_on_time() {
    let formula = pigeonhole(12, Weight::Hard);
    let problem = Problem::new(&formula);
    let search = BranchAndBound::new(&problem, None, &options(&[]), &Control::default());
    assert_turns_end(&mut search.unwrap());
}
