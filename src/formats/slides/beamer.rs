//! Writes a run as one Beamer frame. A firing takes two overlays: the tokens on their way, then the
//! new marking.

use super::{Pieces, Storyboard};
use crate::drawing::{Overlay, Rect, elide};
use crate::formats::export::Written;
use crate::formats::svg::Number;
use crate::formats::tikz::check_size;
use crate::formats::tikz::shape_writer::{MILLIMETRES, ShapeWriter, pair};
use crate::task::Progress;

/// A small net is enlarged by no more than this.
const MAX_SCALE: f32 = 1.8;
/// A size in millimetres that is larger than any slide. TeX then shrinks the picture to the room it
/// has.
const MAX_SIDE: f32 = 400.0;
/// What fits in the caption, in ems.
const HEADLINE_WIDTH: f32 = 30.0;
const DETAIL_WIDTH: f32 = 85.0;
const OUTLOOK_WIDTH: f32 = 44.0;
/// TeX reads lines of limited length.
const NUMBERS_PER_LINE: usize = 30;

const PREAMBLE: &str = r"% This file compiles alone with pdflatex. For a talk of your own, load tikz and copy
% everything between \begin{document} and \end{document}.
\documentclass[aspectratio=169]{beamer}
\usepackage{tikz}
\setbeamertemplate{navigation symbols}{}
\begin{document}
\begingroup
";

const MACROS: &str = r"\ifdefined\netBox \else \newsavebox\netBox \fi
\def\netPiece#1#2{\expandafter\def\csname netPiece#1\endcsname{#2}}
% The pieces to draw, the headline, the step and clock, and two sentences.
\def\netSlide#1#2#3#4#5{%
  \sbox\netBox{\scalebox{\netScale}{\begin{tikzpicture}[x=1mm, y=1mm, line join=round]
    \useasboundingbox (0,0) rectangle \netCorner;
    \foreach \netNumber in {#1} {\csname netPiece\netNumber\endcsname}
  \end{tikzpicture}}}%
  \ifdim\wd\netBox>\linewidth \sbox\netBox{\resizebox{\linewidth}{!}{\usebox\netBox}}\fi
  \ifdim\ht\netBox>0.64\textheight \sbox\netBox{\resizebox{!}{0.64\textheight}{\usebox\netBox}}\fi
  \makebox[\linewidth]{\usebox\netBox}\par\nointerlineskip\smallskip
  \parbox[t][4.6em][t]{\linewidth}{\raggedright\small
    \strut\structure{#2}\hfill{\footnotesize #3}\par
    \footnotesize #4\par #5\par}}
";

pub fn write(board: &Storyboard, progress: &Progress) -> Written<Vec<u8>> {
    let bounds = board.bounds();
    check_size(bounds, "a web page")?;
    let mut frame =
        Frame { board, bounds, shape_writer: ShapeWriter::default(), pieces: Pieces::default() };
    let mut overlays = Vec::new();
    for slide in &board.slides {
        progress.check()?;
        let status = board.status(slide.step, slide.time);
        if let Some(act) = slide.mid_firing() {
            overlays.push(frame.overlay(&act, [&slide.headline, &status, &slide.detail, ""]));
        }
        let caption = [&slide.headline, &status, &slide.detail, &slide.outlook];
        overlays.push(frame.overlay(&slide.still, caption.map(String::as_str)));
    }
    let Frame { mut shape_writer, pieces, .. } = frame;
    let title = shape_writer.text(&elide(&board.title, 1.0, HEADLINE_WIDTH));
    let size = bounds.size();
    let scale = Number((MAX_SIDE / (size.x.max(size.y) * MILLIMETRES)).min(MAX_SCALE));

    let styles = shape_writer.style_list();
    let definitions = shape_writer.definitions();
    let corner = pair(size);
    let mut file = format!(
        "{PREAMBLE}\\tikzset{{\n{styles}}}\n{definitions}\
         \\def\\netScale{{{scale}}}\n\\def\\netCorner{{{corner}}}\n{MACROS}\n"
    );
    for (number, piece) in pieces.0.iter().enumerate() {
        file += &format!("\\netPiece{{{number}}}{{%\n{}}}\n", piece.trim_end());
    }
    file += &format!("\n\\begin{{frame}}\n\\frametitle{{{title}}}\n");
    for (index, overlay) in overlays.iter().enumerate() {
        file += &format!("\\only<{}>{{\\netSlide{overlay}}}%\n", index + 1);
    }
    file += "\\end{frame}\n\\endgroup\n\\end{document}\n";
    Ok((file.into_bytes(), shape_writer.omissions.into_vec()))
}

struct Frame<'a> {
    board: &'a Storyboard,
    bounds: Rect,
    shape_writer: ShapeWriter,
    pieces: Pieces,
}

impl Frame<'_> {
    /// Returns the arguments of `\netSlide`.
    fn overlay(&mut self, overlay: &Overlay, caption: [&str; 4]) -> String {
        let Self { board, bounds, shape_writer, pieces } = self;
        let numbers = pieces.of(&board.draw(overlay), |shapes| {
            shapes.iter().map(|shape| shape_writer.shape(shape, bounds.min, None)).collect()
        });
        let line =
            |numbers: &[usize]| numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
        let lines: Vec<_> = numbers.chunks(NUMBERS_PER_LINE).map(line).collect();
        let texts =
            caption.into_iter().zip([HEADLINE_WIDTH, HEADLINE_WIDTH, DETAIL_WIDTH, OUTLOOK_WIDTH]);
        let texts = texts
            .map(|(text, ems)| format!("\n  {{{}}}", shape_writer.text(&elide(text, 1.0, ems))));
        format!("{{{}}}{}", lines.join(",%\n  "), texts.collect::<String>())
    }
}
