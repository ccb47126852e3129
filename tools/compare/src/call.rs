//! What a reader needs to repeat a comparison: the command, the programs and the machine.

use std::{collections::BTreeMap, env::consts, fs, thread};

use serde::{Deserialize, Serialize};

use crate::{Plan, Row, Solver, format::Entrant, units};

pub const UNRECORDED: &str = "not recorded";

/// One call that measured rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    /// As a shell would take it.
    pub command: String,
    /// What `maxcert --version` said.
    pub version: Option<String>,
    pub machine: String,
    pub jobs: usize,
    pub solvers: Vec<Solver>,
}

impl Call {
    pub fn new(plan: &Plan, version: Option<String>) -> Self {
        let (command, solvers) = (shell_words::join(&plan.command), plan.solvers.clone());
        Self { command, version, machine: machine(), jobs: plan.jobs.get(), solvers }
    }

    /// Stands for the calls of the first release, which wrote only their rows.
    pub fn unrecorded() -> Self {
        let unknown = || UNRECORDED.to_owned();
        Self {
            command: unknown(),
            version: Some(unknown()),
            machine: unknown(),
            jobs: 0,
            solvers: Vec::new(),
        }
    }
}

/// What each outside solver that has a row was last run as.
pub fn solvers_behind<'c>(calls: &'c [Call], rows: &[Row]) -> Vec<&'c Solver> {
    let last = BTreeMap::from_iter(
        calls.iter().flat_map(|call| &call.solvers).map(|solver| (&solver.name, solver)),
    );
    let has_row = |solver: &&Solver| {
        rows.iter().any(|row| matches!(&row.format, Entrant::Outside(name) if *name == solver.name))
    };
    last.into_values().filter(has_row).collect()
}

/// The processor's name and the memory are known where there is a `/proc`.
fn machine() -> String {
    let field = |file: &str, name: &str| {
        let text = fs::read_to_string(file).ok()?;
        Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim().to_owned())
    };
    let kibibytes =
        field("/proc/meminfo", "MemTotal").and_then(|it| it.split(' ').next()?.parse().ok());
    // Equal machines differ by what their kernels keep back, so the memory is rounded to gigabytes.
    let rounded = |kibibytes: f64| (kibibytes * 1024e-9).round() as u64 * 1_000_000_000;
    let parts = [
        field("/proc/cpuinfo", "model name"),
        thread::available_parallelism().ok().map(|cores| format!("{cores} cores")),
        kibibytes.map(|kibibytes| format!("about {} of memory", units::size(rounded(kibibytes)))),
        Some(format!("{} on {}", consts::OS, consts::ARCH)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
