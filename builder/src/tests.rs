//! Both searches of the builder, run in turns through the interface that all searches have.

use fastrand::Rng;
use maxcert_checker::{Verdict, check};
use maxcert_common::{Control, Cost, Formula, Outcome, Weight};
use maxcert_engine::{Problem, Search, Work};
use maxcert_oracle::Trace;
use maxcert_pb::Export;
use maxcert_testing::{
    Family, Small, Turns, assert_veripb_confirms, check_property, dense_formula, generate,
    patchwork, pigeonhole, random_formula, text,
};
use strum::VariantArray;

use crate::{
    Backend, Method, Options, Rules, Technique,
    classic::Classic,
    context::Context,
    core_guided::{CoreGuided, Onsets},
};

const BOTH: [Rules; 2] = [Rules::Classic, Rules::Extended];

/// Lets `run` drive the search for `rules`, and has the checker confirm the outcome.
fn certify(
    formula: &Formula,
    rules: Rules,
    options: &Options,
    run: impl FnOnce(&mut dyn Search) -> Outcome,
) {
    let (problem, mut certificate) = (Problem::new(formula), Vec::new());
    let context = Context::new(&problem, options, Trace::default(), &Control::default());
    let outcome = match rules {
        Rules::Classic => run(&mut Classic::new(&context, Work::MAX, &mut certificate)),
        _ => run(&mut CoreGuided::new(&context, &mut certificate).unwrap()),
    };
    assert_eq!(
        verdict(formula, &certificate),
        Ok(expected(&outcome)),
        "{rules} {options:?}\n{}",
        text(formula)
    );
}

/// Has the checker confirm the outcome, and VeriPB too after the export.
pub fn confirm(formula: &Formula, certificate: &[u8], outcome: &Outcome) {
    let spelled = String::from_utf8_lossy(certificate);
    assert_eq!(
        verdict(formula, certificate),
        Ok(expected(outcome)),
        "\n{}{spelled}",
        text(formula)
    );
    let mut proof = Vec::new();
    Export::read(formula, certificate).unwrap().write_proof(&mut proof).unwrap();
    assert_veripb_confirms(formula, &proof, outcome);
}

fn verdict(formula: &Formula, certificate: &[u8]) -> Result<Verdict, String> {
    check(formula, certificate).map_err(|error| error.to_string())
}

fn expected(outcome: &Outcome) -> Verdict {
    match outcome.optimum() {
        _ if outcome.infeasible => Verdict::Unsatisfiable,
        Some(optimum) => Verdict::Optimum(optimum),
        None => Verdict::Bounds { lower: outcome.lower, upper: outcome.upper() },
    }
}

/// Runs the search to its end in turns of `work`.
fn count_turns(search: &mut dyn Search, work: Work) -> usize {
    let turn = |_: &usize| {
        search.step(work).unwrap();
        search.is_over()
    };
    (1..100_000).find(turn).expect("the search gets nowhere")
}

/// Has a small formula meet the techniques that are meant for hard ones.
fn early_onsets(rng: &mut Rng) -> Onsets {
    Onsets {
        hardening: 0,
        without_oracle: rng.usize(..100),
        local_search: rng.u64(1..6),

        isolation: rng.u64(..2),
        isolated_assumptions: 0,
    }
}

fn random_options(seed: u64) -> Options {
    let mut rng = Rng::with_seed(seed);
    Options {
        onsets: if seed % 2 == 1 { early_onsets(&mut rng) } else { Onsets::default() },
        without: Technique::VARIANTS.iter().copied().filter(|_| rng.u8(..5) == 0).collect(),
        method: if rng.u8(..4) == 0 { Method::Paper } else { Method::Steered },
        oracle: if rng.u8(..4) == 0 { Backend::Varisat } else { Backend::default() },
        ..Options::default()
    }
}

#[test]
fn pauses_and_given_solutions_keep_the_optimum_and_the_proof() {
    fn property(Small(formula): Small, seed: u64) {
        for rules in BOTH {
            let run = |search: &mut dyn Search| Turns::default().run(search, &formula, seed);
            certify(&formula, rules, &random_options(seed), run);
        }
    }
    check_property(200, property as fn(Small, u64));

    for rules in BOTH {
        let mut turns = Turns::default();
        for seed in 0..300 {
            let formula =
                if seed % 3 == 0 { random_formula(seed, 10) } else { dense_formula(seed, 9) };
            certify(&formula, rules, &random_options(seed), |s| turns.run(s, &formula, seed));
        }
        turns.assert_varied();
    }
}

#[test]
fn isolated_calls_are_certified_and_can_be_switched_off() {
    let isolated_calls = |without: &[Technique]| {
        let mut calls = 0;
        for seed in 0..150 {
            let formula = if seed % 2 == 0 {
                dense_formula(seed / 2, 16)
            } else {
                generate(Family::MaxSat(3), 12, seed)
            };
            let onsets = early_onsets(&mut Rng::with_seed(seed));
            let without = [without, &[Technique::LocalSearch]].concat();
            let (options, mut certificate) = (
                Options { rules: Rules::Extended, onsets, without, ..Options::default() },
                Vec::new(),
            );
            let built =
                crate::build(&formula, &options, &Control::default(), &mut certificate).unwrap();
            assert!(built.outcome.is_complete());
            assert_eq!(verdict(&formula, &certificate), Ok(expected(&built.outcome)), "{seed}");
            calls += built.statistics.search.unwrap().isolated_calls;
        }
        calls
    };
    assert!(isolated_calls(&[]) > 10);
    assert_eq!(isolated_calls(&[Technique::Isolation]), 0);
}

#[test]
fn a_large_formula_needs_no_oracle_if_propagation_and_local_search_settle_it() {
    let onsets = Onsets { without_oracle: 0, ..Onsets::default() };
    let options = Options { rules: Rules::Extended, onsets, ..Options::default() };
    for (clauses, optimum, needs_oracle) in [
        ("3 1 0 / h -1 2 0 / h -2 3 0 / 2 -3 0 / 4 3 4 0", 2, false),
        ("1 1 2 0 / 1 1 -2 0 / 1 -1 2 0 / 1 -1 -2 0", 1, true),
    ] {
        let (formula, mut certificate) = (maxcert_testing::formula(clauses), Vec::new());
        let built =
            crate::build(&formula, &options, &Control::default(), &mut certificate).unwrap();
        assert_eq!(verdict(&formula, &certificate), Ok(Verdict::Optimum(optimum)));
        assert_eq!(built.statistics.search.unwrap().oracle_calls > 0, needs_oracle);
    }
}

#[test]
fn a_region_pass_can_be_paused() {
    /// `regional` counts the cores from regions, which must be spread over many turns.
    fn run<S: Search>(mut search: S, regional: impl Fn(&S) -> u64) -> Option<Cost> {
        let mut counts = vec![0];
        while !search.is_over() {
            search.step(1).unwrap();
            counts.push(regional(&search));
        }
        counts.dedup();
        assert!(counts.len() > 10, "{counts:?}");
        search.finish().unwrap().optimum()
    }

    let ((formula, optimum), options) = (patchwork(600), Options::default());
    let problem = Problem::new(&formula);
    for rules in BOTH {
        let context = Context::new(&problem, &options, Trace::default(), &Control::default());
        let mut bytes = Vec::new();
        let found = match rules {
            Rules::Classic => run(Classic::new(&context, Work::MAX, &mut bytes), |search| {
                search.formula.sources.regional
            }),
            _ => run(CoreGuided::new(&context, &mut bytes).unwrap(), |search| {
                search.statistics().search.unwrap().regional_cores
            }),
        };
        assert_eq!(found, Some(optimum));
        assert_eq!(check(&formula, bytes.as_slice()).unwrap(), Verdict::Optimum(optimum));
    }
}

#[test]
fn the_choice_of_a_large_refutation_can_be_paused() {
    let (formula, options) = (pigeonhole(7, Weight::Soft(1)), Options::default());
    let (problem, mut bytes, mut pauses) = (Problem::new(&formula), Vec::new(), 0);
    let context = Context::new(&problem, &options, Trace::default(), &Control::default());
    let mut search = Classic::new(&context, Work::MAX, &mut bytes);
    while !search.is_over() {
        search.step(1).unwrap();
        pauses += u32::from(search.refuter.is_paused());
    }
    search.finish().unwrap();
    drop(search);
    assert!(pauses > 0);
    assert_eq!(check(&formula, bytes.as_slice()).unwrap(), Verdict::Optimum(1));
}

/// varisat's calls grow past a turn, as they must for it to get anywhere.
#[cfg(feature = "cadical")]
#[test]
fn a_turn_ends_within_a_long_call_of_the_oracle() {
    for (weight, rules) in
        [Weight::Hard, Weight::Soft(1)].into_iter().flat_map(|w| BOTH.map(|r| (w, r)))
    {
        certify(&pigeonhole(12, weight), rules, &Options::default(), |search| {
            maxcert_testing::assert_turns_end(search);
            search.finish().unwrap()
        });
    }
}

#[test]
fn the_shortest_turns_get_through_a_call_that_takes_many_conflicts() {
    for (&oracle, rules) in Backend::VARIANTS.iter().flat_map(|one| BOTH.map(|rules| (one, rules)))
    {
        certify(
            &pigeonhole(5, Weight::Hard),
            rules,
            &Options { oracle, ..Options::default() },
            |search| {
                assert!(
                    count_turns(search, 1) > 2 && search.bounds().outcome().infeasible,
                    "{oracle}"
                );
                search.finish().unwrap()
            },
        );
    }
}
