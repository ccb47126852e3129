//! What a valid certificate proves.

use std::fmt;

use maxcert_common::Cost;

/// What a valid certificate proves. It displays as the checker's `s` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The least cost of a solution.
    Optimum(Cost),
    /// The hard clauses have no solution.
    Unsatisfiable,
    /// A certificate with no `o` line.
    Bounds {
        /// No solution costs less.
        lower: Cost,
        /// The cost of the `v` line.
        upper: Option<Cost>,
    },
    /// Every projection of an optimal solution is listed, once.
    Enumeration {
        /// How many there are.
        count: u64,
        /// Their cost, unless there are none.
        optimum: Option<Cost>,
    },
    /// The listed solutions are optimal and differ on the projection, but there may be more.
    PartialEnumeration {
        /// How many are listed.
        count: u64,
        /// Their cost, unless none is listed.
        optimum: Option<Cost>,
    },
}

impl Verdict {
    /// Whether the certificate answers its question in full.
    pub fn is_complete(&self) -> bool {
        matches!(self, Self::Optimum(_) | Self::Unsatisfiable | Self::Enumeration { .. })
    }

    /// The lower bound on the optimum, and the cost of a solution if there is one. `None` if it is
    /// proved that there is no solution.
    pub fn bounds(&self) -> Option<(Cost, Option<Cost>)> {
        match *self {
            Self::Optimum(optimum) => Some((optimum, Some(optimum))),
            Self::Unsatisfiable => None,
            Self::Bounds { lower, upper } => Some((lower, upper)),
            Self::Enumeration { optimum, .. } => Some((optimum?, optimum)),
            Self::PartialEnumeration { optimum, .. } => Some((optimum.unwrap_or(0), optimum)),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("s VERIFIED ")?;
        match self {
            Self::Optimum(optimum) => write!(f, "OPTIMUM {optimum}"),
            Self::Unsatisfiable => write!(f, "UNSATISFIABLE"),
            Self::Bounds { lower, upper: Some(upper) } => write!(f, "BOUNDS {lower} {upper}"),
            Self::Bounds { lower, upper: None } => write!(f, "BOUNDS {lower} INF"),
            Self::Enumeration { count, .. } => write!(f, "ENUMERATION {count}"),
            Self::PartialEnumeration { count, .. } => write!(f, "PARTIAL ENUMERATION {count}"),
        }
    }
}
