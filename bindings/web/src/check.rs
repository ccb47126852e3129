//! `maxcert check` and `maxcert explain` on files that were dropped on the page.

use anyhow::{Context, Result};
use maxcert_checker::{Error, Replay};
use maxcert_common::{Form, certificate::Reader};
use maxcert_convert::{Source, read_clauses};
use maxcert_teach::{Explanation, Format, Options};
use serde_json::{Value, json};

/// A quarter of what WebAssembly can address.
const MEMORY_LIMIT: u64 = 1 << 30;

pub fn is_certificate(bytes: &[u8]) -> bool {
    Form::of_file(bytes) == Some(Form::Certificate)
        || Reader::new(bytes).is_ok_and(|mut reader| matches!(reader.next_line(), Ok(Some(_))))
}

/// The line that `maxcert check` prints, and which of its exit codes goes with that.
pub fn verdict(
    formula: &[u8],
    certificate: &[u8],
    [formula_name, name]: &[String; 2],
) -> Result<Value> {
    let input = read_clauses(formula).with_context(|| formula_name.clone())?;
    let replay = Replay::new(&input.formula, certificate);
    let (line, outcome) = match replay
        .and_then(|it| it.with_memory_limit(Some(MEMORY_LIMIT)).finish())
    {
        Ok(verdict) => {
            (verdict.to_string(), if verdict.is_complete() { "complete" } else { "partial" })
        }
        Err(rejection @ Error::Rejected { .. }) => {
            (format!("s REJECTED {name}: {rejection}"), "rejected")
        }
        Err(Error::MemoryLimit { line, .. }) => {
            anyhow::bail!(
                "{name}: line {line}: this needs more memory than the page has; `maxcert check` may have enough"
            )
        }
        Err(error) => return Err(error).context(name.clone()),
    };
    let converted =
        (input.source != Source::Wcnf).then(|| "the verdict is about the formula as WCNF".into());
    let notes: Vec<String> = input.warnings.iter().cloned().chain(converted).collect();
    Ok(json!({ "verdict": line, "outcome": outcome, "notes": notes }))
}

pub fn explanation(formula: &[u8], certificate: &[u8], title: String) -> Result<String> {
    let input = read_clauses(formula)?;
    let mut options = Options::default();
    (options.title, options.memory_limit) = (title, Some(MEMORY_LIMIT));
    options.annotate(&input.annotations);
    Ok(Explanation::new(&input.formula, certificate, None, &options)?.render(Format::Html))
}
