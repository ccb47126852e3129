//! The dynamic polynomial watchdog.
//!
//! For each bit of the weights, a totalizer counts the literals that have it. Half of each count is
//! carried into the next, so output k of the last says that the sum reaches k · 2^P, for the highest
//! bit P. Each lower bit has one more input, and together these spell the *tare*, a number that is
//! added to the sum. So the right tare and one false output impose any bound. An output gets its
//! clauses only when a bound depends on it.

use std::ops::Range;

use maxcert_common::{Cost, Lit};

use crate::{
    encoder::{Encoder, Role},
    terms::Term,
};

/// The node with no input.
const EMPTY: usize = 0;

pub struct Node {
    /// Its inputs, as positions among the leaves.
    pub leaves: Range<usize>,
    /// The bit of the weights that it counts.
    pub bit: u32,
    /// Whether the carries from the lower bits are among its inputs.
    pub has_lower_bits: bool,
    /// `None` for a single input, and for none.
    pub children: Option<[usize; 2]>,
    /// 2 if it yields the carry, which is half the children's count. Otherwise 1.
    pub divisor: usize,
    /// The most that it can count.
    size: usize,
    /// The outputs for the counts from 1 on, as far as they are encoded.
    outputs: Vec<Option<Lit>>,
}

pub struct Watchdog {
    stratum: usize,
    /// Children come before their parent, and the root is last.
    pub nodes: Vec<Node>,
    pub leaves: Vec<Lit>,
    /// The bits of the tare, the lowest first.
    pub tares: Vec<Lit>,
}

impl Watchdog {
    /// Plans the circuit, and adds no clause yet.
    pub fn new(encoder: &mut Encoder, stratum: usize, terms: &[Term]) -> Self {
        let top = terms.iter().map(|&(weight, _)| weight.ilog2()).max().unwrap_or(0);
        let tares: Vec<_> = (0..top).map(|_| encoder.fresh(Role::Tare)).collect();
        tares.iter().for_each(|&tare| encoder.oracle.freeze(tare));
        let mut watchdog = Self { stratum, nodes: Vec::new(), leaves: Vec::new(), tares };
        let mut carry = watchdog.leaf(0..0, 0);
        for bit in 0..=top {
            let mut start = watchdog.leaves.len();
            let bucket = terms.iter().filter(|&&(weight, _)| weight >> bit & 1 == 1);
            watchdog.leaves.extend(bucket.map(|&(_, lit)| lit));
            watchdog.leaves.extend(watchdog.tares.get(bit as usize));
            let end = watchdog.leaves.len();
            // The lowest bit gets no carry, so half of its own inputs take that place.
            if bit == 0 {
                start = end / 2;
                carry = watchdog.totalizer(0..start, bit);
            }
            let count = watchdog.totalizer(start..end, bit);
            carry = watchdog.merge([carry, count], if bit < top { 2 } else { 1 });
            watchdog.nodes[carry].has_lower_bits = bit > 0;
        }
        watchdog
    }

    fn leaf(&mut self, leaves: Range<usize>, bit: u32) -> usize {
        let outputs = self.leaves[leaves.clone()].iter().copied().map(Some).collect();
        let size = leaves.len();
        let (has_lower_bits, children, divisor) = (false, None, 1);
        self.nodes.push(Node { leaves, bit, has_lower_bits, children, divisor, size, outputs });
        self.nodes.len() - 1
    }

    fn totalizer(&mut self, leaves: Range<usize>, bit: u32) -> usize {
        match leaves.len() {
            0 => EMPTY,
            1 => self.leaf(leaves, bit),
            _ => {
                let middle = leaves.start.midpoint(leaves.end);
                let halves = [leaves.start..middle, middle..leaves.end];
                let children = halves.map(|half| self.totalizer(half, bit));
                self.merge(children, 1)
            }
        }
    }

    fn merge(&mut self, children: [usize; 2], divisor: usize) -> usize {
        let [left, right] = children.map(|child| &self.nodes[child]);
        self.nodes.push(Node {
            leaves: left.leaves.start..right.leaves.end,
            bit: right.bit,
            has_lower_bits: false,
            children: Some(children),
            divisor,
            size: (left.size + right.size) / divisor,
            outputs: Vec::new(),
        });
        self.nodes.len() - 1
    }

    /// The distance between the bounds that need no tare.
    pub fn stride(&self) -> Cost {
        1 << self.tares.len()
    }

    /// The tare with which a sum above `bound` just reaches a multiple of the stride.
    pub fn tare(&self, bound: Cost) -> Cost {
        self.stride() - 1 - bound % self.stride()
    }

    fn first_count_above(&self, bound: Cost) -> usize {
        (bound / self.stride()) as usize + 1
    }

    /// About how many clauses `bound` takes. From the root down, it works out the range of outputs
    /// that each node needs, and counts for each output half the ways to share it among the children.
    pub fn clauses_for(&self, bound: Cost) -> u64 {
        let count = self.first_count_above(bound);
        let (mut clauses, mut pending) = (0, vec![(self.nodes.len() - 1, count, count)]);
        while let Some((node, first, last)) = pending.pop() {
            let Node { children: Some([left, right]), divisor, .. } = self.nodes[node] else {
                continue;
            };
            let mut diagonal = last * divisor;
            for (child, other) in [(left, right), (right, left)] {
                let size = self.nodes[child].size;
                let first = (first * divisor).saturating_sub(self.nodes[other].size).max(1);
                let last = size.min(last * divisor);
                diagonal = diagonal.min((last + 1).saturating_sub(first));
                pending.push((child, first, last));
            }
            clauses += (last + 1).saturating_sub(first) as u64 * (diagonal as u64 / 2 + 1);
        }
        clauses
    }

    /// Literals that keep the sum within `bound`, which is below its total: a false output, and then
    /// the ones of the tare from the highest down. If the search is stopped, clauses may be missing.
    pub fn at_most(&mut self, encoder: &mut Encoder, bound: Cost) -> Vec<Lit> {
        let output = self.output(encoder, self.nodes.len() - 1, self.first_count_above(bound));
        let tare = self.tare(bound);
        let ones = (0..self.tares.len()).rev().filter(|bit| tare >> bit & 1 == 1);
        [!output].into_iter().chain(ones.map(|bit| self.tares[bit])).collect()
    }

    /// The literal that says that `node` counts at least `count`. A new one gets a clause for each
    /// way to share the count among the children.
    ///
    /// The recursion is as deep as the bits of a weight and of the number of terms together.
    fn output(&mut self, encoder: &mut Encoder, node: usize, count: usize) -> Lit {
        let Node { outputs, children, divisor, .. } = &mut self.nodes[node];
        if outputs.len() < count {
            outputs.resize(count, None);
        }
        if let Some(output) = outputs[count - 1] {
            return output;
        }
        let output = encoder.fresh(Role::Output { stratum: self.stratum, node, count });
        outputs[count - 1] = Some(output);
        let ([left, right], sum) = (children.unwrap_or([EMPTY; 2]), count * *divisor);
        for share in sum.saturating_sub(self.nodes[right].size)..=sum.min(self.nodes[left].size) {
            if encoder.control.is_stopped() {
                break;
            }
            let (mut clause, mut length) = ([output; 3], 1);
            for (child, count) in [(left, share), (right, sum - share)] {
                if count > 0 {
                    clause[length] = !self.output(encoder, child, count);
                    length += 1;
                }
            }
            encoder.add(&clause[..length]);
        }
        output
    }
}
