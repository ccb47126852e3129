//! Proves the watchdog's clauses.
//!
//! Each output is defined over the inputs below its node, and not over its children. So any output
//! can be defined without the others, and a clause is the sum of three halves of definitions.

use anyhow::Result;
use maxcert_common::{Cost, Lit};
use maxcert_engine::{ConstraintId, expression::Expression, log::Definition};

use super::{ProofWriter, Shadowed};
use crate::{
    encoder::{Encoder, Role},
    stratum::Stratum,
    terms::Term,
    watchdog::Node,
};

/// The power of two that is divided out of a node's sum.
fn scale(node: &Node) -> Cost {
    if node.has_lower_bits { 1 } else { 1 << node.bit }
}

/// The sum below a node, with the bits of the tare last.
pub(super) fn sum_below(stratum: &Stratum, node: usize) -> Vec<Term> {
    let (watchdog, node) = (&stratum.watchdog, &stratum.watchdog.nodes[node]);
    if !node.has_lower_bits {
        return watchdog.leaves[node.leaves.clone()].iter().map(|&lit| (1, lit)).collect();
    }
    let tares = watchdog.tares.iter().enumerate().map(|(bit, &tare)| (1 << bit, tare));
    let terms = stratum.terms.iter().copied().chain(tares);
    let low_bits = terms.map(|(weight, lit)| (weight % (2 << node.bit), lit));
    low_bits.filter(|&(weight, _)| weight > 0).collect()
}

impl ProofWriter<'_, '_> {
    /// Defines `output` as saying that the sum below `node` is enough for `count`.
    pub(super) fn define_output(
        &mut self,
        strata: &[Stratum],
        index: usize,
        node: usize,
        count: usize,
        output: Lit,
    ) -> Result<Definition> {
        let watchdog = &strata[index].watchdog;
        let (own, terms) = (&watchdog.nodes[node], sum_below(&strata[index], node));
        let degree = (((count * own.divisor) as Cost) << own.bit) / scale(own);
        if terms.last().is_some_and(|(_, last)| watchdog.tares.contains(last)) {
            let shadowed = Shadowed { output, node, degree, tare: None, shadow: None };
            self.written[index].shadowed.push(shadowed);
        }
        Ok(self.log.threshold(output, &terms, degree)?)
    }

    /// Derives the clause that an output of `node` follows from outputs of its children. It adds "if
    /// the output is false, the sum is small" to "if a child's output is true, its sum is large".
    /// The children's sums cancel, and the clause's negation violates what is left.
    pub(super) fn merge_clause(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        node: usize,
        clause: &[Lit],
    ) -> Result<ConstraintId> {
        let nodes = &strata[index].watchdog.nodes;
        let mut sum = Expression::default();
        sum.push(self.definition(encoder, strata, clause[0])?.missed);
        for &lit in &clause[1..] {
            if let Some(&Role::Output { node: child, .. }) = encoder.role(lit) {
                let reached = self.definition(encoder, strata, lit)?.reached;
                sum.push(reached).times(scale(&nodes[child]) / scale(&nodes[node])).join();
            }
        }
        let sum = self.log.derive(&sum)?;
        let id = self.log.rup(clause, &[sum])?;
        self.log.delete(&[sum])?;
        Ok(id)
    }
}
