//! Starts CaDiCaL with our options, whatever the environment holds.

use anyhow::{Result, bail};
use cadical_sys::CaDiCal;
use maxcert_common::Lit;

use crate::{Answer, Budget, CADICAL_TRACE_VARIABLES, ClauseId, Oracle};

const OPTIONS: &[(&str, i32)] = &[
    // Bounded variable addition adds clauses that are not implied.
    ("factor", 0),
    // Trying fixed assignments first costs a pass over the formula in each of many short calls.
    ("lucky", 0),
    // The next call keeps the assumptions that it shares with the last, and what they imply.
    ("ilb", 1),
    // Most variables of an encoding are false in its solutions.
    ("phase", 0),
    // Most calls are short, and probing between them finds little.
    ("inprobeint", 500),
    // Timers are system calls.
    ("profile", 0),
    // The configuration `default` does not reset these. The other `check…` options need `check`.
    ("check", 0),
    ("checkfrozen", 0),
    ("exttracecalls", 0),
    ("realtime", 0),
];

pub fn configured() -> Result<CaDiCal, Unavailable> {
    let is_set = |name: &&str| std::env::var_os(name).is_some();
    if let Some(variable) = CADICAL_TRACE_VARIABLES.into_iter().find(is_set) {
        return Err(Unavailable { variable });
    }
    // A new solver takes each option from the variable `CADICAL_<OPTION>`, if there is one.
    let mut solver = CaDiCal::new();
    solver.configure("default");
    for &(name, value) in OPTIONS {
        solver.set(name, value);
    }
    Ok(solver)
}

/// Stands in for a CaDiCaL that cannot be started, and says why at the first call.
pub struct Unavailable {
    variable: &'static str,
}

impl Oracle for Unavailable {
    fn solve(&mut self, _: &[Lit], _: Budget) -> Result<Answer> {
        bail!("CaDiCaL cannot be used while {} is set in the environment", self.variable)
    }

    fn holds(&mut self, _: Lit) -> bool {
        false
    }

    fn conflicts(&self) -> u64 {
        0
    }

    fn add_clause(&mut self, _: &[Lit], _: ClauseId) {}
    fn freeze(&mut self, _: Lit) {}
    fn melt(&mut self, _: Lit) {}
    fn prefer(&mut self, _: Lit) {}
}
