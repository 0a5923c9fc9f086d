//! Builds sentences, counts and lists.

use std::fmt::Display;

/// A list with more items than this ends in a number.
const MAX_LISTED: usize = 4;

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

/// Returns a [`sentence`] with a capital, for a message that is known not to begin with a name.
pub fn capitalised_sentence(message: impl Display) -> String {
    let mut text = sentence(message);
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// Returns a count with its noun, as in "1 token" and "2 tokens".
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// Returns "a, b and c", with nothing left out.
pub fn joined(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Returns "a, b and c", or "a, b, c and 7 more" for a long list.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    if items.len() <= MAX_LISTED {
        return joined(items);
    }
    let shown = MAX_LISTED - 1;
    let rest = format!("{} more", items.len() - shown);
    joined(items.take(shown).chain([rest]))
}

/// Replaces each run of white space by one space, and trims both ends.
pub fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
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
    fn only_one_thing_is_singular() {
        assert_eq!([0, 1, 2].map(|n| counted(n, "token")), ["0 tokens", "1 token", "2 tokens"]);
    }

    #[test]
    fn only_a_long_list_is_shortened() {
        let items = |count: usize| (0..count).map(|i| i.to_string());
        let lists = [0, 1, 2, 4, 5].map(|count| listed(items(count)));
        assert_eq!(lists, ["", "0", "0 and 1", "0, 1, 2 and 3", "0, 1, 2 and 2 more"]);
        assert_eq!(joined(items(5)), "0, 1, 2, 3 and 4");
    }

    #[test]
    fn punctuation_is_not_doubled() {
        for message in ["", "It is done.", "did you mean `x`?"] {
            assert_eq!(sentence(message), message);
        }
    }
}
