//! Draws tokens: as dots inside a node, as a list of chips beside it, and moving along an arc.

use super::overlay::{TokenGroup, Tokens};
use super::palette::Role;
use super::plane::{Rect, Vector};
use super::shape::{Anchor, Shape, Stroke};
use super::text::{elide, text_width};
use crate::net::Point;
use crate::text::TimeFormat;

const MAX_DOTS: u64 = 5;
const TEXT_SIZE: f32 = 11.5;
const ROW_HEIGHT: f32 = 17.5;
const VALUE_WIDTH: f32 = 150.0;

/// Draws dots as on a die, or the count if there are too many, within `radius` of the centre.
pub fn draw_inside(shapes: &mut Vec<Shape>, tokens: &Tokens, centre: Point, radius: f32) {
    if tokens.count > MAX_DOTS {
        let text = short_count(tokens.count);
        let size = (radius * 0.85).max(12.0).min(radius * 1.55 / text_width(&text, 1.0));
        shapes.push(Shape::centred_text(centre, size, text, Role::Ink));
        return;
    }
    let (dot_radius, offsets): (f32, &[(f32, f32)]) = match tokens.count {
        0 => return,
        1 => (0.3, &[(0.0, 0.0)]),
        2 => (0.25, &[(-0.34, 0.0), (0.34, 0.0)]),
        3 => (0.235, &[(0.0, -0.38), (-0.33, 0.19), (0.33, 0.19)]),
        4 => (0.22, &[(-0.3, -0.3), (0.3, -0.3), (-0.3, 0.3), (0.3, 0.3)]),
        _ => (0.195, &[(-0.37, -0.37), (0.37, -0.37), (0.0, 0.0), (-0.37, 0.37), (0.37, 0.37)]),
    };
    let token_groups = tokens.groups.iter().flat_map(|group| (0..group.count).map(move |_| group));
    let mut token_groups = token_groups.fuse();
    for &(x, y) in offsets {
        let group = token_groups.next();
        let role = group.and_then(TokenGroup::hue).map_or(Role::Ink, Role::Token);
        let ready = group.is_none_or(|group| group.ready_at.is_none());
        shapes.push(dot(centre + Point::new(x, y) * radius, dot_radius * radius, role, ready));
    }
}

/// A token that is not ready is hollow.
fn dot(centre: Point, radius: f32, role: Role, ready: bool) -> Shape {
    if ready {
        return Shape::Circle { centre, radius, fill: Some(role), stroke: None };
    }
    let stroke = Some(Stroke { width: 1.5, role });
    Shape::Circle { centre, radius: radius - 0.75, fill: None, stroke }
}

/// Formats a count in at most five digits, or in three digits with an SI prefix.
fn short_count(count: u64) -> String {
    if count < 100_000 {
        return count.to_string();
    }
    let thousands = (count.ilog10() / 3) as usize;
    let tenths = count / (1000_u64.pow(thousands as u32) / 10);
    let prefix = ["", "k", "M", "G", "T", "P", "E"][thousands];
    match tenths {
        ..100 => format!("{}.{}{prefix}", tenths / 10, tenths % 10),
        _ => format!("{}{prefix}", tenths / 10),
    }
}

/// One line beside a node, in a rounded box.
pub struct Chip {
    text: String,
    text_role: Role,
    fill: Role,
    /// The colour of a leading dot, and whether its token is ready.
    dot: Option<(Role, bool)>,
}

impl Chip {
    pub fn plain(text: String, text_role: Role) -> Self {
        Self { text, text_role, fill: Role::TextBackdrop, dot: None }
    }

    fn of(group: &TokenGroup, times: &TimeFormat) -> Self {
        let mut text = match (&group.value, group.count) {
            (None, 1) => String::new(),
            (None, count) => short_count(count),
            (Some((value, _)), 1) => elide(value, TEXT_SIZE, VALUE_WIDTH),
            (Some((value, _)), count) => {
                format!("{} × {}", short_count(count), elide(value, TEXT_SIZE, VALUE_WIDTH))
            }
        };
        if let Some(time) = group.ready_at {
            text = format!("{text} @ {}", times.write(time)).trim_start().to_owned();
        }
        let ready = group.ready_at.is_none();
        Self {
            text,
            text_role: if ready { Role::Name } else { Role::Detail },
            fill: match group.hue() {
                Some(hue) if ready => Role::TokenTint(hue),
                _ => Role::TextBackdrop,
            },
            dot: Some((group.hue().map_or(Role::Ink, Role::Token), ready)),
        }
    }

    fn indent(&self) -> f32 {
        if self.dot.is_some() { 15.0 } else { 4.0 }
    }

    fn size(&self) -> Point {
        Point::new(self.indent() + text_width(&self.text, TEXT_SIZE) + 6.0, ROW_HEIGHT - 1.5)
    }

    /// Draws the chip with the middle of its left edge at `left`.
    fn draw(self, shapes: &mut Vec<Shape>, left: Point) {
        let (size, right) = (self.size(), |x: f32| left + Point::new(x, 0.0));
        let rect = Rect::centred(right(size.x / 2.0), size);
        let waiting = self.dot.is_some_and(|(_, ready)| !ready);
        let stroke = waiting.then_some(Stroke { width: 0.8, role: Role::FrameEdge });
        shapes.push(Shape::Rect { rect, rounding: size.y / 2.0, fill: Some(self.fill), stroke });
        shapes.extend(self.dot.map(|(role, ready)| dot(right(8.0), 4.0, role, ready)));
        let (at, role) = (right(self.indent()), self.text_role);
        shapes.push(Shape::Text {
            at,
            anchor: Anchor::Start,
            size: TEXT_SIZE,
            text: self.text,
            role,
        });
    }
}

/// Returns at most `max_chips` chips for what dots cannot show: values and future timestamps.
pub fn chips(tokens: &Tokens, max_chips: usize, times: &TimeFormat) -> Vec<Chip> {
    let coloured = tokens.groups.iter().any(|group| group.value.is_some());
    let listed = tokens.groups.iter().filter(|g| g.value.is_some() || g.ready_at.is_some());
    let sum = |sum: u64, group: &TokenGroup| sum.saturating_add(group.count);
    let total = if coloured { tokens.count } else { listed.clone().fold(0, sum) };
    let fits = listed.clone().take(max_chips).fold(0, sum) >= total;
    let shown = listed.take(if fits { max_chips } else { max_chips.saturating_sub(2).max(1) });
    let hidden = total.saturating_sub(shown.clone().fold(0, sum));
    let mut chips: Vec<_> = shown.map(|group| Chip::of(group, times)).collect();
    if hidden > 0 {
        chips.push(Chip::plain(format!("+ {} more", short_count(hidden)), Role::Detail));
    }
    chips
}

pub fn stack_size(chips: &[Chip]) -> Point {
    let width = chips.iter().map(|chip| chip.size().x).fold(0.0, f32::max);
    Point::new(width, ROW_HEIGHT * chips.len() as f32)
}

/// Draws the chips one below the other, starting at the top left `corner`.
pub fn draw_stack(shapes: &mut Vec<Shape>, corner: Point, chips: Vec<Chip>) {
    for (row, chip) in chips.into_iter().enumerate() {
        chip.draw(shapes, corner + Point::new(0.0, ROW_HEIGHT * (row as f32 + 0.5)));
    }
}

/// Draws moving tokens, with their value or count if `captioned`.
pub fn draw_moving(shapes: &mut Vec<Shape>, group: &TokenGroup, centre: Point, captioned: bool) {
    let fill = Some(group.hue().map_or(Role::Moving, Role::Token));
    let stroke = Some(Stroke { width: 1.5, role: Role::Paper });
    let numbered = captioned && group.value.is_none() && group.count > 1;
    let text = numbered.then(|| short_count(group.count));
    let radius = text.as_ref().map_or(7.0, |text| (text_width(text, 11.0) / 2.0 + 4.0).max(9.5));
    shapes.push(Shape::Circle { centre, radius, fill, stroke });
    shapes.extend(text.map(|text| Shape::centred_text(centre, 11.0, text, Role::Paper)));
    if captioned && group.value.is_some() {
        let chip = Chip { dot: None, ..Chip::of(group, &TimeFormat::default()) };
        chip.draw(shapes, centre + Point::new(1.0, -1.6).unit() * 15.0);
    }
}
