//! The card on the canvas that says why nothing moves.

use egui::{Align, Align2, Area, Id, Label, Layout, Margin, Rect, RichText, Ui, vec2};

use crate::app::context::{AppContext, Checked, CommandId};
use crate::app::theme::{self, colours, size};
use crate::app::{icons, widgets};
use crate::engine::Describer;
use crate::net::{Diagnostic, Net, Severity};
use crate::playback::{Halt, Player};
use crate::text::grouped;

/// The width that is kept for the zoom control, the icon and a button.
const BESIDE_TEXT: f32 = 330.0;

struct Status {
    title: String,
    detail: String,
    is_error: bool,
    /// Where the user can fix the error.
    fault: Option<Diagnostic>,
}

impl Status {
    fn of(net: &Net, checked: &Checked, player: Option<&Player>) -> Option<Self> {
        let error = |title: &str, detail, fault| Self {
            title: title.into(),
            detail,
            is_error: true,
            fault,
        };
        let Some(player) = player else {
            let mut errors = checked.diagnostics.iter().filter(|d| d.severity == Severity::Error);
            let first = errors.next()?;
            let others = errors.count();
            let title = match others {
                0 => "This net cannot play until its error is fixed".into(),
                _ => format!("This net cannot play until its {} errors are fixed", others + 1),
            };
            let detail = format!("In {}: {}", first.site.describe(net), first.message);
            return Some(error(&title, widgets::sentence(&detail), Some(first.clone())));
        };
        if let Some(conflict) = player.conflict() {
            let title = Describer { model: player.model(), net }.question(conflict);
            let then = if player.resumes_after_choice() { " The run then goes on." } else { "" };
            let detail = format!("Click one in the side panel or on the canvas.{then}");
            return Some(Self { title, detail, is_error: false, fault: None });
        }
        Some(match player.halt()? {
            Halt::Dead => {
                let title = match player.steps() {
                    _ if player.model().transitions.is_empty() => {
                        "There is nothing to fire: draw a transition first".into()
                    }
                    0 => "The net is dead from the start: nothing can fire".into(),
                    1 => "The net is dead after 1 step: nothing can fire again".into(),
                    steps => format!(
                        "The net is dead after {} steps: nothing can fire again",
                        grouped(steps)
                    ),
                };
                let detail = match player.model().transitions.len() {
                    0 => String::new(),
                    _ => "The side panel says what each transition lacks.".into(),
                };
                Self { title, detail, is_error: false, fault: None }
            }
            Halt::Fault(fault) => {
                let message = fault.to_string();
                let time = player.times().write(fault.time());
                let detail = widgets::sentence(format_args!("At t = {time}, {}", fault.message()));
                error("The run has stopped", detail, Some(Diagnostic::error(fault.site(), message)))
            }
            Halt::Crash(cause) => {
                let detail = format!(
                    "Your drawing is safe. Please report the net, the seed and this: {cause}"
                );
                error("Tokenplay failed while running this net", detail, None)
            }
        })
    }
}

/// Shows the card, and returns the fault that the user asks to be taken to.
pub fn show(
    ui: &Ui,
    viewport: Rect,
    net: &Net,
    player: Option<&Player>,
    app: &mut AppContext,
) -> Option<Diagnostic> {
    let checked = &*app.checked();
    let Status { title, detail, is_error, fault } = Status::of(net, checked, player)?;
    let colours = colours(ui);
    let asking = player.is_some_and(|player| player.conflict().is_some());
    let (icon, colour) = match is_error {
        true => (icons::ERROR, colours.error),
        false if asking => (icons::INFO, colours.accent),
        false => (icons::WARNING, colours.warning),
    };
    let widest = (viewport.width() - BESIDE_TEXT).clamp(160.0, 560.0);
    let mut text = egui::text::LayoutJob::default();
    let title = RichText::new(title).font(theme::semibold(size::TEXT)).color(colours.text);
    let detail =
        (!detail.is_empty()).then(|| RichText::new(format!("\n{detail}")).color(colours.muted));
    for part in [title].into_iter().chain(detail) {
        part.append_to(&mut text, ui.style(), Default::default(), Align::Center);
    }
    text.wrap.max_width = widest;
    text.wrap.max_rows = 8;
    let text = ui.painter().layout_job(text);
    let row = vec2(text.size().x + 110.0, text.size().y.max(size::CONTROL));

    let card =
        theme::card(ui, Margin { left: 12, right: 5, top: 4, bottom: 4 }).stroke((1.0, colour));
    let area = Area::new(Id::unique("run status")).pivot(Align2::LEFT_BOTTOM);
    let contents = |ui: &mut Ui| {
        widgets::icon(ui, icon, colour);
        ui.add(Label::new(text));
        if asking {
            ui.add_space(4.0);
        }
        if fault.is_none() && !asking && player.is_some_and(|player| player.steps() > 0 || is_error)
        {
            app.commands.widget(ui, CommandId::Reset, |ui| ui.button("Start again"));
        }
        if fault.is_some() && ui.button("Show me").clicked() { fault } else { None }
    };
    let layout = Layout::left_to_right(Align::Center);
    let shown = area.fixed_pos(viewport.left_bottom() + vec2(12.0, -12.0)).show(ui.ctx(), |ui| {
        card.show(ui, |ui| ui.allocate_ui_with_layout(row, layout, contents).inner).inner
    });
    shown.inner
}
