//! Proves the watchdog's clauses.
//!
//! Each output is defined over the inputs below its node, and not over its children. So any output
//! can be defined without the others, and a clause is the sum of three halves of definitions.

use anyhow::{Result, bail};
use maxcert_common::{Cost, Lit};
use maxcert_pb::ConstraintId;

use super::{Definition, Scribe, shadow::Shadowed};
use crate::{
    encoder::{Encoder, Role},
    objective::Term,
    stratum::Stratum,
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

impl Scribe<'_, '_> {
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
            self.written[index].shadowed.push(Shadowed::new(output, node, degree));
        }
        self.define(output, &terms, degree)
    }

    /// Derives the clause that an output of `node` follows from outputs of its children.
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
                constraints.push((factor, self.floor(&strata[index], index, child, missed)?));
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

    /// The trivial constraint on a node's sum, which takes it out of its parent's. `any` implies it.
    fn floor(
        &mut self,
        stratum: &Stratum,
        index: usize,
        node: usize,
        any: ConstraintId,
    ) -> Result<ConstraintId> {
        if let Some(&floor) = self.written[index].floors.get(&node) {
            return Ok(floor);
        }
        let floor = self
            .proof
            .rule("ia")
            .terms(&sum_below(stratum, node))
            .word(">= 0 :")
            .ids(&[any])
            .derives()?;
        self.written[index].floors.insert(node, floor);
        Ok(floor)
    }
}
