//! Writes a figure as a TikZ picture of named nodes, in the styles of the `petri` library.

mod arcs;
pub(super) mod shape_writer;
pub(super) mod text;

use rustc_hash::FxHashMap;

use super::export::Written;
use super::svg::Number;
use super::{Figure, FileError};
use crate::drawing::{Outline, Rect, Role, Shape, ShapeGroup};
use crate::net::{Element, Point};
use shape_writer::{MILLIMETRES, ShapeWriter, length, pair};

/// TeX cannot measure much more than this, in millimetres.
const MAX_SIDE: f32 = 4000.0;
/// The spacing of the grid that nodes are drawn on. An origin on it keeps coordinates round.
const GRID: f32 = 50.0;

/// `\@nodocument` is `\relax` once a document has begun, which lets one file serve both uses.
const PREAMBLE: &str = r"% This file compiles alone with pdflatex. A paper can \input it as it is, or take
% the tikzpicture; either needs these two lines in its preamble:
%   \usepackage{tikz}
%   \usetikzlibrary{petri, arrows.meta, backgrounds}
\expandafter\ifx\csname @nodocument\endcsname\relax \let\netEnd\relax \else
  \documentclass{article}
  \usepackage{tikz}
  \usetikzlibrary{petri, arrows.meta, backgrounds}
  \ifdefined\pdfpagewidth \else \let\pdfpagewidth\pagewidth \let\pdfpageheight\pageheight \fi
  \def\netEnd{\egroup \hoffset=\dimexpr2mm-1in\relax \voffset=\hoffset
    \pdfpagewidth=\dimexpr\wd0+4mm\relax \pdfpageheight=\dimexpr\ht0+\dp0+4mm\relax
    \shipout\box0 \end{document}}
  \begin{document}\setbox0=\hbox\bgroup
\fi
";

pub fn write(figure: &Figure) -> Written<Vec<u8>> {
    let bounds = figure.picture.bounds;
    check_size(bounds, "PDF or SVG")?;
    let mut writer = Writer {
        figure,
        names: figure
            .identifiers(|character| character.is_ascii_alphanumeric() || character == '_'),
        origin: Point::new((bounds.min.x / GRID).floor(), (bounds.max.y / GRID).ceil()) * GRID,
        shape_writer: ShapeWriter::default(),
    };
    let body = writer.body();
    let styles = writer.shape_writer.style_list();
    let definitions = writer.shape_writer.definitions();
    let file = format!(
        "{PREAMBLE}\\begin{{tikzpicture}}[x=1mm, y=1mm, token distance=2.6mm,\n{styles}  ]\n\
         {definitions}{body}\\end{{tikzpicture}}%\n\\netEnd\n"
    );
    Ok((file.into_bytes(), writer.shape_writer.omissions.into_vec()))
}

/// Refuses a drawing that is too large for TeX. `others` names the formats that have no such limit.
pub(super) fn check_size(bounds: Rect, others: &str) -> Result<(), FileError> {
    if bounds.size().x.max(bounds.size().y) * MILLIMETRES > MAX_SIDE {
        let error = FileError::new("the drawing is larger than TeX can measure");
        return Err(error.help(format!("Move its nodes closer together, or export it as {others}")));
    }
    Ok(())
}

struct Writer<'a> {
    figure: &'a Figure<'a>,
    names: FxHashMap<Element, String>,
    /// The point of the picture that is (0,0).
    origin: Point,
    shape_writer: ShapeWriter,
}

impl Writer<'_> {
    fn body(&mut self) -> String {
        let figure = self.figure;
        let parts: FxHashMap<ShapeGroup, &[Shape]> = figure.parts().collect();
        let [mut nodes, mut behind, mut labels] = [const { String::new() }; 3];
        for (part, shapes) in figure.parts() {
            match part {
                ShapeGroup::Body(element) if self.names.contains_key(&element) => {
                    let contents =
                        parts.get(&ShapeGroup::Contents(element)).copied().unwrap_or_default();
                    nodes.extend(self.node(element, shapes, contents));
                }
                ShapeGroup::Body(_) => behind += &self.shapes(shapes, None),
                ShapeGroup::Contents(_) => {}
                ShapeGroup::Line(way) => behind.extend(self.line(way, shapes)),
                ShapeGroup::Label(element) | ShapeGroup::TokenLabel(element) => {
                    labels += &self.shapes(shapes, Some(element));
                }
                ShapeGroup::Foreground => labels += &self.shapes(shapes, None),
            }
        }
        format!(
            "\n  % Places and transitions\n{nodes}\n  % Arcs\n  \\begin{{scope}}[on background layer]\n\
             {behind}  \\end{{scope}}\n\n  % Labels\n{labels}"
        )
    }

    /// Writes shapes so that they move with their `owner`, if that is a node.
    fn shapes(&mut self, shapes: &[Shape], owner: Option<Element>) -> String {
        let node = owner.and_then(|element| {
            Some((
                self.names.get(&element)?.as_str(),
                self.figure.geometry.outline(element)?.centre(),
            ))
        });
        let (name, origin) = node.unzip();
        shapes
            .iter()
            .map(|shape| self.shape_writer.shape(shape, origin.unwrap_or(self.origin), name))
            .collect()
    }

    fn node(&mut self, element: Element, body: &[Shape], contents: &[Shape]) -> Option<String> {
        let outline = self.figure.geometry.outline(element)?;
        let (edge, beneath) = body.split_last()?;
        let mut options = vec![self.node_style(element, outline, edge)];
        if let Outline::Box { half, facing, .. } = outline {
            if let Element::Instance(_) = element {
                options.push(extent(half));
            }
            let turn = arcs::degrees(facing).round();
            if turn != 0.0 {
                options.push(format!("rotate={}", Number(turn)));
            }
        }

        // The library's own tokens are the circles that are not a port's inner line.
        let is_token = |shape: &Shape| {
            matches!((shape, outline), (Shape::Circle { radius: small, .. }, Outline::Circle { radius, .. })
                if *small < radius / 2.0)
        };
        let (tokens, rest): (Vec<Shape>, Vec<Shape>) = contents.iter().cloned().partition(is_token);
        options.extend(self.tokens(&tokens));
        let before = self.shapes(beneath, None);
        let after = self.shapes(&rest, Some(element));
        let name = &self.names[&element];
        let at = pair(outline.centre() - self.origin);
        Some(format!("{before}  \\node[{}] ({name}) at {at} {{}};\n{after}", options.join(", ")))
    }

    fn node_style(&mut self, element: Element, outline: Outline, edge: &Shape) -> String {
        let (paint, (fill, stroke)) = (self.shape_writer.paint(edge), edge.paint());
        let state = match stroke.map(|stroke| stroke.role) {
            Some(Role::Enabled) => "enabled ",
            Some(Role::Running) => "running ",
            _ => "",
        };
        match (element, outline) {
            (_, Outline::Circle { radius, .. }) => {
                let definition = format!("minimum size={}, {paint}", length(2.0 * radius));
                self.shape_writer.style("every place", definition);
                "place".into()
            }
            (Element::Instance(_), _) => {
                let definition = format!("inner sep=0pt, rounded corners=1.2mm, {paint}");
                self.shape_writer.style(&format!("{state}instance"), definition)
            }
            (_, Outline::Box { half, .. }) => {
                let kind = if half.x < half.y / 2.0 { "immediate" } else { "timed" };
                let hollow = if fill.is_none() { ", fill=none" } else { "" };
                let definition = format!("{}, line join=round, {paint}{hollow}", extent(half));
                format!(
                    "transition, {}",
                    self.shape_writer.style(&format!("{state}{kind}"), definition)
                )
            }
        }
    }

    fn tokens(&mut self, dots: &[Shape]) -> Option<String> {
        if dots.is_empty() {
            return None;
        }
        let ink = self.shape_writer.colour(Role::Ink);
        self.shape_writer.style("every token", format!("minimum size=1.9mm, fill={ink}"));
        if dots.iter().all(|dot| dot.paint().0 == Some(Role::Ink)) {
            return Some(format!("tokens={}", dots.len()));
        }
        let mut style = |dot: &Shape| match dot.paint() {
            (Some(role), _) => self.shape_writer.colour(role),
            (None, stroke) => {
                let colour =
                    self.shape_writer.colour(stroke.map_or(Role::Ink, |stroke| stroke.role));
                let definition =
                    format!("fill=none, draw={colour}, line width=0.3mm, minimum size=1.6mm");
                self.shape_writer.style(&format!("waiting-{colour}"), definition)
            }
        };
        let styles: Vec<String> = dots.iter().map(&mut style).collect();
        Some(format!("colored tokens={{{}}}", styles.join(",")))
    }
}

fn extent(half: Point) -> String {
    format!("minimum width={}, minimum height={}", length(2.0 * half.x), length(2.0 * half.y))
}
