//! The story as one HTML page.
//!
//! The page has a scene for the start, for each round and for the end. A scene has a frame for each
//! of its moments, and its clauses say at which moments they come, are used and leave. All that
//! `page.js` does is show what belongs to one moment.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use maxcert_common::Cost;

use super::svg::{self, spaced};
use crate::{
    Explanation, Subject,
    costs::Table,
    figure::Figure,
    layout::{Drafter, TOO_LARGE},
    notation,
    round::{Life, Round, Shown, State},
};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn page(explanation: &Explanation) -> Markup {
    let mut drafter = Drafter::default();
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (explanation.title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                (header(explanation))
                noscript { "Stepping needs JavaScript. maxcert explain without -o prints the story." }
                main {
                    (start(explanation))
                    @for shown in &explanation.rounds { (round(shown, &mut drafter)) }
                    (end(explanation))
                }
                script type="module" { (PreEscaped(include_str!("page.js"))) }
            }
        }
    }
}

fn header(explanation: &Explanation) -> Markup {
    html! {
        header {
            h1 { (explanation.title) }
            p.bound { "lower bound " output #bound {} }
            nav aria-label="Steps" {
                button #back title="Left arrow" { "← Back" }
                button #next title="Right arrow" { "Next →" }
                input #position type="range" min="0" value="0" aria-label="Position";
                select #scene aria-label="Round" {
                    option { "Start" }
                    @for round in &explanation.rounds { option { "Round " (round.number) } }
                    option { "Result" }
                }
            }
        }
    }
}

/// `after_step` adds to each cost what the step took from it and gave to it.
fn frame(lower: Cost, costs: Option<&Table>, after_step: bool, contents: Markup) -> Markup {
    let cells = costs.map(|table| {
        let cells = table.cells.iter().map(|cell| match notation::weight(cell.cost) {
            cost if after_step && (cell.left, cell.came) != (0, 0) => {
                format!("{cost}:−{} +{}", cell.left, cell.came)
            }
            cost => cost,
        });
        cells.collect::<Vec<_>>().join(",")
    });
    let remark = costs.map(|table| match (after_step, table.changed) {
        (false, _) => "An assignment costs the weight of the clauses that it falsifies.",
        (true, false) => "No cost changes: each assignment loses as much as it gains.",
        (true, true) => "This step changes some costs, but keeps the bound valid.",
    });
    html! { div.frame hidden data-bound=(lower) data-costs=[cells] data-remark=[remark] { (contents) } }
}

fn start(explanation: &Explanation) -> Markup {
    let State { lower, costs, .. } = &explanation.start;
    let opening = html! {
        h2 { "The formula and its certificate" }
        p { (explanation.about_formula) " " (explanation.about_certificate.join(" ")) }
    };
    html! {
        section.scene hidden {
            div.story.card aria-live="polite" { (frame(*lower, costs.as_ref(), false, opening)) }
            div.stage.card.prose {
                p {
                    "Every assignment falsifies the empty clause □. The steps rewrite the formula "
                    "until its empty clauses weigh as much as a solution costs: that is the optimum. "
                    "A number after a clause is its weight, and ∞ marks a hard clause."
                }
                @if !explanation.rounds.is_empty() { (contents(&explanation.rounds)) }
                p.keys {
                    kbd { "←" } " " kbd { "→" } " step, " kbd { "[" } " " kbd { "]" } " round, "
                    kbd { "Home" } " " kbd { "End" } " start and result, " kbd { "Z" } " zoom"
                }
            }
            (still_side(&explanation.start, "Input formula"))
        }
    }
}

fn contents(rounds: &[Round]) -> Markup {
    let has_origins = rounds.iter().any(|round| round.origin.is_some());
    html! {
        table.rounds {
            tr { th { "Round" } @if has_origins { th { "Refutation" } } th { "Steps" } th { "Bound" } }
            @for (round, scene) in rounds.iter().zip(1..) {
                tr {
                    td { button data-scene=(scene) { "Round " (round.number) } }
                    @if has_origins { td { @if let Some(origin) = &round.origin { (origin.class) } } }
                    td { (round.steps()) }
                    td { (round.bounds[1]) }
                }
            }
        }
    }
}

fn round(round: &Round, drafter: &mut Drafter) -> Markup {
    let opening = html! {
        h2 { "Round " (round.number) }
        @if let Some(origin) = &round.origin {
            p.reason { (origin.reason) }
            p { (origin.adaptation.join(" ")) " " (round.outline()) }
        } @else {
            p { (round.outline()) }
        }
    };
    let (lives, is_whole) = (round.lives(), round.lists_formula());
    let heading = if is_whole { "Current formula" } else { "Clauses of this step" };
    html! {
        section.scene hidden {
            div.story.card aria-live="polite" {
                (frame(round.before.lower, round.before.costs.as_ref(), false, opening))
                @for shown in &round.shown { (step(round, shown)) }
            }
            div.stage.card {
                @for shown in &round.figures { (figure(shown, drafter)) }
            }
            (side(heading, Some(&lives), is_whole, round.before.costs.as_ref()))
        }
    }
}

fn step(round: &Round, shown: &Shown) -> Markup {
    let step = &shown.step;
    let contents = html! {
        h2 {
            "Step " (shown.number)
            small { " round " (round.number) ", line " (shown.line) " of the certificate" }
        }
        p { (step.sentence) }
        div.inference {
            div.premises {
                @for premise in &step.premises { span.chip.premise { (premise.entry.text) } }
            }
            div.conclusions {
                @for entry in &step.conclusions {
                    span.chip.(entry.kind) title=(entry.kind.meaning()) { (entry.text) }
                }
                @if step.unlisted > 0 { span { "… " (step.unlisted) " more" } }
            }
        }
    };
    frame(step.lower, shown.costs.as_ref(), true, contents)
}

fn figure(figure: &Figure, drafter: &mut Drafter) -> Markup {
    let drawing = drafter.draw(&figure.graph);
    html! {
        figure.stepped[figure.subject == Subject::MaxRefutation] hidden {
            figcaption {
                h3 { (figure.caption) }
                @if drawing.is_some() { button.zoom title="Z" aria-pressed="false" { "Zoom in" } }
            }
            @if let Some(drawing) = &drawing {
                div.canvas { (svg::inline(&figure.graph, drawing, &figure.caption)) }
            } @else {
                p.remark { "It is " (TOO_LARGE) "." }
            }
            p.legend { @for kind in figure.graph.kinds() { span.chip.(kind) { (kind.meaning()) } } }
        }
    }
}

fn end(explanation: &Explanation) -> Markup {
    let (ending, State { lower, costs, .. }) = (&explanation.ending, &explanation.end);
    let is_rejected = ending.verdict.is_none();
    let verdict = html! {
        h2 { @if is_rejected { "✗ " } @else { "✓ " } (ending.headline) }
        p { (ending.reason) }
    };
    html! {
        section.scene.rejected[is_rejected] hidden {
            div.story.card.verdict aria-live="polite" { (frame(*lower, costs.as_ref(), false, verdict)) }
            div.stage.card.prose {
                @if let Some(line) = &ending.faulty_line {
                    h3 { "The faulty line" }
                    p { code { (line) } }
                }
                @if let Some(solution) = &ending.solution {
                    h3 { "The solution" }
                    p.values { @for value in &solution.values { span.chip.premise { (value) } } }
                    h3 { "The soft clauses that it falsifies" }
                    ul.falsified { @for clause in &solution.falsified { li { (clause) } } }
                    @if solution.falsified.is_empty() { p { "None." } }
                }
                h3 { "The certificate" }
                p { (explanation.about_certificate.join(" ")) }
            }
            (still_side(&explanation.end, if is_rejected { "Formula before the fault" } else { "Final formula" }))
        }
    }
}

fn still_side(state: &State, heading: &str) -> Markup {
    let lives: Option<Vec<_>> =
        state.clauses.as_ref().map(|all| all.iter().map(|entry| Life::new(entry, 0)).collect());
    side(heading, lives.as_deref(), true, state.costs.as_ref())
}

fn side(heading: &str, lives: Option<&[Life]>, is_whole: bool, costs: Option<&Table>) -> Markup {
    html! {
        aside {
            div.formula.card {
                h3 { (heading) }
                @if lives.is_none() || !is_whole { p.remark { "The formula is too large to list." } }
                ol.clauses.partial[!is_whole] {
                    @for life in lives.into_iter().flatten() {
                        li data-came=(life.came) data-left=[life.left] data-uses=(spaced(&life.uses)) {
                            span.number { (life.entry.number) }
                            span.clause { (life.entry.text) }
                            span.change {}
                        }
                    }
                }
            }
            @if let Some(table) = costs { (cost_table(table)) }
        }
    }
}

/// The cells are filled from the frame.
fn cost_table(table: &Table) -> Markup {
    let [rows, columns] = table.axes();
    html! {
        div.costs.card {
            h3 { "Cost of each assignment" }
            table {
                tr { th {} th scope="colgroup" colspan=(columns.values.len()) { (columns.vars) } }
                tr { th { (rows.vars) } @for values in &columns.values { th scope="col" { (values) } } }
                @for values in &rows.values {
                    tr { th scope="row" { (values) } @for _ in &columns.values { td {} } }
                }
            }
            p.remark {}
        }
    }
}
