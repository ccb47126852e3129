//! The `linear` step: cutting planes on a stack of inequalities.
//!
//! Whatever satisfies the hard clauses and the inequalities satisfies everything on the stack. That is plain
//! for a sum and a multiple. After a division the left side is a whole number, so the degree can be rounded
//! up. A true literal whose coefficient is the degree satisfies the inequality alone, so no coefficient
//! needs to be larger.

use maxcert_common::{Lit, Weight, certificate::Operation};

use super::inequality::{Inequality, Term, fits, normalise, signed};
use crate::{
    Fault, Rule,
    store::{Premise, Store},
};

const FEW_TERMS: usize = 4096;

/// The terms of all inequalities are in one list, so the sum of the last two is their terms as they lie. A variable may
/// therefore repeat, until an operation needs the normal form or the list has grown long.
#[derive(Default)]
struct Stack {
    terms: Vec<Term>,
    /// Where each inequality starts, and its degree.
    entries: Vec<(usize, i128)>,
    /// The length of `terms` after the last sum that was normalised to save memory.
    shortened_to: usize,
}

impl Stack {
    #[inline]
    fn push(&mut self, terms: impl Iterator<Item = Term>, degree: i128) {
        self.entries.push((self.terms.len(), degree));
        self.terms.extend(terms);
    }

    #[inline]
    fn pop(&mut self) -> Result<(usize, i128), Fault> {
        let Some(top) = self.entries.pop() else { return Err(Fault::EmptyStack) };
        Ok(top)
    }

    #[inline]
    fn pop_normalised(&mut self) -> Result<(usize, i128), Fault> {
        let (start, degree) = self.pop()?;
        Ok((start, normalise(&mut self.terms, start, degree)?))
    }

    #[inline]
    fn add(&mut self) -> Result<(), Fault> {
        let ((_, one), (start, other)) = (self.pop()?, self.pop()?);
        let mut degree = fits(one.checked_add(other))?;
        if self.terms.len() / 2 > self.shortened_to.max(FEW_TERMS) {
            degree = normalise(&mut self.terms, start, degree)?;
            self.shortened_to = self.terms.len();
        }
        self.entries.push((start, degree));
        Ok(())
    }

    /// Puts an inequality back, with `change` applied to each of its numbers.
    fn scale(
        &mut self,
        (start, degree): (usize, i128),
        change: impl Fn(i128) -> Option<i128>,
    ) -> Result<(), Fault> {
        for (coefficient, _) in &mut self.terms[start..] {
            *coefficient = fits(change(*coefficient))?;
        }
        self.entries.push((start, fits(change(degree))?));
        Ok(())
    }
}

pub fn linear(store: &mut Store, operations: &[Operation]) -> Result<(), Fault> {
    store.begin(Rule::Linear, &[]);
    let (mut stack, mut set) = (Stack::default(), Vec::<Lit>::new());
    for &operation in operations {
        match operation {
            Operation::Premise(number) => {
                store.effect.premises.push(number);
                match store.premise(number)? {
                    Premise::Inequality(premise) => {
                        stack.push(premise.terms.iter().copied(), premise.degree)
                    }
                    Premise::Clause(clause) if clause.weight == Weight::Hard => {
                        clause.lits.clone_into(&mut set);
                        set.sort_unstable();
                        set.dedup();
                        stack.push(set.iter().map(|&lit| (1, lit)), 1);
                    }
                    Premise::Clause(_) => return Err(Fault::SoftPremise(number)),
                }
                // Sorting them takes up to as much again.
                store.make_sure_of_room(size_of_val(&stack.terms[..]).saturating_mul(2))?;
            }
            Operation::Axiom(lit) => {
                store.mention(&[lit]);
                stack.push([(1, lit)].into_iter(), 0);
            }
            Operation::Add => stack.add()?,
            Operation::Multiply(0) | Operation::Divide(0) => return Err(Fault::ZeroFactor),
            Operation::Multiply(factor) => {
                let (top, factor) = (stack.pop()?, signed(factor)?);
                stack.scale(top, |number| number.checked_mul(factor))?;
            }
            Operation::Divide(divisor) => {
                let (top, divisor) = (stack.pop_normalised()?, signed(divisor)?);
                // ⌈n / k⌉ is −⌊−n / k⌋.
                stack.scale(top, |number| {
                    number.checked_neg()?.checked_div_euclid(divisor)?.checked_neg()
                })?;
            }
            Operation::Saturate => {
                let (start, degree) = stack.pop_normalised()?;
                stack.terms[start..].iter_mut().for_each(|term| term.0 = term.0.min(degree.max(0)));
                stack.entries.push((start, degree));
            }
        }
    }
    let [(_, degree)] = stack.entries[..] else {
        return Err(Fault::NoSingleResult(stack.entries.len()));
    };
    store.conclude_inequality(Inequality::new(stack.terms, degree)?)
}
