//! Spells each step for VeriPB.
//!
//! Every clause goes to the core set, because only those count for the output and for checked
//! deletion. Steps bring their own hints and subproofs where they can: left to itself, VeriPB
//! propagates over the whole formula, and starts again whenever a reason is deleted.

use std::io;

use maxcert_common::{Cost, Lit};
use maxcert_engine::{Constraint, ConstraintId, Name, Proof, Statement};

/// Whether a multiple of an equation is added to the objective or taken from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

/// The proof, if one is wanted. The first failed write ends it, and is kept for [`Log::finish`].
pub struct Log<'a> {
    proof: Option<Proof<'a>>,
    failure: Option<io::Error>,
}

const NO_ID: ConstraintId = ConstraintId(0);

impl<'a> Log<'a> {
    pub fn new(proof: Option<Proof<'a>>) -> Self {
        Self { proof, failure: None }
    }

    pub fn is_on(&self) -> bool {
        self.proof.is_some()
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    #[inline]
    fn write<T>(&mut self, step: impl FnOnce(&mut Proof<'a>) -> io::Result<T>) -> Option<T> {
        let written = step(self.proof.as_mut()?);
        written.map_err(|error| (self.proof, self.failure) = (None, Some(error))).ok()
    }

    /// Names the next variable.
    pub fn name(&mut self, name: Name) {
        self.write(|proof| Ok(proof.fresh_named(name)));
    }

    /// Derives a clause outside the core set.
    pub fn lemma(&mut self, lits: &[Lit], hints: &[ConstraintId]) -> ConstraintId {
        self.write(|proof| proof.rup(lits, hints)).unwrap_or(NO_ID)
    }

    /// Deletes lemmas, or tautologies.
    pub fn forget(&mut self, ids: &[ConstraintId]) {
        self.write(|proof| proof.delete(ids));
    }

    pub fn add_implied(
        &mut self,
        lits: &[Lit],
        hints: impl Iterator<Item = ConstraintId>,
    ) -> ConstraintId {
        self.write(|proof| {
            let id = with_ids(proof.rule("rup").clause(lits).word(": ~"), hints).derives()?;
            proof.rule("core id -1").end().map(|()| id)
        })
        .unwrap_or(NO_ID)
    }

    pub fn add_redundant(&mut self, lits: &[Lit], witness: &[Lit]) -> ConstraintId {
        self.write(|proof| {
            let id = with_witness(proof.rule("red").clause(lits), witness).derives()?;
            proof.rule("core id -1").end().map(|()| id)
        })
        .unwrap_or(NO_ID)
    }

    /// Adds a unit clause for each of `lits`, and spells the witness only once.
    pub fn add_redundant_units(&mut self, lits: &[Lit], witness: &[Lit]) -> Vec<ConstraintId> {
        let all = |lits: &[Lit]| Constraint::at_least(lits.len() as Cost, lits.iter().copied());
        let whole = self.write(|proof| {
            with_witness(proof.rule("red").constraint(&all(lits)), witness).derives()
        });
        let Some(whole) = whole else { return vec![NO_ID; lits.len()] };
        // A hint costs its length, so the units come from parts and not from the whole.
        let (mut units, mut lemmas) = (Vec::new(), vec![whole]);
        for chunk in lits.chunks(lits.len().isqrt()) {
            let part = self
                .write(|proof| proof.rule("rup").constraint(&all(chunk)).hints(&[whole]).derives());
            lemmas.extend(part);
            units.extend(chunk.iter().map(|&lit| self.add_implied(&[lit], part.into_iter())));
        }
        self.forget(&lemmas);
        units
    }

    pub fn remove_implied(&mut self, id: ConstraintId, hints: impl Iterator<Item = ConstraintId>) {
        self.write(|proof| {
            proof.rule("delc").ids(&[id]).word(": : subproof").opens(1)?;
            with_ids(proof.rule("rup >= 1 : -1"), hints).derives()?;
            proof.rule("qed : -1").end()
        });
    }

    pub fn remove_blocked(&mut self, id: ConstraintId, witness: Lit) {
        self.write(|proof| with_witness(proof.rule("delc").ids(&[id]), &[witness]).end());
    }

    /// Adds or takes `weight` × (the sum of `lits` − 1). The clause `some` says that one of them
    /// holds. `pairs` say that no two do: (0, 1), (0, 2), (1, 2), (0, 3) and so on.
    pub fn shift(
        &mut self,
        sign: Sign,
        weight: Cost,
        lits: &[Lit],
        some: ConstraintId,
        mut pairs: impl Iterator<Item = ConstraintId>,
    ) {
        self.write(|proof| {
            let (negative, positive) = (format!("-{weight}"), weight.to_string());
            let (factor, constant, goals) = match sign {
                Sign::Plus => (&positive, &negative, ["proofgoal #1", "proofgoal #2"]),
                Sign::Minus => (&negative, &positive, ["proofgoal #2", "proofgoal #1"]),
            };
            let head = proof.rule("obju diff");
            let head = lits.iter().fold(head, |head, &lit| head.word(factor).lits(&[lit]));
            head.word(constant).word(": subproof").opens(0)?;

            proof.rule(goals[0]).opens(1)?;
            proof.rule("pol").ids(&[some]).word(&positive).word("* -1 +").derives()?;
            proof.rule("qed : -1").end()?;

            proof.rule(goals[1]).opens(1)?;
            if let Some(first) = pairs.next() {
                // "At most one of k", k − 1 times, and the k pairs of one more, divided by k.
                let mut sum = proof.rule("pol").ids(&[first]);
                for size in 2..lits.len() {
                    sum = sum.number(size as Cost - 1).word("*");
                    sum = pairs.by_ref().take(size).fold(sum, |sum, id| sum.ids(&[id]).word("+"));
                    sum = sum.number(size as Cost).word("d");
                }
                sum.word(&positive).word("* -1 +").derives()?;
            }
            proof.rule("qed : -1").end()?;
            proof.rule("qed").end()
        });
    }

    pub fn clear_objective(&mut self, contradiction: ConstraintId) {
        self.write(|proof| {
            proof.rule("obju new 0 : subproof").opens(0)?;
            proof.rule("qed :").ids(&[contradiction]).end()
        });
    }

    pub fn finish(mut self) -> io::Result<()> {
        for line in ["output EQUIOPTIMAL FILE", "conclusion NONE", "end pseudo-Boolean proof"] {
            self.write(|proof| proof.rule(line).end());
        }
        self.failure.map_or(Ok(()), Err)
    }
}

fn with_ids<'p, 'a>(
    statement: Statement<'p, 'a>,
    ids: impl Iterator<Item = ConstraintId>,
) -> Statement<'p, 'a> {
    ids.fold(statement, |statement, id| statement.ids(&[id]))
}

fn with_witness<'p, 'a>(statement: Statement<'p, 'a>, witness: &[Lit]) -> Statement<'p, 'a> {
    witness.iter().fold(statement.word(":"), |statement, &lit| statement.sets(lit))
}
