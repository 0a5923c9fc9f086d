//! Fuzzy matching, which ranks texts by how well a few typed letters match them.

/// Returns the cost of a match, or `None` unless each word of `query` is a subsequence of `text`.
pub fn cost(query: &str, text: &str) -> Option<usize> {
    let (query, text) = (query.trim().to_lowercase(), text.to_lowercase());
    if query.is_empty() || query == text {
        return Some(0);
    }
    query.split_whitespace().map(|word| word_cost(word, &text)).sum()
}

fn word_cost(word: &str, text: &str) -> Option<usize> {
    let starts_word = |at: usize| !text[..at].ends_with(char::is_alphanumeric);
    let substring_costs = text.match_indices(word).map(|(at, _)| match at {
        0 => 1,
        _ if starts_word(at) => 2,
        _ => 4,
    });
    substring_costs.min().or_else(|| {
        let (mut from, mut cost) = (0, 5);
        for letter in word.chars() {
            let at = from + text[from..].find(letter)?;
            cost += if at == from || starts_word(at) { 0 } else { 2 };
            from = at + letter.len_utf8();
        }
        Some(cost)
    })
}

#[cfg(test)]
mod tests {
    use super::cost;

    #[test]
    fn closer_matches_cost_less() {
        let texts = ["Fit", "Fitted", "Zoom to fit", "Benefit", "Find it", "Sufficient"];
        let costs = texts.map(|text| cost("fit", text).unwrap());
        assert!(costs.is_sorted_by(|a, b| a < b), "{costs:?}");
        assert_eq!(cost("tif", "Fit"), None);
        assert!(cost("fit zoom", "Zoom to fit").is_some() && cost("WÄM", "Wärme").is_some());
    }
}
