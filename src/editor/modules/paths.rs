//! Respells paths such as `left.Busy` when elements move into or out of a module.

use crate::editor::mentions::{arguments, change_inscriptions, retain_paths};
use crate::net::{Element, Net, Page, PageId};

/// The elements that a path passes through, with their names.
pub type Steps<'a> = Vec<(Element, &'a str)>;

/// Reads a path from one page alone.
pub fn resolve<'a>(net: &'a Net, from: PageId, path: &str) -> Option<Steps<'a>> {
    let mut page = net.page(from);
    let step = |segment| {
        let here = page.take()?;
        let step = here.names().find(|(_, name)| *name == segment)?;
        if let Element::Instance(id) = step.0 {
            page = net.page(PageId::Module(here.instances[&id].module));
        }
        Some(step)
    };
    path.split('.').map(step).collect()
}

/// Reads a path as the engine does: from its own page, or else from the top.
pub fn resolve_visible<'a>(net: &'a Net, from: PageId, path: &str) -> Option<Steps<'a>> {
    resolve(net, from, path).or_else(|| resolve(net, PageId::Top, path))
}

/// Respells every path outside the page's inscriptions and in them. `new` is told which page a
/// path is read from, and gives `None` to leave it.
pub fn respell(net: &mut Net, new: impl Fn(PageId, &str) -> Option<String>) {
    let from_top = |path: &str| new(PageId::Top, path);
    retain_paths(net, |path| {
        if let Some(new) = from_top(path) {
            *path = new;
        }
        true
    });
    respell_text(&mut net.declarations, false, from_top);
    let monitored = net.monitors.iter_mut().flat_map(|monitor| monitor.inscriptions_mut());
    monitored.for_each(|text| respell_text(text, false, from_top));
    let sweeps = net.studies.iter_mut().flat_map(|study| &mut study.sweep);
    sweeps.for_each(|sweep| respell_text(&mut sweep.figure, true, from_top));
    net.measures.iter_mut().for_each(|each| respell_text(&mut each.value, true, from_top));
    let taught = net.teaching_mentions().inscriptions;
    taught.into_iter().for_each(|text| respell_text(text, false, from_top));
    for id in net.pages().map(|(id, _)| id).collect::<Vec<_>>() {
        if let Some(page) = net.page_mut(id) {
            respell_page(page, |path| new(id, path));
        }
    }
}

pub fn respell_page(page: &mut Page, new: impl Fn(&str) -> Option<String>) {
    change_inscriptions(page, |text| respell_text(text, false, &new));
}

/// The paths in a page's inscriptions.
pub fn mentioned(page: &Page) -> Vec<String> {
    let found = std::cell::RefCell::new(Vec::new());
    respell_page(&mut page.clone(), |path| {
        found.borrow_mut().push(path.to_owned());
        None
    });
    found.into_inner()
}

fn respell_text(text: &mut String, any_function: bool, new: impl Fn(&str) -> Option<String>) {
    for span in arguments(text, any_function).into_iter().rev() {
        if let Some(path) = new(&text[span.clone()]) {
            text.replace_range(span, &path);
        }
    }
}
