//! Reads GPenSIM's definition files and main files. They are MATLAB programs, of which only the
//! literal data is read.

mod build;
mod matlab;
mod script;
#[cfg(test)]
mod tests;

use std::path::Path;

use indexmap::IndexMap;

use super::source::Source;
use super::typography::{Quoting, StringSyntax};
use super::{FileError, Omissions};
use crate::net::{Net, is_identifier};
use script::{LOADER_FUNCTIONS, Script, Set};

const MATLAB: Quoting = Quoting {
    quotes: &['\'', '"'],
    strings: StringSyntax::OneLine,
    verbatim: &[("%", "\n"), ("...", "\n")],
};

pub fn recognises(text: &str) -> bool {
    let code = text.lines().filter(|line| !line.trim_start().starts_with('%'));
    code.flat_map(|line| line.split(';')).filter_map(|statement| statement.split_once('=')).any(
        |(target, value)| {
            Set::named(target.trim()).is_some_and(Set::is_structure)
                || value
                    .split_once('(')
                    .is_some_and(|(call, _)| LOADER_FUNCTIONS.contains(&call.trim()))
        },
    )
}

pub fn read(
    text: &str,
    folder: Option<&Path>,
    omissions: &mut Omissions,
) -> Result<Net, FileError> {
    let source = Source::opened(&MATLAB.normalise(text));
    let statements = matlab::statements(&source)?;
    let main = Script::new(&source, &statements, omissions);
    let sources = definition_files(&main, folder, omissions)?;
    let statements = sources.iter().map(matlab::statements).collect::<Result<Vec<_>, _>>()?;
    let mut scripts = vec![main];
    scripts.extend(
        sources.iter().zip(&statements).map(|(source, all)| Script::new(source, all, omissions)),
    );
    if !scripts.iter().any(defines_nodes) {
        return Err(FileError::new("this GPenSIM model has no literal places or transitions, and MATLAB code is not run")
            .at(1, 1)
            .help("Write them out, as in `png.set_of_Ps = {'p1', 'p2'}`, and name definition files as in `pnstruct('my_pdf')`"));
    }
    if scripts[0].definitions.is_empty() && scripts[0].sets.keys().all(|key| key.1.is_structure()) {
        omissions.note(
            "A definition file has no tokens or firing times; open its main file to have them",
        );
    }
    let flat = build::flat_net(&scripts, omissions)?;
    if let Some(folder) = folder {
        report_processors(folder, flat.transitions.iter().map(|t| &t.name), omissions);
    }
    let mut net = flat.into_net(omissions);
    net.name =
        scripts.iter().filter_map(|script| script.title.as_deref()).collect::<Vec<_>>().join(", ");
    Ok(net)
}

fn defines_nodes(script: &Script) -> bool {
    script.sets.keys().any(|key| matches!(key.1, Set::Places | Set::Transitions))
}

fn definition_files(
    main: &Script,
    folder: Option<&Path>,
    omissions: &mut Omissions,
) -> Result<Vec<Source>, FileError> {
    let named: IndexMap<_, _> =
        main.definitions.iter().filter_map(|item| Some((item.text()?, item.start()))).collect();
    let mut sources = Vec::new();
    for (name, mention) in named.iter().filter(|(name, _)| !main.functions.contains(&name.as_str()))
    {
        let file = format!("{}.m", name.strip_suffix(".m").unwrap_or(name));
        match main.source.open_sibling(mention, &file, folder, omissions) {
            Ok(mut source) => {
                source.text = MATLAB.normalise(&source.text).into_owned();
                sources.push(source);
            }
            Err(_) if defines_nodes(main) => {
                omissions.add("Only the definitions in this file were read, since these cannot be opened beside it", file);
            }
            Err(error) => return Err(error),
        }
    }
    Ok(sources)
}

/// Reports the pre- and post-processor files. GPenSIM finds them by name alone, and they can forbid
/// any firing.
fn report_processors<'a>(
    folder: &Path,
    transitions: impl Iterator<Item = &'a String>,
    omissions: &mut Omissions,
) {
    let own = transitions
        .filter(|name| is_identifier(name))
        .flat_map(|name| [format!("{name}_pre.m"), format!("{name}_post.m")]);
    for file in ["COMMON_PRE.m", "COMMON_POST.m"].map(String::from).into_iter().chain(own) {
        if folder.join(&file).is_file() {
            omissions.add("The conditions and actions in these files were left out", file);
        }
    }
}
