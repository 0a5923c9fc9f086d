//! The list of completions under a code field. It takes only Tab, Escape and the vertical arrows,
//! and Enter once an arrow has been used.

use std::sync::Arc;

use egui::text_edit::{TextEditOutput, TextEditState};
use egui::{
    Align2, Area, Context, Event, EventFilter, Id, Key, Modifiers, Order, Rect, Response, Role,
    Sense, Ui, WidgetInfo, text::CCursor, text::CCursorRange, vec2,
};

use crate::app::theme::{self, colours, size};
use crate::editor::{Completion, Editor, complete, complete_measure};
use crate::net::{Net, PageId};

const MAX_ROWS: usize = 6;
const ROW_SIZE: egui::Vec2 = vec2(270.0, 22.0);

/// Tells every code field which net it is writing for. Call once a frame.
pub fn offer_names(ctx: &Context, editor: &Editor) {
    if ctx.text_edit_focused() {
        let source = Arc::new((editor.net().clone(), editor.page_id()));
        ctx.data_mut(|data| _ = data.insert_temp(Id::NULL, source));
    }
}

/// Returns the byte at which the caret of a text field stands.
pub fn caret(ctx: &Context, field: Id, text: &str) -> Option<usize> {
    let characters = TextEditState::load(ctx, field)?.cursor.char_range()?.primary.index.0;
    Some(text.char_indices().nth(characters).map_or(text.len(), |(byte, _)| byte))
}

#[derive(Clone, Default)]
pub(super) struct Suggestions {
    completion: Completion,
    /// The text and caret that the list was made for.
    made_for: (String, usize),
    chosen: usize,
    has_used_arrows: bool,
    /// Whether Ctrl+Space asked for the list in this frame.
    is_requested: bool,
    area: Option<Rect>,
}

impl Suggestions {
    fn is_open(&self) -> bool {
        !self.completion.suggestions.is_empty()
    }

    /// Takes the list's keys before the field sees them. Returns whether it changed the text.
    pub fn before(ui: &Ui, field: Id, text: &mut String) -> (Self, bool) {
        let list = ui.data_mut(|data| data.remove_temp::<Self>(field));
        let mut list = list.filter(|list| list.made_for.0 == *text).unwrap_or_default();
        if !ui.memory(|memory| memory.has_focus(field)) {
            return (Self::default(), false);
        }
        list.is_requested = ui.input_mut(|input| input.consume_key(Modifiers::CTRL, Key::Space));
        if !list.is_open() {
            return (list, false);
        }
        let pressed = |key| {
            ui.input_mut(|input| {
                input.modifiers.is_none() && input.consume_key(Modifiers::NONE, key)
            })
        };
        let count = list.completion.suggestions.len();
        for (key, step) in [(Key::ArrowDown, 1), (Key::ArrowUp, count - 1)] {
            if pressed(key) {
                list.chosen = (list.chosen + step) % count;
                list.has_used_arrows = true;
            }
        }
        let accepted = pressed(Key::Tab) || list.has_used_arrows && pressed(Key::Enter);
        if accepted {
            list.accept(ui.ctx(), field, text);
        } else if pressed(Key::Escape) {
            list = Self::default();
        }
        (list, accepted)
    }

    pub fn filter(&self) -> EventFilter {
        let open = self.is_open();
        EventFilter { tab: open, escape: open, horizontal_arrows: true, vertical_arrows: true }
    }

    fn accept(&mut self, ctx: &Context, field: Id, text: &mut String) {
        let Self { completion: Completion { word, suggestions }, chosen, .. } =
            std::mem::take(self);
        let new = &suggestions[chosen].text;
        text.replace_range(word.clone(), new);
        let end = CCursor::new(text[..word.start + new.len()].chars().count());
        let mut state = TextEditState::load(ctx, field).unwrap_or_default();
        state.cursor.set_char_range(Some(CCursorRange::one(end)));
        state.store(ctx, field);
        ctx.request_repaint();
    }

    /// Follows the typing and shows the list. Returns whether a click on it changed the text.
    pub fn after(
        mut self,
        field: &Response,
        output: &TextEditOutput,
        text: &mut String,
        is_measure: bool,
    ) -> bool {
        let ctx = &field.ctx;
        let pointer = ctx.input(|i| {
            i.pointer.interact_pos().filter(|_| i.pointer.any_down() || i.pointer.any_released())
        });
        // Pressing on the list must not count as leaving the field.
        if self.area.zip(pointer).is_some_and(|(area, pointer)| area.contains(pointer)) {
            field.request_focus();
        }
        if !ctx.memory(|memory| memory.has_focus(field.id)) {
            return false;
        }
        let Some(caret) = caret(ctx, field.id, text) else { return false };
        let typed = ctx.input(|input| input.events.iter().any(|e| matches!(e, Event::Text(_))));
        if self.is_requested || field.changed() && (typed || self.is_open()) {
            let source = ctx.data(|data| data.get_temp::<Arc<(Net, PageId)>>(Id::NULL));
            let Some((net, page)) = source.as_deref() else { return false };
            let completion = if is_measure {
                complete_measure(net, text, caret, self.is_requested)
            } else {
                complete(net, *page, text, caret, self.is_requested)
            };
            self = Self { completion, made_for: (text.clone(), caret), ..Self::default() };
            ctx.request_repaint();
        }
        if !self.is_open() || self.made_for.0 != *text || self.made_for.1 != caret {
            return false;
        }

        let start = CCursor::new(text[..self.completion.word.start].chars().count());
        let word = output.galley.pos_from_cursor(start).translate(output.galley_pos.to_vec2());
        let (pivot, at) = if word.bottom() + 200.0 < ctx.content_rect().bottom() {
            (Align2::LEFT_TOP, word.left_bottom() + vec2(-10.0, 8.0))
        } else {
            (Align2::LEFT_BOTTOM, word.left_top() - vec2(10.0, 8.0))
        };
        let area = Area::new(Id::unique("suggestions")).order(Order::Tooltip).fade_in(false);
        let shown = area
            .pivot(pivot)
            .fixed_pos(at)
            .show(ctx, |ui| theme::card(ui, 4).show(ui, |ui| self.rows(ui)).inner);
        self.area = Some(shown.response.rect);
        if let Some(clicked) = shown.inner {
            self.chosen = clicked;
            self.accept(ctx, field.id, text);
            return true;
        }
        ctx.data_mut(|data| _ = data.insert_temp(field.id, self));
        false
    }

    fn rows(&self, ui: &mut Ui) -> Option<usize> {
        ui.set_width(ROW_SIZE.x);
        ui.spacing_mut().item_spacing.y = 0.0;
        let all = &self.completion.suggestions;
        let colours = colours(ui);
        let mut clicked = None;
        let first = (self.chosen + 1).saturating_sub(MAX_ROWS);
        for (index, each) in all.iter().enumerate().skip(first).take(MAX_ROWS) {
            let (rect, row) = ui.allocate_exact_size(ROW_SIZE, Sense::CLICK);
            let chosen = index == self.chosen;
            let name = format!("Complete {}", each.text);
            row.widget_info(|| WidgetInfo::selected(Role::Button, true, chosen, &name));
            let painter = ui.painter_at(rect);
            if chosen || row.hovered() {
                let fill = if chosen { colours.accent_wash } else { colours.field };
                painter.rect_filled(rect, size::RADIUS, fill);
            }
            let start = rect.left_center() + vec2(6.0, 0.0);
            painter.text(start, Align2::LEFT_CENTER, &each.signature, theme::code(), colours.text);
            if chosen {
                let end = rect.right_center() - vec2(6.0, 0.0);
                let font = theme::regular(size::SMALL_TEXT);
                painter.text(end, Align2::RIGHT_CENTER, "Tab", font, colours.muted);
            }
            if row.clicked() {
                clicked = Some(index);
            }
        }
        egui::Frame::new().inner_margin(6).show(ui, |ui| super::help(ui, &all[self.chosen].help));
        clicked
    }
}
