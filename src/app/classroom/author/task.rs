//! The form for what an exercise asks.

use egui::{Align, Layout, Ui};

use super::fields::{self, Kit};
use crate::app::classroom::style;
use crate::app::theme::colours;
use crate::app::{icons, widgets};
use crate::net::{Goal, Move, Prediction, Requirement, Task};

pub fn first_task(kit: &Kit) -> Task {
    Task::Predict { after: kit.played.to_vec(), question: Prediction::Enabled }
}

pub fn show(ui: &mut Ui, task: &mut Task, kit: &mut Kit) {
    let reach = Task::Reach { goal: Goal::Marking(kit.holdings()), within: None };
    let kinds = [
        (first_task(kit), "Predict, then fire", "The student says what will happen."),
        (reach, "Reach a goal", "The student plays to a marking or a deadlock."),
        (Task::Build(Vec::new()), "Build or repair", "The student edits the net."),
    ];
    widgets::label(ui, "Kind");
    fields::kind(ui, "Kind", task, &kinds);
    match task {
        Task::Predict { after, question } => {
            widgets::label(ui, "After these firings");
            kit.sequence(ui, after);
            prediction(ui, question, kit);
        }
        Task::Reach { goal: wanted, within } => {
            goal(ui, wanted, kit);
            let mut limited = within.is_some();
            widgets::checkbox(ui, &mut limited, "Limit the number of firings");
            let usual = u32::try_from(kit.played.len()).ok().filter(|count| *count > 0);
            *within = limited.then(|| within.or(usual).unwrap_or(5));
            if let Some(most) = within {
                widgets::stepper(ui, "Most firings", most, 1..=999);
            }
        }
        Task::Build(list) => requirements(ui, list, kit),
    }
}

fn prediction(ui: &mut Ui, question: &mut Prediction, kit: &Kit) {
    let step = match &*question {
        Prediction::Enabled => Move::parse(&kit.first_transition()),
        Prediction::Bindings(transition) => Move::parse(transition),
        Prediction::Marking(step) | Prediction::Clock(step) => step.clone(),
    };
    let kinds = [
        (Prediction::Enabled, "Which transitions can fire", ""),
        (Prediction::Bindings(step.transition.clone()), "Which bindings can fire", ""),
        (Prediction::Marking(step.clone()), "The next marking", ""),
        (Prediction::Clock(step), "What the clock will show", ""),
    ];
    widgets::label(ui, "Ask");
    fields::kind(ui, "Ask", question, &kinds);
    match question {
        Prediction::Enabled => {}
        Prediction::Bindings(name) => kit.pick(ui, "Transition", name, &kit.transitions),
        Prediction::Marking(step) | Prediction::Clock(step) => {
            widgets::label(ui, "When this fires");
            let mut name = step.to_string();
            let bound = kit.next.iter().filter(|each| !each.binding.is_empty());
            let names = kit.transitions.iter().cloned().chain(bound.map(Move::to_string));
            kit.pick(ui, "When this fires", &mut name, &names.collect::<Vec<_>>());
            if name != step.to_string() {
                *step = Move::parse(&name);
            }
        }
    }
}

fn goal(ui: &mut Ui, goal: &mut Goal, kit: &Kit) {
    let kinds = [
        (Goal::Marking(kit.holdings()), "A marking", ""),
        (Goal::Deadlock, "A deadlock", ""),
        (Goal::Condition(String::new()), "A condition", ""),
    ];
    widgets::label(ui, "Goal");
    fields::kind(ui, "Goal", goal, &kinds);
    match goal {
        Goal::Marking(marking) => kit.marking(ui, marking),
        Goal::Condition(text) => fields::condition(ui, text, kit),
        Goal::Deadlock => {}
    }
}

fn requirements(ui: &mut Ui, list: &mut Vec<Requirement>, kit: &mut Kit) {
    use Requirement::*;
    let place = |index| kit.places.get(index).cloned().unwrap_or_default();
    let kinds = [
        (Bounded, "Bounded"),
        (Safe, "Safe"),
        (Live, "Live"),
        (NoDeadlock, "Free of deadlock"),
        (Reversible, "Reversible"),
        (Exclusive(place(0), place(1)), "Two places never marked together"),
        (Always(String::new()), "A condition always holds"),
        (Reachable(String::new()), "A condition can be reached"),
        (Possible(kit.played.to_vec()), "A sequence is possible"),
        (Impossible(kit.played.to_vec()), "A sequence is impossible"),
        (
            Throughput { transition: kit.first_transition(), above: 1.0, at_most: None },
            "Throughput above a figure",
        ),
        (Keep(Vec::new()), "Keep what was given"),
    ];
    widgets::label(ui, "Requirements");
    let mut removed = None;
    for (index, each) in list.iter_mut().enumerate() {
        let sort = std::mem::discriminant(each);
        let kind = kinds.iter().find(|(kind, _)| std::mem::discriminant(kind) == sort);
        let name = kind.map_or("", |(_, name)| name);
        let card = |ui: &mut Ui| {
            ui.spacing_mut().interact_size.y = 24.0;
            ui.horizontal(|ui| {
                ui.label(name);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let name = format!("Remove requirement {}", index + 1);
                    removed = removed
                        .or(style::small_button(ui, icons::CLOSE, &name, true).then_some(index));
                });
            });
            requirement(ui, each, kit);
        };
        ui.push_id(index, |ui| style::outlined(ui, card));
    }
    removed.map(|index| list.remove(index));
    let names: Vec<_> = kinds.iter().map(|(_, name)| *name).collect();
    list.extend(style::menu(ui, "Add a requirement", &names).map(|index| kinds[index].0.clone()));
}

fn requirement(ui: &mut Ui, requirement: &mut Requirement, kit: &mut Kit) {
    use Requirement::*;
    match requirement {
        Bounded | Safe | Live | NoDeadlock | Reversible => {}
        Exclusive(one, other) => {
            kit.pick(ui, "One place", one, &kit.places);
            kit.pick(ui, "The other place", other, &kit.places);
        }
        Always(text) | Reachable(text) => fields::condition(ui, text, kit),
        Possible(moves) | Impossible(moves) => kit.sequence(ui, moves),
        Throughput { transition, above, at_most } => {
            kit.pick(ui, "Transition", transition, &kit.transitions);
            throughput(ui, "Throughput", above);
            let mut limited = at_most.is_some();
            widgets::checkbox(ui, &mut limited, "And at most");
            *at_most = limited.then(|| at_most.unwrap_or(*above + 1.0));
            if let Some(most) = at_most {
                throughput(ui, "Highest throughput", most);
            }
        }
        Keep(names) => {
            if names.is_empty() {
                widgets::help(ui, "Everything: the student may only add.");
            }
            ui.horizontal_wrapped(|ui| {
                names.retain(|name| {
                    let chip = egui::Button::new(format!("{}  ×", kit.title(name)))
                        .fill(colours(ui).accent_wash);
                    !ui.add(chip).clicked()
                });
                let all = kit.places.iter().chain(&kit.transitions);
                let others: Vec<_> = all.filter(|name| !names.contains(name)).collect();
                let title = if names.is_empty() { "Keep only…" } else { "Also keep…" };
                names.extend(kit.menu(ui, title, others));
            });
        }
    }
}

fn throughput(ui: &mut Ui, name: &str, value: &mut f64) {
    ui.horizontal(|ui| {
        let figure = widgets::number_field(ui.ctx(), value).range(0.0..=f64::MAX).speed(0.01);
        ui.add(figure.clamp_existing_to_range(false)).accessible_name(name);
        ui.weak("firings per unit of time");
    });
}
