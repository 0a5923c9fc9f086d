//! One Beamer frame. A firing takes two overlays: the tokens on their way, then the new marking.

use super::{Pieces, Storyboard};
use crate::drawing::{Overlay, Rect, elide};
use crate::formats::export::Written;
use crate::formats::svg::Number;
use crate::formats::tikz::check_size;
use crate::formats::tikz::pen::{MILLIMETRES, Pen, pair};

/// A small net is enlarged by no more than this.
const MOST_ENLARGED: f32 = 1.8;
/// Larger than any slide, in millimetres; TeX then shrinks the picture to the room it has.
const AMPLE: f32 = 400.0;
/// What fits in the caption, in ems.
const HEADLINE: f32 = 30.0;
const DETAIL: f32 = 85.0;
const OUTLOOK: f32 = 44.0;
/// TeX reads lines of limited length.
const NUMBERS_A_LINE: usize = 30;

const OPENING: &str = r"% This file compiles alone with pdflatex. For a talk of your own, load tikz and copy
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

pub fn write(board: &Storyboard) -> Written<Vec<u8>> {
    let bounds = board.bounds();
    check_size(bounds, "a web page")?;
    let mut frame = Frame { board, bounds, pen: Pen::default(), pieces: Pieces::default() };
    let mut overlays = Vec::new();
    for slide in &board.slides {
        let status = board.status(slide.step, slide.time);
        if let Some(act) = slide.in_the_act() {
            overlays.push(frame.overlay(&act, [&slide.headline, &status, &slide.detail, ""]));
        }
        let caption = [&slide.headline, &status, &slide.detail, &slide.outlook];
        overlays.push(frame.overlay(&slide.still, caption.map(String::as_str)));
    }
    let Frame { mut pen, pieces, .. } = frame;
    let title = pen.text(&elide(&board.title, 1.0, HEADLINE));
    let size = bounds.size();
    let scale = Number((AMPLE / (size.x.max(size.y) * MILLIMETRES)).min(MOST_ENLARGED));

    let (styles, definitions, corner) = (pen.style_list(), pen.definitions(), pair(size));
    let mut file = format!(
        "{OPENING}\\tikzset{{\n{styles}}}\n{definitions}\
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
    Ok((file.into_bytes(), pen.omissions.into_vec()))
}

struct Frame<'a> {
    board: &'a Storyboard,
    bounds: Rect,
    pen: Pen,
    pieces: Pieces,
}

impl Frame<'_> {
    /// The arguments of `\netSlide`.
    fn overlay(&mut self, overlay: &Overlay, caption: [&str; 4]) -> String {
        let Self { board, bounds, pen, pieces } = self;
        let numbers = pieces.of(&board.draw(overlay), |shapes| {
            shapes.iter().map(|shape| pen.shape(shape, bounds.min, None)).collect()
        });
        let line =
            |numbers: &[usize]| numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
        let lines: Vec<_> = numbers.chunks(NUMBERS_A_LINE).map(line).collect();
        let texts = caption.into_iter().zip([HEADLINE, HEADLINE, DETAIL, OUTLOOK]);
        let texts =
            texts.map(|(text, ems)| format!("\n  {{{}}}", pen.text(&elide(text, 1.0, ems))));
        format!("{{{}}}{}", lines.join(",%\n  "), texts.collect::<String>())
    }
}
