//! Makes text from outside safe to show.

/// Text from outside as one short line, without what would steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    const MAX_CHARS: usize = 400;
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    let mut chars = text.chars().map(|c| if is_unsafe(c) { '?' } else { c });
    let mut line: String = chars.by_ref().take(MAX_CHARS).collect();
    line.extend(chars.next().map(|_| '…'));
    line
}
