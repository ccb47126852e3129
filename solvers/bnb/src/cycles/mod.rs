//! The cycle-packing bound, for formulas whose soft clauses have at most two literals.
//!
//! Around a cycle of implications that leads from a literal to its negation, some edge of the
//! graph is frustrated. Such cycles are the cores of these formulas, and the chain and cycle rules
//! of Max-SAT resolution pack them greedily. Here they share the edges' weights fractionally, and a
//! node starts from its parent's shares. Floating point only proposes the shares: the bound that
//! counts is worked out again in integers, exactly as the proof sums it.

mod exact;
mod graph;
mod packing;
mod separate;

use std::io;

use maxcert_common::{Control, Cost, Lit};
use maxcert_engine::{Work, log::Log};

use crate::{
    MaybeLog, Statistics,
    cdcl::Conflict,
    clauses::{Clauses, literal},
    lower_bound::{Derived, LowerBound},
    tuning,
};
use exact::{Contracted, Lemmas, Rounded};
use graph::Graph;
use packing::{Item, Packing};
use separate::Separator;

pub struct CyclePacking {
    graph: Graph,
    control: Control,
    /// The doubled cost that 1 stands for in a packing.
    unit: f64,
    /// The packings on the way to the node, each with its level.
    stack: Vec<(usize, Packing)>,
    separator: Separator,
    /// Counts the trees grown, to pick the root of the next.
    next_source: usize,
    /// The variables that the node leaves open.
    free: Vec<u32>,
    /// The last packing whose bound was worked out exactly.
    rounded: Rounded,
    lemmas: Lemmas,
    branch: Option<Lit>,
    work: Work,
}

impl CyclePacking {
    pub fn new(clauses: &Clauses, log: &mut MaybeLog, control: &Control) -> io::Result<Self> {
        let graph = Graph::new(clauses, log, control)?;
        let mut weights: Vec<_> = graph.edges.iter().map(|edge| edge.weight).collect();
        weights.sort_unstable();
        let typical = (weights.len() as f64 * tuning::TYPICAL_QUANTILE) as usize;
        let typical = weights.get(typical).map_or(1.0, |&weight| weight as f64);
        let centres = [vec![0.0; graph.biases.len()], vec![-0.5; graph.edges.len()]].concat();
        Ok(Self {
            graph,
            control: control.clone(),
            unit: typical * tuning::UNIT_SHARE,
            stack: vec![(0, Packing { centres, ..Packing::default() })],
            separator: Separator::default(),
            next_source: 0,
            free: Vec::new(),
            rounded: Rounded::default(),
            lemmas: Lemmas::default(),
            branch: None,
            work: 0,
        })
    }

    /// One round: adds cycles that the linear program's values violate, and adjusts the shares.
    fn improve(&mut self, packing: &mut Packing) {
        self.separator.separate(&self.graph, &self.free, None, packing);
        for _ in 0..self.free.len().min(tuning::TREES) {
            self.next_source += 1;

            let source = self.free[self.next_source * tuning::SOURCE_STRIDE % self.free.len()];
            self.separator.separate(&self.graph, &self.free, Some(source), packing);
        }
        for _ in 0..tuning::SWEEPS {
            packing.sweep();
        }
        packing.tidy();
        self.work +=
            (tuning::WORK_PER_CYCLE * packing.cycles.len() + self.graph.arcs.len()) as Work;
    }

    /// The open variable with the most weight on its edges. One whose value in the linear program
    /// is near one half counts for more. Its sign is the one that the value leans to.
    fn choose(&self, packing: &Packing, costs: &[f32]) -> Option<Lit> {
        let scored = self.free.iter().map(|&var| {
            let arcs = self.graph.leaving[var as usize].iter();
            let weight: f32 = arcs.map(|&arc| costs[Item::arc(arc, &self.graph).column()]).sum();
            let lean = packing.centres[var as usize];
            (weight * (tuning::UNDECIDED_SCORE - lean.abs()), Lit::new(var, lean > 0.0))
        });
        scored.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, lit)| lit)
    }
}

impl LowerBound for CyclePacking {
    fn evaluate(&mut self, values: &[i8], level: usize, upper: Cost) -> Cost {
        self.free.clear();
        self.free.extend(
            (1..self.graph.biases.len() as u32).filter(|&var| values[2 * var as usize] == 0),
        );
        self.separator.enter(&self.graph, &self.free, values);
        let contracted = Contracted::new(&self.graph, values);
        let costs: Vec<_> =
            contracted.costs.iter().map(|&cost| (cost as f64 / self.unit) as f32).collect();
        self.stack.truncate(self.stack.partition_point(|entry| entry.0 <= level));
        let parent = &self.stack[self.stack.len() - 1].1;
        let mut packing = Packing::inherit(parent, &self.graph, values, &costs);

        // A packing above `target` prunes the node. The rounds end there, or when they gain too
        // slowly. The exact bound is worked out only where it counts: for pruning, at the root, and
        // for a full assignment.
        let target = (2 * (upper as i128 - 1) - contracted.constant) as f64 / self.unit;
        let (mut shares, mut previous, mut lower) = (Vec::new(), f64::MIN, 0);
        let is_first = self.work == 0;
        let rounds =
            if is_first { tuning::ROOT_ROUNDS + self.free.len() } else { tuning::MAX_ROUNDS };
        for round in 1..=rounds {
            self.improve(&mut packing);
            let bound = packing.polish(&mut shares);
            let is_hopeless = !is_first && target - bound > tuning::PATIENCE * (bound - previous);
            let is_last = round == rounds || is_hopeless || self.control.is_stopped();
            if bound > target || (is_last && (level == 0 || self.free.is_empty())) {
                self.rounded = Rounded::new(&contracted, &packing, &shares, self.unit);
                lower = self.rounded.lower();
            }
            if is_last || lower >= upper {
                break;
            }
            previous = bound;
        }
        self.branch = self.choose(&packing, &costs);
        self.stack.retain(|entry| entry.0 < level);
        self.stack.push((level, packing));
        lower
    }

    /// The bound may rest on any assigned variable, so all of them explain it.
    fn explain(&mut self, values: &[i8], statistics: &mut Statistics) -> Conflict {
        statistics.packed_cycles += self.rounded.shares.iter().filter(|&&s| s > 0).count() as u64;
        let lits = (2..2 * self.graph.biases.len() as u32).filter(|&lit| values[lit as usize] < 0);
        Conflict { lits: lits.map(literal).collect(), hints: Vec::new() }
    }

    fn justify(&mut self, values: &[i8], log: &mut dyn Log) -> io::Result<Derived> {
        let packing = &self.stack[self.stack.len() - 1].1;
        self.rounded.justify(&self.graph, packing, values, &mut self.lemmas, log)
    }

    fn branch(&self) -> Option<Lit> {
        self.branch
    }

    fn work(&self) -> Work {
        self.work
    }

    fn warm_up(&self) -> Work {
        let rounds = if self.work == 0 { tuning::ROOT_ROUNDS + self.graph.biases.len() } else { 0 };
        (rounds * self.graph.arcs.len() * tuning::ROUND_WORK_PER_ARC) as Work
    }
}
