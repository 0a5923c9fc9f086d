//! The tab in which monitors and measures are edited.

use std::ops::Range;

use egui::{
    Align, Button, Frame, Layout, Margin, Panel, Popup, PopupCloseBehavior, ScrollArea, Ui, vec2,
};

use crate::app::context::Checked;
use crate::app::icons;
use crate::app::theme::{self, size};
use crate::app::widgets::{self, CodeField, submenu};
use crate::editor::{
    Candidate, Editor, MEASURE_TEMPLATES, MONITOR_TEMPLATES, Observer, ObserverTemplate,
    SubjectKind, wait_monitors,
};
use crate::net::{Monitor, Net, Severity, Site};

const NAME: f32 = 170.0;
const WATCHED: f32 = 140.0;
const CAPTION: f32 = 64.0;
const MONITOR_HELP: &str = "Notes a number at each firing, such as the wait of each kind of token.";
const CONDITION_HELP: &str =
    "Notes only the firings for which this is true, such as `k = urgent` or `tokens(Queue) > 1`.";
const GROUP_HELP: &str = "Gives figures for each value of this too, such as `k` for each kind of \
    token. A measure reads one group as `mean(monitor, value)`.";
const NO_WAITS: &str = "This needs tokens that carry their arrival time: put `(k, time())` in a \
    place of `product KIND * real`, and take `(k, t)`. Any place has a Mean wait in the results.";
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
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| self.adders(ui, editor, checked));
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

    fn adders(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked) {
        ui.spacing_mut().item_spacing.y = 4.0;
        let mut added = None;
        adder(ui, "Add a measure", |ui| {
            let chosen = starters(ui, editor, MEASURE_TEMPLATES);
            let mut texts = chosen.map(|(starter, subject)| starter.instantiate(&subject));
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
            let wait = waits(ui, editor.net(), checked);
            let chosen = starters(ui, editor, MONITOR_TEMPLATES);
            let mut monitor = wait.or(chosen.map(|(starter, t)| starter.monitor_of(&t)));
            if widgets::row_button(ui, None, "A formula of my own", "", false).clicked() {
                let (name, value) = ("monitor".into(), "time()".into());
                monitor = Some(Monitor { name, value, ..Monitor::default() });
            }
            if let Some(monitor) = monitor {
                added = Some(editor.edit(|sheet| sheet.add_monitor(monitor)));
            }
        });
        widgets::help(ui, MONITOR_HELP);
        if let Some(observer) = added {
            self.focus(observer.site(), 0..usize::MAX);
        }
    }

    fn row(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked, observer: Observer) {
        let site = observer.site();
        let Some(name) = observer.name(editor.net()).map(str::to_owned) else { return };
        let mut refusal = None;
        ui.horizontal_top(|ui| {
            refusal = column(ui, NAME, |ui| self.name(ui, editor, observer, &name));
            if let Observer::Monitor(index) = observer {
                column(ui, WATCHED, |ui| watched(ui, editor, index));
            }
            let width = ui.available_width() - size::CONTROL - 6.0;
            column(ui, width, |ui| self.code(ui, editor, checked, site, &name));
            let label = format!("Remove {name}");
            let remove = widgets::icon_button(ui, icons::CLOSE, &label, size::CONTROL, false);
            if remove.on_hover_text(label).clicked() {
                editor.edit(|sheet| sheet.remove_observer(observer));
                self.draft = None;
            }
        });
        if let Some(refusal) = refusal {
            widgets::problem_message(ui, Severity::Error, &refusal, None);
        }
        let elsewhere = checked.at(site).filter(|fault| fault.span.is_none());
        elsewhere.for_each(|fault| widgets::diagnostic(ui, fault));
        if let Observer::Monitor(index) = observer {
            self.condition_and_group(ui, editor, checked, index, &name);
            ui.add_space(4.0);
        }
    }

    fn condition_and_group(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        checked: &Checked,
        index: usize,
        name: &str,
    ) {
        let fields = [
            ("only if", CONDITION_HELP, Site::MonitorCondition(index)),
            ("group by", GROUP_HELP, Site::MonitorGroup(index)),
        ];
        ui.horizontal_top(|ui| {
            let gap = ui.spacing().item_spacing.x;
            let width = (ui.available_width() - size::CONTROL) / 2.0 - CAPTION - 2.0 * gap;
            for (caption, help, site) in fields {
                let layout = Layout::right_to_left(Align::Center);
                ui.allocate_ui_with_layout(vec2(CAPTION, size::CONTROL), layout, |ui| {
                    ui.set_min_width(CAPTION);
                    ui.weak(caption).on_hover_ui(|ui| widgets::help(ui, help));
                });
                column(ui, width, |ui| self.code(ui, editor, checked, site, name));
            }
        });
    }

    /// The field for one text of the monitor or measure called `name`.
    fn code(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        checked: &Checked,
        site: Site,
        name: &str,
    ) {
        let Some(mut text) = site.text(editor.net()).map(str::to_owned) else { return };
        let (title, placeholder) = match site {
            Site::MonitorCondition(_) => ("Condition", "every firing"),
            Site::MonitorGroup(_) => ("Group", "no groups"),
            _ => ("Formula", ""),
        };
        let faults = checked.at(site).filter(|fault| fault.span.is_some());
        let focus = self.focus.take_if(|(wanted, _)| *wanted == site).map(|(_, span)| span);
        let field = CodeField::new(title, &mut text).placeholder(placeholder);
        let field = field.faults(faults).focus(focus);
        let field = if matches!(site, Site::Measure(_)) { field.measure() } else { field };
        if field.show(ui).accessible_name(format!("{title} of {name}")).changed() {
            editor.edit_field(widgets::field_key(ui.ctx()), |sheet| match site {
                Site::Monitor(index) => sheet.net.monitors[index].value = text,
                Site::MonitorCondition(index) => sheet.net.monitors[index].condition = text,
                Site::MonitorGroup(index) => sheet.net.monitors[index].group = text,
                Site::Measure(index) => sheet.net.measures[index].value = text,
                _ => {}
            });
        }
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

/// The submenu of monitors of a wait. It says what is missing if the net allows none.
fn waits(ui: &mut Ui, net: &Net, checked: &Checked) -> Option<Monitor> {
    let mut chosen = None;
    submenu(ui, "Wait from arrival until", |ui| {
        let offers = checked.model.as_ref().map(|model| wait_monitors(net, model));
        match offers {
            Some(offers) if !offers.is_empty() => {
                let titles: Vec<_> = offers.iter().map(|each| (&*each.title, false)).collect();
                chosen = tick_list(ui, &titles).map(|index| offers[index].monitor.clone());
            }
            _ => {
                let help = if offers.is_some() { NO_WAITS } else { "Fix the net's errors first." };
                ui.set_width(260.0);
                Frame::new().inner_margin(6).show(ui, |ui| widgets::help(ui, help));
            }
        }
    });
    chosen
}

/// A submenu of subjects for each starting point that has any.
fn starters(
    ui: &mut Ui,
    editor: &Editor,
    starters: &'static [ObserverTemplate],
) -> Option<(&'static ObserverTemplate, Candidate)> {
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
    let all =
        || SubjectKind::Transition.candidates(editor.net()).into_iter().map(|t| t.path).collect();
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
