//! The techniques, one to a file. Each adds its methods to the simplifier.

mod at_most_ones;
mod autarkies;
mod binary_cores;
mod blocked_clauses;
mod duplicates;
mod equivalent_literals;
mod failed_literals;
mod hardening;
mod label_matching;
mod subsumed_literals;
mod subsumption;
mod trim;
mod unit_propagation;
mod variable_addition;
mod variable_elimination;
