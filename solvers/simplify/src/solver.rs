//! A SAT solver on the current clauses, with a small budget for all its calls together.

use anyhow::{Context, Result};
use maxcert_common::{Cost, Lit};
use maxcert_engine::ConstraintId;
use maxcert_oracle::{Answer, Backend, Budget, ClauseId, Derivation, Oracle, Trace, Transcript};

use crate::{clauses::Ref, simplifier::Simplifier};

const CONFLICTS_IN_ALL: u64 = 1000;
const CONFLICTS_PER_CALL: u32 = 300;
/// A call assigns every variable even if it meets no conflict, so large formulas get few.
const CALLS_TIMES_SIZE: usize = 1_000_000;
const FEWEST_CALLS: usize = 4;
const MAX_CALLS: usize = 64;

pub struct Solver {
    oracle: Box<dyn Oracle>,
    trace: Trace,
    transcript: Transcript,
    variables: Vec<Lit>,
    calls_left: usize,
    lemmas: Vec<ConstraintId>,
    units: Vec<Ref>,
    /// The cheapest model so far, and what it costs beyond the objective's constant.
    best: Option<(Cost, Vec<Lit>)>,
    /// By literal, whether some model had it.
    seen: Vec<bool>,
}

impl Solver {
    pub fn new(simplifier: &Simplifier) -> Self {
        let trace = if simplifier.log.is_on() { Trace::default() } else { Trace::discarding() };
        let mut oracle = Backend::default().start(&trace, simplifier.control);
        let mut transcript = Transcript::new(&trace);
        let clauses = &simplifier.clauses;
        for clause in clauses.all().take_while(|_| !simplifier.control.is_stopped()) {
            let id = trace.axiom(clauses.lits(clause));
            transcript.keep(id, clauses.id(clause).0);
            oracle.add_clause(clauses.lits(clause), id);
        }
        for lit in simplifier.costly_lits() {
            oracle.freeze(lit);
            oracle.prefer(!lit);
        }
        let size = clauses.literals() + simplifier.table_size();
        Self {
            oracle,
            trace,
            transcript,
            variables: simplifier.active().collect(),
            calls_left: (CALLS_TIMES_SIZE / size).clamp(FEWEST_CALLS, MAX_CALLS),
            lemmas: Vec::new(),
            units: Vec::new(),
            best: None,
            seen: vec![false; simplifier.table_size()],
        }
    }

    pub fn is_spent(&self) -> bool {
        self.calls_left == 0 || self.oracle.conflicts() >= CONFLICTS_IN_ALL
    }

    pub fn has_seen(&self, lit: Lit) -> bool {
        self.seen[lit.index()]
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.oracle.prefer(lit);
    }

    /// Looks for a model under `assumptions`, and returns its cost. If the clauses have none at all,
    /// the simplifier gets the empty clause.
    pub fn solve(
        &mut self,
        simplifier: &mut Simplifier,
        assumptions: &[Lit],
    ) -> Result<Option<Cost>> {
        self.call(simplifier, assumptions, 0)
    }

    /// Looks for a model with `lit`. If there is none, the simplifier gets the opposite unit.
    pub fn test(&mut self, simplifier: &mut Simplifier, lit: Lit) -> Result<()> {
        self.call(simplifier, &[lit], 1).map(drop)
    }

    /// A core of at most `longest_core` assumptions is proved and added as a clause.
    fn call(
        &mut self,
        simplifier: &mut Simplifier,
        assumptions: &[Lit],
        longest_core: usize,
    ) -> Result<Option<Cost>> {
        if self.is_spent() || simplifier.is_halted() {
            return Ok(None);
        }
        self.calls_left -= 1;
        match self.oracle.solve(assumptions, Budget::conflicts(CONFLICTS_PER_CALL))? {
            Answer::Satisfiable => return Ok(Some(self.note_model(simplifier))),
            Answer::Unsatisfiable(core) if core.assumptions.len() <= longest_core => {
                let lits: Vec<_> = core.assumptions.iter().map(|&lit| !lit).collect();
                if let Some(reason) = self.prove(simplifier, core.clause)? {
                    let id = simplifier.log.add_implied(&lits, [reason].into_iter());
                    let clause = simplifier.insert(&lits, id);
                    self.units.extend(lits.first().map(|_| clause));
                }
            }
            _ => {}
        }
        Ok(None)
    }

    fn note_model(&mut self, simplifier: &Simplifier) -> Cost {
        let value = |&lit: &Lit| if self.oracle.holds(lit) { lit } else { !lit };
        let model: Vec<_> = self.variables.iter().map(value).collect();
        model.iter().for_each(|lit| self.seen[lit.index()] = true);
        let cost = model.iter().map(|&lit| simplifier.objective.cost(lit)).sum();
        if self.best.as_ref().is_none_or(|(least, _)| cost < *least) {
            self.best = Some((cost, model));
        }
        cost
    }

    /// Writes the lemmas behind `root`, unless a stop comes first.
    fn prove(
        &mut self,
        simplifier: &mut Simplifier,
        root: ClauseId,
    ) -> Result<Option<ConstraintId>> {
        if !self.trace.records() {
            return Ok(Some(ConstraintId(0)));
        }
        let mut derivation = Derivation::default();
        for lemma in self.transcript.missing(root, simplifier.control)?.unwrap_or_default() {
            self.trace.read(lemma, &mut derivation)?;
            let hints = derivation.premises.iter().map(|&premise| self.number(premise));
            let hints: Vec<_> = hints.collect::<Option<_>>().context("a lemma lacks a premise")?;
            let id = simplifier.log.lemma(&derivation.lits, &hints);
            if simplifier.log.has_failed() {
                return Ok(None);
            }
            self.transcript.keep(lemma, id.0);
            self.lemmas.push(id);
        }
        Ok(self.number(root))
    }

    fn number(&self, clause: ClauseId) -> Option<ConstraintId> {
        self.transcript.number(clause).map(ConstraintId)
    }

    /// Deletes the lemmas, which a later witness would have to respect. Returns the unit clauses
    /// that were found, and the cheapest model.
    pub fn finish(self, simplifier: &mut Simplifier) -> (Vec<Ref>, Option<Vec<Lit>>) {
        simplifier.log.forget(&self.lemmas);
        (self.units, self.best.map(|(_, model)| model))
    }
}
