//! The kinds of box in a figure, and how each looks. Each differs from the others in shape or line
//! as well as in colour.

use strum::Display;

/// It displays as its CSS class and TikZ style.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display)]
#[strum(serialize_all = "lowercase")]
pub enum Kind {
    Premise,
    Reused,
    Resolvent,
    Compensation,
    Derived,
    Rest,
    Empty,
    Rule,
}

/// Colours are six hex digits, for a white ground.
pub struct Look {
    pub fill: &'static str,
    pub line: &'static str,
    pub ink: &'static str,
    pub line_width: f64,
    pub is_round: bool,
    /// The lengths of a dash and of a gap.
    pub dashes: Option<(u8, u8)>,
}

impl Kind {
    /// Its name in a legend, or beside a conclusion.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Premise => "from the formula",
            Self::Reused => "reused",
            Self::Resolvent => "resolvent",
            Self::Compensation => "compensation",
            Self::Derived => "conclusion",
            Self::Rest => "weight left over",
            Self::Empty => "empty clause",
            Self::Rule => "rule",
        }
    }

    pub fn look(self) -> Look {
        let (fill, line, line_width, is_round, dashes) = match self {
            Self::Premise => ("FFFFFF", "55627A", 1.2, false, None),
            Self::Reused => ("FDE7F0", "B4236B", 3.0, false, None),
            Self::Resolvent => ("E3EEFF", "1F5FCC", 2.6, true, None),
            Self::Compensation => ("FFF4DC", "A86400", 1.5, true, Some((6, 4))),
            Self::Derived => ("E4F6EE", "167A55", 1.2, true, None),
            Self::Rest => ("FFFFFF", "55627A", 1.5, false, Some((2, 3))),
            Self::Empty => ("1B2436", "1B2436", 1.2, true, None),
            Self::Rule => ("E9ECF2", "E9ECF2", 1.0, true, None),
        };
        let ink = if self == Self::Empty { "FFFFFF" } else { "1B2436" };
        Look { fill, line, ink, line_width, is_round, dashes }
    }
}
