//! Checks the modules that no instance uses, by compiling a copy of the net that uses each once.

use super::{Options, Report, build};
use crate::net::{
    Diagnostic, Element, Field, Instance, NameAllocator, Net, PageId, Severity, Site,
};

/// Returns the diagnostics of unused modules as warnings, since they cannot affect a run. A module
/// that contains itself remains an error.
pub fn check(net: &Net, options: &Options) -> Vec<Diagnostic> {
    let unused = net.unused_modules();
    if unused.is_empty() {
        return Vec::new();
    }
    let mut copy = net.clone();
    let mut names: NameAllocator = net.top.names().map(|(_, name)| name).collect();
    for &module in &unused {
        let (id, name) = (copy.fresh_id(), names.claim(&net.modules[&module].name));
        let (label, sockets) = Default::default();
        copy.top.instances.insert(id, Instance { name, label, module, sockets, at: None });
    }
    let mut report = Report::default();
    build(&copy, options, &mut report);
    report.diagnostics.retain_mut(|diagnostic| {
        let Site::Element(PageId::Module(module), element, field) = diagnostic.site else {
            return false;
        };
        if !matches!((element, field), (Element::Instance(_), Field::Whole)) {
            diagnostic.severity = Severity::Warning;
        }
        unused.binary_search(&module).is_ok()
    });
    report.diagnostics
}
