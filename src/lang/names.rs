//! The syntax of identifiers, and "did you mean" suggestions for misspelt ones.

/// Longer names get no suggestion, because edit distance takes quadratic time.
const LONGEST_COMPARED: usize = 100;

/// Whether the text is a letter of any script or `_`, followed by letters, digits, `_` and `'`.
pub fn is_identifier(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(starts_name) && chars.all(continues_name)
}

pub fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

pub fn continues_name(c: char) -> bool {
    c == '\'' || unicode_ident::is_xid_continue(c)
}

/// The candidate that `misspelt` most probably means, if any is close.
pub fn nearest<'a>(
    misspelt: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let misspelt = misspelt.to_lowercase();
    let length = misspelt.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    let own = letters(misspelt.chars());
    let mut tolerance = length.div_ceil(3);
    let mut best = None;
    for name in candidates {
        // A cheap filter: an edit changes the length by at most one, and adds at most one letter.
        let lowered = name.chars().flat_map(char::to_lowercase);
        if lowered.clone().count().abs_diff(length) > tolerance
            || (letters(lowered) & !own).count_ones() as usize > tolerance
        {
            continue;
        }
        let distance = strsim::osa_distance(&misspelt, &name.to_lowercase());
        if distance <= tolerance && best.is_none_or(|best| (distance, name) < best) {
            (tolerance, best) = (distance, Some((distance, name)));
        }
    }
    best.map(|(_, name)| name)
}

/// The letters of a text as a bit set. Different letters may share a bit.
fn letters(text: impl Iterator<Item = char>) -> u128 {
    text.fold(0, |set, letter| set | 1 << (u32::from(letter) % u128::BITS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_close_name_is_suggested() {
        assert_eq!(nearest("jbo", ["size", "job"]), Some("job"));
        assert_eq!(nearest("queue", ["size", "job"]), None);
    }
}
