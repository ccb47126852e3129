//! A formula in words that VeriPB and CakePB read alike.
//!
//! | the clause | VeriPB | CakePB | so it is written as |
//! | --- | --- | --- | --- |
//! | `3 -1 -1 0` | relaxes it | takes it for a unit | `3 -1 0` |
//! | `0 1 2 0` | reads it | refuses the weight | the tautology `h 1 2 -1 0` |
//! | `7 0` | adds 7 to the objective | relaxes it | `7 1 0`, with `7 -1 0` after the last clause |
//!
//! Each clause keeps its position, by which both programs name its relaxation variable.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use foldhash::HashSet;
use maxcert_common::{Clause, Formula, Lit, Weight, wcnf};

/// Which formula file a proof speaks of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// The one that [`wcnf::write`] gives, as VeriPB reads it.
    #[default]
    AsWritten,
    /// One with no repeated literal, no weight 0 and no empty soft clause, on which CakePB agrees.
    Portable,
}

impl Reading {
    /// Writes that file.
    pub fn write(self, formula: &Formula, output: impl Write) -> io::Result<()> {
        wcnf::write(&self.file(formula), output)
    }

    /// Whether that file has the formula's clauses just as they are.
    pub fn keeps(self, formula: &Formula) -> bool {
        matches!(self.file(formula), Cow::Borrowed(_))
    }

    /// The variable that the file has although the formula has none.
    pub(crate) fn own_variable(self, formula: &Formula) -> Option<u32> {
        (formula.largest_var() == 0 && !self.keeps(formula)).then_some(1)
    }

    fn file(self, formula: &Formula) -> Cow<'_, Formula> {
        let is_constant = |clause: &Clause| clause.lits.is_empty() && clause.weight != Weight::Hard;
        let clauses = self.clauses(formula);
        if self == Self::AsWritten || !clauses.clauses().any(|clause| is_constant(&clause)) {
            return clauses;
        }
        let (mut file, lit) = (Formula::default(), any_literal(formula));
        for clause in clauses.clauses() {
            file.push(
                clause.weight,
                if is_constant(&clause) { std::slice::from_ref(&lit) } else { clause.lits },
            );
        }
        clauses.clauses().filter(is_constant).for_each(|clause| file.push(clause.weight, &[!lit]));
        Cow::Owned(file)
    }

    /// The file's clauses, but with the empty soft ones as they were. Opposite units are a constant to both
    /// programs, so a proof need not know of them.
    pub(crate) fn clauses(self, formula: &Formula) -> Cow<'_, Formula> {
        let (mut lits, mut seen) = (Vec::new(), HashSet::default());
        let mut stays = |clause: Clause| {
            clause.lits.clone_into(&mut lits);
            lits.sort_unstable();
            clause.weight != Weight::Soft(0) && lits.windows(2).all(|pair| pair[0] != pair[1])
        };
        if self == Self::AsWritten || formula.clauses().all(&mut stays) {
            return Cow::Borrowed(formula);
        }
        let (mut portable, any) = (Formula::default(), any_literal(formula));
        for Clause { mut weight, lits: written } in formula.clauses() {
            written.clone_into(&mut lits);
            if weight == Weight::Soft(0) {
                let first = *written.first().unwrap_or(&any);
                lits.extend([first, !first]);
                weight = Weight::Hard;
            }
            lits.retain(|&lit| seen.insert(lit));
            lits.iter().for_each(|lit| _ = seen.remove(lit));
            portable.push(weight, &lits);
        }
        Cow::Owned(portable)
    }
}

/// A literal for a constant or a tautology to be written with: one of the formula's, if it has any.
pub fn any_literal(formula: &Formula) -> Lit {
    let mut lits = formula.clauses().flat_map(|clause| clause.lits);
    Lit::new(lits.next().map_or(1, |lit| lit.var()), true)
}
