//! Refuses a net that would be too large once its modules are expanded, without expanding them.

use crate::engine::limits;
use crate::net::{Diagnostic, ModuleId, Net, Page, Site};

pub fn check(net: &Net) -> Result<(), Diagnostic> {
    SizeCounter { net, nodes: 0, arcs: 0, stack: Vec::new() }.add(&net.top)
}

struct SizeCounter<'a> {
    net: &'a Net,
    nodes: usize,
    arcs: usize,
    /// The modules being counted, outermost first.
    stack: Vec<ModuleId>,
}

impl SizeCounter<'_> {
    fn add(&mut self, page: &Page) -> Result<(), Diagnostic> {
        const HELP: &str = "use colours instead of so many copies";
        self.nodes += page.places.len() + page.transitions.len() + page.instances.len();
        self.arcs += page.arcs.len();
        for (count, limit, what, help) in [
            (self.nodes, limits::NODES, "nodes, counting each instance's own", HELP),
            (self.arcs, limits::ARCS, "arcs, counting each instance's own", HELP),
            (self.stack.len(), limits::NESTING, "levels of modules", "merge some of the levels"),
        ] {
            if count > limit {
                let message = format!("the net has more than {limit} {what}");
                return Err(Diagnostic::error(Site::Net, message).help(help));
            }
        }
        for instance in page.instances.values() {
            // Flattening reports a module that is missing or contains itself.
            if let Some(module) = self.net.modules.get(&instance.module)
                && !self.stack.contains(&instance.module)
            {
                self.stack.push(instance.module);
                self.add(&module.page)?;
                self.stack.pop();
            }
        }
        Ok(())
    }
}
