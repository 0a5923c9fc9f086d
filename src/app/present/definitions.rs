//! The Definitions tab: the net as a tuple, and the firing rule with the current numbers.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Align, Galley, Label, Layout, Margin, ScrollArea, TextFormat, Ui, UiBuilder};

use crate::app::context::Checked;
use crate::app::theme::{self, colours};
use crate::app::widgets;
use crate::editor::Editor;
use crate::engine::{Model, Simulation, TransitionIx};
use crate::formats::definitions::{self, Line, Notation, Piece, Section};
use crate::playback::presentation::last_rule;
use crate::playback::{Player, RunQuery, transition_at};

/// How many entries of a list are shown. The copied text has them all.
pub const MAX_LISTED: usize = 40;
const TEXT: f32 = 14.0;
/// The space above a line and above a title, in ems.
const LINE_GAP: f32 = 0.25;
const TITLE_GAP: f32 = 0.7;

#[derive(Default)]
pub struct Definitions {
    written: Option<Written>,
    /// A run that stays at the initial marking, for Draw mode.
    initial_player: Option<Player>,
    /// Whether the last query went to the run of Play mode.
    playing: bool,
    rule: RunQuery<(u64, Option<TransitionIx>), Vec<Section>>,
}

struct Written {
    revision: u64,
    model: Arc<Model>,
    notation: Notation,
    net: Vec<Section>,
}

impl Definitions {
    /// Shows the tab. Without a `player`, the rule is about the initial marking.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &Editor,
        checked: &Checked,
        player: Option<&mut Player>,
    ) {
        let Some(model) =
            player.as_ref().map(|run| run.model()).or(checked.model.as_ref()).cloned()
        else {
            ui.centered_and_justified(|ui| {
                ui.weak("The net has no definition while it has errors.")
            });
            return;
        };
        let document = editor.document();
        let playing = player.is_some();
        let is_stale = |old: &mut Written| {
            !Arc::ptr_eq(&old.model, &model)
                || old.revision != document.revision() && !document.is_previewing()
        };
        let other_model =
            self.written.take_if(is_stale).is_some_and(|old| !Arc::ptr_eq(&old.model, &model));
        if std::mem::replace(&mut self.playing, playing) != playing || other_model {
            (self.rule, self.initial_player) = Default::default();
        }
        let written = self.written.get_or_insert_with(|| {
            let notation = Notation::new(editor.net(), Arc::clone(&model));
            Written {
                revision: document.revision(),
                model: Arc::clone(&model),
                net: notation.net(MAX_LISTED),
                notation,
            }
        });
        if !playing && self.initial_player.is_none() {
            let ctx = ui.ctx().clone();
            self.initial_player =
                Player::new(Arc::clone(&model), Simulation::DEFAULT_SEED, move || {
                    ctx.request_repaint()
                })
                .ok();
        }
        self.initial_player.iter_mut().for_each(|initial_player| _ = initial_player.update(0.0));

        let selected = editor.selected().and_then(|element| transition_at(&model, editor, element));
        let mut rule = vec![Notation::general_rule()];
        if let Some(player) =
            player.or(self.initial_player.as_mut()).filter(|run| !run.is_fast_forwarding())
        {
            let notation = written.notation.clone();
            self.rule.ask(player, (written.revision, selected), move |run| match selected {
                Some(t) => notation.rule(run.simulation(), t),
                None => last_rule(run, &notation),
            });
            rule.extend(self.rule.on_screen(player).into_iter().flatten().cloned());
        }

        let all = ui.max_rect();
        let (left, right) = all.split_left_right_at_fraction(0.54);
        ui.painter().vline(right.left(), all.y_range(), (1.0, colours(ui).border));
        column(ui, left, "net", &written.net, "", || written.notation.net(usize::MAX));
        let hint = match (rule.len(), playing) {
            (1, true) => "Fire or select a transition to see the rule with its numbers.",
            (1, false) => "Select a transition to see the rule with its numbers.",
            _ => "",
        };
        column(ui, right, "rule", &rule, hint, || rule.clone());
    }
}

fn column(
    ui: &mut Ui,
    room: egui::Rect,
    name: &str,
    sections: &[Section],
    hint: &str,
    whole: impl Fn() -> Vec<Section>,
) {
    let inside = room - Margin { left: 14, right: 4, top: 1, bottom: 0 };
    let mut body = ui.new_child(UiBuilder::new().id_salt(name).max_rect(inside));
    ScrollArea::vertical().auto_shrink(false).show(&mut body, |ui| {
        ui.set_max_width(ui.available_width() - 10.0);
        ui.add_space(8.0);
        let row = ui.available_rect_before_wrap();
        let row = row.with_min_y(row.top() - 3.0).with_max_y(row.top() + 19.0);
        let mut buttons = ui
            .new_child(UiBuilder::new().max_rect(row).layout(Layout::right_to_left(Align::Center)));
        let spacing = buttons.spacing_mut();
        spacing.interact_size.y = 22.0;
        spacing.button_padding.y = 2.0;
        spacing.item_spacing.x = 4.0;
        type Writer = fn(&[Section]) -> String;
        let forms: [(_, Writer); 2] = [("LaTeX", definitions::latex), ("text", definitions::text)];
        for (form, write) in forms {
            let button = buttons.button(egui::RichText::new(format!("Copy as {form}")).small());
            if button.accessible_name(format!("Copy the {name} as {form}")).clicked() {
                ui.ctx().copy_text(write(&whole()));
            }
        }
        // In a narrow column the buttons would cover the first heading.
        if row.width() < 320.0 {
            ui.add_space(row.height());
        }
        write(ui, sections, TEXT);
        ui.add_space(8.0);
        widgets::help(ui, hint);
    });
}

pub fn write(ui: &mut Ui, sections: &[Section], size: f32) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for (gap, galley) in paragraphs(ui, sections, size, ui.available_width()) {
        ui.add_space(gap);
        ui.add(Label::new(galley));
    }
}

pub fn height(ui: &Ui, sections: &[Section], size: f32, width: f32) -> f32 {
    paragraphs(ui, sections, size, width).iter().map(|(gap, galley)| gap + galley.size().y).sum()
}

/// Lays out the paragraphs, each with the space above it.
fn paragraphs(ui: &Ui, sections: &[Section], size: f32, width: f32) -> Vec<(f32, Arc<Galley>)> {
    let mut all = Vec::new();
    for Section { title, lines } in sections {
        let title =
            LayoutJob::simple(title.clone(), theme::semibold(size), colours(ui).text, width);
        all.push((
            if all.is_empty() { 0.0 } else { TITLE_GAP * size },
            ui.painter().layout_job(title),
        ));
        all.extend(
            lines
                .iter()
                .map(|line| (LINE_GAP * size, ui.painter().layout_job(job(ui, line, size, width)))),
        );
    }
    all
}

fn job(ui: &Ui, line: &Line, size: f32, width: f32) -> LayoutJob {
    let colours = colours(ui);
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    if let Some(holds) = line.holds {
        let (mark, colour) =
            if holds { ("✓ ", colours.success) } else { ("✗ ", colours.error) };
        job.append(mark, 0.0, TextFormat::simple(theme::semibold(size), colour));
    }
    for piece in &line.pieces {
        // A name is not broken at its spaces.
        let (text, colour) = match piece {
            Piece::Maths(text) => (text.clone(), colours.text),
            Piece::Name(text) if text.len() <= 24 => (text.replace(' ', "\u{a0}"), colours.number),
            Piece::Name(text) => (text.clone(), colours.number),
            Piece::Words(text) => (text.clone(), colours.muted),
        };
        job.append(&text, 0.0, TextFormat::simple(theme::regular(size), colour));
    }
    job
}
