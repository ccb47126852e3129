//! Changes valid certificates of every format. Whatever the checker still accepts must be true.
//!
//! `MAXCERT_MUTANTS=1000000 cargo test --workspace --test mutants -- --nocapture` is the long run.

mod mutation;

use fastrand::Rng;
use maxcert_checker::Replay;
use maxcert_common::{Formula, wcnf};
use maxcert_fuzz::is_true;
use maxcert_testing::text;
use mutation::{
    MUTANTS_PER_CERTIFICATE, linear_certificate, mutate, number_of_mutants, resolution_certificate,
};

#[test]
fn no_mutant_of_a_resolution_certificate_gets_a_false_verdict() {
    judge_mutants(resolution_certificate);
}

#[test]
fn no_mutant_of_a_linear_certificate_gets_a_false_verdict() {
    judge_mutants(linear_certificate);
}

fn judge_mutants(valid: impl Fn(u64) -> (String, Formula)) {
    let mutants = number_of_mutants(20_000);
    let mut accepted = 0;
    for seed in 0..mutants / MUTANTS_PER_CERTIFICATE {
        let rng = &mut Rng::with_seed(seed);
        let (valid, original) = valid(seed);
        for _ in 0..MUTANTS_PER_CERTIFICATE {
            // A changed formula makes it a certificate for another one, whose optimum may be lower.
            let changed = (rng.u8(..4) == 0)
                .then(|| wcnf::read(mutate(&text(&original), rng).as_bytes()).ok())
                .flatten();
            let changed =
                changed.map(|(formula, _)| formula).filter(|formula| formula.variables() <= 9);
            let changes = rng.usize(usize::from(changed.is_none())..=2);
            let mutant = (0..changes).fold(valid.clone(), |mutant, _| mutate(&mutant, rng));
            let formula = changed.as_ref().unwrap_or(&original);
            let mut replay = Replay::new(formula, mutant.as_bytes()).unwrap();
            if let Ok(verdict) = replay.finish() {
                let projection = replay.checker().projection().unwrap_or_default();
                assert!(
                    is_true(verdict, formula, projection),
                    "{verdict} for\n{}\n{mutant}",
                    text(formula)
                );
                accepted += 1;
            }
        }
    }
    println!("{mutants} mutants, {accepted} accepted, none of them false");
    assert!(0 < accepted && accepted < mutants / 2);
}
