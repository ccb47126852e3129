//! The clauses, and where each literal occurs.

use maxcert_common::Lit;
use maxcert_engine::ConstraintId;
use smallvec::SmallVec;

/// A clause under construction.
pub type Lits = SmallVec<[Lit; 12]>;

/// A clause's place. Clauses never change, so it stays readable after the clause is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ref(u32);

impl Ref {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Entry {
    start: usize,
    id: ConstraintId,
    /// One bit for each variable, modulo 64.
    signature: u64,
    length: u32,
    falsified: u32,
}

/// Each clause is sorted, and has no variable twice.
#[derive(Default)]
pub struct Clauses {
    lits: Vec<Lit>,
    entries: Vec<Entry>,
    alive: Vec<bool>,
    /// By literal. Removed clauses stay until they are the majority.
    lists: Vec<SmallVec<[Ref; 4]>>,
    counts: Vec<u32>,
    /// By variable, when a clause with it last came or went.
    changed: Vec<u64>,
    clock: u64,
    literals: usize,
}

impl Clauses {
    pub fn grow(&mut self, variables: u32) {
        let size = variables as usize + 1;
        self.lists.resize(2 * size, SmallVec::new());
        self.counts.resize(2 * size, 0);
        self.changed.resize(size, self.clock);
    }

    pub fn insert(&mut self, lits: &[Lit], id: ConstraintId) -> Ref {
        let clause = Ref(self.entries.len() as u32);
        let mut signature = 0;
        self.clock += 1;
        for lit in lits {
            self.lists[lit.index()].push(clause);
            self.counts[lit.index()] += 1;
            self.changed[lit.var() as usize] = self.clock;
            signature |= 1 << (lit.var() % 64);
        }
        let (start, length) = (self.lits.len(), lits.len() as u32);
        self.entries.push(Entry { start, id, signature, length, falsified: 0 });
        self.alive.push(true);
        self.lits.extend_from_slice(lits);
        self.literals += lits.len();
        clause
    }

    pub fn remove(&mut self, clause: Ref) {
        assert!(std::mem::take(&mut self.alive[clause.index()]), "a clause is removed once");
        let Entry { start, length, .. } = self.entries[clause.index()];
        self.clock += 1;
        self.literals -= length as usize;
        for lit in &self.lits[start..][..length as usize] {
            self.counts[lit.index()] -= 1;
            self.changed[lit.var() as usize] = self.clock;
            let list = &mut self.lists[lit.index()];
            if list.len() > 2 * self.counts[lit.index()] as usize {
                list.retain(|other| self.alive[other.index()]);
            }
        }
    }

    #[inline]
    pub fn lits(&self, clause: Ref) -> &[Lit] {
        let entry = &self.entries[clause.index()];
        &self.lits[entry.start..][..entry.length as usize]
    }

    pub fn without(&self, clause: Ref, dropped: Lit) -> Lits {
        self.lits(clause).iter().copied().filter(|&lit| lit != dropped).collect()
    }

    #[inline]
    pub fn contains(&self, clause: Ref, lit: Lit) -> bool {
        self.lits(clause).binary_search(&lit).is_ok()
    }

    pub fn id(&self, clause: Ref) -> ConstraintId {
        self.entries[clause.index()].id
    }

    /// False only if `small` has a variable that `large` lacks.
    #[inline]
    pub fn may_fit(&self, small: Ref, large: Ref) -> bool {
        self.entries[small.index()].signature & !self.entries[large.index()].signature == 0
    }

    /// Notes that one more literal is false for good, and returns how many are left.
    pub fn falsify_one(&mut self, clause: Ref) -> u32 {
        let entry = &mut self.entries[clause.index()];
        entry.falsified += 1;
        entry.length - entry.falsified
    }

    pub fn is_alive(&self, clause: Ref) -> bool {
        self.alive[clause.index()]
    }

    pub fn all(&self) -> impl Iterator<Item = Ref> {
        (0..self.entries.len() as u32).map(Ref).filter(|&clause| self.is_alive(clause))
    }

    /// One more than the largest [`Ref::index`].
    pub fn places(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn with(&self, lit: Lit) -> impl Iterator<Item = Ref> + Clone {
        self.lists[lit.index()].iter().copied().filter(|&clause| self.is_alive(clause))
    }

    /// [`Clauses::with`] as a copy, for a loop that changes the clauses.
    pub fn listed(&self, lit: Lit) -> SmallVec<[Ref; 12]> {
        self.with(lit).collect()
    }

    /// The other literal of each binary clause with `lit`.
    pub fn partners(&self, lit: Lit) -> impl Iterator<Item = (Lit, Ref)> {
        self.with(lit).filter_map(move |clause| match *self.lits(clause) {
            [first, second] => Some((if first == lit { second } else { first }, clause)),
            _ => None,
        })
    }

    #[inline]
    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    pub fn literals(&self) -> usize {
        self.literals
    }

    /// Grows with each change.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    pub fn changed_after(&self, lit: Lit, clock: u64) -> bool {
        self.changed[lit.var() as usize] > clock
    }
}

/// Sorts and drops repeats. `None` for a tautology.
pub fn normalised(lits: impl IntoIterator<Item = Lit>) -> Option<Lits> {
    let mut lits: Lits = lits.into_iter().collect();
    lits.sort_unstable();
    lits.dedup();
    lits.windows(2).all(|pair| pair[0] != !pair[1]).then_some(lits)
}
