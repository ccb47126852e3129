//! Who takes part in a comparison: maxcert's own formats, and solvers from outside.

use std::fmt;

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
    /// `build --rules classic --adapt paper`
    Paper,
    /// `build --rules linear`
    Linear,
    /// `build`, with its defaults.
    Build,
    /// The export of that certificate.
    VeripbBuild,
    /// `solve --no-proof`, which is `build` without the logging.
    NoProof,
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
            Self::VeripbBuild => Self::Build,
            other => other,
        }
    }

    /// The subcommand that searches, and its flags.
    pub(crate) fn search(self) -> &'static [&'static str] {
        match self {
            Self::Classic | Self::VeripbClassic => &["build", "--rules", "classic"],
            Self::Extended | Self::VeripbExtended => &["build", "--rules", "extended"],
            Self::Improving => &["solve", "--search", "improving"],
            Self::Bnb => &["solve", "--search", "bnb"],
            Self::Paper => &["build", "--rules", "classic", "--adapt", "paper"],
            Self::Linear => &["build", "--rules", "linear"],
            Self::Build | Self::VeripbBuild => &["build"],
            Self::NoProof => &["solve", "--no-proof"],
        }
    }

    /// Whether `maxcert check` reads it.
    pub(crate) fn is_certificate(self) -> bool {
        self == self.source() && self.search()[0] == "build"
    }

    /// For a reader who does not know maxcert.
    pub(crate) fn about(self) -> &'static str {
        match self {
            Self::Classic => {
                "Max-SAT resolution, split, fold and unfold, on refutations chosen to adapt cheaply."
            }
            Self::Extended => {
                "Those rules with definitions and resolution chains, from a core-guided search."
            }
            Self::VeripbClassic => "The classic certificate, exported as a VeriPB proof.",
            Self::VeripbExtended => "The extended certificate, exported as a VeriPB proof.",
            Self::Improving => "A VeriPB proof from a solution-improving search.",
            Self::Bnb => "A VeriPB proof from branch and bound.",
            Self::Paper => {
                "The four classic rules, on the SAT oracle's own refutations, as in MS-Builder."
            }
            Self::Linear => {
                "The extended rules with inequalities, from four searches that take turns."
            }
            Self::Build => {
                "maxcert's default: searches take turns, and the winner writes the weakest rules it needs."
            }
            Self::VeripbBuild => "The default certificate, exported as a VeriPB proof.",
            Self::NoProof => {
                "The default's searches with no proof, which shows the cost of logging."
            }
        }
    }
}

/// What a row is the result of. In files it is just the name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Entrant {
    Own(Format),
    Outside(String),
}

impl fmt::Display for Entrant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Own(format) => format.fmt(f),
            Self::Outside(name) => name.fmt(f),
        }
    }
}
