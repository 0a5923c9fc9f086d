//! `tokenplay cover`: builds and prints the coverability tree.

use serde_json::{Value, json};

use super::findings::Printer;
use super::input::Input;
use super::{Failure, print, print_json, progress};
use crate::analysis::Budget;
use crate::analysis::coverability::{Kind, Tree};
use crate::engine::{Describer, TransitionIx};

/// A larger tree is only summarised, unless its steps are asked for.
const MAX_DRAWN_NODES: usize = 300;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Stop at this many nodes
    #[arg(long, value_name = "N", default_value_t = Tree::DEFAULT_LIMIT)]
    limit: usize,
    /// Explain how each node comes about
    #[arg(long)]
    steps: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (net, subject) = arguments.input.subject()?;
    let budget = Budget { states: arguments.limit, ..Budget::default() };
    let tree = progress::analyse_with_spinner(&subject, "nodes", |progress| {
        Tree::build(&subject, budget, progress)
    })?;
    let describer = &Describer { model: &subject.untimed, net: &net };
    let printer = Printer::new(&subject, describer);
    if arguments.input.json {
        return print_json(&to_json(&tree, &printer));
    }
    let mut paragraphs = Vec::new();
    if arguments.steps {
        let step = |node| format!("{}. {}", node + 1, tree.explanation(node, describer));
        paragraphs.push((0..tree.nodes().len()).map(step).collect::<Vec<_>>().join("\n"));
    }
    if tree.nodes().len() <= MAX_DRAWN_NODES {
        paragraphs.push(draw_tree(&tree, describer));
    }
    paragraphs.push(tree.conclusions(describer).join(" "));
    paragraphs.extend(tree.caveat(describer));
    paragraphs.push(printer.bounds(&tree.bounds()));
    paragraphs.extend(subject.time_caveat());
    print(&paragraphs.join("\n\n"))
}

fn draw_tree(tree: &Tree, describer: &Describer) -> String {
    let mut children = vec![Vec::new(); tree.nodes().len()];
    for node in 0..children.len() {
        if let Some(parent) = tree.parent(node) {
            children[parent].push(node);
        }
    }
    // Each pending node comes with the prefix of its own line and that of its descendants' lines.
    let (mut lines, mut pending) = (Vec::new(), vec![(0, String::new(), String::new())]);
    while let Some((node, lead, indent)) = pending.pop() {
        let firing =
            tree.origin(node).map_or(String::new(), |(_, step)| describer.step(&step) + " → ");
        let end = match tree.nodes()[node].kind {
            Kind::Inner => "",
            Kind::Duplicate => "  duplicate",
            Kind::Dead => "  dead",
        };
        lines.push(format!(
            "{lead}{firing}{} [{}]{end}",
            tree.title(node),
            tree.marking(node, describer).join(", ")
        ));
        for (i, &child) in children[node].iter().rev().enumerate() {
            let (branch, trunk) = if i == 0 { ("└ ", "  ") } else { ("├ ", "│ ") };
            pending.push((child, format!("{indent}{branch}"), format!("{indent}{trunk}")));
        }
    }
    lines.join("\n")
}

fn to_json(tree: &Tree, printer: &Printer) -> Value {
    let name = |t: TransitionIx| printer.model.transitions[t].name.clone();
    let node = |node| {
        let origin = tree.origin(node);
        json!({
            "name": tree.title(node),
            "parent": origin.as_ref().map(|(parent, _)| parent),
            "step": origin.as_ref().map(|(_, step)| printer.step_json(step)),
            "marking": tree.marking(node, printer.describer),
            "kind": match tree.nodes()[node].kind {
                Kind::Inner => "inner",
                Kind::Duplicate => "duplicate",
                Kind::Dead => "dead",
            },
            "why": tree.explanation(node, printer.describer),
        })
    };
    json!({
        "complete": tree.is_complete(),
        "time_ignored": printer.time_ignored,
        "bounded": tree.is_bounded(),
        "places": printer.bounds_json(tree.bounds().into_iter()),
        "dead_transitions": tree.dead_transitions().map(|dead| dead.into_iter().map(name).collect::<Value>()),
        "limited_by": tree.obstacles().iter().map(|o| name(o.transition)).collect::<Value>(),
        "nodes": (0..tree.nodes().len()).map(node).collect::<Value>(),
    })
}
