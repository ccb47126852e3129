//! Writes the paper's four rules, and works out what they conclude.

mod hard_lemmas;
mod shortcut;

use std::io::Write;

use anyhow::{Result, ensure};
use foldhash::{HashMap, HashSet};
use maxcert_common::{
    Clause as Premise, Control, Cost, Lit, Solution, Weight, certificate::ClassicStep,
};
use maxcert_oracle::{ClauseId, Resolver};

use crate::{certificate::Certificate, classic::refutation::resolvent, context::Context};

/// A clause that the certificate's current formula has.
#[derive(Clone, Debug)]
pub struct Clause {
    /// In ascending order.
    pub lits: Vec<Lit>,
    pub weight: Weight,
}

impl Clause {
    pub fn new(lits: &[Lit], weight: Weight) -> Self {
        let mut lits = lits.to_vec();
        lits.sort_unstable();
        Self { lits, weight }
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.lits.binary_search(&lit).is_ok()
    }
}

pub struct ProofWriter<'a> {
    pub context: &'a Context<'a>,
    pub certificate: Certificate<'a>,
    /// Where compensation clauses go, if anything will use them.
    pub compensations: Option<Vec<Vec<Lit>>>,
    /// A good solution. Literals that it makes true are written first, so that they stay in most
    /// compensation clauses, and good solutions satisfy the long ones.
    pub guide: Option<Solution>,
    /// The hard clauses of the trace that the certificate has.
    lemmas: HashMap<ClauseId, Clause>,
    /// Those of them that were derived, in order.
    derived: Vec<ClauseId>,
    /// Derived hard clauses by their literals, as the same one comes under many ids.
    hard_clauses: HashSet<Vec<Lit>>,
    /// Off for the paper's method, which writes the oracle's derivations as they are.
    pub takes_shortcuts: bool,
    resolver: Resolver,
}

impl<'a> ProofWriter<'a> {
    pub fn new(context: &'a Context<'a>, output: &'a mut dyn Write) -> Self {
        let (lemmas, derived, hard_clauses, resolver) = Default::default();
        Self {
            context,
            certificate: Certificate::new(output),
            compensations: None,
            guide: None,
            lemmas,
            derived,
            hard_clauses,
            takes_shortcuts: false,
            resolver,
        }
    }

    pub fn control(&self) -> &'a Control {
        &self.context.control
    }

    fn outer(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.context.problem.numbering().outer(lit)).collect()
    }

    /// Resolves `one`, which has `pivot`, with `other`. Two soft premises must weigh the same.
    pub fn msres(&mut self, one: &Clause, other: &Clause, pivot: Lit) -> Result<Clause> {
        let lits = resolvent(&one.lits, &other.lits, pivot);
        let is_tautology = lits.windows(2).any(|pair| pair[0] == !pair[1]);
        ensure!(
            one.has(pivot) && other.has(!pivot) && !is_tautology,
            "a refutation has a step that is no resolution"
        );

        // The order of the literals decides the compensation clauses. A soft premise C gets C ∨ ¬b1,
        // C ∨ b1 ∨ ¬b2 and so on, for the literals b that only the other premise has.
        let orders = [one, other].map(|premise| {
            let mut order = premise.lits.clone();
            order.sort_by_key(|&lit| self.guide.as_ref().is_some_and(|guide| !guide.holds(lit)));
            order
        });
        if let Some(compensations) = &mut self.compensations {
            for (own, order) in [(one, &orders[1]), (other, &orders[0])] {
                let mut longer = own.lits.clone();
                let is_new = |&&lit: &&Lit| {
                    own.weight != Weight::Hard && lit.var() != pivot.var() && !own.has(lit)
                };
                for &lit in order.iter().filter(is_new) {
                    compensations.push([&longer[..], &[!lit]].concat());
                    longer.push(lit);
                }
            }
        }
        let [first, second] = orders.map(|order| self.outer(&order));
        let premises = [
            Premise { weight: one.weight, lits: &first },
            Premise { weight: other.weight, lits: &second },
        ];
        self.certificate.classic(ClassicStep::MsRes(premises, None))?;
        Ok(Clause { lits, weight: one.weight.min(other.weight) })
    }

    /// The clause with `lit`, and with its negation. It must not have the variable.
    pub fn split(&mut self, clause: &Clause, lit: Lit) -> Result<[Clause; 2]> {
        let premise = Premise { weight: clause.weight, lits: &self.outer(&clause.lits) };
        self.certificate
            .classic(ClassicStep::Split(self.context.problem.numbering().outer(lit), premise))?;
        Ok([lit, !lit]
            .map(|side| Clause::new(&[&clause.lits[..], &[side]].concat(), clause.weight)))
    }

    /// Joins two soft copies of `lits`, and returns their weight.
    pub fn fold(&mut self, lits: &[Lit], weights: [Cost; 2]) -> Result<Cost> {
        let lits = &self.outer(lits);
        self.certificate.classic(ClassicStep::Fold(
            weights.map(|weight| Premise { weight: Weight::Soft(weight), lits }),
        ))?;
        Ok(weights[0] + weights[1])
    }

    /// A copy of `lits` that weighs `part`. It is unfolded from `whole` unless that is all there is.
    pub fn unfold(&mut self, lits: &[Lit], whole: Weight, part: Cost) -> Result<Clause> {
        if whole != Weight::Soft(part) {
            let premise = Premise { weight: whole, lits: &self.outer(lits) };
            self.certificate.classic(ClassicStep::Unfold(part, premise))?;
        }
        Ok(Clause::new(lits, Weight::Soft(part)))
    }
}
