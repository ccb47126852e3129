//! The soft units that the oracle is asked to satisfy.

use maxcert_common::{Cost, Lit};
use maxcert_engine::InputClause;
use maxcert_oracle::{ClauseId, Oracle};
use petgraph::unionfind::UnionFind;

use super::bundles::bundles;
use super::pending::{Definition, Pending, Premise, SoftId, Visibility};
use crate::context::Context;

/// A term of the objective. It costs its weight when its literal is false.
#[derive(Clone)]
pub struct SoftUnit {
    pub lit: Lit,
    /// What is left of its weight.
    pub weight: Cost,
    /// The soft clause of the certificate that has this weight.
    pub soft: SoftId,
    /// If it is the negation of a totalizer's newest output, that totalizer.
    pub last_of: Option<usize>,
    /// Its unit clause, once it is hardened.
    pub hard_unit: Option<ClauseId>,
    /// Whether it stands for soft clauses of the input that are not units.
    pub is_selector: bool,
}

impl SoftUnit {
    pub fn new(lit: Lit, weight: Cost, soft: SoftId) -> Self {
        Self { lit, weight, soft, last_of: None, hard_unit: None, is_selector: false }
    }
}

#[derive(Clone, Default)]
pub struct Objective {
    pub terms: Vec<SoftUnit>,
    /// By literal.
    positions: Vec<Option<u32>>,
}

impl Objective {
    /// A term for each soft unit of the input. Equal units become one.
    pub fn new(context: &Context, pending: &mut Pending, oracle: &mut dyn Oracle) -> Self {
        let mut objective = Self::default();
        for clause in context.problem.soft().take_while(|_| !context.control.is_stopped()) {
            if clause.lits.len() == 1 {
                objective.add_input(pending, oracle, clause);
            }
        }
        objective
    }

    /// Adds the weight of a soft clause of the input, to a term of its own unless it is a unit that has one.
    pub fn add_input(
        &mut self,
        pending: &mut Pending,
        oracle: &mut dyn Oracle,
        clause: InputClause,
    ) {
        let soft = pending.input(clause.index);
        let [unit] = *clause.lits else {
            return self.add_clause(pending, oracle, clause.lits, clause.weight, soft);
        };
        match self.position(unit) {
            Some(position) => {
                let term = &mut self.terms[position];
                (term.soft, term.weight) =
                    (pending.fold([term.soft, soft]), term.weight + clause.weight);
            }
            None => self.add(oracle, SoftUnit::new(unit, clause.weight, soft)),
        }
    }

    /// Adds the terms of the input's longer soft clauses.
    pub fn add_clauses(
        &mut self,
        context: &Context,
        pending: &mut Pending,
        oracle: &mut dyn Oracle,
    ) {
        let first = self.terms.len();
        for bundle in bundles(context.problem).take_while(|_| !context.control.is_stopped()) {
            self.add_bundle(pending, oracle, &bundle);
        }
        self.terms[first..].iter_mut().for_each(|term| term.is_selector = true);
    }

    /// Adds one term for a bundle: the conjunction of its clauses' selectors. At most one of those is
    /// false, so the conjunction costs what they do. The oracle sees only that it implies each clause.
    fn add_bundle(
        &mut self,
        pending: &mut Pending,
        oracle: &mut dyn Oracle,
        bundle: &[InputClause],
    ) {
        let weight = bundle[0].weight;
        if let [clause] = bundle {
            return self.add_input(pending, oracle, *clause);
        }
        let select = |clause: &InputClause| {
            let soft = pending.input(clause.index);
            selector(pending, Visibility::Hidden, clause.lits, weight, soft)
        };
        let (selectors, softs): (Vec<_>, Vec<_>) = bundle.iter().map(select).unzip();
        let names: Vec<_> = selectors.iter().map(|selector| selector.name).collect();
        let nand = pending.nand(&names, Visibility::Oracle);
        for (position, selector) in selectors.iter().enumerate() {
            let lits = [&[nand.name], &selector.lits[..]].concat();
            let premises = [nand.implied_by(position), selector.implies_disjunction()];
            oracle.add_clause(&lits, pending.trace.lemma(&lits, &premises));
        }
        let premises =
            softs.into_iter().map(Premise::Soft).chain([Premise::Hard(nand.implies_disjunction())]);
        let soft = pending.chain(weight, &[!nand.name], premises);
        self.add(oracle, SoftUnit::new(!nand.name, weight, soft));
    }

    pub fn add(&mut self, oracle: &mut dyn Oracle, term: SoftUnit) {
        oracle.freeze(term.lit);
        if self.positions.len() <= term.lit.index() {
            self.positions.resize(term.lit.index() + 1, None);
        }
        self.positions[term.lit.index()] = Some(self.terms.len() as u32);
        self.terms.push(term);
    }

    /// Adds a selector that stands for a soft clause.
    pub fn add_clause(
        &mut self,
        pending: &mut Pending,
        oracle: &mut dyn Oracle,
        lits: &[Lit],
        weight: Cost,
        soft: SoftId,
    ) {
        let (selector, soft) = selector(pending, Visibility::Oracle, lits, weight, soft);
        oracle.add_clause(&[&[!selector.name], lits].concat(), selector.implies_disjunction());
        self.add(oracle, SoftUnit::new(selector.name, weight, soft));
    }

    pub fn position(&self, lit: Lit) -> Option<usize> {
        self.positions.get(lit.index()).copied().flatten().map(|position| position as usize)
    }

    /// The term of a literal that has been assumed.
    pub fn term(&self, lit: Lit) -> &SoftUnit {
        &self.terms[self.position(lit).expect("only terms are assumed")]
    }

    pub fn term_mut(&mut self, lit: Lit) -> &mut SoftUnit {
        let position = self.position(lit).expect("only terms are assumed");
        &mut self.terms[position]
    }

    /// The literals of the terms that weigh at least `min_weight`.
    pub fn stratum(&self, min_weight: Cost) -> Vec<Lit> {
        self.terms.iter().filter(|term| term.weight >= min_weight).map(|term| term.lit).collect()
    }

    /// Whether `lit` is a term that weighs at least `min_weight`.
    pub fn has_weight(&self, lit: Lit, min_weight: Cost) -> bool {
        self.position(lit).is_some_and(|position| self.terms[position].weight >= min_weight)
    }

    /// Puts the terms of each connected component next to each other, so that the seeds of a region
    /// belong together. Call it before there is a totalizer.
    pub fn sort_by_component(&mut self, context: &Context, pending: &Pending) {
        let mut components = UnionFind::new(context.variables() as usize + 1);
        let clauses = context.problem.hard().chain(context.problem.soft());
        for pair in clauses.flat_map(|clause| clause.lits.windows(2)) {
            components.union(pair[0].var(), pair[1].var());
        }
        let input_lit = |mut lit| {
            while let Some(position) = pending.definition_of(lit) {
                lit = pending.definitions[position].lits[0];
            }
            lit
        };
        self.terms.sort_by_cached_key(|term| components.find_mut(input_lit(term.lit).var()));
        for (term, position) in self.terms.iter().zip(0..) {
            self.positions[term.lit.index()] = Some(position);
        }
    }
}

/// Defines a literal as a soft clause, and moves the clause's weight to it.
pub fn selector(
    pending: &mut Pending,
    visibility: Visibility,
    lits: &[Lit],
    weight: Cost,
    soft: SoftId,
) -> (Definition, SoftId) {
    let selector = pending.or(lits, visibility);
    let all_false = (0..lits.len()).map(|position| Premise::Hard(selector.implied_by(position)));
    let soft = pending.chain(weight, &[selector.name], all_false.chain([Premise::Soft(soft)]));
    (selector, soft)
}
