//! The formula as it stands at a node, laid out for fast propagation, and the choice of a branch.

use std::ops::Range;

use maxcert_common::{Control, Cost};

use super::span;
use crate::{clauses::Clauses, tuning};

/// The index of no literal. Its value is always false, so that it pads short clauses.
pub const FALSE: u32 = 0;

/// A clause as one of its literals sees it.
#[derive(Clone, Copy, Default)]
pub struct Occurrence {
    /// The other literals. Both are [`FALSE`] in a long clause, which has to be read in full.
    pub others: [u32; 2],
    pub clause: u32,
    pub is_long: bool,
}

pub struct Reduced {
    lits: Vec<u32>,
    starts: Vec<u32>,
    /// The first three literals of each soft clause.
    heads: Vec<[u32; 3]>,
    /// Each clause's weight, in units of the mean.
    importance: Vec<f32>,
    /// By literal.
    all: Vec<Vec<Occurrence>>,
    /// The occurrences of the free literals in the clauses that the node leaves open.
    pub open: Vec<Occurrence>,
    /// By literal, its part of `open`.
    pub spans: Vec<Range<u32>>,
    /// The soft clauses that the node falsifies.
    pub falsified: Vec<u32>,
    /// The free literal and the index of each soft clause that has only one.
    pub units: Vec<(u32, u32)>,
    /// The literals worth probing.
    pub probes: Vec<u32>,
    pub branch: Option<u32>,
    ranked: Vec<(f32, u32)>,
}

impl Reduced {
    /// If `control` stops it, some clauses are left out, and no node may be bounded.
    pub fn new(clauses: &Clauses, control: &Control) -> Self {
        let (mut lits, mut starts, mut heads) = (Vec::new(), vec![0], Vec::new());
        let mut all = vec![Vec::new(); clauses.literals()];
        for (clause, source) in (0..).zip(&clauses.all).take_while(|_| !control.is_stopped()) {
            let start = lits.len();
            lits.extend(source.lits.iter().map(|lit| lit.index() as u32));
            starts.push(lits.len() as u32);
            let own = &lits[start..];
            let head = [0, 1, 2].map(|at| own.get(at).copied().unwrap_or(FALSE));
            heads.extend(source.relaxation.map(|_| head));
            for (at, &lit) in own.iter().enumerate() {
                let is_long = own.len() > 3;
                let others = [1, 2].map(|step| if is_long { FALSE } else { head[(at + step) % 3] });
                all[lit as usize].push(Occurrence { others, clause, is_long });
            }
        }
        let mean = clauses.soft_weight() as f64 / clauses.soft().len() as f64;
        let importance = clauses.all.iter().map(|clause| match clause.relaxation {
            Some(_) => (clause.weight as f64 / mean) as f32,
            None => tuning::HARD_CLAUSE_SCORE,
        });
        Self {
            open: vec![Occurrence::default(); lits.len() + 1],
            spans: vec![0..0; clauses.literals()],
            importance: importance.collect(),
            lits,
            starts,
            heads,
            all,
            falsified: Vec::new(),
            units: Vec::new(),
            probes: Vec::new(),
            branch: None,
            ranked: Vec::new(),
        }
    }

    pub fn size(&self) -> u64 {
        self.lits.len() as u64
    }

    pub fn lits(&self, clause: u32) -> &[u32] {
        &self.lits[self.starts[clause as usize] as usize..self.starts[clause as usize + 1] as usize]
    }

    /// Lists the false soft clauses, and returns their weight.
    pub fn find_false(&mut self, clauses: &Clauses, values: &[i8]) -> Cost {
        self.falsified.clear();
        for (clause, head) in (0..).zip(&self.heads) {
            if head.iter().map(|&lit| values[lit as usize]).sum::<i8>() == -3
                && self.lits(clause).iter().all(|&lit| values[lit as usize] < 0)
            {
                self.falsified.push(clause);
            }
        }
        self.falsified.iter().map(|&clause| clauses.all[clause as usize].weight).sum()
    }

    /// Lists the clauses that the node leaves open, by literal. On the way it finds the soft units,
    /// the literals to probe and the branch. Returns the work done.
    pub fn reduce(&mut self, clauses: &Clauses, values: &[i8]) -> u64 {
        self.units.clear();
        self.ranked.clear();
        self.branch = None;
        let (mut end, mut work, mut best, mut opposed) = (0, 0, 0.0, 0);
        for positive in (2..clauses.literals() as u32).step_by(2) {
            if values[positive as usize] != 0 {
                continue;
            }
            let first_unit = self.units.len();
            let [(one, [_, binary, units]), (other, [_, other_binary, other_units])] =
                [positive, positive + 1].map(|lit| {
                    let start = end;
                    end = self.filter(lit, values, start);
                    work += self.all[lit as usize].len() as u64;
                    self.spans[lit as usize] = start as u32..end as u32;
                    self.weigh(lit, values)
                });
            if units > 0 && other_units > 0 {
                // Opposed units make the smallest cores, so they go first.
                for at in first_unit..self.units.len() {
                    self.units.swap(opposed, at);
                    opposed += 1;
                }
            }
            let score = one * other * tuning::BALANCE_FACTOR + one + other;
            if score > best {
                (best, self.branch) = (score, Some(positive + u32::from(other > one)));
            }
            // A failed literal gives a core only if its negation fails too, so both signs need
            // binary clauses. The sign that propagates more goes first, as it is likelier to fail.
            if binary > 0 && other_binary > 0 {
                let lit = positive + u32::from(binary > other_binary);
                self.ranked.push((score, lit));
            }
        }
        self.ranked.sort_unstable_by_key(|&(score, lit)| (!score.to_bits(), lit));
        self.probes.clear();
        self.probes.extend(self.ranked.iter().map(|&(_, lit)| lit));
        work
    }

    /// Copies the occurrences of `lit` in clauses that are not true to `open`, from `end` on, and
    /// returns their end. A long clause with at most three literals left becomes a short one.
    fn filter(&mut self, lit: u32, values: &[i8], mut end: usize) -> usize {
        for &(mut occurrence) in &self.all[lit as usize] {
            if occurrence.is_long {
                let others = self.lits(occurrence.clause).iter().filter(|&&other| other != lit);
                let mut others = others.filter(|&&other| values[other as usize] >= 0);
                let first = [(); 3].map(|()| others.next().copied().unwrap_or(FALSE));
                if first.iter().any(|&other| values[other as usize] > 0) {
                    continue;
                }
                if first[2] == FALSE {
                    (occurrence.others, occurrence.is_long) = ([first[0], first[1]], false);
                }
            }
            // That of a true clause is overwritten by the next, which saves a branch.
            self.open[end] = occurrence;
            let [one, other] = occurrence.others.map(|other| values[other as usize]);
            end += usize::from(one.max(other) <= 0);
        }
        end
    }

    /// Notes the soft units of `lit`. Returns its score, and how many of its clauses have three, two
    /// and one open literals.
    fn weigh(&mut self, lit: u32, values: &[i8]) -> (f32, [u32; 3]) {
        let (mut score, mut counts) = (0.0, [0; 3]);
        for occurrence in &self.open[span(&self.spans[lit as usize])] {
            let importance = self.importance[occurrence.clause as usize];
            if occurrence.is_long {
                score += importance * tuning::LONG_CLAUSE_SCORE;
                continue;
            }
            let [one, other] = occurrence.others.map(|other| values[other as usize]);
            let class = -(one + other) as usize;
            score += importance * tuning::LENGTH_SCORES[class];
            counts[class] += 1;
            if class == 2 && (occurrence.clause as usize) < self.heads.len() {
                self.units.push((lit, occurrence.clause));
            }
        }
        (score, counts)
    }
}
