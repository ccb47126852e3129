//! The order of the attempts at a classic certificate.
//!
//! The paper's method is Algorithm 1 and nothing else. The steered method looks for a good solution,
//! runs Algorithm 1 for a while, tries a proof by cases, and then goes on with the rounds.

use std::io::{self, Write};

use anyhow::Result;
use maxcert_common::Solution;
use maxcert_engine::{Search, Work};
use maxcert_oracle::Trace;

use super::{algorithm1::Classic, cases, tuning};
use crate::{Built, Method, Technique, context::Context, core_guided::CoreGuided};

/// Gives up after about `max_work`, with a partial certificate.
pub fn build(context: &Context, max_work: Work, output: &mut dyn Write) -> Result<Built> {
    attempt(context, max_work, tuning::WORK_BEFORE_CASES, output)
}

fn attempt(
    context: &Context,
    max_work: Work,
    before_cases: Work,
    output: &mut dyn Write,
) -> Result<Built> {
    let is_steered = context.options.method == Method::Steered;
    let good = is_steered.then(|| good_solution(context, tuning::GOOD_SOLUTION_WORK.min(max_work)));
    let good = good.transpose()?.flatten();
    let mut search = Classic::new(context, max_work, output);
    context.options.offer_start(&mut search)?;
    good.iter().for_each(|best| _ = search.formula.bounds.offer_model(|lit| best.holds(lit)));
    if is_steered && context.options.uses(Technique::Cases) {
        search.formula.writer.certificate.hold();
        // While all rounds are cheap, a proof by cases would only begin by repeating them.
        while !search.is_over() && !search.refuter.met_costly_round {
            search.advance(before_cases)?;
        }
        search.step(before_cases.saturating_sub(search.work()))?;
        search.is_stuck = false;
        if let Some((built, bytes)) = by_cases(context, &mut search)? {
            drop(search);
            output.write_all(&bytes)?;
            return Ok(built);
        }
        search.formula.writer.certificate.release()?;
    }
    search.step(Work::MAX)?;
    finish(context, search)
}

fn finish(context: &Context, mut search: Classic) -> Result<Built> {
    let (outcome, story) = (search.finish()?, std::mem::take(&mut search.formula.rounds.story));
    let built = Built { outcome, statistics: search.statistics(), story };
    context.control.release(search);
    Ok(built)
}

/// Starts a second certificate in memory, with only the cheap rounds, and tries to prove the rest by
/// cases. If that fails, `main` still gets its best solution.
fn by_cases(context: &Context, main: &mut Classic) -> Result<Option<(Built, Vec<u8>)>> {
    let Some(best) = main.bounds().best().filter(|_| !main.is_over()) else { return Ok(None) };
    let (context, mut bytes) = (context.for_helper(Trace::default()), Vec::new());
    let mut search = Classic::new(&context, Work::MAX, &mut bytes);
    search.formula.bounds.offer_model(|lit| best.holds(lit));
    search.refuter.is_cheap_only = true;
    search.step(Work::MAX)?;
    let is_open = !search.bounds().is_final();
    if let Some(brancher) = search.refuter.brancher.as_mut().filter(|_| is_open) {
        cases::prove(&mut search.formula, brancher, &mut search.cores.oracle)?;
    }
    if let Some(best) = search.bounds().best() {
        main.formula.bounds.offer_model(|lit| best.holds(lit));
    }
    let built = (search.bounds().gap() == Some(0)).then(|| finish(&context, search)).transpose()?;
    Ok(built.map(|built| (built, bytes)))
}

/// Finds a good solution with a short core-guided search that writes nothing. Knowing the optimum
/// spares the last round its compensation clauses, which are often most of them.
fn good_solution(context: &Context, work: Work) -> Result<Option<Solution>> {
    let (context, mut nowhere) = (context.for_helper(Trace::discarding()), io::sink());
    let mut search = CoreGuided::new(&context, &mut nowhere)?;
    context.options.offer_start(&mut search)?;
    while !search.is_over() && search.search_work() < work {
        search.advance(work - search.search_work())?;
    }
    Ok(search.bounds().best().cloned())
}

#[cfg(test)]
mod tests {
    use maxcert_checker::{Verdict, check};
    use maxcert_common::Control;
    use maxcert_engine::Problem;
    use maxcert_testing::{dense_formula, optimum, random_formula};

    use super::*;
    use crate::Options;

    /// Small formulas never get as far as cases by themselves.
    #[test]
    fn a_proof_by_cases_takes_the_place_of_the_rounds() {
        let mut in_cases = 0;
        for seed in 0..100 {
            let (formula, options) = (dense_formula(seed, 10), Options::default());
            let (problem, mut certificate) = (Problem::new(&formula), Vec::new());
            let context = Context::new(&problem, &options, Trace::default(), &Control::default());
            let built = attempt(&context, Work::MAX, 0, &mut certificate).unwrap();
            let truth = optimum(&formula).map_or(Verdict::Unsatisfiable, Verdict::Optimum);
            assert_eq!(check(&formula, certificate.as_slice()).unwrap(), truth, "seed {seed}");
            if built.statistics.refutations.unwrap().in_cases > 0 {
                in_cases += 1;
                assert!(attempt(&context, Work::MAX, 0, &mut &mut [0; 10][..]).is_err());
            }
        }
        assert!(in_cases > 10, "{in_cases}");
    }

    /// From the oracle's first model, the plan itself finds better solutions as it goes.
    #[test]
    fn a_proof_by_cases_gives_the_optimum_from_a_poor_solution() {
        let mut in_cases = 0;
        for seed in 0..500 {
            let (formula, options) = (random_formula(seed, 12), Options::default());
            let (problem, mut nowhere) = (Problem::new(&formula), io::sink());
            let context = Context::new(&problem, &options, Trace::default(), &Control::default());
            let mut main = Classic::new(&context, Work::MAX, &mut nowhere);
            main.advance(Work::MAX).unwrap();
            if main.is_over() {
                continue;
            }
            let (built, certificate) = by_cases(&context, &mut main).unwrap().unwrap();
            let truth = optimum(&formula).map(Verdict::Optimum);
            assert_eq!(check(&formula, certificate.as_slice()).ok(), truth, "seed {seed}");
            in_cases += built.statistics.refutations.unwrap().in_cases;
        }
        assert!(in_cases > 100, "{in_cases}");
    }
}
