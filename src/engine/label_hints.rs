//! Explains an error that comes from a label written where a name belongs, as in `tokens(20c)`.
//!
//! A label can be any text, so the parser and the checker fail on it in many ways. The text is
//! therefore searched after the failure, rather than in each of them.

use std::ops::Range;

use super::Kind;
use crate::lang::{Error, TokenKind, is_identifier, token_spans};
use crate::net::{Diagnostic, Net, NodeKind, PageId, Site};

/// Each search reads a whole page, so only the first diagnostics get one.
const MAX_SEARCHES: usize = 20;

/// Adds a hint to an error in a condition on the whole net, if a label caused it.
pub fn with_label_hint(net: &Net, text: &str, error: Error) -> Error {
    misused_label(net, PageId::Top, text, &error.span, false).unwrap_or(error)
}

pub(super) fn add_label_hints(net: &Net, diagnostics: &mut [Diagnostic]) {
    for diagnostic in diagnostics.iter_mut().filter(|d| d.span.is_some()).take(MAX_SEARCHES) {
        let (Some(text), Some(span)) = (diagnostic.site.text(net), &diagnostic.span) else {
            continue;
        };
        let page = match diagnostic.site {
            Site::Element(page, ..) => page,
            _ => PageId::Top,
        };
        let is_measure = matches!(diagnostic.site, Site::Measure(_));
        if let Some(error) = misused_label(net, page, text, span, is_measure) {
            diagnostic.span = Some(error.span);
            diagnostic.message = error.message;
            diagnostic.help = error.help;
        }
    }
}

/// Returns the kind of node that `function` takes as its first argument.
fn argument_kind(function: &str, is_measure: bool) -> Option<NodeKind> {
    let is_statistic_of =
        |kind: Kind| is_measure && kind.statistics().iter().any(|f| f.name() == function);
    if matches!(function, "tokens" | "marking") || is_statistic_of(Kind::Place) {
        Some(NodeKind::Place)
    } else if matches!(function, "last" | "chosen") || is_statistic_of(Kind::Transition) {
        Some(NodeKind::Transition)
    } else {
        None
    }
}

fn misused_label(
    net: &Net,
    page: PageId,
    text: &str,
    fault: &Range<usize>,
    is_measure: bool,
) -> Option<Error> {
    // The error is in the argument or at the function, so that is the last call begun by then.
    let words = token_spans(text);
    let (index, kind) = words.windows(2).enumerate().rev().find_map(|(index, pair)| {
        let (name, lexeme) = &pair[0];
        if name.start > fault.start || *lexeme != TokenKind::Name || &text[pair[1].0.clone()] != "("
        {
            return None;
        }
        Some((index, argument_kind(&text[name.clone()], is_measure)?))
    })?;
    let argument = first_argument(text, &words[index + 2..])?;
    if fault.start > argument.end {
        return None;
    }
    let typed = text[argument.clone()].trim_matches(['"', '“', '”']);
    // In a measure the same words also take monitors, and `max` takes numbers.
    let is_monitor = net.monitors.iter().any(|monitor| monitor.name == typed);
    let is_value = is_identifier(typed) && !argument.contains(&fault.start);
    if is_measure && (is_monitor || is_value) {
        return None;
    }
    let help = net.label_hint(page, typed, kind)?;
    let message = format!("there is no {} named `{typed}`", kind.noun());
    Some(Error { span: argument, message, help: Some(help) })
}

/// Returns the span of a call's first argument. `words` begin just inside the bracket.
fn first_argument(text: &str, words: &[(Range<usize>, TokenKind)]) -> Option<Range<usize>> {
    let (mut depth, mut end) = (0, None);
    for (span, _) in words {
        match &text[span.clone()] {
            ")" | "," if depth == 0 => break,
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
        end = Some(span.end);
    }
    Some(words.first()?.0.start..end?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Options, compile};

    fn net(guard: &str, measure: &str) -> Net {
        let text = format!(
            r#"Net(
                places: [(name: "n20c", label: "20c"), (name: "Q", label: "Waiting"), (name: "Coins")],
                transitions: [
                    (name: "pay", label: "deposit 5c", guard: {guard:?}),
                    (name: "pay_2", label: "deposit 5c"),
                ],
                modules: [(name: "M", places: [(name: "B", label: "busy (1)")])],
                instances: [(name: "left", module: "M")],
                measures: [(name: "m", value: {measure:?})],
            )"#
        );
        crate::formats::read(text.as_bytes()).unwrap().net
    }

    /// Returns the underlined text and the help of the first diagnostic that points into a text.
    fn hint(guard: &str, measure: &str) -> (String, String) {
        let net = net(guard, measure);
        let diagnostics = compile(&net, &Options::default()).diagnostics;
        let first = diagnostics.into_iter().find(|each| each.span.is_some()).unwrap();
        let text = first.site.text(&net).unwrap();
        (text[first.span.unwrap()].into(), first.help.unwrap_or_default())
    }

    #[test]
    fn a_label_in_an_inscription_leads_to_the_name() {
        for (guard, underlined, meant) in [
            ("tokens(Coins) < tokens(20c)", "20c", "`n20c`, which is labelled “20c”"),
            ("tokens(\"20c\") > 0", "\"20c\"", "`n20c`"),
            ("tokens(Waiting) > 0", "Waiting", "`Q`"),
            ("tokens(waitng) > 0", "waitng", "`Q`"),
            ("tokens(left.busy (1)) > 0", "left.busy (1)", "`left.B`"),
            ("last(deposit 5c) > 0.0", "deposit 5c", "`pay` or `pay_2`, which are"),
            ("tokens(Coin) > 0", "Coin", "`Coins`?"),
        ] {
            let (text, help) = hint(guard, "1");
            assert!(text == underlined && help.contains(meant), "{guard}: {text}: {help}");
        }
    }

    #[test]
    fn a_label_in_a_measure_or_a_condition_does_too() {
        assert!(hint("", "2 * mean(20c)").1.contains("`n20c`"));
        assert!(hint("", "mean(Waiting)").1.contains("`Q`"));
        assert!(hint("", "throughput(deposit 5c)").1.contains("`pay_2`"));
        let (net, text) = (net("", "1"), "tokens(20c) = 1");
        let model = compile(&net, &Options::default()).model.unwrap();
        let error = with_label_hint(&net, text, model.condition(text).err().unwrap());
        assert_eq!(error.message, "there is no place named `20c`");
    }

    #[test]
    fn other_errors_are_left_alone() {
        assert_eq!(hint("tokens(n20c) > nothing", "1").0, "nothing");
    }
}
