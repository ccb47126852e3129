//! A derivation by cutting planes, in postfix notation.

use maxcert_common::{Cost, Lit, certificate::Operation};

use crate::ConstraintId;

/// Operations on a stack of constraints, with the means to make a long sum.
#[derive(Clone, Default)]
pub struct Expression {
    operations: Vec<Operation>,
    summands: usize,
}

impl Expression {
    #[inline]
    fn then(&mut self, operation: Operation) -> &mut Self {
        self.operations.push(operation);
        self
    }

    #[inline]
    pub fn push(&mut self, id: ConstraintId) -> &mut Self {
        self.then(Operation::Premise(id.0))
    }

    /// Pushes what `other` stands for.
    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.operations.extend(other.operations());
        self
    }

    /// Adds the two on top.
    #[inline]
    pub fn join(&mut self) -> &mut Self {
        self.then(Operation::Add)
    }

    #[inline]
    pub fn plus(&mut self, id: ConstraintId) -> &mut Self {
        self.push(id).join()
    }

    #[inline]
    pub fn times(&mut self, factor: Cost) -> &mut Self {
        if factor == 1 { self } else { self.then(Operation::Multiply(factor)) }
    }

    pub fn divide(&mut self, divisor: Cost) -> &mut Self {
        if divisor == 1 { self } else { self.then(Operation::Divide(divisor)) }
    }

    #[inline]
    pub fn saturate(&mut self) -> &mut Self {
        self.then(Operation::Saturate)
    }

    /// Takes `amount` off the coefficient of `lit` in the top, and off its degree.
    pub fn weaken(&mut self, amount: Cost, lit: Lit) -> &mut Self {
        if amount == 0 { self } else { self.then(Operation::Axiom(!lit)).times(amount).join() }
    }

    /// Moves `factor` times the top into the sum that the expression stands for.
    ///
    /// An addition costs VeriPB the length of both operands, so the sum is a balanced tree: as in a binary counter,
    /// each carry adds two sums of equal size.
    #[inline]
    pub fn summand(&mut self, factor: Cost) -> &mut Self {
        self.times(factor).summands += 1;
        (0..self.summands.trailing_zeros()).fold(self, |expression, _| expression.join())
    }

    /// All operations, with the additions that complete the sum if there is one.
    pub fn operations(&self) -> impl Iterator<Item = Operation> {
        self.operations
            .iter()
            .copied()
            .chain((1..self.summands.count_ones()).map(|_| Operation::Add))
    }
}
