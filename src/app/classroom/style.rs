//! The widgets that the classroom's panels share: a teacher's text, boxes and progress dots.

use egui::text::LayoutJob;
use egui::{
    Align, Align2, Button, Color32, Frame, Label, Layout, Margin, Panel, Popup, Response, RichText,
    Role, ScrollArea, Sense, Stroke, Ui, Vec2, WidgetInfo,
};

use crate::app::icons::{self, Icon};
use crate::app::theme::{self, colours, size};
use crate::app::widgets;

/// The font size of exercise text, which is larger than usual since it is read at length.
pub const READING_SIZE: f32 = 13.5;

pub fn header(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = theme::panel(ui, Margin { left: size::PADDING, right: 8, top: 6, bottom: 8 });
    frame.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        contents(ui);
    });
    let rule = (1.0, colours(ui).border);
    ui.add_space(-ui.spacing().item_spacing.y);
    ui.painter().hline(ui.max_rect().x_range(), ui.cursor().top(), rule);
}

/// Shows a header's first line, with `trailing` at its right.
pub fn title_row(ui: &mut Ui, title: &str, trailing: impl FnOnce(&mut Ui)) {
    label_row(ui, RichText::new(title).font(theme::semibold(size::TEXT)), trailing);
}

fn label_row(ui: &mut Ui, text: RichText, trailing: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            trailing(ui);
            let label = Label::new(text).truncate();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(label));
        });
    });
}

/// Shows one line across the window, tinted with `colour`, with a button at its right.
pub fn banner(
    ui: &mut Ui,
    id: &'static str,
    colour: Color32,
    text: &str,
    button: impl FnOnce(&mut Ui),
) {
    let fill = colours(ui).surface.blend(colour.gamma_multiply(0.14));
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 3)).fill(fill);
    Panel::top(id).resizable(false).frame(frame).show(ui, |ui| label_row(ui, text.into(), button));
}

/// A row of buttons at the foot of the panel.
pub fn footer(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 7));
    let panel = Panel::bottom("buttons").resizable(false).exact_size(42.0).frame(frame);
    panel.show(ui, |ui| ui.horizontal_centered(contents));
}

/// An area that stays in view beneath the body.
pub fn pinned(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = theme::panel(ui, Margin::symmetric(size::PADDING, 8));
    Panel::bottom("pinned").resizable(false).frame(frame).show(ui, contents);
}

/// The scrolling area of a panel. Each `page` has its own scroll position.
pub fn body(ui: &mut Ui, page: usize, contents: impl FnOnce(&mut Ui)) {
    let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
    let frame = Frame::new().inner_margin(Margin::symmetric(size::PADDING, 12));
    let spaced = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 9.0;
        contents(ui);
    };
    ui.push_id(page, |ui| area.show(ui, |ui| frame.show(ui, spaced)));
}

/// Shows paragraphs separated by blank lines, with `*emphasis*` and code in backticks.
pub fn rich_text(ui: &mut Ui, text: &str, colour: Color32) {
    for paragraph in paragraphs(text) {
        ui.add(Label::new(paragraph_layout(ui, &paragraph, colour)).wrap());
    }
}

/// Splits `text` at blank lines and list items. Other line breaks become spaces.
fn paragraphs(text: &str) -> Vec<String> {
    let mut paragraphs = vec![String::new()];
    for line in text.lines().map(str::trim) {
        let number = line.split_once(". ").is_some_and(|(start, _)| start.parse::<u8>().is_ok());
        match (line.strip_prefix("- "), paragraphs.last_mut()) {
            (Some(item), _) => paragraphs.push(format!("•  {item}")),
            (_, Some(last)) if !line.is_empty() && !number && !last.is_empty() => {
                *last = format!("{last} {line}");
            }
            _ => paragraphs.push(line.into()),
        }
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs
}

fn paragraph_layout(ui: &Ui, text: &str, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (span, is_emphasised) in emphasis_spans(text) {
        let plain = widgets::prose(ui, span, READING_SIZE, colour);
        for section in &plain.sections {
            let mut format = section.format.clone();
            if is_emphasised && format.font_id == theme::regular(READING_SIZE) {
                format.font_id = theme::semibold(READING_SIZE);
            }
            let range = section.byte_range.start.0..section.byte_range.end.0;
            job.append(&plain.text[range], 0.0, format);
        }
    }
    job
}

/// Splits `text` into plain and emphasised spans. A star also multiplies, so emphasis runs only
/// from the start of a word to the end of one.
fn emphasis_spans(mut text: &str) -> Vec<(&str, bool)> {
    let mut spans = Vec::new();
    loop {
        let stars = || text.match_indices('*').map(|(at, _)| at);
        let before = |at: usize| text[..at].chars().next_back();
        let after = |at: usize| text[at + 1..].chars().next();
        let outside = |next: Option<char>| next.is_none_or(|c| !c.is_alphanumeric() && c != ')');
        let inside = |next: Option<char>| next.is_some_and(|c| !c.is_whitespace());
        let pair = stars().find(|at| outside(before(*at)) && inside(after(*at))).and_then(|open| {
            let ends = |at: usize| after(at).is_none_or(|c| !c.is_alphanumeric());
            Some((open, stars().find(|at| *at > open + 1 && inside(before(*at)) && ends(*at))?))
        });
        let Some((open, close)) = pair else {
            spans.push((text, false));
            return spans;
        };
        spans.extend([(&text[..open], false), (&text[open + 1..close], true)]);
        text = &text[close + 1..];
    }
}

/// A box tinted with `colour`, as wide as the space.
pub fn tinted_box(ui: &mut Ui, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(colour.gamma_multiply(0.09));
    full_width_box(ui, frame.inner_margin(Margin::symmetric(10, 9)), contents);
}

/// A box with a border, as wide as the space.
pub fn outlined_box(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().stroke(Stroke::new(1.0, colours(ui).border));
    full_width_box(ui, frame.inner_margin(Margin::symmetric(9, 6)), contents);
}

fn full_width_box(ui: &mut Ui, frame: Frame, contents: impl FnOnce(&mut Ui)) {
    frame.corner_radius(size::RADIUS + 2).show(ui, |ui| {
        ui.set_width(ui.available_width());
        contents(ui);
    });
}

/// Shows `contents` with an icon in the left margin.
pub fn with_icon(ui: &mut Ui, icon: Icon, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 7.0;
        widgets::icon(ui, icon, colour);
        ui.vertical(contents);
    });
}

/// The first column of a marking's row.
pub fn place_name(ui: &mut Ui, name: &str) {
    let (size, layout) = (Vec2::new(104.0, size::CONTROL), Layout::left_to_right(Align::Center));
    ui.allocate_ui_with_layout(size, layout, |ui| {
        ui.set_min_size(size);
        ui.add(Label::new(name).truncate());
    });
}

/// A button that stands out in a tinted box.
pub fn raised_button(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(text).fill(colours(ui).surface))
}

/// A button that has no frame until it is hovered.
pub fn quiet_button(ui: &mut Ui, text: &str) -> Response {
    let text = RichText::new(text).color(colours(ui).accent);
    ui.add(Button::new(text).frame_when_inactive(false))
}

pub fn small_button(ui: &mut Ui, icon: Icon, name: &str, enabled: bool) -> bool {
    let button = |ui: &mut Ui| widgets::icon_button(ui, icon, name, 24.0, false);
    ui.add_enabled(enabled, button).on_hover_text(name).clicked()
}

/// Shows a button with a menu, and returns the index of the entry chosen.
pub fn menu(ui: &mut Ui, title: &str, entries: &[impl AsRef<str>]) -> Option<usize> {
    let button = ui.add_enabled(!entries.is_empty(), Button::new(title));
    let rows = |ui: &mut Ui| {
        let row = |entry: &_| widgets::row_button(ui, None, AsRef::as_ref(entry), "", false);
        entries.iter().map(row).collect::<Vec<_>>().iter().position(Response::clicked)
    };
    let list = |ui: &mut Ui| {
        ui.set_width(290.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        let height = (ui.ctx().content_rect().height() * 0.7).min(350.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, rows).inner
    };
    Popup::menu(&button).gap(4.0).show(list)?.inner
}

/// Shows one of a row of steps: its number, or a tick once it is done.
pub fn dot(ui: &mut Ui, name: &str, number: usize, done: bool, current: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(size::CONTROL), Sense::click());
    let label = if done { format!("{name}, done") } else { name.into() };
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, current, &label));
    let (colours, painter, centre) = (colours(ui), ui.painter(), rect.center());
    let idle = if response.hovered() { colours.hover } else { colours.surface };
    let (fill, border) =
        if done { (colours.success, colours.success) } else { (idle, colours.faint) };
    painter.circle(centre, 9.5, fill, Stroke::new(1.0, if current { fill } else { border }));
    if current {
        painter.circle_stroke(centre, 12.5, Stroke::new(1.5, colours.accent));
    }
    if done {
        icons::TICK.paint(painter, centre, 14.0, colours.surface);
    } else {
        painter.text(centre, Align2::CENTER_CENTER, number, theme::semibold(11.0), colours.text);
    }
    widgets::focus_ring(ui, &response);
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_that_multiplies_emphasises_nothing() {
        let spans = [("A ", false), ("place", true), (" holds 2 * n, or 2*n*m.", false)];
        assert_eq!(emphasis_spans("A *place* holds 2 * n, or 2*n*m."), spans);
    }

    #[test]
    fn only_blank_lines_and_items_start_a_paragraph() {
        let found = paragraphs("One\nline.\n\nTwo:\n- a\n  b\n1. c");
        assert_eq!(found, ["One line.", "Two:", "•  a b", "1. c"]);
    }
}
