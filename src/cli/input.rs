//! What every command does first: open the net, compile it and report what is wrong with it.

use std::path::PathBuf;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::values::assignment;
use super::{Failure, print_stderr};
use crate::analysis::{Budget, ModelPair};
use crate::engine::{self, Model, Options};
use crate::formats;
use crate::net::{Diagnostic, Net, Severity, Site};
use crate::text::counted;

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
    /// Warnings about what the import left out, followed by the compiler's diagnostics.
    pub diagnostics: Vec<Diagnostic>,
    pub model: Result<Arc<Model>, Failure>,
}

impl Input {
    /// Loads the net and compiles it for an analysis, both with time and without.
    pub fn subject(&self) -> Result<(Net, ModelPair), Failure> {
        let Loaded { net, model, .. } = self.load()?;
        let subject = ModelPair { timed: model?, untimed: self.compile_timeless(&net)? };
        Ok((net, subject))
    }

    pub fn compile_timeless(&self, net: &Net) -> Result<Arc<Model>, Failure> {
        let options =
            Options { overrides: self.overrides.clone(), ignore_time: true, ..Options::default() };
        let model = engine::compile(net, &options).model;
        model.ok_or_else(|| Failure("the net has errors once time is ignored".into()))
    }

    /// Opens and compiles the net, and prints its diagnostics to standard error.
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
            print_stderr(&render(diagnostic, &opened.net));
        }
        let model = compiled.model.ok_or_else(|| {
            let errors = diagnostics.iter().filter(|d| d.severity == Severity::Error).count();
            Failure(format!("{} has {}", self.file.display(), counted(errors, "error")))
        });
        Loaded { net: opened.net, omissions: opened.omissions, diagnostics, model }
    }
}

/// Formats a diagnostic as a compiler would, with the offending text underlined.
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
