//! Pending derivations: how each fresh variable and soft clause comes about. Most are never needed,
//! so nothing here is written until a bound rests on it.

use maxcert_common::{Cost, Lit, Solution, certificate::ClauseNumber};
use maxcert_oracle::{ClauseId, Trace};
use smallvec::SmallVec;

use crate::context::Context;

/// A soft clause of the certificate, written or not. Each step that cites it spends part of its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SoftId(pub(super) u32);

#[derive(Clone, Copy, Debug)]
pub enum Premise {
    Hard(ClauseId),
    Soft(SoftId),
}

impl Premise {
    pub fn hard(&self) -> Option<ClauseId> {
        if let Self::Hard(id) = *self { Some(id) } else { None }
    }

    pub fn soft(&self) -> Option<SoftId> {
        if let Self::Soft(id) = *self { Some(id) } else { None }
    }
}

/// How a soft clause is derived, or its number once it is written.
#[derive(Clone)]
pub enum PendingStep {
    Written(ClauseNumber),
    Chain {
        weight: Cost,
        lits: SmallVec<[Lit; 2]>,
        premises: SmallVec<[Premise; 4]>,
    },
    /// The first half of a split. The second has the next id.
    Split {
        weight: Cost,
        lit: Lit,
        premise: SoftId,
    },
    SecondHalf,
    Fold([SoftId; 2]),
}

/// A fresh literal that stands for a disjunction.
#[derive(Clone)]
pub struct Definition {
    pub name: Lit,
    pub lits: SmallVec<[Lit; 2]>,
    /// The name implies the disjunction; then each literal implies the name.
    pub clauses: SmallVec<[ClauseId; 3]>,
}

impl Definition {
    pub fn implies_disjunction(&self) -> ClauseId {
        self.clauses[0]
    }

    pub fn implied_by(&self, position: usize) -> ClauseId {
        self.clauses[position + 1]
    }
}

/// Whether the oracle will see a fresh variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Visibility {
    Oracle,
    /// Counted down from the largest number, so that the oracle's variables have no gaps.
    Hidden,
}

#[derive(Clone)]
pub struct Pending {
    pub trace: Trace,
    pub(super) input_vars: u32,
    /// In the order of their clauses in the trace.
    pub(super) definitions: Vec<Definition>,
    /// The position in `definitions` of each fresh variable that the oracle sees, and of the others.
    visible: Vec<u32>,
    hidden: Vec<u32>,
    /// By [`SoftId`].
    pub(super) steps: Vec<PendingStep>,
}

impl Pending {
    pub fn new(context: &Context) -> Self {
        let (trace, input_vars) = (context.trace.clone(), context.reserved_variables());
        let (definitions, visible, hidden, steps) = Default::default();
        Self { trace, input_vars, definitions, visible, hidden, steps }
    }

    pub fn or(&mut self, lits: &[Lit], visibility: Visibility) -> Definition {
        self.define(true, lits.into(), visibility)
    }

    /// Defines the negation of a conjunction, so the conjunction is `!name`.
    pub fn nand(&mut self, lits: &[Lit], visibility: Visibility) -> Definition {
        self.define(false, lits.iter().map(|&lit| !lit).collect(), visibility)
    }

    fn define(
        &mut self,
        sign: bool,
        lits: SmallVec<[Lit; 2]>,
        visibility: Visibility,
    ) -> Definition {
        let (var, table) = match visibility {
            Visibility::Oracle => {
                (self.input_vars + 1 + self.visible.len() as u32, &mut self.visible)
            }
            Visibility::Hidden => (Lit::MAX_VAR - self.hidden.len() as u32, &mut self.hidden),
        };
        table.push(self.definitions.len() as u32);
        let name = Lit::new(var, sign);
        let long: SmallVec<[Lit; 4]> = [!name].into_iter().chain(lits.iter().copied()).collect();
        let short = lits.iter().map(|&lit| self.trace.axiom(&[name, !lit]));
        let clauses = [self.trace.axiom(&long)].into_iter().chain(short).collect();
        self.definitions.push(Definition { name, lits, clauses });
        self.definitions[self.definitions.len() - 1].clone()
    }

    /// The largest variable that the oracle may have.
    pub fn oracle_variables(&self) -> u32 {
        self.input_vars + self.visible.len() as u32
    }

    /// The position of the definition of a literal's variable; `None` for the input's variables.
    #[inline]
    pub(super) fn definition_of(&self, lit: Lit) -> Option<usize> {
        let fresh = lit.var().checked_sub(self.input_vars + 1)?;
        let position = self.visible.get(fresh as usize);
        Some(*position.unwrap_or_else(|| &self.hidden[(Lit::MAX_VAR - lit.var()) as usize]) as usize)
    }

    /// Says whether a literal holds when `solution` is extended by the definitions.
    pub(super) fn extend<'a>(&'a self, solution: &'a Solution) -> impl Fn(Lit) -> bool + 'a {
        let holds = move |names: &[bool], lit: Lit| match self.definition_of(lit) {
            Some(position) => names[position] == (lit == self.definitions[position].name),
            None => solution.holds(lit),
        };
        let mut names = Vec::with_capacity(self.definitions.len());
        for definition in &self.definitions {
            names.push(definition.lits.iter().any(|&lit| holds(&names, lit)));
        }
        move |lit| holds(&names, lit)
    }

    /// The position of the definition that has the clause.
    pub(super) fn definition_with(&self, clause: ClauseId) -> usize {
        self.definitions.partition_point(|definition| definition.clauses[0] <= clause) - 1
    }

    /// The clause's number, once it is written.
    pub(super) fn number(&self, id: SoftId) -> Option<ClauseNumber> {
        if let PendingStep::Written(number) = self.steps[id.0 as usize] {
            Some(number)
        } else {
            None
        }
    }

    fn push(&mut self, step: PendingStep) -> SoftId {
        self.steps.push(step);
        SoftId(self.steps.len() as u32 - 1)
    }

    /// The soft clause at `index` of the formula.
    pub fn input(&mut self, index: usize) -> SoftId {
        self.push(PendingStep::Written(index as ClauseNumber + 1))
    }

    pub fn chain(
        &mut self,
        weight: Cost,
        lits: &[Lit],
        premises: impl IntoIterator<Item = Premise>,
    ) -> SoftId {
        self.push(PendingStep::Chain {
            weight,
            lits: lits.into(),
            premises: premises.into_iter().collect(),
        })
    }

    /// The premise with `lit`, and with its negation. The premise must not have the variable.
    pub fn split(&mut self, weight: Cost, lit: Lit, premise: SoftId) -> [SoftId; 2] {
        [self.push(PendingStep::Split { weight, lit, premise }), self.push(PendingStep::SecondHalf)]
    }

    /// One clause with all the weight of two equal ones that have no other use.
    pub fn fold(&mut self, copies: [SoftId; 2]) -> SoftId {
        self.push(PendingStep::Fold(copies))
    }
}
