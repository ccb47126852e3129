//! Numbers as the report writes them. Every size is in kB, of 1,000 bytes.

/// With commas between the thousands.
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// At least three significant digits, and no more than three decimals.
pub fn decimal(value: f64) -> String {
    match value {
        99.95.. => count(value.round() as u64),
        9.995.. => format!("{value:.1}"),
        0.9995.. => format!("{value:.2}"),
        _ => format!("{value:.3}"),
    }
}

/// Without the unit, for a column that names it.
pub fn kilobytes(bytes: f64) -> String {
    decimal(bytes / 1000.0)
}

pub fn size(bytes: u64) -> String {
    format!("{} kB", kilobytes(bytes as f64))
}

/// "1 instance" or "2 instances".
pub fn instances(number: usize) -> String {
    format!("{} instance{}", count(number as u64), if number == 1 { "" } else { "s" })
}
