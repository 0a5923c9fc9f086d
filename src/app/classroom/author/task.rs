//! The form for what an exercise asks.

use egui::{Align, Layout, Ui};

use super::fields::{self, FormData};
use crate::app::classroom::style;
use crate::app::theme::colours;
use crate::app::{icons, widgets};
use crate::net::{Goal, Move, Prediction, Requirement, Task};

pub fn default_task(form: &FormData) -> Task {
    Task::Predict { after: form.played.to_vec(), question: Prediction::Enabled }
}

pub fn show(ui: &mut Ui, task: &mut Task, form: &mut FormData) {
    let reach = Task::Reach { goal: Goal::Marking(form.current_marking()), within: None };
    let kinds = [
        (default_task(form), "Predict, then fire", "The student says what will happen."),
        (reach, "Reach a goal", "The student plays to a marking or a deadlock."),
        (Task::Build(Vec::new()), "Build or repair", "The student edits the net."),
    ];
    widgets::label(ui, "Kind");
    fields::enum_choice(ui, "Kind", task, &kinds);
    match task {
        Task::Predict { after, question } => {
            widgets::label(ui, "After these firings");
            form.sequence(ui, after);
            prediction(ui, question, form);
        }
        Task::Reach { goal: target, within } => {
            goal(ui, target, form);
            let mut limited = within.is_some();
            widgets::checkbox(ui, &mut limited, "Limit the number of firings");
            let played_count = u32::try_from(form.played.len()).ok().filter(|count| *count > 0);
            *within = limited.then(|| within.or(played_count).unwrap_or(5));
            if let Some(max) = within {
                widgets::stepper(ui, "Most firings", max, 1..=999);
            }
        }
        Task::Build(list) => requirements(ui, list, form),
    }
}

fn prediction(ui: &mut Ui, question: &mut Prediction, form: &FormData) {
    let step = match &*question {
        Prediction::Enabled => Move::parse(&form.first_transition()),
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
    fields::enum_choice(ui, "Ask", question, &kinds);
    match question {
        Prediction::Enabled => {}
        Prediction::Bindings(name) => form.name_choice(ui, "Transition", name, &form.transitions),
        Prediction::Marking(step) | Prediction::Clock(step) => {
            widgets::label(ui, "When this fires");
            let mut name = step.to_string();
            let bound = form.next.iter().filter(|each| !each.binding.is_empty());
            let names = form.transitions.iter().cloned().chain(bound.map(Move::to_string));
            form.name_choice(ui, "When this fires", &mut name, &names.collect::<Vec<_>>());
            if name != step.to_string() {
                *step = Move::parse(&name);
            }
        }
    }
}

fn goal(ui: &mut Ui, goal: &mut Goal, form: &FormData) {
    let kinds = [
        (Goal::Marking(form.current_marking()), "A marking", ""),
        (Goal::Deadlock, "A deadlock", ""),
        (Goal::Condition(String::new()), "A condition", ""),
    ];
    widgets::label(ui, "Goal");
    fields::enum_choice(ui, "Goal", goal, &kinds);
    match goal {
        Goal::Marking(marking) => form.marking(ui, marking),
        Goal::Condition(text) => fields::condition(ui, text, form),
        Goal::Deadlock => {}
    }
}

fn requirements(ui: &mut Ui, list: &mut Vec<Requirement>, form: &mut FormData) {
    use Requirement::*;
    let place = |index| form.places.get(index).cloned().unwrap_or_default();
    let kinds = [
        (Bounded, "Bounded"),
        (Safe, "Safe"),
        (Live, "Live"),
        (NoDeadlock, "Free of deadlock"),
        (Reversible, "Reversible"),
        (Exclusive(place(0), place(1)), "Two places never marked together"),
        (Always(String::new()), "A condition always holds"),
        (Reachable(String::new()), "A condition can be reached"),
        (Possible(form.played.to_vec()), "A sequence is possible"),
        (Impossible(form.played.to_vec()), "A sequence is impossible"),
        (
            Throughput { transition: form.first_transition(), above: 1.0, at_most: None },
            "Throughput above a figure",
        ),
        (Keep(Vec::new()), "Keep what was given"),
    ];
    widgets::label(ui, "Requirements");
    let mut removed = None;
    for (index, each) in list.iter_mut().enumerate() {
        let variant = std::mem::discriminant(each);
        let kind = kinds.iter().find(|(kind, _)| std::mem::discriminant(kind) == variant);
        let name = kind.map_or("", |(_, name)| name);
        let card = |ui: &mut Ui| {
            ui.spacing_mut().interact_size.y = 24.0;
            ui.horizontal(|ui| {
                ui.label(name);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let name = format!("Remove requirement {}", index + 1);
                    if style::small_button(ui, icons::CLOSE, &name, true) {
                        removed.get_or_insert(index);
                    }
                });
            });
            requirement(ui, each, form);
        };
        ui.push_id(index, |ui| style::outlined_box(ui, card));
    }
    removed.map(|index| list.remove(index));
    let names: Vec<_> = kinds.iter().map(|(_, name)| *name).collect();
    list.extend(style::menu(ui, "Add a requirement", &names).map(|index| kinds[index].0.clone()));
}

fn requirement(ui: &mut Ui, requirement: &mut Requirement, form: &mut FormData) {
    use Requirement::*;
    match requirement {
        Bounded | Safe | Live | NoDeadlock | Reversible => {}
        Exclusive(one, other) => {
            form.name_choice(ui, "One place", one, &form.places);
            form.name_choice(ui, "The other place", other, &form.places);
        }
        Always(text) | Reachable(text) => fields::condition(ui, text, form),
        Possible(moves) | Impossible(moves) => form.sequence(ui, moves),
        Throughput { transition, above, at_most } => {
            form.name_choice(ui, "Transition", transition, &form.transitions);
            throughput(ui, "Throughput", above);
            let mut limited = at_most.is_some();
            widgets::checkbox(ui, &mut limited, "And at most");
            *at_most = limited.then(|| at_most.unwrap_or(*above + 1.0));
            if let Some(max) = at_most {
                throughput(ui, "Highest throughput", max);
            }
        }
        Keep(names) => {
            if names.is_empty() {
                widgets::help(ui, "Everything: the student may only add.");
            }
            ui.horizontal_wrapped(|ui| {
                names.retain(|name| {
                    let chip = egui::Button::new(format!("{}  ×", form.title(name)))
                        .fill(colours(ui).accent_wash);
                    !ui.add(chip).clicked()
                });
                let all = form.places.iter().chain(&form.transitions);
                let others: Vec<_> = all.filter(|name| !names.contains(name)).collect();
                let title = if names.is_empty() { "Keep only…" } else { "Also keep…" };
                names.extend(form.menu(ui, title, others));
            });
        }
    }
}

fn throughput(ui: &mut Ui, name: &str, value: &mut f64) {
    ui.horizontal(|ui| {
        let field = widgets::number_field(ui.ctx(), value).range(0.0..=f64::MAX).speed(0.01);
        ui.add(field.clamp_existing_to_range(false)).accessible_name(name);
        ui.weak("firings per unit of time");
    });
}
