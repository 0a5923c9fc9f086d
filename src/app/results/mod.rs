//! A report as sortable tables and histograms, for one run or for many.

use egui::{Align, Label, Layout, Margin, RichText, ScrollArea, Stroke, Ui, UiBuilder, vec2};

use super::export;
use super::theme::{colours, size};
use super::widgets::{self, Choice, TableView};
use crate::drawing::chart::Chart;
use crate::experiment::{Breakdown, Heading, Kind, Report, Row};

const MENU_WIDTH: f32 = 116.0;
/// In less width the topics are a drop-down list.
const NARROW: f32 = 480.0;
const HEADER: f32 = 34.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Topic {
    Figures(Kind),
    Histograms,
}

const TOPICS: [(Topic, &str); 5] = [
    (Topic::Figures(Kind::Place), "Places"),
    (Topic::Figures(Kind::Transition), "Transitions"),
    (Topic::Figures(Kind::Monitor), "Monitors"),
    (Topic::Histograms, "Histograms"),
    (Topic::Figures(Kind::Measure), "Measures"),
];

#[derive(Default)]
pub struct ResultsView {
    /// Until the user chooses: the measures or monitors if there are any, or else the places.
    topic: Option<Topic>,
    parts: bool,
    table: TableView,
    /// Whose histogram is shown.
    monitor: String,
}

impl ResultsView {
    /// Whether the figures per colour and per binding are asked for.
    pub fn wants_parts(&self) -> bool {
        self.parts
    }

    /// Fills `ui`. `caption` says what the report is of. `awaited` stands in for the figures per
    /// colour and per binding while they are being worked out.
    pub fn show(&mut self, ui: &mut Ui, report: &Report, caption: &str, awaited: Option<&str>) {
        let all = ui.available_rect_before_wrap();
        let has = |kind: &Kind| report.rows.iter().any(|row| row.kind == *kind);
        let defined = [Kind::Measure, Kind::Monitor].into_iter().find(has);
        let usual = Topic::Figures(defined.unwrap_or(Kind::Place));
        let topic = self.topic.unwrap_or(usual);
        let body = if all.width() < NARROW {
            let choices = TOPICS.map(|(topic, name)| Choice::new(topic, name, ""));
            self.topic = widgets::choice(ui, "Kind of results", &topic, &choices).or(self.topic);
            all.with_min_y(all.top() + size::CONTROL)
        } else {
            let (menu, body) = all.split_left_right_at_x(all.left() + MENU_WIDTH);
            self.menu(&mut ui.new_child(UiBuilder::new().max_rect(menu.shrink(6.0))), topic);
            ui.painter().vline(menu.right(), menu.y_range(), Stroke::new(1.0, colours(ui).border));
            body - Margin::symmetric(10, 0)
        };
        let topic = self.topic.unwrap_or(usual);
        let (header, body) = body.split_top_bottom_at_y(body.top() + HEADER);
        let row = UiBuilder::new().max_rect(header).layout(Layout::right_to_left(Align::Center));
        let header = &mut ui.new_child(row);
        let spacing = header.spacing_mut();
        (spacing.interact_size.y, spacing.button_padding) = (24.0, vec2(8.0, 3.0));
        let body = &mut ui.new_child(UiBuilder::new().id_salt(topic).max_rect(body));
        match topic {
            Topic::Figures(kind) => {
                self.lumping_note(body, report, kind);
                self.figures(header, body, report, kind, awaited);
            }
            Topic::Histograms => self.histogram(header, body, report),
        }
        header.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(caption).weak()).truncate())
        });
        ui.advance_cursor_after_rect(all);
    }

    /// Explains the rows of this table that stand for many colours, bindings or groups.
    fn lumping_note(&self, ui: &mut Ui, report: &Report, kind: Kind) {
        let is_shown = |row: &&Row| row.kind == kind && (self.parts || row.is_grouped);
        if report.rows.iter().filter(is_shown).any(|row| row.part.as_deref() == Some(Row::REST)) {
            let fix = match kind {
                Kind::Place => "For the wait of each kind of token, add a monitor with a group.",
                _ => "A monitor with a group of fewer values tells them apart.",
            };
            let (rest, limit) = (Row::REST, Breakdown::LIMIT);
            widgets::help(
                ui,
                &format!("“{rest}” lumps values together where there are over {limit}. {fix}"),
            );
        }
    }

    fn menu(&mut self, ui: &mut Ui, current: Topic) {
        ui.spacing_mut().item_spacing.y = 2.0;
        ScrollArea::vertical().id_salt("topics").show(ui, |ui| {
            for (topic, name) in TOPICS {
                let button = egui::Button::selectable(current == topic, (name, egui::Atom::grow()));
                if ui.add_sized(vec2(ui.available_width(), size::CONTROL), button).clicked() {
                    self.topic = Some(topic);
                }
            }
        });
    }

    fn figures(
        &mut self,
        header: &mut Ui,
        body: &mut Ui,
        report: &Report,
        kind: Kind,
        awaited: Option<&str>,
    ) {
        if !report.rows.iter().any(|row| row.kind == kind) {
            return say(body, &absence(kind));
        }
        // A monitor's groups are always shown, in place of its bindings.
        let mut divisible = report.rows.iter().filter(|row| row.kind == kind && !row.is_grouped);
        let part = if kind == Kind::Measure { None } else { divisible.next().map(Row::part_noun) };
        let headings = Heading::of_kind(kind);
        let shown_part = part.filter(|_| self.parts);
        let table = report.table(kind, shown_part.is_some());
        header.add_enabled_ui(!table.rows.is_empty(), |ui| {
            export::table_button(ui, "the results", || self.table.sorted(&table, &headings));
        });
        if let Some(part) = part {
            widgets::checkbox(header, &mut self.parts, &format!("Per {part}"));
        }
        match (shown_part, awaited) {
            (Some(_), Some(awaited)) => say(body, awaited),
            (Some(part), None) if table.rows.is_empty() => {
                say(body, &format!("These results have no figures per {part}."));
            }
            _ => self.table.show(body, &table, &headings),
        }
    }

    fn histogram(&mut self, header: &mut Ui, body: &mut Ui, report: &Report) {
        let monitors = report.rows.iter().filter(|r| r.kind == Kind::Monitor && r.part.is_none());
        let chosen = monitors.clone().find(|row| row.name == self.monitor);
        let Some(row) = chosen.or(monitors.clone().next()) else {
            return say(body, &absence(Kind::Monitor));
        };
        match (&row.figures, row.tally.as_ref().and_then(|tally| tally.histogram())) {
            (Err(fault), _) => say(body, &format!("{}: {fault}", row.name)),
            (_, None) => say(body, &format!("{} has observed nothing yet.", row.name)),
            (_, Some(histogram)) => {
                let chart = Chart::histogram(&row.name, &histogram);
                widgets::show_chart(body, &chart);
                export::chart_button(header, "the histogram", || chart);
            }
        }
        let choices: Vec<_> = monitors.map(|row| Choice::new(&row.name, &row.name, "")).collect();
        header.allocate_ui(vec2(180.0, size::CONTROL), |ui| {
            if let Some(name) = widgets::choice(ui, "Monitor to plot", &&row.name, &choices) {
                self.monitor.clone_from(name);
            }
        });
    }
}

fn absence(kind: Kind) -> String {
    let help = match kind {
        Kind::Monitor => {
            " A monitor notes a value, such as the wait of each kind of token, whenever a transition fires. Add one under Monitors and measures."
        }
        Kind::Measure => {
            " A measure is a formula over the figures, such as busy_time(serve) / time()."
        }
        Kind::Place | Kind::Transition => "",
    };
    format!("This net has no {}s.{help}", kind.name())
}

fn say(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.weak(text));
}
