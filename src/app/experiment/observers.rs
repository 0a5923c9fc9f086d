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

const NAME_WIDTH: f32 = 170.0;
const TRANSITIONS_WIDTH: f32 = 140.0;
const CAPTION_WIDTH: f32 = 64.0;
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
    name_edit: Option<NameEdit>,
}

/// A name that is being typed, or that was rejected.
struct NameEdit {
    observer: Observer,
    typed: String,
    original: String,
}

impl Observers {
    /// Focuses a formula, and selects `span` in it, when it is next shown.
    pub fn focus(&mut self, site: Site, span: Range<usize>) {
        self.focus = Some((site, span));
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked) {
        let width = (ui.available_width() * 0.27).min(300.0);
        let margin = Panel::left("starting points").resizable(false).exact_size(width);
        margin.frame(theme::panel(ui, Margin::symmetric(size::PADDING, 8))).show(ui, |ui| {
            let area = ScrollArea::vertical().auto_shrink(false);
            area.show(ui, |ui| self.add_buttons(ui, editor, checked));
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(size::PADDING, 8)).show(ui, |ui| {
                ui.spacing_mut().item_spacing = vec2(6.0, 4.0);
                let net = editor.net();
                let monitors = (0..net.monitors.len()).map(Observer::Monitor);
                let all: Vec<_> =
                    monitors.chain((0..net.measures.len()).map(Observer::Measure)).collect();
                if all.is_empty() {
                    let text =
                        "None yet. Those you add are saved in the net and appear in its results.";
                    ui.weak(text);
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

    fn add_buttons(&mut self, ui: &mut Ui, editor: &mut Editor, checked: &Checked) {
        ui.spacing_mut().item_spacing.y = 4.0;
        let mut added = None;
        add_menu(ui, "Add a measure", |ui| {
            let chosen = template_menus(ui, editor, MEASURE_TEMPLATES);
            let mut texts = chosen.map(|(template, subject)| template.instantiate(&subject));
            if widgets::row_button(ui, None, "A formula of my own", "", false).clicked() {
                texts = Some(("measure".into(), "time()".into()));
            }
            if let Some((name, formula)) = texts {
                added = Some(editor.edit(|edit| edit.add_measure(&name, formula)));
            }
        });
        widgets::help(ui, MEASURE_HELP);
        ui.add_space(4.0);
        add_menu(ui, "Add a monitor", |ui| {
            let wait = wait_menu(ui, editor.net(), checked);
            let chosen = template_menus(ui, editor, MONITOR_TEMPLATES);
            let mut monitor = wait.or(chosen.map(|(template, t)| template.monitor_of(&t)));
            if widgets::row_button(ui, None, "A formula of my own", "", false).clicked() {
                let (name, value) = ("monitor".into(), "time()".into());
                monitor = Some(Monitor { name, value, ..Monitor::default() });
            }
            if let Some(monitor) = monitor {
                added = Some(editor.edit(|edit| edit.add_monitor(monitor)));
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
        let mut name_error = None;
        ui.horizontal_top(|ui| {
            name_error = column(ui, NAME_WIDTH, |ui| self.name(ui, editor, observer, &name));
            if let Observer::Monitor(index) = observer {
                column(ui, TRANSITIONS_WIDTH, |ui| monitored_transitions(ui, editor, index));
            }
            let width = ui.available_width() - size::CONTROL - 6.0;
            column(ui, width, |ui| self.code(ui, editor, checked, site, &name));
            let label = format!("Remove {name}");
            let remove = widgets::icon_button(ui, icons::CLOSE, &label, size::CONTROL, false);
            if remove.on_hover_text(label).clicked() {
                editor.edit(|edit| edit.remove_observer(observer));
                self.name_edit = None;
            }
        });
        if let Some(name_error) = name_error {
            widgets::problem_message(ui, Severity::Error, &name_error, None);
        }
        let without_span = checked.at(site).filter(|diagnostic| diagnostic.span.is_none());
        without_span.for_each(|diagnostic| widgets::diagnostic(ui, diagnostic));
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
            let width = (ui.available_width() - size::CONTROL) / 2.0 - CAPTION_WIDTH - 2.0 * gap;
            for (caption, help, site) in fields {
                let layout = Layout::right_to_left(Align::Center);
                ui.allocate_ui_with_layout(vec2(CAPTION_WIDTH, size::CONTROL), layout, |ui| {
                    ui.set_min_width(CAPTION_WIDTH);
                    ui.weak(caption).on_hover_ui(|ui| widgets::help(ui, help));
                });
                column(ui, width, |ui| self.code(ui, editor, checked, site, name));
            }
        });
    }

    /// Shows the field for one expression of the monitor or measure called `name`.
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
        let faults = checked.at(site).filter(|diagnostic| diagnostic.span.is_some());
        let focus = self.focus.take_if(|(wanted, _)| *wanted == site).map(|(_, span)| span);
        let field = CodeField::new(title, &mut text).placeholder(placeholder);
        let field = field.faults(faults).focus(focus);
        let field = if matches!(site, Site::Measure(_)) { field.measure() } else { field };
        if field.show(ui).accessible_name(format!("{title} of {name}")).changed() {
            editor.edit_field(widgets::field_key(ui.ctx()), |edit| match site {
                Site::Monitor(index) => edit.net.monitors[index].value = text,
                Site::MonitorCondition(index) => edit.net.monitors[index].condition = text,
                Site::MonitorGroup(index) => edit.net.monitors[index].group = text,
                Site::Measure(index) => edit.net.measures[index].value = text,
                _ => {}
            });
        }
    }

    /// Shows the name field, and renames when it loses the focus. Returns the error if it is
    /// invalid.
    fn name(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        observer: Observer,
        name: &str,
    ) -> Option<String> {
        let name_edit = self.name_edit.take_if(|name_edit| name_edit.observer == observer);
        let name_edit = name_edit.filter(|name_edit| name_edit.original == name);
        let mut typed = name_edit.map_or_else(|| name.to_owned(), |name_edit| name_edit.typed);
        let field = widgets::text_field(ui, "Name", &mut typed, "");
        let field = field.accessible_name(format!("Name of {name}"));
        if typed == name || field.lost_focus() && ui.input(|i| i.key_pressed(egui::Key::Escape)) {
            return None;
        }
        let validity = observer.check_name(editor.net(), typed.trim());
        if validity.is_ok() && !field.has_focus() {
            editor.edit(|edit| drop(edit.rename_observer(observer, typed.trim())));
        } else if field.has_focus() || self.name_edit.is_none() {
            self.name_edit = Some(NameEdit { observer, typed, original: name.into() });
        }
        validity.err().map(|error| error.to_string())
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

fn add_menu(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
    Popup::menu(&ui.button(title)).gap(4.0).show(|ui| {
        ui.set_width(230.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        entries(ui);
    });
}

/// Shows the submenu of waiting-time monitors, or what the net lacks for them.
fn wait_menu(ui: &mut Ui, net: &Net, checked: &Checked) -> Option<Monitor> {
    let mut chosen = None;
    submenu(ui, "Wait from arrival until", |ui| {
        let waits = checked.model.as_ref().map(|model| wait_monitors(net, model));
        match waits {
            Some(waits) if !waits.is_empty() => {
                let titles: Vec<_> = waits.iter().map(|each| (&*each.title, false)).collect();
                chosen = tick_list(ui, &titles).map(|index| waits[index].monitor.clone());
            }
            _ => {
                let help = if waits.is_some() { NO_WAITS } else { "Fix the net's errors first." };
                ui.set_width(260.0);
                Frame::new().inner_margin(6).show(ui, |ui| widgets::help(ui, help));
            }
        }
    });
    chosen
}

/// Shows a submenu of elements for each template that applies to any.
fn template_menus(
    ui: &mut Ui,
    editor: &Editor,
    templates: &'static [ObserverTemplate],
) -> Option<(&'static ObserverTemplate, Candidate)> {
    let mut chosen = None;
    for template in templates {
        let candidates = template.subject.candidates(editor.net());
        if candidates.is_empty() {
            continue;
        }
        submenu(ui, template.title, |ui| {
            let paths: Vec<_> = candidates.iter().map(|each| (each.path.as_str(), false)).collect();
            if let Some(index) = tick_list(ui, &paths) {
                chosen = Some((template, candidates[index].clone()));
            }
        });
    }
    chosen
}

/// Shows the transitions of a monitor. A deleted one stays in the list until it is unticked.
fn monitored_transitions(ui: &mut Ui, editor: &mut Editor, index: usize) {
    let monitor = &editor.net().monitors[index];
    let text = match monitor.on.as_slice() {
        [] => "Choose transitions".into(),
        names => format!("on {}", names.join(", ")),
    };
    let all =
        || SubjectKind::Transition.candidates(editor.net()).into_iter().map(|t| t.path).collect();
    let mut on = monitor.on.clone();
    let name = format!("Transitions of {}", monitor.name);
    if multi_select(ui, &name, &text, TRANSITIONS_WIDTH, &mut on, all) {
        editor.edit(|edit| edit.net.monitors[index].on = on);
    }
}

/// Shows a button that opens a list of ticks. Returns whether `chosen` has changed.
pub fn multi_select(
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
        let deleted = chosen.iter().filter(|name| !all.contains(name));
        let ticks: Vec<_> = deleted.chain(&all).map(|n| (n.as_str(), chosen.contains(n))).collect();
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
