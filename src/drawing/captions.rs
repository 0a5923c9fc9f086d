//! The text of each element's label. Settings that have their default value are left out.

use super::palette::Role;
use super::text::{LEADING, elide, text_width, wrap};
use crate::net::{Arc, Instance, Memory, Place, Point, Port, Queue, Servers, Timing, Transition};
use crate::text::counted;

const NAME_SIZE: f32 = 14.0;
const DETAIL_SIZE: f32 = 12.0;
const TAG_SIZE: f32 = 10.0;
const NAME_WIDTH: f32 = 130.0;
const DETAIL_WIDTH: f32 = 170.0;
/// The space between a tag's text and its border.
pub const TAG_PADDING: f32 = 5.0;

/// The lines of a label, measured but not yet placed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Caption {
    pub lines: Vec<Line>,
    pub size: Point,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub text: String,
    pub size: f32,
    pub role: Role,
    pub extent: Point,
}

impl Caption {
    pub fn place(place: &Place) -> Self {
        let mut caption = Self::titled(&place.name, &place.label);
        let queue = match place.queue {
            Queue::Any => "",
            Queue::Fifo => "FIFO",
            Queue::Lifo => "LIFO",
        };
        let capacity =
            place.capacity.as_ref().map(|limit| format!("capacity {limit}")).unwrap_or_default();
        caption.push_joined(&[place.colour.trim(), queue, &capacity], Role::Detail);
        if plain_marking(place).is_none() {
            caption.push_code(&place.initial, Role::Marking, 2);
        }
        match place.port {
            Some(Port::In) => caption.push_tag("In"),
            Some(Port::Out) => caption.push_tag("Out"),
            Some(Port::InOut) => caption.push_tag("In/Out"),
            None => {}
        }
        if !place.fusion.is_empty() {
            caption.push_tag(&format!("Fusion {}", place.fusion));
        }
        caption
    }

    /// `total` is the line that states the rate or servers summed over all bindings. It may be
    /// empty.
    pub fn transition(transition: &Transition, total: &str) -> Self {
        let mut caption = Self::titled(&transition.name, &transition.label);
        match transition.guard.trim() {
            "" | "true" => {}
            list if list.starts_with('[') && list.ends_with(']') => {
                caption.push_code(list, Role::Inscription, 3);
            }
            guard => caption.push_code(&format!("[{guard}]"), Role::Inscription, 3),
        }
        let timing = &transition.timing;
        caption.push_code(&timing_text(timing), Role::Timing, 2);
        let servers = match transition.effective_servers() {
            effective if effective == timing.default_servers() => String::new(),
            Servers::Infinite => "∞ servers".to_owned(),
            Servers::Count(text) => match text.trim().parse::<u64>() {
                Ok(count) => counted(count, "server"),
                Err(_) => format!("servers: {text}"),
            },
        };
        let shared = if transition.shared && timing.has_servers() { "shared" } else { "" };
        let ages = timing.has_memory() && transition.memory == Memory::Age;
        caption
            .push_joined(&[&servers, shared, if ages { "age memory" } else { "" }], Role::Timing);
        caption.push_code(total, Role::Timing, 2);
        let priority = match transition.priority {
            0 => String::new(),
            priority => format!("priority {priority}"),
        };
        let weight = match transition.weight.trim() {
            "" | "1" | "1.0" => String::new(),
            weight => format!("weight {weight}"),
        };
        caption.push_joined(&[&priority, &weight], Role::Detail);
        caption.push_code(&transition.action, Role::Inscription, 3);
        caption
    }

    /// The inscription is wrapped to `available_width`, within a minimum and a maximum width.
    pub fn arc(arc: &Arc, place: &Place, available_width: f32) -> Self {
        let mut caption = Self::default();
        // On a coloured place 1 is a value, not the default weight.
        if arc.inscription.trim() != "1" || !place.colour.trim().is_empty() {
            let text = one_line(&arc.inscription);
            let min_width = (text_width(&text, DETAIL_SIZE) / 2.5).max(90.0);
            caption.push_wrapped(
                &text,
                DETAIL_SIZE,
                Role::Inscription,
                available_width.max(min_width).min(DETAIL_WIDTH),
                4,
            );
        }
        caption
    }

    pub fn instance(instance: &Instance, module: &str) -> Self {
        let mut caption = Self::titled(&instance.name, &instance.label);
        if caption.lines.first().is_none_or(|line| line.text != module) {
            caption.push_wrapped(module, DETAIL_SIZE, Role::Detail, NAME_WIDTH, 1);
        }
        caption
    }

    pub fn note(text: &str, width: f32) -> Self {
        let mut caption = Self::default();
        caption.push_wrapped(text, 13.0, Role::NoteText, width, 200);
        caption.lines.iter_mut().for_each(|line| line.extent.y += 2.0);
        caption.size.y += 2.0 * caption.lines.len() as f32;
        caption
    }

    pub fn frame(title: &str, width: f32) -> Self {
        let mut caption = Self::default();
        caption.push_wrapped(title, 13.0, Role::Detail, width, 1);
        caption
    }

    /// Returns a scaled copy. A name that becomes too wide is broken at the space nearest its
    /// middle.
    pub fn enlarged(&self, scale: f32) -> Self {
        let mut caption = Self::default();
        for line in &self.lines {
            let (size, extent) = (line.size * scale, line.extent * scale);
            let spaces = line.text.match_indices(' ').map(|(at, _)| at);
            let middle = spaces.min_by_key(|at| at.abs_diff(line.text.len() / 2));
            let too_wide = line.role == Role::Name && extent.x > NAME_WIDTH;
            if too_wide && let Some(at) = middle {
                for text in [&line.text[..at], &line.text[at + 1..]] {
                    let extent = Point::new(text_width(text, size), extent.y);
                    caption.push(Line { text: text.into(), size, role: line.role, extent });
                }
            } else {
                caption.push(Line { size, extent, ..line.clone() });
            }
        }
        caption
    }

    fn titled(name: &str, label: &str) -> Self {
        let mut caption = Self::default();
        let title = if label.is_empty() { name } else { label };
        caption.push_wrapped(title, NAME_SIZE, Role::Name, NAME_WIDTH, 3);
        caption
    }

    fn push_joined(&mut self, items: &[&str], role: Role) {
        let non_empty: Vec<&str> = items.iter().copied().filter(|item| !item.is_empty()).collect();
        self.push_code(&non_empty.join(" · "), role, 2);
    }

    fn push_code(&mut self, text: &str, role: Role, max_lines: usize) {
        if !text.is_empty() {
            self.push_wrapped(&one_line(text), DETAIL_SIZE, role, DETAIL_WIDTH, max_lines);
        }
    }

    fn push_wrapped(&mut self, text: &str, size: f32, role: Role, width: f32, max_lines: usize) {
        for text in wrap(text, size, width, max_lines) {
            let extent = Point::new(text_width(&text, size), size * LEADING);
            self.push(Line { text, size, role, extent });
        }
    }

    fn push_tag(&mut self, text: &str) {
        let text = elide(text, TAG_SIZE, NAME_WIDTH);
        let extent = Point::new(text_width(&text, TAG_SIZE) + 2.0 * TAG_PADDING, 17.0);
        self.push(Line { text, size: TAG_SIZE, role: Role::TagText, extent });
    }

    fn push(&mut self, line: Line) {
        self.size = Point::new(self.size.x.max(line.extent.x), self.size.y + line.extent.y);
        self.lines.push(line);
    }
}

/// Returns the initial token count, unless the place needs an expression to describe its tokens.
pub fn plain_marking(place: &Place) -> Option<u64> {
    match place.initial.trim() {
        "" => Some(0),
        _ if !place.colour.trim().is_empty() => None,
        text => text.parse().ok(),
    }
}

/// Collapses whitespace, because line breaks and indentation suit an editor but not a label.
fn one_line(code: &str) -> String {
    code.split_whitespace().take(200).collect::<Vec<_>>().join(" ")
}

pub fn timing_text(timing: &Timing) -> String {
    match timing {
        Timing::Immediate => String::new(),
        Timing::Stamp(delay) => format!("@+ {delay}"),
        Timing::Hold(delay) => format!("takes {delay}"),
        Timing::Race(delay) => format!("after {delay}"),
        Timing::Interval(low, high) => match high.trim() {
            "inf" | "" => format!("[{}, ∞)", low.trim()),
            high => format!("[{}, {high}]", low.trim()),
        },
        Timing::Rate(rate) => format!("rate {rate}"),
        Timing::MassAction(constant) => format!("k = {constant}"),
    }
}
