//! The search against brute force, with the real VeriPB as the judge of each proof.

use std::io::{self, Write};

use fastrand::Rng;
use maxcert_common::{Control, Formula, Outcome, Weight};
use maxcert_engine::{Problem, Proof};
use maxcert_improving::{Options, SolutionImproving, Statistics, Technique, solve};
use maxcert_oracle::Backend;
use maxcert_testing::{
    Small, Turns, assert_each_failed_write_is_reported, assert_veripb_confirms, check_property,
    dense_formula, formula, layered_formula, off_the_edge, optimum, random_formula, text,
};
use strum::VariantArray;

/// Keeps a proof, and stops the search once it has `limit` bytes.
struct Tripwire {
    bytes: Vec<u8>,
    limit: usize,
    control: Control,
}

impl Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.extend(bytes);
        if self.bytes.len() >= self.limit {
            self.control.stop();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Solves until the proof has `limit` bytes, and checks that VeriPB confirms the outcome.
fn certify_until(
    formula: &Formula,
    options: &Options,
    limit: usize,
) -> (Outcome, Statistics, Vec<u8>) {
    let (problem, control) = (Problem::new(formula), Control::default());
    let mut output = Tripwire { bytes: Vec::new(), limit, control: control.clone() };
    let mut proof = Proof::new(&problem, &mut output).unwrap();
    let (outcome, statistics) = solve(&problem, Some(&mut proof), options, &control).unwrap();
    assert_veripb_confirms(formula, &output.bytes, &outcome);
    if let Some((cost, solution)) = &outcome.best {
        assert_eq!(formula.cost(solution), Ok(*cost), "{}", text(formula));
    }
    (outcome, statistics, output.bytes)
}

fn certify(formula: &Formula, options: &Options) -> Statistics {
    let (outcome, statistics, _) = certify_until(formula, options, usize::MAX);
    assert!(outcome.is_complete(), "{}", text(formula));
    assert_eq!(outcome.optimum(), optimum(formula), "{options:?}\n{}", text(formula));
    statistics
}

fn without(techniques: &[Technique]) -> Options {
    let mut options = Options::default();
    options.without = techniques.to_vec();
    options
}

fn uses(statistics: &Statistics, technique: Technique) -> u64 {
    match technique {
        Technique::Trimming => statistics.trimmed,
        Technique::Hardening => statistics.hardened,
        Technique::Stratification => statistics.strata,
        Technique::Watchdog => statistics.coarse_steps + statistics.fine_steps,
        Technique::CoarseConvergence => statistics.coarse_steps,
        Technique::Adder => statistics.adder_steps,
        _ => panic!("nothing counts {technique}"),
    }
}

fn random_options(seed: u64) -> Options {
    let rng = &mut Rng::with_seed(seed);
    let mut options = Options::default();
    options.without.extend(Technique::VARIANTS.iter().filter(|_| rng.u8(..4) == 0));
    if options.without.contains(&Technique::Watchdog) {
        options.without.retain(|&technique| technique != Technique::Adder);
    }
    if rng.u8(..3) == 0 {
        options.watchdog_clauses = rng.u64(..200);
    }
    if rng.u8(..8) == 0 {
        options.oracle = Backend::Varisat;
    }
    options
}

#[test]
fn random_formulas_get_their_optimum_with_any_techniques() {
    for seed in 0..700 {
        let options = random_options(seed);
        let formula = if seed % 2 == 0 {
            off_the_edge(&random_formula(seed, 9))
        } else {
            layered_formula(seed)
        };
        let statistics = certify(&formula, &options);
        for &technique in &options.without {
            assert_eq!(uses(&statistics, technique), 0, "{technique} is switched off");
        }
    }
}

#[test]
fn each_technique_fires_in_an_accepted_proof() {
    let mut options = Options::default();
    options.watchdog_clauses = 100;
    let runs: Vec<_> = (0..100).map(|seed| certify(&layered_formula(seed), &options)).collect();
    for &technique in Technique::VARIANTS {
        assert!(runs.iter().any(|run| uses(run, technique) > 0), "{technique} never fires");
    }
    assert!(runs.iter().any(|run| run.fine_steps > 0 && run.strata > 0 && run.shadow_steps > 2));
}

#[test]
fn the_watchdog_takes_over_from_the_adder_within_a_stratum() {
    let mut options = without(&[Technique::Stratification, Technique::Trimming]);
    let mut hands_over = |seed| {
        options.watchdog_clauses = 20 + 3 * seed;
        let run = certify(&layered_formula(seed), &options);
        run.adder_steps > 0 && uses(&run, Technique::Watchdog) > 0
    };
    assert!((0..300).any(&mut hands_over));
}

#[test]
fn a_stopped_search_proves_its_bounds() {
    let mut partial_lower_bounds = 0;
    for seed in 0..24 {
        let formula = layered_formula(seed);
        let options = without(if seed % 4 == 0 { &[Technique::Watchdog] } else { &[] });
        let (whole, _, proof) = certify_until(&formula, &options, usize::MAX);
        let (at_once, ..) = certify_until(&formula, &options, 0);
        assert_eq!(at_once.best, None);
        for eighths in 1..8 {
            let (outcome, ..) = certify_until(&formula, &options, proof.len() * eighths / 8);
            assert!(whole.infeasible || outcome.lower <= whole.lower);
            partial_lower_bounds +=
                u32::from(outcome.lower > at_once.lower && !outcome.is_complete());
        }
    }
    assert!(partial_lower_bounds > 0);
}

#[test]
fn the_search_is_the_same_each_time_and_without_a_proof() {
    for seed in 0..20 {
        let (formula, options) = (layered_formula(seed), Options::default());
        let run = || certify_until(&formula, &options, usize::MAX);
        let (outcome, statistics, proof) = run();
        assert_eq!(run().2, proof);
        let bare = solve(&Problem::new(&formula), None, &options, &Control::default()).unwrap();
        assert_eq!((bare.0.lower, bare.0.infeasible), (outcome.lower, outcome.infeasible));
        assert_eq!((bare.1.lemmas, bare.1.solutions), (0, statistics.solutions));
    }
}

#[test]
fn odd_formulas_are_proved() {
    for wcnf in [
        "",
        "h 0",
        "4 0 / 0 1 0 / 1 -1 0",
        "h 3 0 / h 3 0",
        "1 1 -1 0 / 6 2 2 0 / 4 -2 0",
        "1 1 0 / 1 1 0 / 3 -1 0",
        "9223372036854775807 1 0 / 9223372036854775806 -1 0",
        "h 1 2 0 / 9223372036854775807 -1 0 / 9223372036854775807 -1 0 / 9223372036854775806 -2 0",
    ] {
        certify(&formula(wcnf), &Options::default());
        certify(&formula(wcnf), &without(&[Technique::Trimming, Technique::Hardening]));
    }
    let sparse = formula("h 7 90000 0 / 3 -7 0 / 2 -90000 0 / 2 7 -90000 0");
    assert_eq!(certify_until(&sparse, &Options::default(), usize::MAX).0.optimum(), Some(3));
}

#[test]
fn one_encoding_must_stay() {
    let options = without(&[Technique::Watchdog, Technique::Adder]);
    let error =
        solve(&Problem::new(&formula("")), None, &options, &Control::default()).unwrap_err();
    assert!(error.to_string().contains("needs an encoding"));
}

#[test]
fn each_failed_write_is_an_error() {
    let formula = dense_formula(2, 5);
    let problem = Problem::new(&formula);
    for options in [without(&[]), without(&[Technique::Watchdog])] {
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
    let (options, control) = (random_options(seed), Control::default());
    let search = SolutionImproving::new(&problem, Some(&mut proof), &options, &control);
    let outcome = turns.run(&mut search.unwrap(), formula, seed);
    assert_veripb_confirms(formula, &bytes, &outcome);
}

#[test]
fn pauses_and_given_solutions_keep_the_optimum_and_the_proof() {
    fn property(Small(formula): Small, seed: u64) {
        certify_in_turns(&off_the_edge(&formula), seed, &mut Turns::default());
    }
    check_property(150, property as fn(Small, u64));

    let mut turns = Turns::default();
    for seed in 0..200 {
        certify_in_turns(&layered_formula(seed), seed, &mut turns);
    }
    turns.assert_varied();
}

/// varisat's calls grow past a turn, as they must for it to get anywhere.
#[cfg(feature = "cadical")]
#[test]
fn a_turn_ends_within_a_long_call_of_the_oracle() {
    for weight in [Weight::Hard, Weight::Soft(1)] {
        let formula = maxcert_testing::pigeonhole(12, weight);
        let problem = Problem::new(&formula);
        let search = SolutionImproving::new(&problem, None, &without(&[]), &Control::default());
        maxcert_testing::assert_turns_end(&mut search.unwrap());
    }
}
