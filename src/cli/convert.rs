//! `tokenplay convert`: writes a net in another format.

use std::path::PathBuf;

use serde::Serialize;

use super::input::{Input, Loaded};
use super::{Failure, print, print_json, print_stderr, usage_error};
use crate::formats::export::Writer;
use crate::formats::{self, Omission};
use crate::lang::DeclaredNames;
use crate::net::{Net, PageId};
use crate::task::Progress;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The file to write; its extension tells the format
    out: PathBuf,
    /// For a figure: draw this module instead of the top page
    #[arg(long, value_name = "MODULE")]
    page: Option<String>,
    /// For PNML: write a plain net with a node for each colour and binding
    #[arg(long)]
    unfold: bool,
}

#[derive(Serialize)]
struct Summary<'a> {
    file: String,
    format: &'static str,
    losses: Vec<Loss<'a>>,
}

#[derive(Serialize)]
struct Loss<'a> {
    stage: Stage,
    what: &'a str,
    elements: &'a [String],
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Stage {
    Reading,
    Writing,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, out, page, unfold } = arguments;
    let writer =
        Writer::for_file(out, *unfold).unwrap_or_else(|error| usage_error(&error.to_string()));
    if page.is_some() && !writer.is_figure() {
        usage_error(&format!("--page is for figures; a {} file holds the whole net", writer.name));
    }
    if formats::is_same_file(&input.file, out) {
        usage_error(&format!(
            "{} is the file being read; give the new one another name",
            out.display()
        ));
    }
    let Loaded { mut net, omissions: unread, model, .. } = input.load()?;
    match model {
        Err(failure) if !input.overrides.is_empty() => return Err(failure),
        Err(Failure(errors)) => {
            print_stderr(&format!("warning: {errors}, and is converted as it stands"))
        }
        Ok(_) => net.declarations = with_values(&net.declarations, &input.overrides),
    }
    let shown = page.as_deref().map_or(Ok(PageId::Top), |name| module(&net, name))?;
    let (bytes, mut unwritten) = writer.write(&net, shown, None, &Progress::default())?;
    if writer.is_figure() && page.is_none() && !net.modules.is_empty() {
        let what = "A figure shows one page; --page draws these modules".into();
        unwritten.push(Omission { what, elements: module_names(&net) });
    }
    formats::write_atomically(out, &bytes)?;
    unwritten.iter().for_each(|omission| print_stderr(&format!("warning: {omission}")));

    if !input.json {
        return print(&format!("{}: written as {}", out.display(), writer.name));
    }
    let stages = [(Stage::Reading, &unread), (Stage::Writing, &unwritten)];
    let losses = stages.into_iter().flat_map(|(stage, omissions)| {
        omissions.iter().map(move |Omission { what, elements }| Loss { stage, what, elements })
    });
    let file = out.display().to_string();
    print_json(&Summary { file, format: writer.name, losses: losses.collect() })
}

fn module_names(net: &Net) -> Vec<String> {
    net.modules.values().map(|module| module.name.clone()).collect()
}

fn module(net: &Net, name: &str) -> Result<PageId, Failure> {
    let found = net.modules.iter().find(|(_, module)| module.name == name);
    found.map(|(&id, _)| PageId::Module(id)).ok_or_else(|| {
        Failure(match module_names(net).join(", ") {
            names if names.is_empty() => "the net has no modules; leave out --page".into(),
            names => format!("the net has no module `{name}`; choose one of {names}"),
        })
    })
}

/// Returns the declarations with other expressions for some `val`s, so that the new file keeps
/// them.
fn with_values(declarations: &str, values: &[(String, String)]) -> String {
    let mut text = declarations.to_owned();
    for (pattern, term) in DeclaredNames::new(declarations).values.into_iter().rev() {
        let name = declarations[pattern].split(':').next().unwrap_or_default();
        let name = name.trim_matches(|c: char| c.is_whitespace() || "()".contains(c));
        if let Some((_, value)) = values.iter().rfind(|(set, _)| set == name) {
            text.replace_range(term, value);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_expressions_of_the_named_values_change() {
        let values = [("n", "1"), ("m", "2 * n"), ("n", "7")].map(|(a, b)| (a.into(), b.into()));
        let before =
            "val n : int = (1 + 2) * (3); (* n *) val k = let val n = 2 in n end and m = 4;";
        let after = "val n : int = 7; (* n *) val k = let val n = 2 in n end and m = 2 * n;";
        assert_eq!(with_values(before, &values), after);
    }
}
