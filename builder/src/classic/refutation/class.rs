//! Tells which of the paper's six classes a refutation is in.

use foldhash::{HashMap, HashSet};

use super::{NodeId, Refutation};
use crate::{Class, Reason};

impl Refutation {
    /// The class, and what keeps the refutation out of the class before it.
    pub fn classify(&self) -> (Class, Reason) {
        let reused: Vec<_> = self.nodes().filter(|&node| self.is_reused(node)).collect();
        let Some(&first) = reused.first() else { return (Class::ReadOnce, Reason::NoReuse) };
        let reuse = |node: NodeId| (self.lits(node).to_vec(), self.uses(node).count());
        let wide = reused.iter().copied().find(|&node| self.lits(node).len() > 1);
        if wide.is_none() && self.returning_units().is_empty() {
            let (clause, uses) = reuse(first);
            return (Class::SemiReadOnce, Reason::ReusedUnit { clause, uses });
        }
        let Some(&derived) = reused.iter().find(|&&node| self.pivot(node).is_some()) else {
            let (clause, uses) = reuse(wide.unwrap_or(first));
            return match self.irregular_var() {
                None => (Class::TreeLikeRegular, Reason::ReusedLeaf { clause, uses }),
                Some(var) => (Class::TreeLike, Reason::Irregular { clause, uses, var }),
            };
        };
        let above = self.reused_above();
        match reused.iter().find_map(|&lower| Some((above[lower.index()]?, lower))) {
            None => {
                let (clause, uses) = reuse(derived);
                (Class::SemiTreeLike, Reason::ReusedResolvent { clause, uses })
            }
            Some((upper, lower)) => (
                Class::Unrestricted,
                Reason::TwoOnABranch { upper: reuse(upper).0, lower: reuse(lower).0 },
            ),
        }
    }

    /// The unit clauses whose variable comes back after a step that uses them. With none, the
    /// refutation is "based on unit propagation".
    pub fn returning_units(&self) -> HashSet<NodeId> {
        let mut pivots: HashMap<u32, usize> = HashMap::default();
        let vars = self.nodes().filter_map(|node| Some(self.pivot(node)?.var()));
        vars.for_each(|var| *pivots.entry(var).or_default() += 1);
        // A variable that comes back must be resolved on again, as the last clause is empty.
        let may_return = |&node: &NodeId| matches!(self.lits(node), [unit] if pivots.get(&unit.var()) > Some(&1));
        let suspects: Vec<_> = self.nodes().filter(may_return).collect();

        // For 128 units at a time, one bit each, a pass from the empty clause upwards collects at
        // each node which of their variables are resolved on below it.
        let mut returning = HashSet::default();
        let mut later_pivots = vec![0u128; self.graph.node_count()];
        for batch in suspects.chunks(u128::BITS as usize) {
            let var = |unit: NodeId| self.lits(unit)[0].var();
            let bits: HashMap<_, _> =
                batch.iter().zip(0..).map(|(&unit, bit)| (var(unit), 1u128 << bit)).collect();
            later_pivots.fill(0);
            for node in self.nodes().rev().take_while(|&node| node > batch[0]) {
                let own = self.pivot(node).and_then(|pivot| bits.get(&pivot.var())).unwrap_or(&0);
                let passed_up = later_pivots[node.index()] | own;
                let premises = self.premises(node).into_iter().flatten();
                premises.for_each(|premise| later_pivots[premise.index()] |= passed_up);
            }
            let returns = |&unit: &NodeId| {
                self.uses(unit).any(|step| later_pivots[step.index()] & bits[&var(unit)] != 0)
            };
            returning.extend(batch.iter().copied().filter(returns));
        }
        returning
    }

    /// A variable on which some branch of a tree-like refutation resolves twice.
    fn irregular_var(&self) -> Option<u32> {
        let mut on_branch = HashSet::default();
        let mut stack = vec![(self.root(), false)];
        while let Some((node, is_done)) = stack.pop() {
            let Some((pivot, premises)) = self.step(node) else {
                continue;
            };
            if is_done {
                on_branch.remove(&pivot.var());
            } else if on_branch.insert(pivot.var()) {
                stack.extend([(node, true), (premises[0], false), (premises[1], false)]);
            } else {
                return Some(pivot.var());
            }
        }
        None
    }
}
