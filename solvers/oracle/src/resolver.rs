//! Turns a lemma and its premises, in any order, into a chain of resolution steps.

use foldhash::HashMap;
use maxcert_common::Lit;

/// A conflicting premise, resolved with the reasons of its literals in reverse order of propagation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Chain {
    /// The position of the premise to start from.
    pub conflict: usize,
    /// Each next premise's position, and its literal that is resolved on.
    pub steps: Vec<(usize, Lit)>,
    /// The last resolvent: those literals taken as false that were needed.
    pub lits: Vec<Lit>,
}

impl Chain {
    /// The positions of the premises used, in the order in which they propagate.
    pub fn premises(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().rev().map(|&(position, _)| position).chain([self.conflict])
    }
}

/// Tables that [`Resolver::resolve`] reuses. Their size follows the largest variable.
#[derive(Default)]
pub struct Resolver {
    is_false: Vec<bool>,
    is_needed: Vec<bool>,
    /// False literals, each with the position of the premise that propagated its negation.
    trail: Vec<(Lit, Option<usize>)>,
    permanent: usize,
}

impl Resolver {
    /// Takes `lit` as true in every later call.
    pub(crate) fn assume(&mut self, lit: Lit) {
        self.falsify(!lit, None);
        self.permanent = self.trail.len();
    }

    /// Resolves `premises` to a subset of `lemma`. `None` if propagating the negated lemma through
    /// them gives no conflict, or if it cannot be negated.
    pub fn resolve(&mut self, lemma: &[Lit], premises: &[&[Lit]]) -> Option<Chain> {
        let negatable = lemma.iter().all(|&lit| {
            let is_true = self.is_false(!lit);
            self.falsify(lit, None);
            !is_true
        });
        let conflict = negatable.then(|| self.propagate(premises)).flatten();
        let chain = conflict.map(|conflict| self.analyse(conflict, premises));
        for (lit, _) in self.trail.drain(self.permanent..) {
            self.is_false[lit.index()] = false;
        }
        chain
    }

    fn is_false(&self, lit: Lit) -> bool {
        self.is_false.get(lit.index()) == Some(&true)
    }

    fn falsify(&mut self, lit: Lit, reason: Option<usize>) {
        if self.is_false.len() <= lit.index() {
            self.is_false.resize(lit.index() + 1, false);
            self.is_needed.resize(lit.index() + 1, false);
        }
        if !std::mem::replace(&mut self.is_false[lit.index()], true) {
            self.trail.push((lit, reason));
        }
    }

    /// A premise that comes too early waits on two of its open literals.
    fn propagate(&mut self, premises: &[&[Lit]]) -> Option<usize> {
        let mut waiting: HashMap<Lit, Vec<usize>> = HashMap::default();
        let mut watched: HashMap<usize, [Lit; 2]> = HashMap::default();
        let mut queue = Vec::new();
        for first in 0..premises.len() {
            queue.push(first);
            while let Some(position) = queue.pop() {
                let mut open =
                    premises[position].iter().copied().filter(|&lit| !self.is_false(lit));
                let Some(lit) = open.next() else { return Some(position) };
                if let Some(other) = open.find(|&other| other != lit) {
                    let before = watched.insert(position, [lit, other]);
                    let is_new = |lit: &Lit| !before.is_some_and(|pair| pair.contains(lit));
                    for lit in [lit, other].into_iter().filter(is_new) {
                        waiting.entry(lit).or_default().push(position);
                    }
                } else {
                    self.falsify(!lit, Some(position));
                    queue.extend(waiting.remove(&!lit).unwrap_or_default());
                }
            }
        }
        None
    }

    fn analyse(&mut self, conflict: usize, premises: &[&[Lit]]) -> Chain {
        let mut chain = Chain { conflict, ..Chain::default() };
        let mut needed = Vec::new();
        let mut need = |is_needed: &mut [bool], lit: Lit| {
            if !std::mem::replace(&mut is_needed[lit.index()], true) {
                needed.push(lit);
            }
        };
        premises[conflict].iter().for_each(|&lit| need(&mut self.is_needed, lit));
        for &(lit, reason) in self.trail[self.permanent..].iter().rev() {
            if let Some(reason) = reason.filter(|_| self.is_needed[lit.index()]) {
                self.is_needed[lit.index()] = false;
                chain.steps.push((reason, !lit));
                let others = premises[reason].iter().filter(|&&other| other != !lit);
                others.for_each(|&other| need(&mut self.is_needed, other));
            }
        }
        needed.retain(|lit| std::mem::take(&mut self.is_needed[lit.index()]));
        chain.lits = needed;
        chain
    }
}
