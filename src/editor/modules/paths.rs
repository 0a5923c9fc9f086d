//! Rewrites paths such as `left.Busy` when elements move into or out of a module.

use crate::editor::references::{arguments, retain_paths, visit_inscriptions};
use crate::net::{Element, Net, Page, PageId};

/// The elements that a path passes through, with their names.
pub type Steps<'a> = Vec<(Element, &'a str)>;

/// Resolves a path from one page only.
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

/// Resolves a path as the engine does: from its own page, or else from the top page.
pub fn resolve_visible<'a>(net: &'a Net, from: PageId, path: &str) -> Option<Steps<'a>> {
    resolve(net, from, path).or_else(|| resolve(net, PageId::Top, path))
}

/// Rewrites the paths throughout the net. `new` gets each path with the page that it is resolved
/// from, and returns `None` to leave it unchanged.
pub fn rewrite(net: &mut Net, new: impl Fn(PageId, &str) -> Option<String>) {
    let from_top = |path: &str| new(PageId::Top, path);
    retain_paths(net, |path| {
        if let Some(new) = from_top(path) {
            *path = new;
        }
        true
    });
    rewrite_text(&mut net.declarations, false, from_top);
    let monitored = net.monitors.iter_mut().flat_map(|monitor| monitor.inscriptions_mut());
    monitored.for_each(|text| rewrite_text(text, false, from_top));
    let sweeps = net.studies.iter_mut().flat_map(|study| &mut study.sweep);
    sweeps.for_each(|sweep| rewrite_text(&mut sweep.statistic, true, from_top));
    net.measures.iter_mut().for_each(|each| rewrite_text(&mut each.value, true, from_top));
    let taught = net.teaching_references().inscriptions;
    taught.into_iter().for_each(|text| rewrite_text(text, false, from_top));
    for id in net.pages().map(|(id, _)| id).collect::<Vec<_>>() {
        if let Some(page) = net.page_mut(id) {
            rewrite_page(page, |path| new(id, path));
        }
    }
}

pub fn rewrite_page(page: &mut Page, new: impl Fn(&str) -> Option<String>) {
    visit_inscriptions(page, |text| rewrite_text(text, false, &new));
}

/// The paths in a page's inscriptions.
pub fn mentioned(page: &Page) -> Vec<String> {
    let found = std::cell::RefCell::new(Vec::new());
    rewrite_page(&mut page.clone(), |path| {
        found.borrow_mut().push(path.to_owned());
        None
    });
    found.into_inner()
}

fn rewrite_text(text: &mut String, any_function: bool, new: impl Fn(&str) -> Option<String>) {
    for span in arguments(text, any_function).into_iter().rev() {
        if let Some(path) = new(&text[span.clone()]) {
            text.replace_range(span, &path);
        }
    }
}
