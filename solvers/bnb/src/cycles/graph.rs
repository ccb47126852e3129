//! Binary clauses as a signed graph.
//!
//! A clause a ∨ b is false exactly if ¬a + ¬b + [a = b] − 1 is 2, and else that sum is 0. So twice
//! the cost is linear in the literals and in one equality for each pair of variables. An edge joins
//! two literals, and costs its weight when it is frustrated: when they differ.

use std::{collections::BTreeMap, io};

use maxcert_common::{Control, Cost, Lit};
use maxcert_engine::{ConstraintId, expression::Expression};

use crate::{
    MaybeLog, UNLOGGED,
    clauses::{Clause, Clauses},
};

pub struct Edge {
    pub ends: [Lit; 2],
    pub weight: i128,
    /// The clauses by which, unless the edge is frustrated, each end implies the other.
    pub implications: [ConstraintId; 2],
}

/// An edge read as an implication between two literals, given by their indices.
#[derive(Clone, Copy)]
pub struct Arc {
    pub from: u32,
    pub to: u32,
}

pub struct Graph {
    pub edges: Vec<Edge>,
    /// Four for each edge. Flipping bit 0 of an arc's number negates its ends, bit 1 swaps them.
    pub arcs: Vec<Arc>,
    /// For each variable, the arcs from its positive literal.
    pub leaving: Vec<Vec<u32>>,
    /// By variable: how much more it costs when true than when false.
    pub biases: Vec<i128>,
    pub constant: i128,
    /// The constraint that twice the objective is at least the graph's cost.
    pub link: Option<ConstraintId>,
}

impl Graph {
    pub fn new(clauses: &Clauses, log: &mut MaybeLog, control: &Control) -> io::Result<Self> {
        let places = clauses.variables as usize + 1;
        let mut graph = Self {
            edges: Vec::new(),
            arcs: Vec::new(),
            leaving: vec![Vec::new(); places],
            biases: vec![0; places],
            constant: 2 * clauses.constant as i128,
            link: None,
        };
        // A hard clause may be given any weight, as no solution pays it. It gets one in proportion to
        // the soft weight on its variables, which is all that a cycle through it could collect.
        let mut stakes = vec![0; places];
        for clause in clauses.soft() {
            clause.lits.iter().for_each(|lit| stakes[lit.var() as usize] += clause.weight);
        }
        let mut pairs: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut link = Expression::default();
        for clause in &clauses.all {
            match (&clause.lits[..], clause.relaxation) {
                (&[lit], Some(_)) => {
                    graph.charge(!lit, 2 * clause.weight as i128);
                    if let Some(id) = clause.id {
                        link.push(id).summand(2 * clause.weight);
                    }
                }
                (&[one, other], relaxation) => {
                    let stake = stakes[one.var() as usize].min(stakes[other.var() as usize]) / 2;
                    let weight = if relaxation.is_some() { clause.weight } else { stake + 1 };
                    pairs.entry((one.var(), other.var())).or_default().push((clause, weight));
                }
                _ => {}
            }
        }
        for (&vars, clauses) in pairs.iter().take_while(|_| !control.is_stopped()) {
            graph.join(vars, clauses, &mut link, log)?;
        }
        if let Some(log) = log.as_mut().filter(|_| link.operations().next().is_some()) {
            graph.link = Some(log.derive(&link)?);
        }
        Ok(graph)
    }

    /// The clause that an arc stands for.
    pub fn implication(&self, arc: u32) -> ConstraintId {
        self.edges[arc as usize / 4].implications[(arc ^ arc >> 1) as usize & 1]
    }

    /// Adds a cost on `lit` being true.
    fn charge(&mut self, lit: Lit, cost: i128) {
        self.biases[lit.var() as usize] += if lit.is_positive() { cost } else { -cost };
        self.constant += if lit.is_positive() { 0 } else { cost };
    }

    /// Adds the clauses on one pair of variables. Those with equal signs cost when the variables are
    /// equal, and the others when they differ. What both kinds cost is a constant, and the rest is
    /// the weight of one edge.
    fn join(
        &mut self,
        vars: (u32, u32),
        clauses: &[(&Clause, Cost)],
        link: &mut Expression,
        log: &mut MaybeLog,
    ) -> io::Result<()> {
        let is_mixed = |lits: &[Lit]| lits[0].is_positive() != lits[1].is_positive();
        let (mut if_equal, mut if_unequal) = (0, 0);
        for &(clause, weight) in clauses {
            let weight = weight as i128;
            clause.lits.iter().for_each(|&lit| self.charge(!lit, weight));
            self.constant -= weight;
            *(if is_mixed(&clause.lits) { &mut if_unequal } else { &mut if_equal }) += weight;
        }
        self.constant += if_equal.min(if_unequal);
        let ends = [Lit::new(vars.0, true), Lit::new(vars.1, if_unequal > if_equal)];
        let mut implications = [UNLOGGED; 2];
        if let Some(log) = log {
            let [if_same, if_different] = log.difference(ends)?;
            implications = if_same;
            // For each clause, the inequality at the head of this file goes into the link.
            for &(clause, weight) in clauses {
                let is_aligned = is_mixed(&clause.lits) == is_mixed(&ends);
                let [one, other] = if is_aligned { if_same } else { if_different };
                let id = clause.id.unwrap_or(UNLOGGED);
                link.push(id).plus(one).saturate().push(id).plus(other).saturate().join();
                link.plus(id).divide(2).summand(weight);
            }
        }
        if if_equal != if_unequal {
            let [one, other] = ends.map(|lit| lit.index() as u32);
            for (from, to) in
                [(one, other), (one ^ 1, other ^ 1), (other, one), (other ^ 1, one ^ 1)]
            {
                if from & 1 == 0 {
                    self.leaving[from as usize / 2].push(self.arcs.len() as u32);
                }
                self.arcs.push(Arc { from, to });
            }
            self.edges.push(Edge { ends, weight: (if_equal - if_unequal).abs(), implications });
        }
        Ok(())
    }
}
