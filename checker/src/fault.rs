//! Every reason to reject a line that is well formed.

use maxcert_common::{Cost, Lit, Weight, certificate::ClauseNumber};

/// Why a line of a certificate is false.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum Fault {
    #[error("{0}")]
    Misplaced(&'static str),

    #[error("there is no clause {} of weight {weight}; {}", show(lits), weights(available))]
    MissingPremise { lits: Vec<Lit>, weight: Weight, available: Vec<Weight> },
    #[error("there is no clause number {0}: it is deleted, spent or not derived yet")]
    NoSuchClause(ClauseNumber),
    #[error("the clause number {number} is not above {last}, the last one given out")]
    StaleNumber { number: ClauseNumber, last: ClauseNumber },
    #[error("the soft clause {} is a premise twice", show(.0))]
    SpentTwice(Vec<Lit>),
    #[error("the premise {} has weight {has}, too little for a step of weight {step}", show(lits))]
    TooLight { lits: Vec<Lit>, has: Cost, step: Weight },
    #[error("a step needs a positive weight")]
    ZeroWeight,
    #[error("a weight or a clause number is too large")]
    Overflow,
    #[error("the premises are too long: their compensation clauses would take gigabytes")]
    TooLarge,

    #[error("the premise {} is a tautology", show(.0))]
    Tautology(Vec<Lit>),
    #[error("the premises must clash on exactly one variable, but they clash on {}", vars(.0))]
    Clashes(Vec<u32>),
    #[error("the premises clash on variable {found}, not on {written}")]
    WrongPivot { written: u32, found: u32 },
    #[error("fold needs the same clause twice, not {} and {}", show(.0), show(.1))]
    DifferentClauses(Vec<Lit>, Vec<Lit>),
    #[error("unfold must leave two positive parts, so it cannot take {part} from {whole}")]
    BadUnfold { part: Cost, whole: Weight },

    #[error("variable {var} is not fresh: it must be above {largest}")]
    NotFresh { var: u32, largest: u32 },
    #[error("clause number {number} does not propagate: neither {} nor {} is false", open[0], open[1])]
    NotUnit { number: ClauseNumber, open: [Lit; 2] },
    #[error("the chain ends without a conflict")]
    NoConflict,

    #[error("the solution has {found} digits, but there are {needed} variables")]
    ShortSolution { found: usize, needed: u32 },
    #[error("the solution falsifies the hard clause on line {0} of the formula")]
    BrokenHardClause(u64),
    #[error("`o h` claims that there is no solution, but no hard empty clause was derived")]
    NotRefuted,
    #[error("the optimum is claimed to be {claim}, but the steps prove a lower bound of {lower}")]
    WrongLowerBound { claim: Cost, lower: Cost },
    #[error("the optimum is claimed to be {claim}, but the solution costs {cost}")]
    WrongCost { claim: Cost, cost: Cost },
    #[error("the optimum is claimed, but no solution is given")]
    NoSolution,

    #[error("{0} is not a variable of the formula, or is projected on twice")]
    BadProjection(u32),
    #[error("the solution costs {cost}, but the lower bound before the first listing is {lower}")]
    NotOptimal { cost: Cost, lower: Cost },
    #[error("the solution agrees with an earlier one on the projection")]
    ListedTwice,
    #[error("the list is claimed to be complete, but the rest is not shown to cost more than {0}")]
    ListIncomplete(Cost),

    /// Unlike the others, this says nothing against the line.
    #[error("the derived clauses take more than {} MiB; --memory-limit allows more", .0 >> 20)]
    MemoryLimit(u64),

    #[error("clause number {0} is not soft with exactly one literal")]
    NotSoftUnit(ClauseNumber),
    #[error("clause number {0} is soft, so it need not hold")]
    SoftPremise(ClauseNumber),
    #[error("number {0} is an inequality, and this rule takes only clauses")]
    NotAClause(ClauseNumber),
    #[error("an operation has too few inequalities on the stack")]
    EmptyStack,
    #[error("the operations leave {0} inequalities on the stack, not one")]
    NoSingleResult(usize),
    #[error("a factor or a divisor must be positive")]
    ZeroFactor,
    #[error("a number in an inequality does not fit a signed integer of 128 bits")]
    InequalityOverflow,
    #[error(
        "`o h` claims that there is no solution, but those from a cost of {0} on were set aside"
    )]
    SetAside(Cost),
}

/// At most a line's worth of `items`.
fn join<T: ToString>(items: &[T], separator: &str) -> String {
    const MOST: usize = 30;
    let shown = items.iter().take(MOST).map(T::to_string);
    shown.chain((items.len() > MOST).then(|| "...".into())).collect::<Vec<_>>().join(separator)
}

fn show(lits: &[Lit]) -> String {
    format!("({})", join(lits, " "))
}

fn weights(available: &[Weight]) -> String {
    match available {
        [] => "the formula does not have it with any other weight".into(),
        [only] => format!("the formula has it with weight {only}"),
        _ => format!("the formula has it with the weights {}", join(available, ", ")),
    }
}

fn vars(vars: &[u32]) -> String {
    if vars.is_empty() { "none".into() } else { join(vars, " and ") }
}
