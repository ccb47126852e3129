//! What is known of one instance in one format.

use std::collections::BTreeMap;

use maxcert_common::Cost;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray};

/// A kind of proof, and the way in which it is made.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Display,
    EnumString,
    VariantArray,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// `build --rules classic`
    Classic,
    /// `build --rules extended`
    Extended,
    /// The export of the classic certificate.
    VeripbClassic,
    /// The export of the extended certificate.
    VeripbExtended,
    /// `solve --search improving`
    Improving,
    /// `solve --search bnb`
    Bnb,
}

impl Format {
    /// Both kinds of certificate, and their exports.
    pub const DEFAULT: &[Self] =
        &[Self::Classic, Self::Extended, Self::VeripbClassic, Self::VeripbExtended];

    /// The format that the search writes.
    pub(crate) fn source(self) -> Self {
        match self {
            Self::VeripbClassic => Self::Classic,
            Self::VeripbExtended => Self::Extended,
            other => other,
        }
    }

    pub(crate) fn is_certificate(self) -> bool {
        matches!(self, Self::Classic | Self::Extended)
    }
}

/// How far a search got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Reached {
    Optimum,
    Unsatisfiable,
    Bounds,
    Failed,
}

/// What the format's checker made of the proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, Serialize, Deserialize)]
#[strum(serialize_all = "lowercase")]
#[serde(rename_all = "lowercase")]
pub enum Judgement {
    /// It confirmed the search's bounds.
    Verified,
    Rejected,
    /// It confirmed other bounds than the search reported.
    Disagrees,
    #[strum(serialize = "not checked")]
    #[serde(rename = "not checked")]
    NotChecked,
}

/// A bound on the optimum. It is a string in JSON, as many readers round numbers above 2^53.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Bound {
    #[strum(to_string = "{0}")]
    Finite(Cost),
    #[strum(to_string = "INF")]
    Infinite,
}

impl From<Bound> for String {
    fn from(bound: Bound) -> Self {
        bound.to_string()
    }
}

impl TryFrom<String> for Bound {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text == "INF" { Ok(Self::Infinite) } else { text.parse().map(Self::Finite) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bounds {
    pub lower: Bound,
    pub upper: Bound,
}

/// What one process used.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
}

/// One instance in one format. It serialises to an entry of `results.json`, and displays as a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub(crate) instance: String,
    /// Of the file's bytes, so that an old row is not taken for a changed file's.
    pub(crate) crc32: u32,
    pub(crate) format: Format,
    pub(crate) result: Reached,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) steps: Option<u64>,
    pub(crate) bytes: Option<u64>,
    pub(crate) classes: BTreeMap<String, u64>,
    pub(crate) build: Option<Usage>,
    pub(crate) export: Option<Usage>,
    pub(crate) check: Option<Usage>,
    pub(crate) verdict: Judgement,
    pub(crate) checked_bounds: Option<Bounds>,
    /// The checker's name and version; `None` if it was not run.
    pub(crate) checker: Option<String>,
    /// What stopped a process, or went wrong.
    pub(crate) notes: Vec<String>,
}

impl Row {
    pub(crate) fn key(&self) -> (String, u32, Format) {
        (self.instance.clone(), self.crc32, self.format)
    }

    pub(crate) fn is_complete(&self) -> bool {
        matches!(self.result, Reached::Optimum | Reached::Unsatisfiable)
    }

    /// Complete, and confirmed by the checker.
    pub(crate) fn is_proved(&self) -> bool {
        self.is_complete() && self.verdict == Judgement::Verified
    }

    /// Whether there was a proof, but no `veripb` to check it.
    pub(crate) fn lacks_checker(&self) -> bool {
        self.bytes.is_some() && self.checker.is_none() && self.verdict == Judgement::NotChecked
    }

    /// The CPU time of all its processes.
    pub(crate) fn total_seconds(&self) -> f64 {
        [self.build, self.export, self.check].iter().flatten().map(|used| used.cpu_seconds).sum()
    }

    /// Such as `3 read-once, 1 tree-like`.
    pub(crate) fn classes_in_words(&self) -> String {
        let counts = self.classes.iter().map(|(class, count)| format!("{count} {class}"));
        counts.collect::<Vec<_>>().join(", ")
    }
}
