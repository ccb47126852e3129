//! The variables of `--project`.

use std::ops::RangeInclusive;

use anyhow::{Result, bail};
use maxcert_common::Formula;

/// Reads one item of `--project`.
pub fn parse_range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if 1 <= first && first <= last => Ok(first..=last),
        _ => Err("expected a variable from 1 on, or a range such as 5-9"),
    }
}

/// The variables of `--project`, in ascending order and each once.
pub fn projection(ranges: &[RangeInclusive<u32>], formula: &Formula) -> Result<Vec<u32>> {
    Ok(projected(ranges, formula)?.collect())
}

/// [`projection`] in little memory, however wide a range is.
pub fn projected(
    ranges: &[RangeInclusive<u32>],
    formula: &Formula,
) -> Result<impl Iterator<Item = u32> + use<>> {
    let count = formula.variables();
    if let Some(last) = ranges.iter().map(|range| *range.end()).max().filter(|&last| last > count) {
        bail!("cannot project on {last}: the formula has {count} variables");
    }
    let (mut ranges, mut latest) = (ranges.to_vec(), 0);
    ranges.sort_unstable_by_key(|range| *range.start());
    Ok(ranges.into_iter().flatten().filter(move |&var| {
        let is_new = var > latest;
        latest = latest.max(var);
        is_new
    }))
}
