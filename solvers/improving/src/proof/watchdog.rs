//! Proves the watchdog's clauses.
//!
//! Each output is defined over the inputs below its node, and not over its children. So any output
//! can be defined without the others, and a clause is the sum of three halves of definitions.

use anyhow::{Result, bail};
use maxcert_common::{Cost, Lit};
use maxcert_engine::ConstraintId;

use super::{Definition, ProofWriter, Shadowed};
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
        self.define(output, &terms, degree)
    }

    /// Derives the clause that an output of `node` follows from outputs of its children. It adds "if
    /// the output is false, the sum is small" to "if a child's output is true, its sum is large".
    /// The sums cancel, and a child that is a single input and not in the clause is weakened away.
    pub(super) fn merge_clause(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        node: usize,
        clause: &[Lit],
    ) -> Result<ConstraintId> {
        let watchdog = &strata[index].watchdog;
        let Some(children) = watchdog.nodes[node].children else { bail!("a leaf has no clause") };
        let missed = self.definition(encoder, strata, clause[0])?.missed;
        let (mut constraints, mut inputs) = (Vec::new(), Vec::new());
        for child in children {
            let own = &watchdog.nodes[child];
            let factor = scale(own) / scale(&watchdog.nodes[node]);
            let is_output = |lit: &&Lit| matches!(encoder.role(**lit), Some(&Role::Output { node, .. }) if node == child);
            if own.children.is_none() {
                let leaves = watchdog.leaves[own.leaves.clone()].iter();
                inputs.extend(leaves.filter(|&&leaf| !clause.contains(&!leaf)));
            } else if let Some(&output) = clause.iter().find(is_output) {
                constraints.push((factor, self.definition(encoder, strata, output)?.reached));
            } else {
                constraints
                    .push((factor, self.non_negative(&strata[index], index, child, missed)?));
            }
        }
        let mut line = self.proof.rule("pol").ids(&[missed]);
        for (factor, id) in constraints {
            line = line.ids(&[id]);
            line = if factor == 1 { line.word("+") } else { line.number(factor).word("* +") };
        }
        for &input in inputs {
            line = line.lits(&[Lit::new(input.var(), true)]).word("w");
        }
        Ok(line.word("s").derives()?)
    }

    /// The constraint that a node's sum is at least 0. It stands in for an output of a child that a
    /// clause does not have. It is trivial, so `ia` derives it from `any` constraint.
    fn non_negative(
        &mut self,
        stratum: &Stratum,
        index: usize,
        node: usize,
        any: ConstraintId,
    ) -> Result<ConstraintId> {
        if let Some(&id) = self.written[index].non_negative.get(&node) {
            return Ok(id);
        }
        let line = self.proof.rule("ia").terms(&sum_below(stratum, node));
        let id = line.word(">= 0 :").ids(&[any]).derives()?;
        self.written[index].non_negative.insert(node, id);
        Ok(id)
    }
}
