//! Incremental totalizers, certified as networks of comparators.
//!
//! A *wire* is a literal that costs the totalizer's weight when true. A comparator turns wires u
//! and d into u ∨ d and u ∧ d, which cost the same together. A node merges its children's sorted
//! outputs a and b in a grid of comparators whose cell (i, j) is a_i ∧ b_j. Diagonal k takes a_k, the
//! cells with i + j = k, and b_k; their disjunction is output k, and the conjunctions on the way
//! are the next diagonal. The oracle sees only the usual clauses a_i ∧ b_j → o_(i+j).

use maxcert_common::{Cost, Lit};
use maxcert_oracle::ClauseId;
use smallvec::{SmallVec, smallvec};

use super::pending::{Definition, Pending, Premise, SoftId, Visibility};

#[derive(Clone, Copy)]
pub struct Wire {
    pub lit: Lit,
    /// The soft unit of its negation.
    pub soft: SoftId,
}

#[derive(Clone, Copy)]
struct Output {
    wire: Wire,
    /// The clause that it implies the output before it.
    implies_previous: Option<ClauseId>,
}

/// An input of a diagonal: cell (i, j), which is a_i if j is 0 and b_j if i is 0.
#[derive(Clone)]
struct Cell {
    i: usize,
    j: usize,
    wire: Wire,
    /// The clause that a_i ∧ b_j implies the wire, unless the wire is a_i or b_j itself.
    implied: Option<ClauseId>,
    /// Clauses that make the wire false when the previous output is.
    falsifiers: SmallVec<[ClauseId; 2]>,
}

#[derive(Clone)]
struct Node {
    /// Positions in the totalizer; none for a leaf.
    children: Option<[usize; 2]>,
    inputs: usize,
    outputs: Vec<Output>,
    /// The conjunctions that the last diagonal left, by rising j.
    carries: Vec<Cell>,
    /// Clauses that make all inputs of the last diagonal false when its output is.
    last_falsifiers: Vec<ClauseId>,
}

#[derive(Clone)]
pub struct Totalizer {
    pub weight: Cost,
    /// Children come before their parent.
    nodes: Vec<Node>,
    /// Clauses that the oracle does not have yet.
    pub new_clauses: Vec<(SmallVec<[Lit; 3]>, ClauseId)>,
    /// Outputs that later clauses will use.
    pub new_outputs: Vec<Lit>,
}

impl Totalizer {
    /// A totalizer with no output yet.
    pub fn new(weight: Cost, inputs: &[Wire]) -> Self {
        let mut totalizer =
            Self { weight, nodes: Vec::new(), new_clauses: Vec::new(), new_outputs: Vec::new() };
        totalizer.add_node(inputs);
        totalizer
    }

    fn add_node(&mut self, inputs: &[Wire]) -> usize {
        let (children, outputs) = match *inputs {
            [wire] => (None, vec![Output { wire, implies_previous: None }]),
            _ => {
                let (left, right) = inputs.split_at(inputs.len() / 2);
                (Some([self.add_node(left), self.add_node(right)]), Vec::new())
            }
        };
        let (carries, last_falsifiers) = (Vec::new(), Vec::new());
        self.nodes.push(Node { children, inputs: inputs.len(), outputs, carries, last_falsifiers });
        self.nodes.len() - 1
    }

    /// Adds the wire that says "one more input is true than the last output said", if there is one.
    pub fn next_output(&mut self, pending: &mut Pending) -> Option<Wire> {
        let count = self.nodes[self.nodes.len() - 1].outputs.len() + 1;
        for position in 0..self.nodes.len() {
            if self.nodes[position].outputs.len() < count.min(self.nodes[position].inputs) {
                self.add_diagonal(pending, position);
            }
        }
        self.nodes[self.nodes.len() - 1].outputs.get(count - 1).map(|output| output.wire)
    }

    /// While there is just one output: clauses that make every input false when it is.
    pub fn falsifiers(&self) -> impl Iterator<Item = ClauseId> {
        self.nodes.iter().rev().flat_map(|node| node.last_falsifiers.iter().copied())
    }

    /// Gives a node its next output k, which says that at least k of its inputs are true.
    fn add_diagonal(&mut self, pending: &mut Pending, position: usize) {
        let (earlier, [node, ..]) = self.nodes.split_at_mut(position) else { return };
        let Some([a, b]) =
            node.children.map(|children| children.map(|child| &earlier[child].outputs))
        else {
            return;
        };
        let k = node.outputs.len() + 1;
        let edge = |output: &Output, i, j| {
            let falsifiers = output.implies_previous.into_iter().collect();
            Cell { i, j, wire: output.wire, implied: None, falsifiers }
        };
        let mut cells = Vec::from_iter(a.get(k - 1).map(|output| edge(output, k, 0)));
        cells.append(&mut node.carries);
        cells.extend(b.get(k - 1).map(|output| edge(output, 0, k)));

        // A row of comparators runs along the diagonal. Each passes its disjunction on, and leaves its
        // conjunction as a cell of the next diagonal. `ors[n]` is that of the cells up to n + 1.
        let mut ors: Vec<Definition> = Vec::new();
        let mut so_far = cells[0].wire;
        for pair in cells.windows(2) {
            let (i, j) = (pair[0].i, pair[1].j);
            let seen_if =
                |is_output| if is_output { Visibility::Oracle } else { Visibility::Hidden };
            let inputs = [so_far.lit, pair[1].wire.lit];
            let or = pending.or(&inputs, seen_if(ors.len() + 2 == cells.len()));
            let nand = pending.nand(&inputs, seen_if(i + j == node.inputs));
            let [or_wire, wire] = compare(pending, self.weight, [so_far, pair[1].wire], &or, &nand);

            // The conjunction follows from a_i and b_j, because outputs imply the ones before them.
            let premises = [
                a[i - 1].implies_previous,
                b[j - 1].implies_previous,
                pair[0].implied,
                pair[1].implied,
                ors.last().map(|or| or.implied_by(1)),
                Some(nand.implies_disjunction()),
            ];
            let lits = [!a[i - 1].wire.lit, !b[j - 1].wire.lit, wire.lit];
            let implied = Some(
                pending.trace.lemma(&lits, &premises.into_iter().flatten().collect::<Vec<_>>()),
            );
            let falsifiers = smallvec![nand.implied_by(1)];
            node.carries.push(Cell { i, j, wire, implied, falsifiers });
            ors.push(or);
            so_far = or_wire;
        }

        // The oracle's clauses: a_i ∧ b_j implies its cell, and through the row, the output.
        for (n, cell) in cells.iter().enumerate() {
            let into_or = n.checked_sub(1).map(|before| ors[before].implied_by(1));
            let onward = ors.iter().skip(n).map(|or| or.implied_by(0));
            let premises: Vec<_> = cell.implied.into_iter().chain(into_or).chain(onward).collect();
            let causes = [(a, cell.i), (b, cell.j)].into_iter().filter(|&(_, count)| count > 0);
            let lits: SmallVec<_> =
                causes.map(|(side, count)| !side[count - 1].wire.lit).chain([so_far.lit]).collect();
            let id = if let [only] = premises[..] {
                only
            } else {
                pending.trace.lemma(&lits, &premises)
            };
            self.new_clauses.push((lits, id));
        }

        // If the previous output is false, so is its whole diagonal, and then this one.
        let implies_previous = node.outputs.last().map(|previous| {
            let cells_false = cells.iter().flat_map(|cell| cell.falsifiers.iter().copied());
            let ors_false = ors.iter().map(Definition::implies_disjunction);
            let premises: Vec<_> =
                node.last_falsifiers.iter().copied().chain(cells_false).chain(ors_false).collect();
            pending.trace.lemma(&[!so_far.lit, previous.wire.lit], &premises)
        });
        node.last_falsifiers =
            ors.iter().rev().flat_map(|or| [or.implied_by(0), or.implied_by(1)]).collect();
        node.outputs.push(Output { wire: so_far, implies_previous });
        self.new_outputs.push(so_far.lit);
    }
}

/// Moves the weight of two wires to their disjunction and their conjunction.
fn compare(
    pending: &mut Pending,
    weight: Cost,
    [u, d]: [Wire; 2],
    or: &Definition,
    nand: &Definition,
) -> [Wire; 2] {
    use Premise::{Hard, Soft};
    let [d_alone, both] = pending.split(weight, u.lit, d.soft);
    let neither = [Soft(u.soft), Soft(d_alone), Hard(or.implies_disjunction())];
    let not_both = [Hard(nand.implied_by(0)), Hard(nand.implied_by(1)), Soft(both)];
    [
        Wire { lit: or.name, soft: pending.chain(weight, &[!or.name], neither) },
        Wire { lit: !nand.name, soft: pending.chain(weight, &[nand.name], not_both) },
    ]
}
