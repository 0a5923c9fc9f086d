//! The tab in which monitors and measures are edited.

use std::ops::Range;

use egui::{
    Align, Button, Frame, Layout, Margin, Panel, Popup, PopupCloseBehavior, ScrollArea, Ui, vec2,
};

use crate::app::checker::Checked;
use crate::app::commands::submenu;
use crate::app::icons;
use crate::app::theme::{self, size};
use crate::app::widgets::{self, CodeField};
use crate::editor::{
    Candidate, Editor, MEASURE_STARTERS, MONITOR_STARTERS, Observer, Starter, Subject,
};
use crate::net::{Diagnostic, Severity, Site};

const NAME: f32 = 170.0;
const WATCHED: f32 = 140.0;
const MONITOR_HELP: &str =
    "Notes a number at each firing of its transitions, from their variables.";
const MEASURE_HELP: &str = "Worked out when a run ends, from figures such as \
    `mean(P)` or `firings(T)` and from earlier measures.";

#[derive(Default)]
pub struct Observers {
    focus: Option<(Site, Range<usize>)>,
    draft: Option<Draft>,
}

/// A name that is being typed, or that was refused.
struct Draft {
    observer: Observer,
    typed: String,
    before: String,
}

impl Observers {
    /// Gives the keyboard to a formula when it is next shown.
    pub fn focus(&mut self, site: Site, span: Range<usize>) {
        self.focus = Some((site, span));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked) {
        let width = (ui.available_width() * 0.27).min(300.0);
        let margin = Panel::left("starting points").resizable(false).exact_size(width);
        margin.frame(theme::panel(ui, Margin::symmetric(size::PADDING, 8))).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.adders(ui, editor));
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(size::PADDING, 8)).show(ui, |ui| {
                ui.spacing_mut().item_spacing = vec2(6.0, 4.0);
                let net = editor.net();
                let monitors = (0..net.monitors.len()).map(Observer::Monitor);
                let all: Vec<_> =
                    monitors.chain((0..net.measures.len()).map(Observer::Measure)).collect();
                if all.is_empty() {
                    ui.weak(
                        "None yet. Those you add are saved in the net and appear in its results.",
                    );
                }
                for observer in all {
                    match observer {
                        Observer::Monitor(0) => drop(widgets::heading(ui, "Monitors")),
                        Observer::Measure(0) => drop(widgets::heading(ui, "Measures")),
                        _ => {}
                    }
                    ui.push_id(observer, |ui| self.row(ui, editor, checked, observer));
                }
            });
        });
    }

    fn adders(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.spacing_mut().item_spacing.y = 4.0;
        let mut added = None;
        adder(ui, "Add a measure", |ui| {
            let chosen = starters(ui, editor, MEASURE_STARTERS);
            let mut texts = chosen.map(|(starter, subject)| starter.about(&subject));
            if widgets::row_button(ui, None, "A formula of my own", "", false).clicked() {
                texts = Some(("measure".into(), "time()".into()));
            }
            if let Some((name, formula)) = texts {
                added = Some(editor.edit(|sheet| sheet.add_measure(&name, formula)));
            }
        });
        widgets::help(ui, MEASURE_HELP);
        ui.add_space(4.0);
        adder(ui, "Add a monitor", |ui| {
            let chosen = starters(ui, editor, MONITOR_STARTERS);
            let mut texts = chosen.map(|(starter, t)| (starter.about(&t), vec![t.path]));
            if widgets::row_button(ui, None, "A formula of my own", "", false).clicked() {
                texts = Some((("monitor".into(), "time()".into()), Vec::new()));
            }
            if let Some(((name, formula), on)) = texts {
                added = Some(editor.edit(|sheet| sheet.add_monitor(&name, on, formula)));
            }
        });
        widgets::help(ui, MONITOR_HELP);
        if let Some(observer) = added {
            self.focus(observer.site(), 0..usize::MAX);
        }
    }

    fn row(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked, observer: Observer) {
        let site = observer.site();
        let (Some(name), Some(formula)) = (observer.name(editor.net()), site.text(editor.net()))
        else {
            return;
        };
        let (name, mut formula) = (name.to_owned(), formula.to_owned());
        let (in_formula, elsewhere): (Vec<&Diagnostic>, _) =
            checked.at(site).partition(|fault| fault.span.is_some());
        let mut refusal = None;
        ui.horizontal_top(|ui| {
            refusal = column(ui, NAME, |ui| self.name(ui, editor, observer, &name));
            if let Observer::Monitor(index) = observer {
                column(ui, WATCHED, |ui| watched(ui, editor, index));
            }
            let width = ui.available_width() - size::CONTROL - 6.0;
            let focus = self.focus.take_if(|(wanted, _)| *wanted == site).map(|(_, span)| span);
            let label = format!("Formula of {name}");
            let field = CodeField::new("Formula", &mut formula).faults(in_formula).focus(focus);
            let field = if matches!(site, Site::Measure(_)) { field.measure() } else { field };
            if column(ui, width, |ui| field.show(ui)).accessible_name(label).changed() {
                editor.edit_field(widgets::field_key(ui.ctx()), |sheet| match observer {
                    Observer::Monitor(index) => sheet.net.monitors[index].value = formula,
                    Observer::Measure(index) => sheet.net.measures[index].value = formula,
                });
            }
            let label = format!("Remove {name}");
            let remove = widgets::icon_button(ui, icons::CLOSE, &label, size::CONTROL, false);
            if remove.on_hover_text(label).clicked() {
                editor.edit(|sheet| sheet.remove_observer(observer));
                self.draft = None;
            }
        });
        if let Some(refusal) = refusal {
            widgets::complaint(ui, Severity::Error, &refusal, None);
        }
        elsewhere.into_iter().for_each(|fault| widgets::diagnostic(ui, fault));
    }

    /// The name changes when the typing ends. Gives the reason why it cannot.
    fn name(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        observer: Observer,
        name: &str,
    ) -> Option<String> {
        let draft = self.draft.take_if(|draft| draft.observer == observer);
        let draft = draft.filter(|draft| draft.before == name);
        let mut typed = draft.map_or_else(|| name.to_owned(), |draft| draft.typed);
        let field = widgets::text_field(ui, "Name", &mut typed, "");
        let field = field.accessible_name(format!("Name of {name}"));
        if typed == name || field.lost_focus() && ui.input(|i| i.key_pressed(egui::Key::Escape)) {
            return None;
        }
        let verdict = observer.check_name(editor.net(), typed.trim());
        if verdict.is_ok() && !field.has_focus() {
            editor.edit(|sheet| drop(sheet.rename_observer(observer, typed.trim())));
        } else if field.has_focus() || self.draft.is_none() {
            self.draft = Some(Draft { observer, typed, before: name.into() });
        }
        verdict.err().map(|error| error.to_string())
    }
}

fn column<R>(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let layout = Layout::top_down(Align::Min);
    let sized = |ui: &mut Ui| {
        ui.set_width(width.max(40.0));
        contents(ui)
    };
    ui.allocate_ui_with_layout(vec2(width.max(40.0), size::CONTROL), layout, sized).inner
}

fn adder(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
    Popup::menu(&ui.button(title)).gap(4.0).show(|ui| {
        ui.set_width(230.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        entries(ui);
    });
}

/// A submenu of subjects for each starting point that has any.
fn starters(
    ui: &mut Ui,
    editor: &Editor,
    starters: &'static [Starter],
) -> Option<(&'static Starter, Candidate)> {
    let mut chosen = None;
    for starter in starters {
        let subjects = starter.subject.candidates(editor.net());
        if subjects.is_empty() {
            continue;
        }
        submenu(ui, starter.title, |ui| {
            let paths: Vec<_> = subjects.iter().map(|each| (each.path.as_str(), false)).collect();
            if let Some(index) = tick_list(ui, &paths) {
                chosen = Some((starter, subjects[index].clone()));
            }
        });
    }
    chosen
}

/// The transitions of a monitor. One that is gone stays in the list until it is unticked.
fn watched(ui: &mut Ui, editor: &mut Editor, index: usize) {
    let monitor = &editor.net().monitors[index];
    let text = match monitor.on.as_slice() {
        [] => "Choose transitions".into(),
        names => format!("on {}", names.join(", ")),
    };
    let all = || Subject::Transition.candidates(editor.net()).into_iter().map(|t| t.path).collect();
    let mut on = monitor.on.clone();
    if pick_several(ui, &format!("Transitions of {}", monitor.name), &text, WATCHED, &mut on, all) {
        editor.edit(|sheet| sheet.net.monitors[index].on = on);
    }
}

/// A button with a list of ticks. Says whether `chosen` has changed.
pub fn pick_several(
    ui: &mut Ui,
    name: &str,
    text: &str,
    width: f32,
    chosen: &mut Vec<String>,
    all: impl FnOnce() -> Vec<String>,
) -> bool {
    let button = ui.add_sized(vec2(width, size::CONTROL), Button::new(text).truncate());
    let stay = PopupCloseBehavior::CloseOnClickOutside;
    let menu = Popup::menu(&button.accessible_name(name)).gap(4.0).close_behavior(stay);
    let list = |ui: &mut Ui| {
        let all = all();
        let gone = chosen.iter().filter(|name| !all.contains(name));
        let ticks: Vec<_> = gone.chain(&all).map(|n| (n.as_str(), chosen.contains(n))).collect();
        Some(ticks[tick_list(ui, &ticks)?].0.to_owned())
    };
    let Some(clicked) = menu.show(list).and_then(|shown| shown.inner) else { return false };
    match chosen.iter().position(|name| *name == clicked) {
        Some(index) => drop(chosen.remove(index)),
        None => chosen.push(clicked),
    }
    true
}

fn tick_list(ui: &mut Ui, entries: &[(&str, bool)]) -> Option<usize> {
    ui.set_width(220.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut clicked = None;
    let area = ScrollArea::vertical().max_height(300.0).min_scrolled_height(300.0);
    area.show_rows(ui, size::CONTROL, entries.len(), |ui, rows| {
        for index in rows {
            let (name, ticked) = entries[index];
            if widgets::row_button(ui, ticked.then_some(icons::TICK), name, "", false).clicked() {
                clicked = Some(index);
            }
        }
    });
    clicked
}
