//! The Markings and Throughput charts of the dock, each with its controls and its legend.

use egui::{
    Align, Label, Layout, Margin, Popup, PopupCloseBehavior, RichText, ScrollArea, Sense, Stroke,
    Ui, UiBuilder, vec2,
};

use super::curves::{self, Trace};
use super::exact::{self, Exact};
use super::plot::{self, Reading};
use crate::app::canvas::paint;
use crate::app::theme::{self, colours, size};
use crate::app::{export, widgets};
use crate::drawing::{Role, elide, text_width};
use crate::editor::{Document, Editor};
use crate::playback::Player;
use crate::text::{TimeFormat, grouped, short_time};

/// The room that one chart needs.
const LEAST: egui::Vec2 = vec2(420.0, 110.0);
const HEADER: f32 = 34.0;
const CONTROL: f32 = 24.0;
/// The sliding window is about this share of the run, unless the net says otherwise.
const WINDOW_SHARE: f64 = 1.0 / 20.0;
/// And wide enough for about this many steps, since fewer give only noise.
const WINDOW_STEPS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Chart {
    Markings,
    Throughput,
}

#[derive(Default)]
pub struct Charts {
    /// The document's revision when the traces were chosen.
    revision: Option<u64>,
    /// By [`Chart`].
    traces: [Vec<Trace>; 2],
    styles: [Style; 2],
    shows_exact: [bool; 2],
    pub exact: Exact,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Style {
    #[default]
    Present,
    Mean,
    Totals,
}

impl Chart {
    fn styles(self) -> &'static [(Style, &'static str)] {
        match self {
            Chart::Markings => &[(Style::Present, "Count"), (Style::Mean, "Mean")],
            Chart::Throughput => {
                &[(Style::Present, "Rate"), (Style::Mean, "Mean"), (Style::Totals, "Totals")]
            }
        }
    }
}

impl Charts {
    /// Call when the model changes.
    pub fn forget(&mut self) {
        (self.revision, self.traces) = Default::default();
    }

    /// Has the run report the curves that the net asks for.
    pub fn follow(&mut self, document: &Document, player: &mut Player) {
        if self.revision.replace(document.revision()) != Some(document.revision()) {
            let chosen = |chart| curves::chosen(chart, document.net(), player.model());
            self.traces = [Chart::Markings, Chart::Throughput].map(chosen);
            player
                .watch(self.traces.iter().flatten().map(|trace| trace.quantity.clone()).collect());
        }
    }

    /// Side by side, or one above the other where that is too narrow.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        charts: &[Chart],
        editor: &mut Editor,
        player: Option<&mut Player>,
    ) {
        let Some(player) = player else {
            ui.centered_and_justified(|ui| {
                ui.weak("There is no run to plot while the net has errors.")
            });
            return;
        };
        let count = charts.len() as f32;
        let is_row = ui.available_width() >= count * LEAST.x;
        let least = if is_row { vec2(0.0, 0.0) } else { vec2(0.0, count * LEAST.y) };
        widgets::at_least(ui, least, |ui| {
            let (all, rule) = (ui.max_rect(), Stroke::new(1.0, colours(ui).border));
            let along = if is_row { vec2(1.0, 0.0) } else { vec2(0.0, 1.0) };
            let size = all.size() / (vec2(1.0, 1.0) + along * (count - 1.0));
            for (index, &chart) in charts.iter().enumerate() {
                let rect = egui::Rect::from_min_size(all.min + along * size * index as f32, size);
                if index > 0 {
                    let end = if is_row { rect.left_bottom() } else { rect.right_top() };
                    ui.painter().line_segment([rect.min, end], rule);
                }
                let inside = rect - Margin { left: 10, right: 10, top: 2, bottom: 2 };
                let mut ui = ui.new_child(UiBuilder::new().id_salt(chart).max_rect(inside));
                ui.shrink_clip_rect(rect);
                self.chart(&mut ui, chart, editor, player);
            }
        });
    }

    fn chart(&mut self, ui: &mut Ui, chart: Chart, editor: &mut Editor, player: &mut Player) {
        let (header, mut body) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + HEADER);
        if let Some(remark) = self.find_exact(ui.ctx(), chart, player) {
            let mut ui = ui.new_child(UiBuilder::new().max_rect(body));
            widgets::help(&mut ui, &remark);
            body.min.y += (ui.min_rect().height() + 4.0).min(body.height() / 2.0);
        }
        let width = legend_width(ui, &self.traces[chart as usize]).min(body.width() * 0.36);
        let (graph, legend) = body.split_left_right_at_x(body.right() - width);
        let window = editor.net().plots.window.filter(|w| w.is_finite() && *w > 0.0);
        let window = window.unwrap_or_else(|| usual_window(player));
        let row = Layout::right_to_left(Align::Center);
        self.header(
            &mut ui.new_child(UiBuilder::new().max_rect(header).layout(row)),
            chart,
            window,
            editor,
            player,
        );

        let reading = self.reading(chart, window);
        let traces = &self.traces[chart as usize];
        let pointer = plot::show(
            &mut ui.new_child(UiBuilder::new().max_rect(graph)),
            traces,
            reading,
            player,
        );
        let legend = UiBuilder::new().max_rect(legend.with_min_x(legend.left() + 10.0));
        show_legend(&mut ui.new_child(legend), traces, reading, player, pointer, editor);
    }

    fn reading(&self, chart: Chart, window: f64) -> Reading {
        match (chart, self.styles[chart as usize]) {
            (Chart::Markings, Style::Mean) => Reading::MeanTokens,
            (Chart::Markings, _) => Reading::Tokens,
            (Chart::Throughput, Style::Present) => Reading::Rate { window },
            (Chart::Throughput, Style::Mean) => Reading::MeanRate,
            (Chart::Throughput, Style::Totals) => Reading::Totals,
        }
    }

    /// Gives the traces their exact values if those are wanted, and returns what is to be said.
    fn find_exact(&mut self, ctx: &egui::Context, chart: Chart, player: &Player) -> Option<String> {
        let outcome = self.shows_exact[chart as usize].then(|| self.exact.solution(ctx, player));
        let solution = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
        for trace in &mut self.traces[chart as usize] {
            trace.exact = solution.and_then(|solution| exact::value(solution, &trace.quantity));
        }
        outcome?.map_or_else(Some, |solution| solution.caveat())
    }

    fn exact_toggle(&mut self, ui: &mut Ui, chart: Chart) {
        let is_on = &mut self.shows_exact[chart as usize];
        let button = egui::Button::new(RichText::new("Exact").small()).selected(*is_on);
        let help =
            "Draw the exact long-run values as dashed lines. The delays must be exponential.";
        if ui.add(button).on_hover_text(help).clicked() {
            *is_on ^= true;
            if *is_on {
                // It is the mean that closes in on the exact value.
                self.styles[chart as usize] = Style::Mean;
            } else if self.shows_exact == [false; 2] {
                self.exact.cancel();
            }
            ui.ctx().request_repaint();
        }
    }

    /// Laid out from the right.
    fn header(
        &mut self,
        ui: &mut Ui,
        chart: Chart,
        window: f64,
        editor: &mut Editor,
        player: &Player,
    ) {
        let spacing = ui.spacing_mut();
        (spacing.interact_size.y, spacing.button_padding) = (CONTROL, vec2(8.0, 3.0));
        // Side by side at 1280 points, the longer words would leave no room for the title.
        let narrow = ui.available_width() < 560.0;
        if narrow {
            ui.spacing_mut().item_spacing.x = 4.0;
        }
        let (title, choose) = match chart {
            Chart::Markings => ("Markings", "Places…"),
            Chart::Throughput => ("Throughput", if narrow { "Curves…" } else { "Transitions…" }),
        };
        export::chart_button(ui, &title.to_lowercase(), || {
            plot::figure(title, &self.traces[chart as usize], self.reading(chart, window), player)
        });
        let button = ui.button(RichText::new(choose).small());
        Popup::menu(&button)
            .align(egui::RectAlign::TOP_END)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .gap(4.0)
            .show(|ui| {
                let (traces, model) = (&self.traces[chart as usize], player.model());
                let chosen =
                    curves::chooser(ui, chart, traces, editor.net(), model, player.state()?)?;
                editor.edit(|sheet| curves::keep(chart, &chosen, model, sheet.plots()));
                Some(())
            });
        self.exact_toggle(ui, chart);
        let (styles, names): (Vec<_>, Vec<_>) = chart.styles().iter().copied().unzip();
        let style = &mut self.styles[chart as usize];
        let (_, rect) = ui.allocate_space(vec2(48.0 * names.len() as f32, CONTROL + 2.0));
        let current = styles.iter().position(|each| each == style).unwrap_or(0);
        if let Some(index) = widgets::segmented(ui, rect, &names, current) {
            *style = styles[index];
        }
        if chart == Chart::Throughput && *style == Style::Present && ui.available_width() > 100.0 {
            window_field(ui, window, narrow, editor);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(4.0);
            ui.add(Label::new(RichText::new(title).font(theme::semibold(size::TEXT))).truncate());
        });
    }
}

fn usual_window(player: &Player) -> f64 {
    // Of the whole plot, so that the curves keep their shape while the playhead moves.
    let (end, steps) = plot::extent(player);
    let steps = steps.max(1) as f64;
    match player.is_timed() {
        true if end > 0.0 => plot::round_up(end * WINDOW_SHARE.max(WINDOW_STEPS / steps).min(0.5)),
        true => 1.0,
        false => plot::round_up((end * WINDOW_SHARE).max(WINDOW_STEPS)),
    }
}

fn window_field(ui: &mut Ui, mut window: f64, narrow: bool, editor: &mut Editor) {
    let automatic = editor.net().plots.window.is_none();
    let speed = window / 50.0;
    let field = widgets::number_field(ui.ctx(), &mut window)
        .range(0.0..=f64::MAX)
        .speed(speed)
        .update_while_editing(false);
    let parse = widgets::number_parser(ui.ctx(), false);
    let field = (field.custom_formatter(|window, _| short_time(window)))
        .custom_parser(move |text| parse(if text.trim().is_empty() { "0" } else { text }));
    ui.style_mut().drag_value_text_style = egui::TextStyle::Small;
    let help = "The width of the sliding window. Clear it to let it grow with the run.";
    if ui.add(field).accessible_name("Sliding window").on_hover_text(help).changed() {
        let window = Some(window).filter(|&window| window > 0.0);
        editor.edit_field(widgets::field_key(ui.ctx()), |sheet| sheet.plots().window = window);
    }
    let label = match (narrow, automatic) {
        (true, _) => "over",
        (false, true) => "Auto window",
        (false, false) => "Window",
    };
    ui.label(RichText::new(label).small().weak());
}

/// Cut in the middle if it is too wide, because names often differ only at the end.
fn shortened(name: &str, width: f32) -> String {
    let width_of = |text| text_width(text, size::SMALL_TEXT);
    match name.char_indices().nth_back(1).filter(|_| width_of(name) > width) {
        Some((cut, _)) => {
            let (head, tail) = name.split_at(cut);
            format!(
                "{}…{tail}",
                elide(head, size::SMALL_TEXT, width - width_of(tail) - 12.0).trim_end_matches('…')
            )
        }
        None => name.into(),
    }
}

/// Each curve with its value now, or under the pointer.
/// Enough for the longest name, its swatch and a value.
fn legend_width(ui: &Ui, traces: &[Trace]) -> f32 {
    let (font, ink) = (theme::regular(size::SMALL_TEXT), colours(ui).muted);
    let width =
        |trace: &Trace| ui.painter().layout_no_wrap(trace.name.clone(), font.clone(), ink).size().x;
    traces.iter().map(width).fold(50.0, f32::max) + 74.0
}

fn show_legend(
    ui: &mut Ui,
    traces: &[Trace],
    reading: Reading,
    player: &Player,
    pointer: Option<f64>,
    editor: &mut Editor,
) {
    let spacing = ui.spacing_mut();
    (spacing.interact_size.y, spacing.item_spacing) = (18.0, vec2(6.0, 1.0));
    let at = pointer.map_or(player.position(), |at| at.min(player.horizon()));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for trace in traces {
            let curve = player.snapshot().and_then(|snapshot| snapshot.curve(&trace.quantity));
            let value = match (curve.filter(|curve| curve.known_until.is_none()), reading) {
                (None, _) => "…".into(),
                (Some(curve), _) if !reading.is_count() => short_time(reading.at(curve, at)),
                (Some(curve), _) => {
                    let exact = player.reading(&trace.quantity).filter(|_| pointer.is_none());
                    grouped(exact.unwrap_or_else(|| curve.track.value_at(at).round() as u64))
                }
            };
            ui.horizontal(|ui| {
                let (swatch, _) = ui.allocate_exact_size(vec2(10.0, 4.0), Sense::hover());
                ui.painter().rect_filled(swatch, 2, paint::colour(ui, Role::Token(trace.hue)));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.label(RichText::new(value).font(theme::semibold(size::SMALL_TEXT)));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        let name = shortened(&trace.name, ui.available_width());
                        let name = Label::new(RichText::new(name).small().weak());
                        let name = ui.add(name.truncate().sense(Sense::click()));
                        let spoken = || format!("Go to {}", trace.name);
                        name.widget_info(|| {
                            egui::WidgetInfo::labeled(egui::Role::Link, true, spoken())
                        });
                        if name.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                            super::show_quantity(editor, player.model(), &trace.quantity);
                        }
                    });
                });
            });
            if let Some(exact) = trace.exact {
                let unit = if reading == Reading::Totals { "exact rate" } else { "exact" };
                let text = RichText::new(format!("{unit} {}", short_time(exact))).small().weak();
                ui.horizontal(|ui| {
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(text))
                });
            }
        }
        let others = player.snapshot().into_iter().flat_map(|snapshot| &snapshot.parked);
        let others = others.map(|parked| &parked.outline).filter(|outline| outline.overlaid);
        let others: Vec<_> = others.map(|outline| outline.number.to_string()).collect();
        if !others.is_empty() {
            ui.label(RichText::new(format!("Dashed: branch {}", others.join(", "))).small());
        }
        if traces.is_empty() {
            widgets::help(ui, "No curves are chosen.");
        } else if pointer.is_some() {
            // A zoomed plot can resolve the mean time between two steps.
            let (end, steps) = plot::extent(player);
            let pointer_times = TimeFormat::among([at + end / steps.max(1) as f64]);
            widgets::help(ui, &format!("at {}; click to go there", pointer_times.write(at)));
        }
    });
}
