//! Gives numbers to named variables.

use foldhash::HashMap;
use maxcert_common::Lit;
use smallvec::SmallVec;

use crate::model::Model;

/// Numbers the names in the order in which they first come.
#[derive(Default)]
pub struct Names {
    /// Short names lie in the table itself, which spares each look-up a miss of the cache.
    vars: HashMap<SmallVec<[u8; 16]>, u32>,
}

impl Names {
    pub fn literal(&mut self, name: &str, is_positive: bool) -> Result<Lit, String> {
        // `x₁` is `x1`.
        let plain = |c| ('₀'..='₉').zip('0'..).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
        let name = if name.is_ascii() { name } else { &String::from_iter(name.chars().map(plain)) };
        if let Some(&var) = self.vars.get(name.as_bytes()) {
            return Ok(Lit::new(var, is_positive));
        }
        let var = self.vars.len() as u32 + 1;
        if var > Lit::MAX_VAR {
            return Err(format!("there are more than {} variables", Lit::MAX_VAR));
        }
        self.vars.insert(name.as_bytes().into(), var);
        Ok(Lit::new(var, is_positive))
    }

    /// Enters the names in `model`. If all are like `x7`, each gets its own number after all.
    pub fn finish(self, model: &mut Model) {
        let mut names = Vec::from_iter(self.vars);
        names.sort_unstable_by_key(|&(_, var)| var);
        let text =
            |(name, var): (SmallVec<_>, u32)| (String::from_utf8_lossy(&name).into_owned(), var);
        let mut names = Vec::from_iter(names.into_iter().map(text));
        let own_number = |name: &str| {
            let digits = name.strip_prefix('x').filter(|digits| !digits.starts_with('0'))?;
            digits.parse().ok().filter(|&var| var <= Lit::MAX_VAR)
        };
        if let Some(numbers) =
            names.iter().map(|(name, _)| own_number(name)).collect::<Option<Vec<u32>>>()
        {
            model.for_each_lit(|lit| {
                *lit = Lit::new(numbers[lit.var() as usize - 1], lit.is_positive())
            });
            names.iter_mut().zip(numbers).for_each(|((_, var), number)| *var = number);
        }
        model.annotations.names = names.into_iter().map(|(name, var)| (var, name)).collect();
    }
}
