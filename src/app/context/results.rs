//! A report as sortable tables and histograms, for one run or for many.

use egui::{Align, Label, Layout, Margin, RichText, ScrollArea, Stroke, Ui, UiBuilder, vec2};

use super::{AppContext, export};
use crate::app::theme::{colours, size};
use crate::app::widgets::{self, Choice, TableView};
use crate::drawing::chart::Chart;
use crate::experiment::{Breakdown, Heading, Kind, Report, Row};

const MENU_WIDTH: f32 = 116.0;
/// Below this width the topics are a drop-down list.
const NARROW_WIDTH: f32 = 480.0;
const HEADER_HEIGHT: f32 = 34.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Topic {
    Statistics(Kind),
    Histograms,
}

const TOPICS: [(Topic, &str); 5] = [
    (Topic::Statistics(Kind::Place), "Places"),
    (Topic::Statistics(Kind::Transition), "Transitions"),
    (Topic::Statistics(Kind::Monitor), "Monitors"),
    (Topic::Histograms, "Histograms"),
    (Topic::Statistics(Kind::Measure), "Measures"),
];

#[derive(Default)]
pub struct ResultsView {
    /// The user's choice. The default is the measures or monitors if there are any, or else the places.
    topic: Option<Topic>,
    /// Whether there is a row for each colour or binding.
    shows_breakdown: bool,
    table: TableView,
    /// The name of the monitor whose histogram is shown.
    monitor: String,
}

impl ResultsView {
    /// Returns whether the statistics per colour and per binding are asked for.
    pub fn wants_breakdown(&self) -> bool {
        self.shows_breakdown
    }

    /// Fills `ui`. `caption` says what the report is of. `pending_message` stands in for the
    /// statistics per colour and per binding while they are being computed.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        report: &Report,
        caption: &str,
        pending_message: Option<&str>,
        app: &mut AppContext,
    ) {
        let all = ui.available_rect_before_wrap();
        let has = |kind: &Kind| report.rows.iter().any(|row| row.kind == *kind);
        let defined = [Kind::Measure, Kind::Monitor].into_iter().find(has);
        let default_topic = Topic::Statistics(defined.unwrap_or(Kind::Place));
        let topic = self.topic.unwrap_or(default_topic);
        let body = if all.width() < NARROW_WIDTH {
            let choices = TOPICS.map(|(topic, name)| Choice::new(topic, name, ""));
            self.topic = widgets::choice(ui, "Kind of results", &topic, &choices).or(self.topic);
            all.with_min_y(all.top() + size::CONTROL)
        } else {
            let (menu, body) = all.split_left_right_at_x(all.left() + MENU_WIDTH);
            self.menu(&mut ui.new_child(UiBuilder::new().max_rect(menu.shrink(6.0))), topic);
            ui.painter().vline(menu.right(), menu.y_range(), Stroke::new(1.0, colours(ui).border));
            body - Margin::symmetric(10, 0)
        };
        let topic = self.topic.unwrap_or(default_topic);
        let (header, body) = body.split_top_bottom_at_y(body.top() + HEADER_HEIGHT);
        let row = UiBuilder::new().max_rect(header).layout(Layout::right_to_left(Align::Center));
        let header = &mut ui.new_child(row);
        header.spacing_mut().interact_size.y = 24.0;
        header.spacing_mut().button_padding = vec2(8.0, 3.0);
        let body = &mut ui.new_child(UiBuilder::new().id_salt(topic).max_rect(body));
        match topic {
            Topic::Statistics(kind) => {
                self.lumping_note(body, report, kind);
                self.statistics(header, body, report, kind, pending_message, app);
            }
            Topic::Histograms => self.histogram(header, body, report, app),
        }
        header.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(caption).weak()).truncate())
        });
        ui.advance_cursor_after_rect(all);
    }

    /// Explains the rows of this table that stand for many colours, bindings or groups.
    fn lumping_note(&self, ui: &mut Ui, report: &Report, kind: Kind) {
        let is_shown = |row: &&Row| row.kind == kind && (self.shows_breakdown || row.is_grouped);
        if report.rows.iter().filter(is_shown).any(|row| row.part.as_deref() == Some(Row::REST)) {
            let fix = match kind {
                Kind::Place => "For the wait of each kind of token, add a monitor with a group.",
                _ => "A monitor with a group of fewer values tells them apart.",
            };
            let (rest, limit) = (Row::REST, Breakdown::LIMIT);
            let note = format!("“{rest}” lumps values together where there are over {limit}.");
            widgets::help(ui, &format!("{note} {fix}"));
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

    fn statistics(
        &mut self,
        header: &mut Ui,
        body: &mut Ui,
        report: &Report,
        kind: Kind,
        pending_message: Option<&str>,
        app: &mut AppContext,
    ) {
        if !report.rows.iter().any(|row| row.kind == kind) {
            return placeholder(body, &empty_message(kind));
        }
        // A monitor's groups are always shown, in place of its bindings.
        let mut divisible = report.rows.iter().filter(|row| row.kind == kind && !row.is_grouped);
        let noun = if kind == Kind::Measure { None } else { divisible.next().map(Row::part_noun) };
        let headings = Heading::of_kind(kind);
        let shown_noun = if self.shows_breakdown { noun } else { None };
        let table = report.table(kind, shown_noun.is_some());
        header.add_enabled_ui(!table.rows.is_empty(), |ui| {
            export::table_button(ui, app, "the results", || self.table.sorted(&table, &headings));
        });
        if let Some(noun) = noun {
            widgets::checkbox(header, &mut self.shows_breakdown, &format!("Per {noun}"));
        }
        match (shown_noun, pending_message) {
            (Some(_), Some(pending_message)) => placeholder(body, pending_message),
            (Some(noun), None) if table.rows.is_empty() => {
                placeholder(body, &format!("These results have no figures per {noun}."));
            }
            _ => self.table.show(body, &table, &headings),
        }
    }

    fn histogram(&mut self, header: &mut Ui, body: &mut Ui, report: &Report, app: &mut AppContext) {
        let monitors = report.rows.iter().filter(|r| r.kind == Kind::Monitor && r.part.is_none());
        let chosen = monitors.clone().find(|row| row.name == self.monitor);
        let Some(row) = chosen.or(monitors.clone().next()) else {
            return placeholder(body, &empty_message(Kind::Monitor));
        };
        match (&row.statistics, row.tally.as_ref().and_then(|tally| tally.histogram())) {
            (Err(fault), _) => placeholder(body, &format!("{}: {fault}", row.name)),
            (_, None) => placeholder(body, &format!("{} has observed nothing yet.", row.name)),
            (_, Some(histogram)) => {
                let chart = Chart::histogram(&row.name, &histogram);
                widgets::show_chart(body, &chart);
                export::chart_button(header, app, "the histogram", || chart);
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

fn empty_message(kind: Kind) -> String {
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

fn placeholder(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.weak(text));
}
