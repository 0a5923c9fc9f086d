//! The table of export formats. A writer is one function and one row of [`WRITERS`].

use std::path::Path;

use super::{Figure, FileError, Omission, bezier, dot, pdf, png, pnml, svg, tikz, to_ron};
use crate::drawing::{Overlay, Palette, layout};
use crate::net::{Net, PageId};
use crate::task::Progress;

/// A file's contents, and what was left out of them.
pub type Written<T> = Result<(T, Vec<Omission>), FileError>;

#[derive(Debug)]
pub struct Writer {
    pub name: &'static str,
    /// The extensions in lower case and without the dot, the usual one first.
    pub extensions: &'static [&'static str],
    /// A one-line description for the user.
    pub purpose: &'static str,
    write: WriteFn,
}

#[derive(Debug)]
enum WriteFn {
    /// Writes the whole net, in which every node has a position.
    Net(fn(&Net) -> Written<String>),
    /// Writes the whole net as a plain one, with a node for each colour and binding.
    Unfolded(fn(&Net, &Progress) -> Written<String>),
    /// Writes a picture of one page.
    Figure(fn(&Figure) -> Written<Vec<u8>>),
}

pub const WRITERS: &[Writer] = &[
    Writer {
        name: "SVG",
        extensions: &["svg"],
        purpose: "A figure for the web, for slides, or to edit in a drawing program.",
        write: WriteFn::Figure(|figure| {
            Ok((svg::write(&figure.picture, Palette::Print).into_bytes(), Vec::new()))
        }),
    },
    Writer {
        name: "PNG",
        extensions: &["png"],
        purpose: "A figure in pixels, about 300 to the inch, which every program takes.",
        write: WriteFn::Figure(|figure| {
            Ok((
                png::write(&figure.picture, Palette::Print)?,
                bezier::missing_glyphs(&figure.picture),
            ))
        }),
    },
    Writer {
        name: "PDF",
        extensions: &["pdf"],
        purpose: "A figure for print, sharp at any size and cropped to the net.",
        write: WriteFn::Figure(|figure| {
            Ok((
                pdf::write(&figure.picture, Palette::Print)?,
                bezier::missing_glyphs(&figure.picture),
            ))
        }),
    },
    Writer {
        name: "TikZ",
        extensions: &["tex", "tikz"],
        purpose: "A figure to edit in LaTeX. It compiles alone, and a paper can input it.",
        write: WriteFn::Figure(tikz::write),
    },
    Writer {
        name: "Graphviz",
        extensions: &["dot", "gv"],
        purpose: "The page as a graph, for Graphviz to lay out.",
        write: WriteFn::Figure(|figure| Ok((dot::write(figure).into_bytes(), Vec::new()))),
    },
    Writer {
        name: "Tina",
        extensions: &["net"],
        purpose: "A time Petri net without colours, for the Tina toolbox.",
        write: WriteFn::Net(super::tina::write),
    },
    Writer {
        name: "CD++",
        extensions: &["ma"],
        purpose: "A plain net as a coupled DEVS model of pnPlace and pnTrans.",
        write: WriteFn::Net(super::cdpp::write),
    },
    Writer {
        name: "PNML",
        extensions: &["pnml", "xml"],
        purpose: "Other tools see places, transitions and weights; Tokenplay reads everything back.",
        write: WriteFn::Net(pnml::write),
    },
    Writer {
        name: "Unfolded PNML",
        extensions: &["pnml", "xml"],
        purpose: "A coloured net for tools without colours: a node for each colour and binding.",
        write: WriteFn::Unfolded(pnml::write_unfolded),
    },
    Writer {
        name: "Tokenplay",
        extensions: &["ron"],
        purpose: "A copy of the net in Tokenplay's own format, which keeps everything.",
        write: WriteFn::Net(|net| Ok((to_ron(net), Vec::new()))),
    },
];

impl Writer {
    /// Returns the writer for a file's extension.
    pub fn for_file(path: &Path, unfolded: bool) -> Result<&'static Self, FileError> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let candidates = || WRITERS.iter().filter(|writer| writer.unfolds() == unfolded);
        candidates().find(|writer| writer.extensions.contains(&&*extension)).ok_or_else(|| {
            let known: Vec<_> =
                candidates().map(|w| format!(".{} ({})", w.extensions[0], w.name)).collect();
            let what = if unfolded { "an unfolded net" } else { "a net" };
            FileError::new(format!("the extension names no format in which {what} is written"))
                .help(format!("End the name in one of {}", known.join(", ")))
                .in_file(path)
        })
    }

    /// Whether it shows one page, and not the whole net.
    pub fn is_figure(&self) -> bool {
        matches!(self.write, WriteFn::Figure(_))
    }

    pub fn unfolds(&self) -> bool {
        matches!(self.write, WriteFn::Unfolded(_))
    }

    /// Writes the net, after laying out the nodes that have no position. A figure shows `page` with
    /// `overlay`, or else with its initial marking.
    pub fn write(
        &self,
        net: &Net,
        page: PageId,
        overlay: Option<Overlay>,
        progress: &Progress,
    ) -> Written<Vec<u8>> {
        let mut net = net.clone();
        layout::try_complete(&mut net, progress)?;
        progress.check()?;
        let as_bytes = |(text, omissions): (String, _)| (text.into_bytes(), omissions);
        match self.write {
            WriteFn::Net(write) => write(&net).map(as_bytes),
            WriteFn::Unfolded(write) => write(&net, progress).map(as_bytes),
            WriteFn::Figure(write) => {
                let figure = Figure::new(&net, page, overlay);
                progress.check()?;
                let (bytes, omissions) = write(&figure)?;
                Ok((bytes, [omissions, figure.truncations()].concat()))
            }
        }
    }
}

#[cfg(test)]
mod tests;
