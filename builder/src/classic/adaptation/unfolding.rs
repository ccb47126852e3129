//! Lemmas 3 and 4: copies the part below the cut into a tree, and makes it regular on the way. This
//! has nothing to do with the rule `unfold`, which divides a clause's weight.
//!
//! The walk goes up from the empty clause, and each premise is false under the pivots of its
//! branch. Where a pivot comes a second time, the branch has already decided it, and only the
//! premise that is false is kept. A step whose pivot has then vanished from a premise goes too.

use foldhash::HashSet;
use maxcert_common::{Control, Lit};
use num_traits::SaturatingAdd;

use super::{Cut, note};
use crate::{
    Adaptation,
    classic::refutation::{NodeId, Refutation, resolvent},
};

/// The steps of the unfolded refutation, before it is made regular.
pub fn size<N: SaturatingAdd + Copy + From<u8>>(refutation: &Refutation, cut: &Cut) -> N {
    let (zero, one) = (N::from(0), N::from(1));
    let (mut below, mut above) = (Vec::<N>::with_capacity(refutation.graph.node_count()), zero);
    for node in refutation.nodes() {
        below.push(match refutation.premises(node) {
            None => zero,
            Some(_) if cut.is_above(node) => {
                above = above.saturating_add(&one);
                zero
            }
            Some([a, b]) => below[a.index()].saturating_add(&below[b.index()]).saturating_add(&one),
        });
    }
    above.saturating_add(&below[refutation.root().index()])
}

#[derive(Clone, Copy)]
pub enum Item {
    Leaf(NodeId),
    /// Resolves the two subtrees before it. The first has the literal.
    Step(Lit),
}

/// A regular tree-like refutation in postfix order.
pub struct Tree {
    pub items: Vec<Item>,
    /// An estimate of its compensation clauses before any split. It is too high, as it also counts
    /// those of hard premises and of subtrees that were dropped.
    pub compensations: usize,
}

enum Task {
    Visit(NodeId),
    /// The first premise is done.
    Second(NodeId, Lit),
    /// Both are done.
    Join(Lit),
}

impl Tree {
    /// `None` if it was stopped, or if it takes more than `max_visits` of the refutation's nodes.
    pub fn unfold(
        refutation: &Refutation,
        cut: &Cut,
        mut max_visits: usize,
        control: &Control,
    ) -> Option<Self> {
        let mut compensations = 0;
        // A subtree that turns out to be needless is blanked.
        let mut items: Vec<Option<Item>> = Vec::new();
        // The subtrees that wait for their step: where each starts in `items`, and its clause.
        let mut subtrees: Vec<(usize, Vec<Lit>)> = Vec::new();
        // The pivots of the branch so far, with the sign that its clauses may have.
        let mut is_false = HashSet::default();
        let mut tasks = vec![Task::Visit(refutation.root())];
        while let Some(task) = tasks.pop() {
            max_visits = max_visits.checked_sub(usize::from(matches!(task, Task::Visit(_))))?;
            let last_has =
                |lit| subtrees.last().is_some_and(|(_, lits)| lits.binary_search(&lit).is_ok());
            match task {
                _ if control.is_stopped() => return None,
                Task::Visit(node) => match refutation.step(node).filter(|_| !cut.is_above(node)) {
                    None => {
                        subtrees.push((items.len(), refutation.lits(node).to_vec()));
                        items.push(Some(Item::Leaf(node)));
                    }
                    Some((pivot, [first, _])) if is_false.contains(&pivot) => {
                        tasks.push(Task::Visit(first))
                    }
                    Some((pivot, [_, second])) if is_false.contains(&!pivot) => {
                        tasks.push(Task::Visit(second))
                    }
                    Some((pivot, [first, second])) => {
                        is_false.insert(pivot);
                        tasks.extend([Task::Second(second, pivot), Task::Visit(first)]);
                    }
                },
                Task::Second(second, pivot) => {
                    is_false.remove(&pivot);
                    if last_has(pivot) {
                        is_false.insert(!pivot);
                        tasks.extend([Task::Join(pivot), Task::Visit(second)]);
                    }
                }
                Task::Join(pivot) => {
                    is_false.remove(&!pivot);
                    let is_needed = last_has(!pivot);
                    let ((middle, second), (start, first)) = (subtrees.pop()?, subtrees.pop()?);
                    if is_needed {
                        items.push(Some(Item::Step(pivot)));
                        let lits = resolvent(&first, &second, pivot);
                        compensations += 2 * (lits.len() + 1) - first.len() - second.len();
                        subtrees.push((start, lits));
                    } else {
                        items[start..middle].fill(None);
                        subtrees.push((middle, second));
                    }
                }
            }
        }
        Some(Self { items: items.into_iter().flatten().collect(), compensations })
    }

    pub fn steps(&self) -> usize {
        self.items.len() / 2
    }

    /// Notes how the tree differs from the refutation.
    pub fn describe(&self, refutation: &Refutation, cut: &Cut, notes: &mut Vec<Adaptation>) {
        let above = cut.steps_above(refutation).count();
        let steps: u64 = size(refutation, cut);
        if steps > refutation.steps() as u64 {
            note(notes, || Adaptation::Unfolded { steps });
        }
        let removed = steps - (above + self.steps()) as u64;
        if removed > 0 {
            note(notes, || Adaptation::Regularised { removed });
        }
    }

    pub fn leaves(&self) -> impl Iterator<Item = NodeId> {
        let leaf = |item: &Item| if let Item::Leaf(node) = *item { Some(node) } else { None };
        self.items.iter().filter_map(leaf)
    }
}
