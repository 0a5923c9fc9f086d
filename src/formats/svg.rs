//! Writes a picture as an SVG file.

use std::fmt::{self, Display, Formatter};

use super::xml::escape;
use crate::drawing::{Anchor, BASELINE, Palette, Picture, Rgba, Role, Shape, Stroke};
use crate::net::Point;

pub fn write(picture: &Picture, palette: Palette) -> String {
    Svg { picture, palette }.to_string()
}

/// Returns SVG elements for a web page whose style sheet gives each role's [`variable`] a colour.
pub(super) fn themed(shapes: &[Shape]) -> String {
    let write =
        |out: &mut Formatter| shapes.iter().try_for_each(|s| Colouring::Themed.shape(out, s));
    fmt::from_fn(write).to_string()
}

pub(super) fn variable(role: Role) -> String {
    format!("--{role:?}").replace('(', "-").replace(')', "")
}

#[derive(Clone, Copy)]
enum Colouring {
    Fixed(Palette),
    Themed,
}

struct Svg<'a> {
    picture: &'a Picture,
    palette: Palette,
}

impl Display for Svg<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let rect = self.picture.bounds;
        let [x, y, width, height] =
            [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(Number);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}" font-family="Inter, 'Inter Variable', Helvetica, Arial, sans-serif" stroke-linejoin="round" stroke-linecap="round">"#
        )?;
        let colouring = Colouring::Fixed(self.palette);
        colouring.shape(
            out,
            &Shape::Rect { rect, rounding: 0.0, fill: Some(Role::Paper), stroke: None },
        )?;
        self.picture.shapes.iter().try_for_each(|shape| colouring.shape(out, shape))?;
        writeln!(out, "</svg>")
    }
}

impl Colouring {
    fn shape(self, out: &mut Formatter, shape: &Shape) -> fmt::Result {
        let (fill, stroke) = match shape {
            Shape::Circle { centre, radius, fill, stroke } => {
                let [x, y, radius] = [centre.x, centre.y, *radius].map(Number);
                write!(out, r#"<circle cx="{x}" cy="{y}" r="{radius}""#)?;
                (*fill, *stroke)
            }
            Shape::Rect { rect, rounding, fill, stroke } => {
                let [x, y, width, height, radius] =
                    [rect.min.x, rect.min.y, rect.size().x, rect.size().y, *rounding].map(Number);
                write!(
                    out,
                    r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}""#
                )?;
                (*fill, *stroke)
            }
            Shape::Polygon { points, fill, stroke } => {
                write!(out, r#"<polygon points="{}""#, list(points))?;
                (*fill, *stroke)
            }
            Shape::Ribbon { rungs, fill } => {
                write!(out, r#"<polygon points="{}""#, list(&Shape::ribbon_outline(rungs)))?;
                (Some(*fill), None)
            }
            Shape::Line { points, stroke } => {
                write!(out, r#"<polyline points="{}""#, list(points))?;
                (None, Some(*stroke))
            }
            Shape::Text { at, anchor, size, text, role } => {
                let [x, y, size] = [at.x, at.y + size * BASELINE, *size].map(Number);
                let anchor = match anchor {
                    Anchor::Start => "start",
                    Anchor::Middle => "middle",
                    Anchor::End => "end",
                };
                write!(out, r#"<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}""#)?;
                self.paint(out, "fill", Some(*role))?;
                return writeln!(out, ">{}</text>", escape(text));
            }
        };
        self.paint(out, "fill", fill)?;
        if let Some(Stroke { width, role }) = stroke {
            self.paint(out, "stroke", Some(role))?;
            write!(out, r#" stroke-width="{}""#, Number(width))?;
        }
        writeln!(out, "/>")
    }

    fn paint(self, out: &mut Formatter, attribute: &str, role: Option<Role>) -> fmt::Result {
        let Some(role) = role else { return write!(out, r#" {attribute}="none""#) };
        let Self::Fixed(palette) = self else {
            return write!(out, r#" {attribute}="var({})""#, variable(role));
        };
        let Rgba([red, green, blue, opacity]) = palette.colour(role);
        write!(out, r##" {attribute}="#{red:02x}{green:02x}{blue:02x}""##)?;
        if opacity < u8::MAX {
            write!(out, r#" {attribute}-opacity="{}""#, Number(f32::from(opacity) / 255.0))?;
        }
        Ok(())
    }
}

/// A number that is displayed to two decimals, without trailing zeros.
pub(super) struct Number(pub f32);

impl Display for Number {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(out, "{}", (f64::from(self.0) * 100.0).round() / 100.0 + 0.0)
    }
}

fn list(points: &[Point]) -> String {
    let pair = |point: &Point| format!("{},{}", Number(point.x), Number(point.y));
    points.iter().map(pair).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::{Geometry, Overlay};
    use crate::net::{Net, PageId, Place};

    fn svg(net: &Net) -> String {
        let geometry = Geometry::new(net, PageId::Top);
        write(&Picture::whole(&geometry, &Overlay::initial(&net.top)), Palette::Light)
    }

    #[test]
    fn a_label_stays_text() {
        let mut net = Net::default();
        let label = "<b>&amp;\"λ\u{1}]]>".to_owned();
        net.add_place(Place { label, initial: "3".into(), ..Place::named("p") });
        let text = svg(&net);
        let document = roxmltree::Document::parse(&text).unwrap();
        let named = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
        let texts: Vec<_> = named("text").map(|node| node.text()).collect();
        assert_eq!(texts, [Some("<b>&amp;\"λ ]]>")]);
        assert_eq!(named("circle").count(), 1 + 3);
    }

    #[test]
    fn an_empty_net_is_a_blank_sheet() {
        let text = svg(&Net::default());
        let document = roxmltree::Document::parse(&text).unwrap();
        assert_eq!(document.root_element().attribute("viewBox"), Some("-16 -16 32 32"));
    }
}
