//! varisat as an oracle.
//!
//! Used incrementally with assumptions, varisat 0.2.2 returns cores that are satisfiable. So each
//! call gets a fresh solver with the assumptions as unit clauses, and the refutation is replayed
//! without those units, which leaves their negations in the lemmas. varisat has no limits either,
//! but it gives up when its proof processor fails.

use ::varisat::{
    ExtendFormula, Solver,
    checker::{CheckedProofStep, CheckerData, ProofProcessor},
};
use anyhow::{Context, Result, anyhow, bail};
use foldhash::{HashMap, HashSet};
use maxcert_common::{Control, Lit};
use maxcert_engine::{WORK_PER_CONFLICT, Work};

use crate::{Answer, Budget, ClauseId, Core, Oracle, Resolver, Trace};

pub struct Varisat {
    clauses: Vec<(Vec<Lit>, ClauseId)>,
    /// Spares the solver the clauses of retired selectors.
    units: HashSet<Lit>,
    model: HashSet<u32>,
    conflicts: u64,
    /// The clauses that all calls have loaded.
    loaded: Work,
    trace: Trace,
    control: Control,
}

impl Varisat {
    pub fn new(trace: &Trace, control: &Control) -> Self {
        let (clauses, units, model) = Default::default();
        let (trace, control) = (trace.clone(), control.clone());
        Self { clauses, units, model, conflicts: 0, loaded: 0, trace, control }
    }

    /// Enters the lemmas that the refutation needs. `None` if the search was stopped.
    fn replay(&self, steps: &Steps, assumptions: &[Lit]) -> Result<Option<Core>> {
        const UNEXPLAINED: &str = "varisat's refutation does not replay";
        let given = steps.given.iter().zip(&self.clauses);
        let mut known: HashMap<u64, (Vec<Lit>, ClauseId)> =
            given.map(|(&own, clause)| (own, clause.clone())).collect();
        if let Some(&(_, clause)) = self.clauses.iter().find(|(lits, _)| lits.is_empty()) {
            return Ok(Some(Core { assumptions: Vec::new(), clause }));
        }
        let refutation = steps.lemmas.iter().position(|lemma| lemma.lits.is_empty());
        let lemmas = &steps.lemmas[..=refutation.context(UNEXPLAINED)?];
        let last = lemmas[lemmas.len() - 1].id;
        let mut needed = HashSet::from_iter([last]);
        for lemma in lemmas.iter().rev() {
            if needed.contains(&lemma.id) {
                needed.extend(&lemma.premises);
            }
        }

        let mut resolver = Resolver::default();
        assumptions.iter().for_each(|&lit| resolver.assume(lit));
        let assumed: HashSet<_> = assumptions.iter().collect();
        let is_useful = |lemma: &&Lemma| {
            needed.contains(&lemma.id) && !lemma.lits.iter().any(|lit| assumed.contains(lit))
        };
        for lemma in lemmas.iter().filter(is_useful) {
            if self.control.is_stopped() {
                return Ok(None);
            }
            let premises: Vec<_> = lemma.premises.iter().filter_map(|own| known.get(own)).collect();
            let lits: Vec<_> = premises.iter().map(|(lits, _)| &lits[..]).collect();
            let chain = resolver.resolve(&lemma.lits, &lits).context(UNEXPLAINED)?;
            let ids: Vec<_> = chain.premises().map(|position| premises[position].1).collect();
            let id = self.trace.lemma(&chain.lits, &ids);
            self.trace.set_alive(id, false);
            known.insert(lemma.id, (chain.lits, id));
        }
        let (lits, clause) = &known[&last];
        Ok(Some(Core { assumptions: lits.iter().map(|&lit| !lit).collect(), clause: *clause }))
    }
}

impl Oracle for Varisat {
    fn add_clause(&mut self, lits: &[Lit], id: ClauseId) {
        if let [unit] = *lits {
            self.units.insert(unit);
        }
        self.clauses.push((lits.to_vec(), id));
    }

    fn freeze(&mut self, _: Lit) {}
    fn melt(&mut self, _: Lit) {}
    fn prefer(&mut self, _: Lit) {}

    fn solve(&mut self, assumptions: &[Lit], budget: Budget) -> Result<Answer> {
        let assumed: HashSet<_> = assumptions.iter().collect();
        if let Some(&lit) = assumptions.iter().find(|&&lit| assumed.contains(&!lit)) {
            let clause = self.trace.lemma(&[!lit, lit], &[]);
            return Ok(Answer::Unsatisfiable(Core { assumptions: vec![lit, !lit], clause }));
        }
        self.clauses.retain(|(lits, _)| {
            lits.len() == 1 || !lits.iter().any(|lit| self.units.contains(lit))
        });

        self.loaded += (self.clauses.len() + assumptions.len()) as Work;
        let mut steps = Steps::new(budget, &self.control);
        let mut solver = Solver::new();
        solver.add_proof_processor(&mut steps);
        let clauses = self.clauses.iter().map(|(lits, _)| &lits[..]).chain(assumptions.chunks(1));
        for lits in clauses {
            if self.control.is_stopped() {
                return Ok(Answer::Unknown);
            }
            let foreign = |lit: &Lit| ::varisat::Lit::from_dimacs(lit.to_dimacs() as isize);
            solver.add_clause(&lits.iter().map(foreign).collect::<Vec<_>>());
        }
        let result = solver.solve();
        let model = solver.model().unwrap_or_default();
        drop(solver);

        self.conflicts += steps.lemmas.len() as u64;
        let positive = model.iter().filter(|lit| lit.is_positive());
        self.model = positive.map(|lit| lit.to_dimacs() as u32).collect();
        let answer = match result {
            Ok(true) => Answer::Satisfiable,
            Ok(false) => {
                self.replay(&steps, assumptions)?.map_or(Answer::Unknown, Answer::Unsatisfiable)
            }
            Err(_) if steps.gave_up => Answer::Unknown,
            Err(error) => bail!("varisat failed: {error}"),
        };
        self.trace.check()?;
        Ok(answer)
    }

    fn holds(&mut self, lit: Lit) -> bool {
        self.model.contains(&lit.var()) == lit.is_positive()
    }

    fn conflicts(&self) -> u64 {
        self.conflicts
    }

    fn work(&self) -> Work {
        self.conflicts * WORK_PER_CONFLICT + self.loaded
    }

    /// A call that gives up loses what it has learned. So the next gets as much as all before it.
    fn budget(&self, work: Work) -> Budget {
        Budget::of_work(work.max(self.work()))
    }
}

struct Lemma {
    id: u64,
    lits: Vec<Lit>,
    premises: Vec<u64>,
}

/// One call's proof, under varisat's ids.
struct Steps {
    /// The id of each given clause, in order.
    given: Vec<u64>,
    lemmas: Vec<Lemma>,
    max_lemmas: usize,
    control: Control,
    gave_up: bool,
}

impl Steps {
    fn new(budget: Budget, control: &Control) -> Self {
        let max_lemmas = budget.conflicts.map_or(usize::MAX, |conflicts| conflicts as usize);
        let (given, lemmas) = Default::default();
        Self { given, lemmas, max_lemmas, control: control.clone(), gave_up: false }
    }
}

impl ProofProcessor for Steps {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> Result<()> {
        match *step {
            CheckedProofStep::AddClause { id, .. }
            | CheckedProofStep::DuplicatedClause { id, .. }
            | CheckedProofStep::TautologicalClause { id, .. } => self.given.push(id),
            CheckedProofStep::AtClause { id, clause, propagations, .. } => {
                let own = |lit: &::varisat::Lit| {
                    let var = data.user_from_proof_var(lit.var())?;
                    Some(Lit::new(var.to_dimacs() as u32, lit.is_positive()))
                };
                let lits = clause.iter().map(own).collect::<Option<_>>();
                let lits = lits.context("a lemma has a variable that varisat was not given")?;
                self.lemmas.push(Lemma { id, lits, premises: propagations.to_vec() });
                // Loading the clauses yields unit lemmas too, so only a longer one ends the call.
                if self.control.is_stopped()
                    || (clause.len() > 1 && self.lemmas.len() > self.max_lemmas)
                {
                    self.gave_up = true;
                    return Err(anyhow!("out of budget"));
                }
            }
            _ => {}
        }
        Ok(())
    }
}
