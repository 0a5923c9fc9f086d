//! The state classes of an interval net, with the firing domain of the one that the game is in.

use egui::{Panel, ScrollArea, Ui};

use super::{DiagramPanel, Job, ViewContext};
use crate::analysis::{Budget, Failure, FiringDomain, StateClassGraph, StateId, Step, Termination};
use crate::app::{theme, widgets};
use crate::drawing::diagram::{Diagram, Edge, Kind, Node};
use crate::engine::Describer;
use crate::net::Severity;
use crate::text::{TimeFormat, counted, short_time};

/// The number of classes drawn of a graph that is too large to draw whole.
const PREVIEW_CLASSES: usize = 40;

#[derive(Default)]
pub struct ClassesView {
    job: Job<Exploration>,
    diagram: DiagramPanel,
}

struct Exploration {
    classes: StateClassGraph,
    drawn: usize,
    /// The diagram, until the panel takes it.
    diagram: Option<Diagram>,
    /// The last trail looked up, and the class it leads to or else the number of steps allowed.
    reached: (Vec<Step>, Result<StateId, usize>),
}

impl ClassesView {
    pub fn show(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        if self.job.is_due(context) {
            let net = context.net.clone();
            self.job.start(ui.ctx(), context, move |models, progress| {
                let classes = StateClassGraph::explore(models, Budget::default(), progress)?;
                let fits = classes.states() <= Diagram::MAX_NODES
                    && classes.edges <= Diagram::MAX_EDGES as u64;
                let drawn =
                    if fits { classes.states() } else { PREVIEW_CLASSES.min(classes.states()) };
                let describer = Describer { model: &models.timed, net: &net };
                let diagram = Some(diagram(&classes, &describer, drawn)?);
                Ok(Exploration { classes, drawn, diagram, reached: (Vec::new(), Ok(0)) })
            });
        }
        let Some(result) = self.job.show(ui, context, "classes") else { return };
        if let Some(diagram) = result.diagram.take() {
            self.diagram.set(ui.ctx(), diagram);
        }
        if result.reached.0 != context.trail() {
            result.reached =
                (context.trail().to_vec(), class_after(&result.classes, context.trail()));
        }
        result.summary(ui);
        let describer = Describer { model: &context.models.timed, net: context.net };
        let panel = Panel::right("firing domain")
            .resizable(false)
            .exact_size((ui.available_width() * 0.45).min(210.0));
        let margin = egui::Margin { left: 12, ..egui::Margin::ZERO };
        panel.show_separator_line(false).frame(theme::panel(ui, margin)).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| result.domain(ui, &describer));
        });
        let current = result.reached.1.ok().filter(|&id| id < result.drawn);
        if let Some(id) = self.diagram.show(ui, current, context.app) {
            context.go_to(&result.classes.path(id));
        }
    }
}

impl Exploration {
    fn summary(&self, ui: &mut Ui) {
        let StateClassGraph { edges, dead, termination, .. } = self.classes;
        let states = self.classes.states();
        let classes = format!("{states} state {}", if states == 1 { "class" } else { "classes" });
        let heading = match termination {
            Termination::Complete => {
                format!("{classes}, {}, {dead} dead", counted(edges, "edge"))
            }
            _ => format!("More than {classes}: the search stopped at its limit"),
        };
        widgets::heading(ui, &heading);
        let mut help =
            "A class is a marking and the moments at which its transitions may fire.".to_owned();
        if self.drawn < states {
            help += &format!(" The first {} are drawn.", self.drawn);
        }
        widgets::help(ui, &help);
    }

    fn domain(&self, ui: &mut Ui, describer: &Describer) {
        let (trail, reached) = &self.reached;
        let id = match *reached {
            Ok(id) => id,
            Err(allowed) => {
                let step = describer.step(&trail[allowed]);
                let message = match self.classes.termination {
                    Termination::Complete => {
                        format!("time does not allow {step} as step {}", allowed + 1)
                    }
                    _ => format!("{step} as step {} leads to no class that was found", allowed + 1),
                };
                let fix = Some("Take it back, or click a class");
                return widgets::problem_message(ui, Severity::Warning, &message, fix);
            }
        };
        widgets::heading(ui, &format!("Firing domain of C{id}"));
        let FiringDomain { windows, gaps } = self.classes.domain(id);
        let help = if windows.is_empty() {
            "Nothing is enabled."
        } else {
            "In time since the last firing."
        };
        widgets::help(ui, help);
        for window in &windows {
            ui.label(inequality(describer, window));
        }
        for (a, b, gap) in gaps {
            let [a, b] = [a, b].map(|i| describer.step(&windows[i].0));
            ui.label(format!("{a} − {b} ≤ {}", short_time(gap).replace('-', "−")));
        }
    }
}

fn inequality(describer: &Describer, (step, earliest, latest): &(Step, f64, f64)) -> String {
    let times = TimeFormat::among([*earliest, *latest]);
    let (name, from) = (describer.step(step), times.write(*earliest));
    match *latest {
        f64::INFINITY => format!("{from} ≤ {name}"),
        latest if latest == *earliest => format!("{name} = {from}"),
        latest => format!("{from} ≤ {name} ≤ {}", times.write(latest)),
    }
}

fn class_after(classes: &StateClassGraph, trail: &[Step]) -> Result<StateId, usize> {
    let mut id = 0;
    for (position, step) in trail.iter().enumerate() {
        let edges = classes.successors(id).unwrap_or_default();
        let edge = edges.into_iter().find(|(other, _)| other == step);
        id = edge.and_then(|(_, target)| target).ok_or(position)?;
    }
    Ok(id)
}

fn diagram(
    classes: &StateClassGraph,
    describer: &Describer,
    drawn: usize,
) -> Result<Diagram, Failure> {
    let mut diagram =
        Diagram { title: "State class graph".into(), nodes: Vec::new(), edges: Vec::new() };
    for id in 0..drawn {
        let mut kind = Kind::Dead;
        for (step, target) in classes.successors(id)? {
            match target.filter(|&to| to < drawn && diagram.edges.len() < Diagram::MAX_EDGES) {
                Some(to) => {
                    diagram.edges.push(Edge { from: id, to, label: describer.step(&step) });
                    kind = if kind == Kind::Dead { Kind::Plain } else { kind };
                }
                None => kind = Kind::Unexpanded,
            }
        }
        let windows = classes.domain(id).windows;
        let marking = describer.marking(&classes.marking(id)).join(", ");
        let lines: Vec<_> = std::iter::once(marking)
            .chain(windows.iter().map(|window| inequality(describer, window)))
            .collect();
        diagram.nodes.push(Node { name: format!("C{id}"), text: lines.join("\n"), kind });
    }
    Ok(diagram)
}
