//! Writes texts as RON strings. A text of several lines is a block, whose indentation belongs to
//! the file and not to the text.

/// One level of indentation.
pub const INDENT: &str = "    ";

/// Writes a string on one line.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text, &[]))
}

/// Writes a string that keeps its line breaks, for a field that is indented by `margin`.
pub fn block(text: &str, margin: &str) -> String {
    const KEPT: &[char] = &['\n', '\t'];
    if !text.contains('\n') {
        return quoted(text);
    }
    let mut body = String::from("\n");
    for line in text.split('\n') {
        if !line.is_empty() {
            body.extend([margin, INDENT, line]);
        }
        body.push('\n');
    }
    body.push_str(margin);
    // A raw string shows the quotes of declarations as they are typed.
    let can_be_raw =
        !text.contains("\"#") && !text.contains(|c: char| c.is_control() && !KEPT.contains(&c));
    if can_be_raw && text.contains(['"', '\\']) {
        format!("r#\"{body}\"#")
    } else {
        format!("\"{}\"", escaped(&body, KEPT))
    }
}

/// Undoes [`block`]. Lines lose the indentation they share, but no more than one level beyond
/// the closing quote's, so that a text which is itself indented stays so.
pub fn unindent(text: String) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let is_blank = |line: &str| indentation(line) == line.len();
    match text.strip_prefix('\n').and_then(|rest| rest.rsplit_once('\n')) {
        Some((body, margin)) if is_blank(margin) => {
            let filled = body.split('\n').filter(|line| !is_blank(line));
            let shared = filled.map(indentation).fold(margin.len() + INDENT.len(), usize::min);
            let lines: Vec<_> = body.split('\n').map(|l| &l[shared.min(l.len())..]).collect();
            lines.join("\n")
        }
        _ => text,
    }
}

fn escaped(text: &str, kept: &[char]) -> String {
    let mut result = String::with_capacity(text.len());
    for c in text.chars() {
        if matches!(c, '"' | '\\') || c.is_control() && !kept.contains(&c) {
            result.extend(c.escape_default());
        } else {
            result.push(c);
        }
    }
    result
}
