//! What a `maxcert` command says of its result in JSON.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::{
    process::Ended,
    row::{Bound, Bounds},
};

/// The part of `--stats` and of `check --json` that a row needs.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Statistics {
    #[serde(alias = "verdict")]
    pub result: String,
    optimum: Option<Bound>,
    lower: Option<Bound>,
    upper: Option<Bound>,
    pub stopped_by: Option<String>,
    pub proved_by: Option<String>,
    steps: Option<Steps>,
    pub bytes: Option<u64>,
    pub classes: BTreeMap<String, u64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Steps {
    Total(u64),
    ByRule(BTreeMap<String, u64>),
}

impl Statistics {
    /// The JSON of a `maxcert` command that ended with a result, complete or not.
    pub fn if_done(ended: &Ended, json: &str) -> Option<Self> {
        serde_json::from_str(json).ok().filter(|_| matches!(ended.code(), Some(0 | 3)))
    }

    pub fn bounds(&self) -> Bounds {
        let bound = |bound: Option<Bound>| self.optimum.or(bound).unwrap_or(Bound::Infinite);
        Bounds { lower: bound(self.lower), upper: bound(self.upper) }
    }

    pub fn steps(&self) -> Option<u64> {
        Some(match self.steps.as_ref()? {
            Steps::Total(total) => *total,
            Steps::ByRule(counts) => counts.values().sum(),
        })
    }
}
