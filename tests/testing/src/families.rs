//! Formulas that make a search work in one way or another.

use fastrand::Rng;
use maxcert_common::{Cost, Formula, Lit, Weight};

use crate::{optimum, random_formula};

/// Random hard clauses of three literals that leave few solutions, under many short soft ones. Its
/// weights are 1, small, in layers or near 2^62, by turns.
pub fn dense_formula(seed: u64, variables: u32) -> Formula {
    let (mut rng, mut formula) = (Rng::with_seed(seed), Formula::default());
    let hard = rng.u32(..=3 * variables);
    for index in 0..hard + 4 * variables {
        let length = if index < hard { 3 } else { rng.usize(1..=3) };
        let lits: Vec<_> =
            (0..length).map(|_| Lit::new(rng.u32(1..=variables), rng.bool())).collect();
        let small = rng.u128(1..20);
        let weights = [1, small, small << (12 * rng.u32(..3)), (1 << 62) - rng.u128(..1 << 40)];
        let soft = Weight::Soft(weights[seed as usize % weights.len()]);
        formula.push(if index < hard { Weight::Hard } else { soft }, &lits);
    }
    formula
}

/// One pigeon too many for `holes` holes. That a pigeon sits has `weight`, and the other clauses are
/// hard. Resolution needs exponential time.
pub fn pigeonhole(holes: u32, weight: Weight) -> Formula {
    let mut formula = Formula::default();
    let sits = |pigeon, hole| Lit::new(pigeon * holes + hole + 1, true);
    for pigeon in 0..=holes {
        formula.push(weight, &(0..holes).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>());
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            formula.push(Weight::Hard, &[!sits(pigeon, hole), !sits(other, hole)]);
        }
    }
    formula
}

/// Random formulas side by side, and the sum of their optima. One more variable, which is free to
/// satisfy all its clauses, ties them together. It stands in more clauses than a region takes.
pub fn patchwork(parts: u64) -> (Formula, Cost) {
    let (mut whole, mut total, hub) = (Formula::default(), 0, Lit::new(1, true));
    for part in (0..parts).map(|seed| random_formula(seed, 6)) {
        let mut light = Formula::default();
        for clause in part.clauses() {
            let weight =
                clause.weight.soft().map_or(Weight::Hard, |cost| Weight::Soft(2 + cost % 2));
            light.push(weight, clause.lits);
        }
        let Some(cost) = optimum(&light) else { continue };
        let offset = whole.variables().max(1);
        let shift = |lit: &Lit| Lit::new(lit.var() + offset, lit.is_positive());
        for clause in light.clauses() {
            whole.push(clause.weight, &clause.lits.iter().map(shift).collect::<Vec<_>>());
        }
        whole.push(Weight::Hard, &[hub, shift(&hub)]);
        total += cost;
    }
    (whole, total)
}

/// A kind of formula that branch and bound has a technique for.
#[derive(Clone, Copy)]
pub enum Family {
    /// Random clauses of this length, a few of them hard.
    MaxSat(usize),
    /// The largest cut of a random graph.
    Cut,
    /// Its heaviest clique.
    Clique,
    /// Each variable of a group costs, at most one may be true, and random clauses ask for some.
    Choice,
}

/// One of each kind.
pub const FAMILIES: [Family; 6] = [
    Family::MaxSat(2),
    Family::MaxSat(3),
    Family::MaxSat(4),
    Family::Cut,
    Family::Clique,
    Family::Choice,
];

/// A formula that takes some search. Its weights are 1, small or huge, by turns.
pub fn generate(family: Family, variables: u32, seed: u64) -> Formula {
    let (mut rng, mut formula) = (Rng::with_seed(seed), Formula::default());
    let heaviest = [1, 9, Formula::MAX_WEIGHT][seed as usize % 3];
    let weight = |rng: &mut Rng| Weight::Soft(rng.u128(1..=heaviest));
    let clause = |rng: &mut Rng, length, is_positive: bool| -> Vec<Lit> {
        (0..length).map(|_| Lit::new(rng.u32(1..=variables), is_positive || rng.bool())).collect()
    };
    let pairs = (1..=variables).flat_map(|one| (1..one).map(move |other| [one, other]));
    match family {
        Family::MaxSat(length) => {
            for index in 0..variables << length.max(3) {
                let is_hard = seed % 2 == 1 && index < variables / 2;
                let weight = if is_hard { Weight::Hard } else { weight(&mut rng) };
                formula.push(weight, &clause(&mut rng, length, false));
            }
        }
        Family::Cut => {
            for pair in pairs {
                let weight = weight(&mut rng);
                for value in if rng.bool() { &[true, false][..] } else { &[] } {
                    formula.push(weight, &pair.map(|var| Lit::new(var, *value)));
                }
            }
        }
        Family::Clique => {
            for pair in pairs.filter(|_| rng.u8(..3) == 0) {
                formula.push(Weight::Hard, &pair.map(|var| Lit::new(var, false)));
            }
            (1..=variables).for_each(|var| formula.push(weight(&mut rng), &[Lit::new(var, true)]));
        }
        Family::Choice => {
            for pair in pairs.filter(|&[one, other]| one / 2 == other / 2 && one % 3 > 0) {
                formula.push(Weight::Hard, &pair.map(|var| Lit::new(var, false)));
            }
            (0..2 * variables).for_each(|_| formula.push(Weight::Hard, &clause(&mut rng, 3, true)));
            (1..=variables).for_each(|var| formula.push(weight(&mut rng), &[Lit::new(var, false)]));
        }
    }
    formula
}

/// Short soft clauses that conflict a lot, with weights from up to three strata.
pub fn layered_formula(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let (mut formula, layers, spread) = (Formula::default(), rng.u32(1..=3), rng.u128(2..40));
    for _ in 0..rng.u32(15..45) {
        let lits: Vec<_> =
            (0..rng.u8(1..=3)).map(|_| Lit::new(rng.u32(1..=9), rng.bool())).collect();
        let weight = rng.u128(1..=spread) * Cost::pow(1000, rng.u32(..layers));
        let is_hard = lits.len() > 1 && rng.u8(..5) == 0;
        formula.push(if is_hard { Weight::Hard } else { Weight::Soft(weight) }, &lits);
    }
    formula
}

/// The clauses of `half` that have at most `max_length` literals, each followed by its mirror image.
pub fn mirrored(half: &Formula, max_length: usize) -> Formula {
    let mut formula = Formula::default();
    for clause in half.clauses().filter(|clause| clause.lits.len() <= max_length) {
        formula.push(clause.weight, clause.lits);
        formula.push(clause.weight, &clause.lits.iter().map(|&lit| !lit).collect::<Vec<_>>());
    }
    formula
}
