//! What each variable is called: its name, or else x with its number.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::printable::printable;

pub const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
/// A longer name would crowd the other literals out of a figure.
const MAX_CHARS: usize = 24;

/// No two variables are shown alike, so a clause cannot be misread.
#[derive(Default)]
pub struct Names {
    shown: BTreeMap<u32, String>,
    vars: HashMap<String, u32>,
}

impl Names {
    pub fn new(given: &BTreeMap<u32, String>) -> Self {
        let mut shown: BTreeMap<_, _> =
            given.iter().map(|(&var, name)| (var, tidy(name))).collect();
        let mut bearers: HashMap<String, usize> = HashMap::default();
        shown.values().for_each(|name| *bearers.entry(name.clone()).or_default() += 1);
        for (var, name) in &mut shown {
            let is_unnamed = |other| !given.contains_key(&other);
            if bearers[name] > 1 || name.contains('#') || numbered(name).is_some_and(is_unnamed) {
                *name += &format!("#{var}");
            }
        }
        let mut vars: HashMap<_, _> =
            given.iter().map(|(&var, name)| (name.clone(), var)).collect();
        vars.extend(shown.iter().map(|(&var, name)| (name.clone(), var)));
        Self { shown, vars }
    }

    pub fn show(&self, var: u32) -> String {
        self.shown.get(&var).cloned().unwrap_or_else(|| subscripted(var))
    }

    /// As [`Names::find`] takes it back, with no letter that a keyboard lacks if it can be helped.
    pub fn typed(&self, var: u32) -> String {
        let shown = self.show(var);
        numbered(&shown).map_or(shown, |number| format!("x{number}"))
    }

    /// The variable of this name. `x3` and `x₃` are variable 3, unless another is called so.
    pub fn find(&self, word: &str) -> Option<u32> {
        let number = numbered(word);
        let name = number.map_or(word.into(), subscripted);
        self.vars.get(&name).copied().or(number)
    }

    /// The variables as a heading. Names need a blank between them, and x₁x₂ does not.
    pub fn joined(&self, vars: &[u32]) -> String {
        let names: Vec<_> = vars.iter().map(|&var| self.show(var)).collect();
        names.join(if names.iter().all(|name| numbered(name).is_some()) { "" } else { " " })
    }
}

fn subscripted(number: u32) -> String {
    let digits = number.to_string().into_bytes().into_iter();
    ['x'].into_iter().chain(digits.map(|digit| SUBSCRIPTS[usize::from(digit - b'0')])).collect()
}

/// The 3 of `x3` or `x₃`.
pub fn numbered(word: &str) -> Option<u32> {
    let digit = |c: char| {
        let subscript = SUBSCRIPTS.iter().zip('0'..).find(|pair| *pair.0 == c);
        subscript.map(|pair| pair.1).or(c.is_ascii_digit().then_some(c))
    };
    word.strip_prefix('x')?.chars().map(digit).collect::<Option<String>>()?.parse().ok()
}

/// One short word that cannot pass for a piece of a clause.
fn tidy(name: &str) -> String {
    if let Some(number) = numbered(name) {
        return subscripted(number);
    }
    let name = printable(name).replace(|c: char| c.is_whitespace() || "¬∨□".contains(c), "?");
    match name.chars().count() {
        ..=MAX_CHARS => name,
        _ => name.chars().take(MAX_CHARS - 1).chain(['…']).collect(),
    }
}
