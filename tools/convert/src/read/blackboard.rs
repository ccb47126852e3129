//! Reads clauses over named variables, as one writes them by hand.
//!
//! | line | meaning |
//! | --- | --- |
//! | `hard: rain ∨ sun` | a hard clause |
//! | `2: ~rain`, `(¬rain, 2)` | a clause of weight 2 |
//! | `(a \| b) & !a  # note` | two clauses of weight 1, and a comment |

use maxcert_common::{Lit, ReadError};

use super::{Reader, at, cursor::Cursor, names::Names};
use crate::{
    decimal::Decimal,
    model::{Constraint, Model},
};

/// `None` stands for hard.
type Weight = Option<Decimal>;

#[derive(Default)]
pub struct Blackboard {
    names: Names,
}

impl Reader for Blackboard {
    fn line(&mut self, line: u64, text: &str, model: &mut Model) -> Result<(), ReadError> {
        let cursor = &mut Cursor::new(text.split('#').next().unwrap_or_default());
        if !cursor.is_at_end() {
            for (weight, lits) in self.clauses(cursor).map_err(at(line))? {
                model.add(line, weight, Constraint::Clause(lits));
            }
        }
        Ok(())
    }

    fn finish(&mut self, model: &mut Model) -> Result<(), ReadError> {
        std::mem::take(&mut self.names).finish(model);
        Ok(())
    }
}

fn weight(cursor: &mut Cursor) -> Result<Weight, String> {
    if cursor.accept_word(&["hard", "h", "inf"]) || cursor.accept(&["∞"]) {
        Ok(None)
    } else if cursor.accept_word(&["soft"]) {
        Ok(Some(Decimal::ONE))
    } else {
        cursor.expect_number("a weight or `hard`").map(Some)
    }
}

impl Blackboard {
    fn clauses(&mut self, cursor: &mut Cursor) -> Result<Vec<(Weight, Vec<Lit>)>, String> {
        let label = match cursor.has(':') {
            true => Some(weight(cursor).and_then(|weight| cursor.expect(":").map(|()| weight))?),
            false => None,
        };
        let (mut clauses, mut has_bare_or) = (Vec::new(), false);
        loop {
            let is_enclosed = cursor.accept(&["("]);
            let (lits, mut own) = (self.disjunction(cursor)?, None);
            if is_enclosed {
                if label.is_none() && cursor.accept(&[","]) {
                    own = Some(weight(cursor)?);
                }
                cursor.expect(")")?;
            }
            has_bare_or |= !is_enclosed && lits.len() > 1;
            clauses.push((label.or(own).unwrap_or(Some(Decimal::ONE)), lits));
            if cursor.is_at_end() {
                break;
            }
            if !(cursor.accept(&["∧", "&&", "&", "/\\"]) || cursor.accept_word(&["and"])) {
                return Err(cursor
                    .unexpected("`∨`, `|` or the end of the clause (a comment starts with `#`)"));
            }
        }
        if clauses.len() > 1 && has_bare_or {
            return Err("put each clause of a conjunction in brackets".into());
        }
        if clauses.len() > 1 && label.flatten().is_some() {
            return Err(
                "one weight for several clauses could mean two things; give each a line".into()
            );
        }
        Ok(clauses)
    }

    fn disjunction(&mut self, cursor: &mut Cursor) -> Result<Vec<Lit>, String> {
        let mut lits = Vec::new();
        if cursor.accept(&["□", "⊥", "[]"]) {
            return Ok(lits);
        }
        loop {
            let mut is_positive = true;
            while cursor.accept(&["¬", "~", "-", "!"]) || cursor.accept_word(&["not"]) {
                is_positive = !is_positive;
            }
            let name = cursor.name().ok_or_else(|| cursor.unexpected("the name of a variable"))?;
            // Each of these means something else than a variable, which nothing would constrain.
            let reserved = ["true", "false", "hard", "soft", "and", "or"];
            if name.contains(['.', '^'])
                || reserved.iter().any(|word| word.eq_ignore_ascii_case(name))
            {
                return Err(format!("`{name}` cannot be the name of a variable"));
            }
            lits.push(self.names.literal(name, is_positive)?);
            if !(cursor.accept(&["∨", "||", "|", "\\/"]) || cursor.accept_word(&["or", "v"])) {
                return Ok(lits);
            }
        }
    }
}
