//! The exercises and the editor's examples. Their formulas are those of `data/`.

use anyhow::Result;
use maxcert_common::{Formula, Weight};
use maxcert_convert::read_clauses;

use crate::Task;

struct Exercise {
    title: &'static str,
    wcnf: &'static str,
    /// A test has a proof of this length.
    record: u32,
    text: &'static str,
}

/// The classes in the order of the paper's section 3, and then weights and hard clauses.
const EXERCISES: [Exercise; 10] = [
    Exercise {
        title: "Read-once",
        wcnf: include_str!("../../../data/read-once.wcnf"),
        record: 3,
        text: "Derive the empty clause □. Pick two clauses that clash, look at what would replace them, and apply \
               the rule. Watch the cost table: no step changes it.",
    },
    Exercise {
        title: "Semi-read-once",
        wcnf: include_str!("../../../data/semi-read-once.wcnf"),
        record: 3,
        text: "Unit propagation would use (x₂) twice, but a step uses up its premises. Find an order that needs it \
               once (Lemma 1 of the paper).",
    },
    Exercise {
        title: "Tree-like regular",
        wcnf: include_str!("../../../data/tree-like-regular.wcnf"),
        record: 3,
        text: "One refutation uses (x₁ ∨ x₂) twice. Split that clause so that each use gets a half (Theorem 2). \
               Then look for a proof with no split.",
    },
    Exercise {
        title: "Tree-like",
        wcnf: include_str!("../../../data/tree-like.wcnf"),
        record: 3,
        text: "One refutation resolves on x₁, brings it back, and resolves on it again. Leave out that detour \
               (Lemma 3). Which clauses are not needed at all?",
    },
    Exercise {
        title: "Semi-tree-like",
        wcnf: include_str!("../../../data/semi-tree-like.wcnf"),
        record: 4,
        text: "The resolvent (x₁ ∨ x₂) is needed twice. Derive it once, and then treat it like a clause of the \
               input (Theorem 4).",
    },
    Exercise {
        title: "Unrestricted",
        wcnf: include_str!("../../../data/unrestricted.wcnf"),
        record: 4,
        text: "One refutation reuses two clauses on one branch, so the paper copies its steps until it is a tree \
               (Theorem 5). Compensation clauses, or another order, can spare you that.",
    },
    Exercise {
        title: "Diamonds",
        wcnf: include_str!("../../../data/diamonds.wcnf"),
        record: 6,
        text: "Each of three stacked diamonds uses the one above it twice, so copying doubles the proof with each \
               (section 3.6). Find a way that takes the same few steps for every diamond.",
    },
    Exercise {
        title: "Weights",
        wcnf: include_str!("../../../data/weights.wcnf"),
        record: 3,
        text: "The number after a clause is its weight. Fold joins two copies of a clause, and unfold takes one \
               apart. Resolution spends the smaller of two weights, and leaves the rest.",
    },
    Exercise {
        title: "Hard clauses",
        wcnf: include_str!("../../../data/hard.wcnf"),
        record: 3,
        text: "A clause of weight ∞ is hard: it must hold, and no step uses it up. See which compensation clauses \
               are no longer needed.",
    },
    Exercise {
        title: "Two rounds",
        wcnf: include_str!("../../../data/triangle.wcnf"),
        record: 5,
        text: "Guard each side of a triangle from one of its corners, at the least cost. One □ is not enough: go on \
               with the compensation clauses until the rest can be satisfied (Algorithm 1).",
    },
];

/// What the editor offers, each with its title.
pub const EXAMPLES: [(&str, &str); 4] = [
    ("A picnic, with names and weights", include_str!("../../../data/picnic.txt")),
    ("Three pigeons in two holes", include_str!("../../../data/pigeons.txt")),
    ("A vertex cover, as WCNF", include_str!("../../../data/triangle.wcnf")),
    ("Diamonds, as WCNF with a refutation", include_str!("../../../data/diamonds.wcnf")),
];

/// In order. The count to beat is that of the builder's proof by the paper's method.
pub fn tasks() -> Result<Vec<Task>> {
    let task = |(exercise, number): (&Exercise, usize)| {
        let input = read_clauses(exercise.wcnf.as_bytes())?;
        let mut task = Task {
            title: format!("{number}. {}", exercise.title),
            text: exercise.text.into(),
            formula: blackboard(&input.formula),
            trace: input.annotations.trace().map(|trace| trace.trim_start().into()),
            record: Some(exercise.record),
            ..Task::default()
        };
        task.goal = Some(task.with_board(|board| board.builders_steps())?.try_into()?);
        Ok(task)
    };
    EXERCISES.iter().zip(1..).map(task).collect()
}

/// So that a student can change an exercise without knowing DIMACS.
fn blackboard(formula: &Formula) -> String {
    let mut text = String::new();
    for clause in formula.clauses() {
        text += &match clause.weight {
            Weight::Hard => "hard: ".into(),
            Weight::Soft(1) => String::new(),
            Weight::Soft(weight) => format!("{weight}: "),
        };
        let lits = clause
            .lits
            .iter()
            .map(|lit| format!("{}x{}", if lit.is_positive() { "" } else { "¬" }, lit.var()));
        text += &(Vec::from_iter(lits).join(" ∨ ") + "\n");
    }
    text
}
