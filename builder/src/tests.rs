//! Both searches of the builder, run in turns through the interface that all searches have.

use fastrand::Rng;
use maxcert_checker::{Verdict, check};
use maxcert_common::{Control, Formula, Outcome};
use maxcert_engine::{Problem, Search, Work};
use maxcert_oracle::Trace;
use maxcert_testing::{
    Small, Turns, check_property, dense_formula, patchwork, pigeonhole, random_formula, text,
};
use strum::VariantArray;

use crate::{
    Backend, Method, Options, Rules, Technique, classic::Classic, context::Context,
    core_guided::CoreGuided,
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
    let expected = match outcome.optimum() {
        _ if outcome.infeasible => Verdict::Unsatisfiable,
        Some(optimum) => Verdict::Optimum(optimum),
        None => Verdict::Bounds { lower: outcome.lower, upper: outcome.upper() },
    };
    let verdict = check(formula, certificate.as_slice()).map_err(|error| error.to_string());
    assert_eq!(verdict, Ok(expected), "{rules} {options:?}\n{}", text(formula));
}

fn random_options(seed: u64) -> Options {
    let mut rng = Rng::with_seed(seed);
    Options {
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
fn a_region_pass_can_be_paused() {
    let (formula, optimum) = patchwork(600);
    for rules in BOTH {
        certify(&formula, rules, &Options::default(), |search| {
            while !search.is_over() {
                search.step(20_000).unwrap();
            }
            assert_eq!(search.bounds().lower(), optimum);
            search.finish().unwrap()
        });
    }
}

/// varisat's calls grow past a turn, as they must for it to get anywhere.
#[cfg(feature = "cadical")]
#[test]
fn a_turn_ends_within_a_long_call_of_the_oracle() {
    for rules in BOTH {
        certify(&pigeonhole(12), rules, &Options::default(), |search| {
            maxcert_testing::assert_turns_end(search);
            search.finish().unwrap()
        });
    }
}

#[test]
fn the_shortest_turns_get_through_a_call_that_takes_many_conflicts() {
    for (&oracle, rules) in Backend::VARIANTS.iter().flat_map(|one| BOTH.map(|rules| (one, rules)))
    {
        certify(&pigeonhole(5), rules, &Options { oracle, ..Options::default() }, |search| {
            let turns = (0..10_000).take_while(|_| search.step(1).is_ok() && !search.is_over());
            assert!((2..10_000).contains(&turns.count()), "{oracle}");
            search.finish().unwrap()
        });
    }
}
