//! The last step in wording a message.

use std::fmt::Display;

/// Ends a message with a full stop, unless it has its own punctuation.
///
/// No letter changes case. Any first word may be a user's name, label or value (`job`, `a`,
/// `the kettle`), and only the code that writes the message can know. A message that should begin
/// with a capital is therefore written with one.
pub fn sentence(message: impl Display) -> String {
    let mut text = message.to_string();
    if !text.is_empty() && !text.ends_with(['.', '?', '!']) {
        text.push('.');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_word_keeps_its_case() {
        for name in ["job", "a", "the kettle", "this", "Job", "élan", "true"] {
            assert_eq!(sentence(format_args!("{name} is empty")), format!("{name} is empty."));
        }
    }

    #[test]
    fn punctuation_is_not_doubled() {
        for message in ["", "It is done.", "did you mean `x`?"] {
            assert_eq!(sentence(message), message);
        }
    }
}
