//! A call stack of its own for CaDiCaL, so that the caller's thread may have a small one.
//!
//! To write LRAT hints, CaDiCaL recurses along a chain of implications: in the analysis of failed
//! assumptions, in probing, and in the search for equivalent literals. A chain can hold every variable.

use std::sync::Mutex;

use anyhow::{Context, Result};
use corosensei::stack::DefaultStack;

/// Enough for all that does not grow with the formula.
const BASE_BYTES: usize = 2 << 20;
/// Over twice the largest frame of those functions. Only the pages that are used take memory.
const BYTES_PER_VARIABLE: usize = 512;

/// It is kept from call to call, since a search makes many short ones.
#[derive(Default)]
pub struct Stack(Option<(usize, DefaultStack)>);

/// Mapping a stack costs as much as solving a small formula, so an oracle leaves a small one to the next.
static SPARE: Mutex<Option<(usize, DefaultStack)>> = Mutex::new(None);

impl Drop for Stack {
    fn drop(&mut self) {
        if let Some(small) = self.0.take().filter(|&(bytes, _)| bytes <= 2 * BASE_BYTES)
            && let Ok(mut spare) = SPARE.try_lock()
        {
            *spare = Some(small);
        }
    }
}

impl Stack {
    /// Runs `call` with room for a chain through all of `variables`.
    pub fn run<T>(&mut self, variables: usize, call: impl FnOnce() -> T) -> Result<T> {
        let needed = variables.saturating_mul(BYTES_PER_VARIABLE).saturating_add(BASE_BYTES);
        let kept = self.0.take().or_else(|| SPARE.try_lock().ok()?.take());
        let (bytes, mut stack) = match kept.filter(|&(bytes, _)| bytes >= needed) {
            Some(kept) => kept,
            None => {
                // A search adds variables as it goes.
                let bytes = needed.saturating_add(needed / 4);
                (bytes, DefaultStack::new(bytes).context("cannot reserve a stack for CaDiCaL")?)
            }
        };
        let result = corosensei::on_stack(&mut stack, call);
        self.0 = Some((bytes, stack));
        Ok(result)
    }
}
