//! Writes shapes as TikZ paths, and collects the colours and styles that they need.

use indexmap::IndexMap;

use super::text;
use crate::drawing::{Anchor, BASELINE, Palette, Rgba, Role, Shape};
use crate::formats::omission::Omissions;
use crate::formats::svg::Number;
use crate::net::Point;

/// Millimetres per unit of the picture, which makes a place 8 mm wide and a name 8 points high.
pub const MILLIMETRES: f32 = 0.2;
const POINTS: f32 = MILLIMETRES * 72.27 / 25.4;

#[derive(Default)]
pub struct ShapeWriter {
    colours: IndexMap<String, Rgba>,
    /// The definition of each style, by name.
    styles: IndexMap<String, String>,
    pub(in crate::formats) omissions: Omissions,
    has_unsupported_characters: bool,
}

impl ShapeWriter {
    /// Returns the styles used so far, as TikZ options.
    pub fn style_list(&self) -> String {
        let line = |(name, definition)| format!("    {name}/.style={{{definition}}},\n");
        self.styles.iter().map(line).collect()
    }

    /// Returns the definitions of the colours and macros used so far.
    pub fn definitions(&self) -> String {
        let mut lines = String::new();
        for (name, Rgba([red, green, blue, _])) in &self.colours {
            lines +=
                &format!("  \\definecolor{{{name}}}{{HTML}}{{{red:02X}{green:02X}{blue:02X}}}\n");
        }
        if self.has_unsupported_characters {
            lines += "  % With fonts that have these characters, put #1 for the question mark.\n";
            lines += &format!("  \\def{}#1{{?}}\n", text::UNSUPPORTED);
        }
        lines
    }

    pub fn colour(&mut self, role: Role) -> String {
        let name = format!("net-{}", role_name(role));
        self.colours.insert(name.clone(), Palette::Print.colour(role));
        name
    }

    /// Defines a style and returns its name, which is numbered if another definition has taken it.
    pub fn style(&mut self, name: &str, definition: String) -> String {
        let mut free = name.to_owned();
        let mut count = 1;
        while self.styles.get(&free).is_some_and(|taken| *taken != definition) {
            count += 1;
            free = format!("{name} {count}");
        }
        self.styles.insert(free.clone(), definition);
        free
    }

    /// Returns the options that fill and stroke a shape.
    pub fn paint(&mut self, shape: &Shape) -> String {
        let (fill, stroke) = shape.paint();
        let mut options = Vec::new();
        for (verb, role) in [("fill", fill), ("draw", stroke.map(|stroke| stroke.role))] {
            let Some(role) = role else { continue };
            options.push(format!("{verb}={}", self.colour(role)));
            if let Rgba([.., opacity @ ..=254]) = Palette::Print.colour(role) {
                options.push(format!("{verb} opacity={}", Number(f32::from(opacity) / 255.0)));
            }
        }
        options.extend(stroke.map(|stroke| format!("line width={}", length(stroke.width))));
        options.join(", ")
    }

    pub fn text(&mut self, text: &str) -> String {
        text::escape(text, |character| {
            self.has_unsupported_characters = true;
            let what = "These characters appear as question marks, since pdflatex cannot set them";
            self.omissions.add_character(what, character);
        })
    }

    /// Writes a shape as one line, relative to `origin`. If there is a `node`, that is its centre,
    /// and the shape moves with it.
    pub fn shape(&mut self, shape: &Shape, origin: Point, node: Option<&str>) -> String {
        let at = |point: Point| format!("{}{}", node.map_or("", |_| "+"), pair(point - origin));
        let through =
            |points: &[Point]| points.iter().map(|p| at(*p)).collect::<Vec<_>>().join(" -- ");
        let start = node.map(|name| format!("({name}.center) ")).unwrap_or_default();
        let mut options = if shape.text().is_some() { String::new() } else { self.paint(shape) };
        let path = match shape {
            Shape::Circle { centre, radius, .. } => {
                format!("{} circle[radius={}]", at(*centre), length(*radius))
            }
            Shape::Rect { rect, rounding, .. } => {
                options += &format!(", rounded corners={}", length(*rounding));
                format!("{} rectangle {}", at(rect.min), at(rect.max))
            }
            Shape::Polygon { points, .. } => through(points) + " -- cycle",
            Shape::Ribbon { rungs, .. } => through(&Shape::ribbon_outline(rungs)) + " -- cycle",
            Shape::Line { points, .. } => through(points),
            Shape::Text { at: middle, anchor, size, text, role } => {
                let side = match anchor {
                    Anchor::Start => ", anchor=base west",
                    Anchor::Middle => ", anchor=base",
                    Anchor::End => ", anchor=base east",
                };
                let style = self.text_style(*role, *size);
                let text = self.text(text);
                let base = at(*middle + Point::new(0.0, size * BASELINE));
                return format!("  \\path {start}{base} node[{style}{side}] {{{text}}};\n");
            }
        };
        format!("  \\path[{options}] {start}{path};\n")
    }

    pub fn text_style(&mut self, role: Role, size: f32) -> String {
        // Every installation has its fonts in whole sizes; too small is better than too wide.
        let points = (size * POINTS + 0.25).floor().clamp(5.0, 10.0);
        let font = format!(r"\sffamily\fontsize{{{points}}}{{{points}}}\selectfont");
        let definition = format!("inner sep=0pt, text={}, font={font}", self.colour(role));
        self.style(&format!("{} text", role_name(role)), definition)
    }
}

fn role_name(role: Role) -> String {
    match role {
        Role::Token(hue) => hue.name().into(),
        Role::TokenTint(hue) => format!("pale-{}", hue.name()),
        _ => format!("{role:?}").replace("Text", "").replace(['(', ')'], "").to_lowercase(),
    }
}

/// Writes a point in millimetres, with y running upwards.
pub fn pair(point: Point) -> String {
    format!("({},{})", Number(point.x * MILLIMETRES), Number(-point.y * MILLIMETRES))
}

pub fn length(units: f32) -> String {
    format!("{}mm", Number(units * MILLIMETRES))
}
