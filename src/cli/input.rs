//! What every command does first: open the net, compile it and tell what is wrong with it.

use std::path::PathBuf;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Failure, tell};
use crate::analysis::{Budget, Subject};
use crate::engine::{self, Model, Options};
use crate::formats;
use crate::lang::{NotANumber, plain_number};
use crate::net::{Diagnostic, Net, Severity, Site};

#[derive(clap::Args)]
pub struct Input {
    /// The net, in any supported format
    pub file: PathBuf,
    /// Give a `val` of the declarations another value
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub overrides: Vec<(String, String)>,
    /// Print JSON instead of tables
    #[arg(long)]
    pub json: bool,
}

/// The limits of a search of states.
#[derive(clap::Args)]
pub struct Search {
    /// Stop at this many states
    #[arg(long, value_name = "N", default_value_t = Budget::default().states)]
    limit: usize,
    /// Stop when the states take this many megabytes
    #[arg(long, value_name = "MB", default_value_t = Budget::default().bytes >> 20)]
    memory: usize,
}

impl Search {
    pub fn budget(&self) -> Budget {
        Budget {
            states: self.limit,
            bytes: self.memory.saturating_mul(1 << 20),
            ..Budget::default()
        }
    }
}

pub struct Loaded {
    pub net: Net,
    pub omissions: Vec<formats::Omission>,
    /// What the import left out, as warnings, then the compiler's.
    pub diagnostics: Vec<Diagnostic>,
    pub model: Result<Arc<Model>, Failure>,
}

fn assignment(text: &str) -> Result<(String, String), String> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => match plain_number(value) {
            Err(doubt @ NotANumber::Ambiguous { .. }) => Err(doubt.to_string()),
            number => Ok((name.into(), number.unwrap_or_else(|_| value.into()))),
        },
        _ => Err("write a name, = and a value, as in --set load=0.8".into()),
    }
}

impl Input {
    /// The net as an analysis needs it.
    pub fn subject(&self) -> Result<(Net, Subject), Failure> {
        let Loaded { net, model, .. } = self.load()?;
        let timed = model?;
        let options =
            Options { overrides: self.overrides.clone(), ignore_time: true, ..Options::default() };
        let timeless = engine::compile(&net, &options)
            .model
            .ok_or_else(|| Failure("the net has errors once time is ignored".into()))?;
        Ok((net, Subject { timed, timeless }))
    }

    /// Diagnostics go to standard error.
    pub fn load(&self) -> Result<Loaded, Failure> {
        Ok(self.compile(formats::open(&self.file)?))
    }

    pub fn compile(&self, opened: formats::Opened) -> Loaded {
        let compiled = engine::compile(
            &opened.net,
            &Options { overrides: self.overrides.clone(), ..Options::default() },
        );
        let omissions =
            opened.omissions.iter().map(|o| Diagnostic::warning(Site::Net, o.to_string()));
        let diagnostics: Vec<_> = omissions.chain(compiled.diagnostics).collect();
        for diagnostic in &diagnostics {
            tell(&render(diagnostic, &opened.net));
        }
        let model = compiled.model.ok_or_else(|| {
            let errors = diagnostics.iter().filter(|d| d.severity == Severity::Error).count();
            let noun = if errors == 1 { "error" } else { "errors" };
            Failure(format!("{} has {errors} {noun}", self.file.display()))
        });
        Loaded { net: opened.net, omissions: opened.omissions, diagnostics, model }
    }
}

pub fn render(diagnostic: &Diagnostic, net: &Net) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = match diagnostic.site {
        Site::Net => diagnostic.message.clone(),
        site => format!("in {}: {}", site.describe(net), diagnostic.message),
    };
    let mut group = Group::with_title(level.primary_title(title));
    if let (Some(text), Some(span)) = (diagnostic.site.text(net), diagnostic.span.clone())
        && span != (0..0)
        && text.get(span.clone()).is_some()
    {
        group = group.element(Snippet::source(text).annotation(AnnotationKind::Primary.span(span)));
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(help));
    }
    Renderer::plain().render(&[group])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_a_typed_number_or_else_an_expression() {
        for (typed, value) in [("x=0,8", "0.8"), ("x\u{a0}= −2", "-2"), ("x=(0,8)", "(0,8)")] {
            assert_eq!(assignment(typed), Ok(("x".into(), value.into())));
        }
        assert!(assignment("x=1,500").unwrap_err().contains("1500 or 1.500"));
    }
}
