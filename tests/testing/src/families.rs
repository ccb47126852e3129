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
