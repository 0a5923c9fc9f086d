//! The `val`s that are given by a number, which a slider or a sweep can therefore vary.

use std::ops::{Range, RangeInclusive};

use crate::lang::{DeclaredNames, TokenKind, is_identifier, token_spans};
use crate::text::{on_one_line, round_to_digits};

/// Whole numbers up to here are exact as reals.
const EXACT: f64 = 9e15;

#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    pub name: String,
    pub value: f64,
    pub is_integer: bool,
    /// The comment that goes with the declaration, or an empty string.
    pub comment: String,
    /// The bytes of its number in the declarations.
    pub literal: Range<usize>,
}

/// Finds the constants, in the order of the text. Of a name declared twice, only the later counts.
pub fn constants(declarations: &str) -> Vec<Constant> {
    let (outline, words) = (DeclaredNames::new(declarations), token_spans(declarations));
    let mut found = Vec::<Constant>::new();
    for (pattern, term) in &outline.values {
        let written = &declarations[pattern.clone()];
        let (name, annotation) = written.split_once(':').unwrap_or((written, ""));
        let name = name.trim();
        found.retain(|earlier| earlier.name != name);
        let literal = declarations[term.clone()].replace(['~', '−'], "-");
        let is_number = literal.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        let Some(value) = literal.parse::<f64>().ok().filter(|_| is_number) else { continue };
        let whole = !literal.contains(['.', 'e', 'E']) && annotation.trim() != "real";
        if is_identifier(name) && value.is_finite() && (!whole || value.abs() <= EXACT) {
            let remark = remark(declarations, &words, pattern.start..term.end).unwrap_or_default();
            found.push(Constant {
                name: name.into(),
                value,
                is_integer: whole,
                comment: remark,
                literal: term.clone(),
            });
        }
    }
    found
}

/// The comment later on the same line, or else one on lines of its own just above.
fn remark(text: &str, words: &[(Range<usize>, TokenKind)], span: Range<usize>) -> Option<String> {
    let (before, rest) = words.split_at(words.partition_point(|(word, _)| word.start < span.start));
    let beside =
        (rest.iter().find(|(word, _)| word.start >= span.end && &text[word.clone()] != ";"))
            .filter(|(word, kind)| {
                *kind == TokenKind::Comment && !text[span.end..word.start].contains('\n')
            });
    let starts_line =
        |at: usize| text[..at].rsplit('\n').next().is_some_and(|l| l.trim().is_empty());
    let above = (before.iter().nth_back(1))
        .filter(|(word, kind)| *kind == TokenKind::Comment && starts_line(word.start));
    let comment = text[beside.or(above)?.0.clone()].strip_prefix("(*")?.strip_suffix("*)")?;
    Some(on_one_line(comment))
}

impl Constant {
    /// The nearest value that it can have, without the noise of binary fractions.
    pub fn nearest(&self, value: f64) -> f64 {
        if self.is_integer {
            value.round().clamp(-EXACT, EXACT) + 0.0
        } else {
            round_to_digits(value, 12)
        }
    }

    /// A value as a literal of this constant's type.
    pub fn to_literal(&self, value: f64) -> String {
        let value = self.nearest(value);
        let text = if self.is_integer { format!("{value}") } else { format!("{value:?}") };
        text.replace('-', "~")
    }

    /// A slider's range: round bounds with room for about twice the value. They keep its sign, and
    /// stop short of zero, which is seldom a valid rate or size.
    pub fn scale(&self) -> Scale {
        let least = if self.is_integer {
            10.0
        } else if self.value == 0.0 {
            1.0
        } else {
            1e-300
        };
        let wanted = (2.0 * self.value.abs()).clamp(least, 1e300);
        let decade = 10_f64.powf(wanted.log10().floor());
        let tops = [1.0, 2.0, 5.0].map(|factor| self.nearest(factor * decade));
        let top = tops.into_iter().find(|top| *top >= wanted).unwrap_or(10.0 * decade);
        let step = 10_f64.powf((top / 99.0).log10().floor());
        let step = if self.is_integer { step.max(1.0) } else { step };
        let bottom = if self.value < 0.0 { -top } else { step.min(self.value) };
        Scale { range: bottom..=top, step }
    }

    /// Evenly spaced values, fewer than `count` if they would repeat.
    pub fn spread(&self, from: f64, to: f64, count: usize) -> Vec<f64> {
        let gaps = count.saturating_sub(1).max(1) as f64;
        let at = |index| self.nearest(from + (to - from) * index as f64 / gaps);
        let mut values: Vec<_> = (0..count).map(at).collect();
        values.dedup();
        values
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    pub range: RangeInclusive<f64>,
    pub step: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_top_level_numbers_are_constants() {
        let text = "val a = 1; (* val b = 2; *) val c = a + 1; val d = ~0.5 and e : real = 3;
            fun f x = let val g = 4 in g end; val h = \"5\"; val i = 6; val i = i * 2; val j = inf;";
        let found: Vec<_> =
            constants(text).into_iter().map(|c| (c.name, c.value, c.is_integer)).collect();
        let expected = [("a", 1.0, true), ("d", -0.5, false), ("e", 3.0, false)];
        assert_eq!(found, expected.map(|(name, value, whole)| (name.to_owned(), value, whole)));
    }

    #[test]
    fn a_comment_belongs_to_its_own_line_or_the_next() {
        let all = constants("(* first *)\nval a = 1;\nval b = 2; (* second *)\nval c = 3;");
        assert_eq!(all.iter().map(|c| &c.comment).collect::<Vec<_>>(), ["first", "second", ""]);
    }

    #[test]
    fn a_scale_holds_its_value_with_room_to_spare() {
        for literal in ["0", "0.0", "1", "60", "0.8", "0.005", "~3", "~0.25", "123456", "1e~9"] {
            let constant = &constants(&format!("val x = {literal};"))[0];
            let Scale { range, step } = constant.scale();
            assert!(range.contains(&constant.value) && range.contains(&(2.0 * constant.value)));
            assert!((9.0..=1000.0).contains(&((range.end() - range.start()) / step)), "{literal}");
        }
    }

    #[test]
    fn a_spread_of_whole_numbers_does_not_repeat() {
        assert_eq!(constants("val n = 2;")[0].spread(1.0, 3.0, 9), [1.0, 2.0, 3.0]);
        assert_eq!(constants("val x = 2.0;")[0].spread(0.1, 0.4, 4), [0.1, 0.2, 0.3, 0.4]);
    }
}
