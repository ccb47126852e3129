//! Numbers with a decimal point or an exponent, read exactly and never as floats.

/// Reads `-2`, `0.25`, `.5` or `1e+16` as d × 10^e, and returns d and e. `None` for anything else, or for
/// over 38 digits.
pub fn parse_decimal(word: &[u8]) -> Option<(i128, i32)> {
    let text = std::str::from_utf8(word).ok()?;
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    // `parse` would take the sign in `.-5`.
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Zeros at the end must not use up the digits, but `.0` needs one.
    let places = fraction.trim_end_matches('0').len().max(fraction.len().min(1));
    let digits = [whole, &fraction[..places]].concat().parse().ok()?;
    Some((digits, i32::from(exponent.parse::<i16>().ok()?) - i32::try_from(places).ok()?))
}

/// The value of such a number, if it is whole and not negative.
pub fn parse_whole(word: &[u8]) -> Option<u128> {
    let (digits, exponent) = parse_decimal(word)?;
    let (digits, power) =
        (u128::try_from(digits).ok()?, 10u128.checked_pow(exponent.unsigned_abs())?);
    if exponent >= 0 {
        digits.checked_mul(power)
    } else {
        (digits % power == 0).then_some(digits / power)
    }
}
