//! Ready-made monitors of how long tokens have waited, for tokens that carry their arrival time.

use crate::engine::{MAX_KEYS, Model, TransitionIx};
use crate::lang::{ColourSet, TokenKind, token_spans};
use crate::net::{ArcKind, Monitor, Net};

/// A suggested monitor, with its title in the menu.
#[derive(Clone, Debug, PartialEq)]
pub struct WaitMonitor {
    pub title: String,
    pub monitor: Monitor,
}

/// Suggests a monitor for each real in a token that a transition takes, since any of them may be
/// the arrival time. It groups by the token's first component that has few values or is a string.
pub fn wait_monitors(net: &Net, model: &Model) -> Vec<WaitMonitor> {
    let mut all = Vec::new();
    for t in model.transition_indices() {
        let name = &model.transitions[t].name;
        let mut choices = Vec::new();
        for components in taken_components(net, model, t) {
            let kind = components.iter().find(|(_, colour)| is_group_key(colour));
            let (group, set) = kind.map_or(("", ""), |(text, colour)| (text, colour.name()));
            for (time, _) in components.iter().filter(|(_, colour)| colour.is_real()) {
                let choice = (time.clone(), group.to_owned(), set.to_owned());
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
        }
        let is_ambiguous = choices.len() > 1;
        all.extend(choices.into_iter().map(|(time, group, set)| {
            let mut title = name.clone();
            if is_ambiguous {
                title += &format!(", since {time}");
            }
            if !group.is_empty() {
                // A selector such as `#1 c` tells a beginner less than its colour set does.
                title += &format!(", per {}", if group.starts_with('#') { &set } else { &group });
            }
            let monitor = Monitor {
                name: format!("{}_wait", name.replace('.', "_")),
                on: vec![name.clone()],
                value: format!("time() - {time}"),
                condition: String::new(),
                group,
            };
            WaitMonitor { title, monitor }
        }));
    }
    all
}

fn is_group_key(colour: &ColourSet) -> bool {
    colour.is_string() || colour.size().is_some_and(|size| (2..=MAX_KEYS as u64).contains(&size))
}

/// For each input arc, an expression for every component of its variables, with its colour set.
fn taken_components<'m>(
    net: &Net,
    model: &'m Model,
    t: TransitionIx,
) -> Vec<Vec<(String, &'m ColourSet)>> {
    let transition = &model.transitions[t];
    let inputs = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Input);
    // The model may be a moment older than the net.
    let drawn = inputs.filter_map(|arc| net.page(transition.page)?.arcs.get(&arc.id));
    let components = |inscription: &str| {
        let mut found = Vec::new();
        for (span, _) in
            token_spans(inscription).into_iter().filter(|(_, kind)| *kind == TokenKind::Name)
        {
            let word = &inscription[span];
            if let Some(variable) = transition.variables.iter().find(|each| each.name == word) {
                add_components(word.into(), &variable.colour, &mut found);
            }
        }
        found
    };
    drawn.map(|arc| components(&arc.inscription)).collect()
}

fn add_components<'m>(
    whole: String,
    colour: &'m ColourSet,
    found: &mut Vec<(String, &'m ColourSet)>,
) {
    let components = colour.components();
    if components.is_empty() {
        return found.push((whole, colour));
    }
    let argument = if whole.starts_with('#') { format!("({whole})") } else { whole };
    for (label, component) in components {
        add_components(format!("#{label} {argument}"), component, found);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::{model, net};
    use crate::engine::{Options, compile};

    /// The title and formula of each monitor on offer, all of which must compile.
    fn offered(colour: &str, inscription: &str) -> Vec<(String, String)> {
        let fields = format!(
            r#"declarations: "colset KIND = with cash | loan; colset PAIR = product KIND * real;
                colset NUMBERED = product int * PAIR; colset JOB = record came : real * sort : KIND * size : real;
                var k : KIND; var t : real; var p : PAIR; var n : NUMBERED; var j : JOB;",
            places: [(name: "Queue", colour: "{colour}")], transitions: [(name: "serve")]"#
        );
        let mut net = net(&fields, &format!("Queue>serve:{inscription}"));
        let all = wait_monitors(&net, &model(&net));
        for offer in &all {
            net.monitors = vec![offer.monitor.clone()];
            assert_eq!(compile(&net, &Options::default()).diagnostics, []);
        }
        all.into_iter().map(|offer| (offer.title, offer.monitor.value)).collect()
    }

    #[test]
    fn the_arrival_time_and_the_kind_are_found_however_the_arc_takes_them() {
        let offer = |title: &str, time: &str| (title.to_owned(), format!("time() - {time}"));
        assert_eq!(offered("PAIR", "(k, t)"), [offer("serve, per k", "t")]);
        assert_eq!(offered("PAIR", "(loan, t)"), [offer("serve", "t")]);
        assert_eq!(offered("PAIR", "p"), [offer("serve, per KIND", "#2 p")]);
        assert_eq!(offered("NUMBERED", "n"), [offer("serve, per KIND", "#2 (#2 n)")]);
        let either = [
            offer("serve, since #came j, per KIND", "#came j"),
            offer("serve, since #size j, per KIND", "#size j"),
        ];
        assert_eq!(offered("JOB", "j"), either);
        assert_eq!(offered("KIND", "k"), []);
    }
}
