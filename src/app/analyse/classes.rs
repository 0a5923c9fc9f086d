//! The state classes of an interval net, with the firing domain of the one that the game is in.

use egui::{Panel, ScrollArea, Ui};

use super::{DiagramPanel, Job, ViewContext};
use crate::analysis::{Budget, Failure, FiringDomain, StateClassGraph, StateId, Step, Termination};
use crate::app::{theme, widgets};
use crate::drawing::diagram::{Diagram, Edge, Kind, Node};
use crate::engine::Describer;
use crate::net::Severity;
use crate::text::{TimeFormat, counted, short_time};

/// How many classes are drawn of a graph that is too large to draw whole.
const FIRST_FEW: usize = 40;

#[derive(Default)]
pub struct ClassesView {
    job: Job<Found>,
    diagram: DiagramPanel,
}

struct Found {
    classes: StateClassGraph,
    drawn: usize,
    /// Until the view has been given it.
    diagram: Option<Diagram>,
    /// A trail, and the class it leads to or else how many of its steps time allows.
    followed: (Vec<Step>, Result<StateId, usize>),
}

impl ClassesView {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.job.is_due(context) {
            let net = context.net.clone();
            self.job.start(ui.ctx(), context, move |subject, watch| {
                let classes = StateClassGraph::explore(subject, Budget::default(), watch)?;
                let fits = classes.states() <= Diagram::MAX_NODES
                    && classes.edges <= Diagram::MAX_EDGES as u64;
                let drawn = if fits { classes.states() } else { FIRST_FEW.min(classes.states()) };
                let names = Describer { model: &subject.timed, net: &net };
                let diagram = Some(diagram(&classes, &names, drawn)?);
                Ok(Found { classes, drawn, diagram, followed: (Vec::new(), Ok(0)) })
            });
        }
        let Some(found) = self.job.show(ui, context, "classes") else { return };
        if let Some(diagram) = found.diagram.take() {
            self.diagram.set(ui.ctx(), diagram);
        }
        if found.followed.0 != context.trail() {
            found.followed = (context.trail().to_vec(), follow(&found.classes, context.trail()));
        }
        found.summary(ui);
        let names = Describer { model: &context.subject.timed, net: context.net };
        let panel = Panel::right("firing domain")
            .resizable(false)
            .exact_size((ui.available_width() * 0.45).min(210.0));
        let margin = egui::Margin { left: 12, ..egui::Margin::ZERO };
        panel.show_separator_line(false).frame(theme::panel(ui, margin)).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| found.domain(ui, &names));
        });
        let current = found.followed.1.ok().filter(|&id| id < found.drawn);
        if let Some(id) = self.diagram.show(ui, current, context.app) {
            context.go_to(&found.classes.path(id));
        }
    }
}

impl Found {
    fn summary(&self, ui: &mut Ui) {
        let StateClassGraph { edges, dead, termination: ending, .. } = self.classes;
        let states = self.classes.states();
        let classes = format!("{states} state {}", if states == 1 { "class" } else { "classes" });
        widgets::heading(
            ui,
            &match ending {
                Termination::Complete => {
                    format!("{classes}, {}, {dead} dead", counted(edges, "edge"))
                }
                _ => format!("More than {classes}: the search stopped at its limit"),
            },
        );
        let part = if self.drawn < states {
            format!(" The first {} are drawn.", self.drawn)
        } else {
            String::new()
        };
        widgets::help(
            ui,
            &format!(
                "A class is a marking and the moments at which its transitions may fire.{part}"
            ),
        );
    }

    fn domain(&self, ui: &mut Ui, names: &Describer) {
        let (trail, reached) = &self.followed;
        let id = match *reached {
            Ok(id) => id,
            Err(allowed) => {
                let step = names.step(&trail[allowed]);
                let message = match self.classes.termination {
                    Termination::Complete => {
                        format!("time does not allow {step} as step {}", allowed + 1)
                    }
                    _ => format!("{step} as step {} leads to no class that was found", allowed + 1),
                };
                return widgets::problem_message(
                    ui,
                    Severity::Warning,
                    &message,
                    Some("Take it back, or click a class"),
                );
            }
        };
        widgets::heading(ui, &format!("Firing domain of C{id}"));
        let FiringDomain { windows, gaps } = self.classes.domain(id);
        widgets::help(
            ui,
            if windows.is_empty() {
                "Nothing is enabled."
            } else {
                "In time since the last firing."
            },
        );
        for window in &windows {
            ui.label(inequality(names, window));
        }
        for (a, b, gap) in gaps {
            let [a, b] = [a, b].map(|i| names.step(&windows[i].0));
            ui.label(format!("{a} − {b} ≤ {}", short_time(gap).replace('-', "−")));
        }
    }
}

fn inequality(names: &Describer, (step, earliest, latest): &(Step, f64, f64)) -> String {
    let times = TimeFormat::among([*earliest, *latest]);
    let (name, from) = (names.step(step), times.write(*earliest));
    match *latest {
        f64::INFINITY => format!("{from} ≤ {name}"),
        latest if latest == *earliest => format!("{name} = {from}"),
        latest => format!("{from} ≤ {name} ≤ {}", times.write(latest)),
    }
}

fn follow(classes: &StateClassGraph, trail: &[Step]) -> Result<StateId, usize> {
    trail.iter().enumerate().try_fold(0, |id, (position, step)| {
        let edge =
            classes.successors(id).unwrap_or_default().into_iter().find(|(other, _)| other == step);
        edge.and_then(|(_, target)| target).ok_or(position)
    })
}

fn diagram(classes: &StateClassGraph, names: &Describer, drawn: usize) -> Result<Diagram, Failure> {
    let mut diagram =
        Diagram { title: "State class graph".into(), nodes: Vec::new(), edges: Vec::new() };
    for id in 0..drawn {
        let mut kind = Kind::Dead;
        for (step, target) in classes.successors(id)? {
            match target.filter(|&to| to < drawn && diagram.edges.len() < Diagram::MAX_EDGES) {
                Some(to) => {
                    diagram.edges.push(Edge { from: id, to, label: names.step(&step) });
                    kind = if kind == Kind::Dead { Kind::Plain } else { kind };
                }
                None => kind = Kind::Unexpanded,
            }
        }
        let windows = classes.domain(id).windows;
        let marking = names.marking(&classes.marking(id)).join(", ");
        let lines: Vec<_> = std::iter::once(marking)
            .chain(windows.iter().map(|window| inequality(names, window)))
            .collect();
        diagram.nodes.push(Node { name: format!("C{id}"), text: lines.join("\n"), kind });
    }
    Ok(diagram)
}
