//! The Markings and Throughput charts of the dock, each with its controls and its legend.

use egui::{
    Align, Label, Layout, Margin, Popup, PopupCloseBehavior, RichText, ScrollArea, Sense, Stroke,
    Ui, UiBuilder, vec2,
};

use super::exact::{self, ExactValues};
use crate::app::context::{AppContext, export};
use crate::app::theme::{self, colours, size};
use crate::app::widgets::{self, paint};
use crate::drawing::chart::round_up;
use crate::drawing::{Role, elide, text_width};
use crate::editor::{Document, Editor};
use crate::playback::Player;
pub use crate::playback::plot::PlotKind;
use crate::playback::plot::{self, Metric, PlottedCurve, curves};
use crate::text::{TimeFormat, grouped, short_time};

/// The least room that one plot needs.
const MIN_SIZE: egui::Vec2 = vec2(420.0, 110.0);
const HEADER_HEIGHT: f32 = 34.0;
const CONTROL_HEIGHT: f32 = 24.0;
/// The sliding window is about this share of the run, unless the net says otherwise.
const WINDOW_SHARE: f64 = 1.0 / 20.0;
/// The sliding window holds at least about this many steps, since fewer show only noise.
const WINDOW_STEPS: f64 = 10.0;

#[derive(Default)]
pub struct Charts {
    /// The document's revision when the curves were chosen.
    revision: Option<u64>,
    /// The curves of each plot. This array and the next two are indexed by the kind of plot.
    plotted: [Vec<PlottedCurve>; 2],
    modes: [Mode; 2],
    shows_exact: [bool; 2],
    pub exact: ExactValues,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Current,
    Mean,
    Totals,
}

/// Returns the display modes that a plot offers, with their names.
fn modes(kind: PlotKind) -> &'static [(Mode, &'static str)] {
    match kind {
        PlotKind::Markings => &[(Mode::Current, "Count"), (Mode::Mean, "Mean")],
        PlotKind::Throughput => {
            &[(Mode::Current, "Rate"), (Mode::Mean, "Mean"), (Mode::Totals, "Totals")]
        }
    }
}

fn title(kind: PlotKind) -> &'static str {
    match kind {
        PlotKind::Markings => "Markings",
        PlotKind::Throughput => "Throughput",
    }
}

impl Charts {
    /// Drops the chosen curves. Call this when the model changes.
    pub fn forget(&mut self) {
        self.revision = None;
        self.plotted = Default::default();
    }

    /// Subscribes to the curves that the net asks for.
    pub fn follow(&mut self, document: &Document, player: &mut Player) {
        if self.revision.replace(document.revision()) != Some(document.revision()) {
            let chosen = |kind| curves::chosen(kind, document.net(), player.model());
            self.plotted = [PlotKind::Markings, PlotKind::Throughput].map(chosen);
            player.set_plotted(
                self.plotted.iter().flatten().map(|plotted| plotted.quantity.clone()).collect(),
            );
        }
    }

    /// Shows the plots side by side, or one above the other where that would be too narrow.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        charts: &[PlotKind],
        editor: &mut Editor,
        player: Option<&mut Player>,
        app: &mut AppContext,
    ) {
        let Some(player) = player else {
            ui.centered_and_justified(|ui| {
                ui.weak("There is no run to plot while the net has errors.")
            });
            return;
        };
        let count = charts.len() as f32;
        let is_row = ui.available_width() >= count * MIN_SIZE.x;
        let least = if is_row { vec2(0.0, 0.0) } else { vec2(0.0, count * MIN_SIZE.y) };
        widgets::at_least(ui, least, |ui| {
            let all = ui.max_rect();
            let rule = Stroke::new(1.0, colours(ui).border);
            let along = if is_row { vec2(1.0, 0.0) } else { vec2(0.0, 1.0) };
            let size = all.size() / (vec2(1.0, 1.0) + along * (count - 1.0));
            for (index, &kind) in charts.iter().enumerate() {
                let rect = egui::Rect::from_min_size(all.min + along * size * index as f32, size);
                if index > 0 {
                    let end = if is_row { rect.left_bottom() } else { rect.right_top() };
                    ui.painter().line_segment([rect.min, end], rule);
                }
                let inside = rect - Margin { left: 10, right: 10, top: 2, bottom: 2 };
                let mut ui = ui.new_child(UiBuilder::new().id_salt(kind).max_rect(inside));
                ui.shrink_clip_rect(rect);
                self.show_one(&mut ui, kind, editor, player, app);
            }
        });
    }

    fn show_one(
        &mut self,
        ui: &mut Ui,
        kind: PlotKind,
        editor: &mut Editor,
        player: &mut Player,
        app: &mut AppContext,
    ) {
        let (header, mut body) =
            ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + HEADER_HEIGHT);
        if let Some(remark) = self.find_exact(ui.ctx(), kind, player) {
            let mut ui = ui.new_child(UiBuilder::new().max_rect(body));
            widgets::help(&mut ui, &remark);
            body.min.y += (ui.min_rect().height() + 4.0).min(body.height() / 2.0);
        }
        let width = legend_width(ui, &self.plotted[kind as usize]).min(body.width() * 0.36);
        let (graph, legend) = body.split_left_right_at_x(body.right() - width);
        let window = editor.net().plots.window.filter(|w| w.is_finite() && *w > 0.0);
        let window = window.unwrap_or_else(|| default_window(player));
        let row = Layout::right_to_left(Align::Center);
        self.header(
            &mut ui.new_child(UiBuilder::new().max_rect(header).layout(row)),
            kind,
            window,
            editor,
            player,
            app,
        );

        let metric = self.metric(kind, window);
        let plotted = &self.plotted[kind as usize];
        let pointer = super::plot::show(
            &mut ui.new_child(UiBuilder::new().max_rect(graph)),
            &format!("{} plot", title(kind)),
            plotted,
            metric,
            player,
        );
        let legend = UiBuilder::new().max_rect(legend.with_min_x(legend.left() + 10.0));
        show_legend(&mut ui.new_child(legend), plotted, metric, player, pointer, editor);
    }

    fn metric(&self, kind: PlotKind, window: f64) -> Metric {
        match (kind, self.modes[kind as usize]) {
            (PlotKind::Markings, Mode::Mean) => Metric::MeanTokens,
            (PlotKind::Markings, _) => Metric::Tokens,
            (PlotKind::Throughput, Mode::Current) => Metric::Rate { window },
            (PlotKind::Throughput, Mode::Mean) => Metric::MeanRate,
            (PlotKind::Throughput, Mode::Totals) => Metric::Totals,
        }
    }

    /// Sets the exact values of the curves if they are wanted, and returns any remark about them.
    fn find_exact(
        &mut self,
        ctx: &egui::Context,
        kind: PlotKind,
        player: &Player,
    ) -> Option<String> {
        let outcome = self.shows_exact[kind as usize].then(|| self.exact.solution(ctx, player));
        let solution = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
        for plotted in &mut self.plotted[kind as usize] {
            plotted.exact = solution.and_then(|solution| exact::value(solution, &plotted.quantity));
        }
        match outcome? {
            Ok(solution) => solution.caveat(),
            Err(reason) => Some(reason),
        }
    }

    fn exact_toggle(&mut self, ui: &mut Ui, kind: PlotKind) {
        let is_on = &mut self.shows_exact[kind as usize];
        let button = egui::Button::new(RichText::new("Exact").small()).selected(*is_on);
        let help =
            "Draw the exact long-run values as dashed lines. The delays must be exponential.";
        if ui.add(button).on_hover_text(help).clicked() {
            *is_on = !*is_on;
            if *is_on {
                // Only the mean converges to the exact value.
                self.modes[kind as usize] = Mode::Mean;
            } else if self.shows_exact == [false; 2] {
                self.exact.cancel();
            }
            ui.ctx().request_repaint();
        }
    }

    /// Shows the title and the controls of a plot, laid out from the right.
    fn header(
        &mut self,
        ui: &mut Ui,
        kind: PlotKind,
        window: f64,
        editor: &mut Editor,
        player: &Player,
        app: &mut AppContext,
    ) {
        ui.spacing_mut().interact_size.y = CONTROL_HEIGHT;
        ui.spacing_mut().button_padding = vec2(8.0, 3.0);
        // Side by side at 1280 points, the longer words would leave no room for the title.
        let is_narrow = ui.available_width() < 560.0;
        if is_narrow {
            ui.spacing_mut().item_spacing.x = 4.0;
        }
        let title = title(kind);
        let choose = match kind {
            PlotKind::Markings => "Places…",
            PlotKind::Throughput if is_narrow => "Curves…",
            PlotKind::Throughput => "Transitions…",
        };
        export::chart_button(ui, app, &title.to_lowercase(), || {
            plot::chart(
                title,
                &self.plotted[kind as usize],
                self.metric(kind, window),
                player,
                None,
            )
        });
        let button = ui.button(RichText::new(choose).small());
        Popup::menu(&button)
            .align(egui::RectAlign::TOP_END)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .gap(4.0)
            .show(|ui| {
                let plotted = &self.plotted[kind as usize];
                let model = player.model();
                let chosen = super::curves::chooser(
                    ui,
                    kind,
                    plotted,
                    editor.net(),
                    model,
                    player.state()?,
                )?;
                editor.edit(|sheet| curves::store(kind, &chosen, model, sheet.plots()));
                Some(())
            });
        self.exact_toggle(ui, kind);
        let (modes, names): (Vec<_>, Vec<_>) = modes(kind).iter().copied().unzip();
        let mode = &mut self.modes[kind as usize];
        let (_, rect) = ui.allocate_space(vec2(48.0 * names.len() as f32, CONTROL_HEIGHT + 2.0));
        let current = modes.iter().position(|each| each == mode).unwrap_or(0);
        if let Some(index) = widgets::segmented(ui, rect, &names, current) {
            *mode = modes[index];
        }
        if kind == PlotKind::Throughput && *mode == Mode::Current && ui.available_width() > 100.0 {
            window_field(ui, window, is_narrow, editor);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add_space(4.0);
            ui.add(Label::new(RichText::new(title).font(theme::semibold(size::TEXT))).truncate());
        });
    }
}

fn default_window(player: &Player) -> f64 {
    // The window depends on the whole plot, so that the curves keep their shape while the playhead moves.
    let (end, steps) = plot::extent(player);
    let steps = steps.max(1) as f64;
    if !player.is_timed() {
        round_up((end * WINDOW_SHARE).max(WINDOW_STEPS))
    } else if end > 0.0 {
        round_up(end * WINDOW_SHARE.max(WINDOW_STEPS / steps).min(0.5))
    } else {
        1.0
    }
}

fn window_field(ui: &mut Ui, mut window: f64, is_narrow: bool, editor: &mut Editor) {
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
    let label = match (is_narrow, automatic) {
        (true, _) => "over",
        (false, true) => "Auto window",
        (false, false) => "Window",
    };
    ui.label(RichText::new(label).small().weak());
}

/// Elides the middle of a name that is too wide, because names often differ only at the end.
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

/// Returns enough width for the longest name, its swatch and a value.
fn legend_width(ui: &Ui, curves: &[PlottedCurve]) -> f32 {
    let font = theme::regular(size::SMALL_TEXT);
    let ink = colours(ui).muted;
    let width = |plotted: &PlottedCurve| {
        ui.painter().layout_no_wrap(plotted.name.clone(), font.clone(), ink).size().x
    };
    curves.iter().map(width).fold(50.0, f32::max) + 74.0
}

/// Lists each curve with its value at the playhead, or under the pointer.
fn show_legend(
    ui: &mut Ui,
    curves: &[PlottedCurve],
    metric: Metric,
    player: &Player,
    pointer: Option<f64>,
    editor: &mut Editor,
) {
    ui.spacing_mut().interact_size.y = 18.0;
    ui.spacing_mut().item_spacing = vec2(6.0, 1.0);
    let at = pointer.map_or(player.position(), |at| at.min(player.horizon()));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for plotted in curves {
            let curve = player.snapshot().and_then(|snapshot| snapshot.curve(&plotted.quantity));
            let value = match (curve.filter(|curve| curve.known_until.is_none()), metric) {
                (None, _) => "…".into(),
                (Some(curve), _) if !metric.is_count() => short_time(metric.at(curve, at)),
                (Some(curve), _) => {
                    let exact =
                        player.plotted_value(&plotted.quantity).filter(|_| pointer.is_none());
                    grouped(exact.unwrap_or_else(|| curve.track.value_at(at).round() as u64))
                }
            };
            ui.horizontal(|ui| {
                let (swatch, _) = ui.allocate_exact_size(vec2(10.0, 4.0), Sense::hover());
                ui.painter().rect_filled(swatch, 2, paint::colour(ui, Role::Token(plotted.hue)));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.label(RichText::new(value).font(theme::semibold(size::SMALL_TEXT)));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        let name = shortened(&plotted.name, ui.available_width());
                        let name = Label::new(RichText::new(name).small().weak());
                        let name = ui.add(name.truncate().sense(Sense::click()));
                        let spoken = || format!("Go to {}", plotted.name);
                        name.widget_info(|| {
                            egui::WidgetInfo::labeled(egui::Role::Link, true, spoken())
                        });
                        if name.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                            super::show_quantity(editor, player.model(), &plotted.quantity);
                        }
                    });
                });
            });
            if let Some(exact) = plotted.exact {
                let unit = if metric == Metric::Totals { "exact rate" } else { "exact" };
                let text = RichText::new(format!("{unit} {}", short_time(exact))).small().weak();
                ui.horizontal(|ui| {
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(text))
                });
            }
        }
        let others = player.snapshot().into_iter().flat_map(|snapshot| &snapshot.inactive);
        let others = others.map(|parked| &parked.info).filter(|outline| outline.overlaid);
        let others: Vec<_> = others.map(|outline| outline.number.to_string()).collect();
        if !others.is_empty() {
            ui.label(RichText::new(format!("Dashed: branch {}", others.join(", "))).small());
        }
        if curves.is_empty() {
            widgets::help(ui, "No curves are chosen.");
        } else if pointer.is_some() {
            // A zoomed plot can resolve the mean time between two steps.
            let (end, steps) = plot::extent(player);
            let pointer_times = TimeFormat::among([at + end / steps.max(1) as f64]);
            widgets::help(ui, &format!("at {}; click to go there", pointer_times.write(at)));
        }
    });
}
