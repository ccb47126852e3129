//! Each oracle's answers agree with brute force, and its derivations replay.

use maxcert_common::{Control, Formula, Lit, Weight};
use maxcert_oracle::{Answer, Backend, Budget, ClauseId, Derivation, Resolver, Trace, Transcript};
use maxcert_testing::{lits, optimum, random_formula};

const BACKENDS: &[Backend] = &[
    #[cfg(feature = "cadical")]
    Backend::Cadical,
    Backend::Varisat,
];

/// Replays everything that `root` rests on, and returns its literals.
fn replay(trace: &Trace, root: ClauseId) -> Vec<Lit> {
    let read = |id| {
        let mut derivation = Derivation::default();
        trace.read(id, &mut derivation).unwrap();
        derivation
    };
    for id in Transcript::new(trace).missing(root, &Control::default()).unwrap().unwrap() {
        let Derivation { lits, premises, is_axiom, .. } = read(id);
        let premises: Vec<_> = premises.into_iter().map(|id| read(id).lits).collect();
        let premises: Vec<_> = premises.iter().map(Vec::as_slice).collect();
        let is_tautology = lits.iter().any(|&lit| lits.contains(&!lit));
        assert!(
            is_axiom || is_tautology || Resolver::default().resolve(&lits, &premises).is_some()
        );
    }
    read(root).lits
}

#[test]
fn answers_are_true_and_explained_even_from_disk() {
    for (seed, &backend) in
        (0..300).flat_map(|seed| BACKENDS.iter().map(move |backend| (seed, backend)))
    {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let trace = Trace::spilling_at(64);
        let mut oracle = backend.start(&trace, &Control::default());
        let mut given = Formula::default();
        for clause in random_formula(seed, 8).clauses().filter(|clause| clause.lits.len() != 1) {
            given.push(Weight::Hard, clause.lits);
            oracle.add_clause(clause.lits, trace.axiom(clause.lits));
            let assumed: Vec<_> =
                (0..rng.u8(..4)).map(|_| Lit::new(rng.u32(1..=8), rng.bool())).collect();
            let mut whole = given.clone();
            assumed.iter().for_each(|&lit| whole.push(Weight::Hard, &[lit]));
            match oracle.solve(&assumed, Budget::default()).unwrap() {
                Answer::Satisfiable => {
                    let model = (1..=8).map(|var| oracle.holds(Lit::new(var, true))).collect();
                    assert_eq!(whole.cost(&model), Ok(0), "seed {seed}, {backend:?}");
                }
                Answer::Unsatisfiable(core) => {
                    assert_eq!(optimum(&whole), None, "seed {seed}, {backend:?}");
                    assert!(core.assumptions.iter().all(|lit| assumed.contains(lit)));
                    let negated: Vec<_> =
                        replay(&trace, core.clause).iter().map(|&lit| !lit).collect();
                    assert_eq!(negated, core.assumptions, "seed {seed}, {backend:?}");
                }
                Answer::Unknown => panic!("seed {seed}: {backend:?} gave up with no limit"),
            }
        }
    }
}

#[test]
fn a_budget_ends_a_hard_call() {
    const HOLES: i32 = 12;
    for backend in BACKENDS {
        let trace = Trace::default();
        let mut oracle = backend.start(&trace, &Control::default());
        let mut add =
            |numbers: &[i32]| oracle.add_clause(&lits(numbers), trace.axiom(&lits(numbers)));
        for pigeon in 0..=HOLES {
            add(&(1..=HOLES).map(|hole| pigeon * HOLES + hole).collect::<Vec<_>>());
            for (other, hole) in
                (0..pigeon).flat_map(|other| (1..=HOLES).map(move |hole| (other, hole)))
            {
                add(&[-(pigeon * HOLES + hole), -(other * HOLES + hole)]);
            }
        }
        assert!(matches!(oracle.solve(&[], Budget::conflicts(50)).unwrap(), Answer::Unknown));
        assert!((50..200).contains(&oracle.conflicts()), "{backend:?}");
    }
}
