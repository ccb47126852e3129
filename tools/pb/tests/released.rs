//! A program as it was written against the first release. It uses each item that this crate has
//! from `maxcert-engine`. Add to it, and change nothing.

use std::{
    collections::HashSet,
    fmt::Debug,
    io::{self, Write},
    panic::{RefUnwindSafe, UnwindSafe},
};

use maxcert_common::{Cost, Formula, Lit, Numbering, Outcome, Solution};
use maxcert_pb::{
    Constraint, ConstraintId, Export, Name, Problem, Proof, ProofSize, Statement, Sum, veripb_reads,
};
use maxcert_testing::{formula, lits, text, veripb};

fn is_plain_data<T: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
fn is_shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
fn shorten<'short, 'long: 'short>(problem: Problem<'long>) -> Problem<'short> {
    problem
}

#[test]
fn the_problem_has_its_released_methods() {
    is_shareable::<(Problem, Sum, Export)>();
    is_plain_data::<(Constraint, ConstraintId, Name, ProofSize)>();
    let input = formula("h 1 2 0 / 3 -1 0 / 5 -2 1 0 / 2 0");
    let problem = shorten(Problem::new(&input));
    let (whole, numbering): (&Formula, &Numbering) = (problem.formula(), problem.numbering());
    assert_eq!((whole.len(), numbering.count(), problem.variables()), (4, 2, 3u32));
    assert_eq!(problem.clauses().len(), 2);
    let clauses: Vec<(ConstraintId, &[Lit])> = problem.clauses().collect();
    assert_eq!(clauses[1], (ConstraintId(2), &lits(&[-2, 1, -3])[..]));
    let (objective, constant): (&[(Cost, Lit)], Cost) = (problem.objective(), problem.constant());
    assert_eq!((objective, constant), (&[(3, Lit::new(1, true)), (5, Lit::new(3, false))][..], 2));
    assert_eq!(problem.origin(2), (Some(ConstraintId(2)), Some(Lit::new(3, false))));
    assert_eq!(problem.assignment(&Solution::from_iter([true, false])), lits(&[1, -2, 3]));
    assert!(veripb_reads(&input, text(&input).as_bytes()).unwrap());
    assert!(ConstraintId(1) < ConstraintId(2) && HashSet::from([ConstraintId(1)]).len() == 1);
}

#[test]
fn the_writer_has_its_released_methods() -> io::Result<()> {
    let (input, mut bytes) = (formula("h 1 2 0 / 3 -1 0 / 3 -2 0"), Vec::new());
    let (problem, either) = (Problem::new(&input), lits(&[1, 2]));
    let mut proof = Proof::new(&problem, &mut bytes as &mut dyn Write)?;

    let (fresh, named) = (proof.fresh(), proof.fresh_named(Name::Variable(9)));
    let Constraint { terms, degree } = Constraint::at_least(1, either.clone());
    let defined = proof.red(&Constraint { terms, degree }.implied_by(fresh), !fresh)?;
    proof.delete(&[defined])?;
    proof.rule("red").clause(&[named]).word(":").sets(named).derives()?;
    let line: Statement = proof.rule("pbc").constraint(&Constraint::default());
    line.word(": subproof").opens(1)?;
    let negation = ConstraintId(defined.0 + 2);
    proof.rule("qed :").ids(&[negation]).derives()?;
    let copy = proof.rup(&either, &[ConstraintId(1)])?;
    let line = proof.rule("rup").terms(&[(1, either[0])]).number(1).lits(&either[1..]);
    let again = line.word(">= 1").hints(&[copy]).derives()?;
    let twice = proof.rule("pol").sum([(1, copy), (1, again)]).derives()?;
    proof.rule("del id").ids(&[again]).end()?;
    let mut sum = Sum::default();
    sum.add(&mut proof, 1, twice)?;
    sum.add(&mut proof, 1, copy)?;
    let reason: Option<ConstraintId> = sum.total(&mut proof)?;

    let mut outcome = Outcome::default();
    (outcome.lower, outcome.best) = (3, Some((3, Solution::from_iter([true, false]))));
    proof.conclude(&outcome, reason)?;
    let size: (u64, u64) = (proof.statements(), proof.bytes());
    assert!(size.0 > 10 && size.1 == bytes.len() as u64);
    assert_eq!(veripb(&input, &bytes, None).unwrap(), "BOUNDS 3 3");
    assert_ne!(Name::SoftClause(0), Name::Variable(0));
    Ok(())
}
