//! Adds one net to a page of another.

use std::collections::BTreeSet;

use super::fragment::{Graft, joined, mentioned, modules_used, needed, roots};
use super::{Editor, GRID, Sheet, elements, position, snap};
use crate::lang::pieces;
use crate::net::{Element, ModuleId, Names, Net, Note, Page, PageId, Point};

/// From an original to its copy.
const OFFSET: Point = Point::new(2.0 * GRID, 2.0 * GRID);

/// A name that means one thing in what was pasted and another in the net.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Clash {
    #[error("This net declares {0} differently. Its own declaration was kept.")]
    Declaration(String),
    #[error("This net has a different module called {0}. The pasted one is now {1}.")]
    Module(String, String),
    #[error("Nothing was pasted, because a module would contain itself.")]
    ContainsItself,
}

/// The middle of what stands on a page.
pub fn middle(page: &Page) -> Option<Point> {
    let spots = || elements(page).filter_map(|element| position(page, element));
    let least = spots().reduce(|a, b| Point::new(a.x.min(b.x), a.y.min(b.y)))?;
    let most = spots().reduce(|a, b| Point::new(a.x.max(b.x), a.y.max(b.y)))?;
    Some((least + most) * 0.5)
}

impl Editor {
    /// Adds and selects the top page of `fragment`, as one undo step. It lands round `at`, or else
    /// where it was, and steps aside from whatever it would hide exactly.
    pub fn paste(&mut self, mut fragment: Net, at: Option<Point>) -> Vec<Clash> {
        crate::drawing::layout::complete(&mut fragment);
        let (pasted, clashes) = self.edit(|sheet| {
            let before = sheet.net.clone();
            let mut clashes = sheet.keep_new_declarations(&mut fragment);
            sheet.free_names(&mut fragment);
            sheet.append_declarations(&fragment.declarations);
            let graft = sheet.adopt_modules(&fragment, &mut clashes);
            let mut page = graft.page(&fragment.top, sheet.net);
            if page.instances.values().any(|each| !sheet.net.can_hold(sheet.id, each.module)) {
                *sheet.net = before;
                return (BTreeSet::new(), vec![Clash::ContainsItself]);
            }
            if sheet.id == PageId::Top {
                for (id, _) in page.places.clone() {
                    page.places[&id].port = None;
                }
            }
            let wanted = at.zip(middle(&page)).map(|(at, middle)| snap(at - middle));
            let by = clear_shift(&page, sheet.page(), wanted.unwrap_or_default());
            let pasted: BTreeSet<_> = elements(&page).collect();
            sheet.merge(page);
            sheet.shift(&pasted, by);
            (pasted, clashes)
        });
        self.select(pasted);
        if let Some(only) = self.selected() {
            self.select_new(only);
        }
        clashes
    }

    pub fn duplicate_selection(&mut self) {
        if let Some(fragment) = self.fragment() {
            self.paste(fragment, None);
        }
    }

    pub fn paste_note(&mut self, text: &str, at: Point) {
        let mut fragment = Net::default();
        let id = fragment.fresh_id();
        fragment.top.notes.insert(id, Note { text: text.into(), ..Note::default() });
        self.paste(fragment, Some(at));
    }
}

/// `wanted`, or as many offsets further as it takes for nothing new to lie on something old.
fn clear_shift(new: &Page, old: &Page, wanted: Point) -> Point {
    let spots = |page: &Page| -> Vec<_> {
        elements(page).filter_map(|element| position(page, element)).collect()
    };
    let cell = |at: Point| (snap(at).x as i64, snap(at).y as i64);
    let taken: BTreeSet<_> = spots(old).into_iter().map(cell).collect();
    let new = spots(new);
    (0..=taken.len())
        .map(|steps| wanted + OFFSET * steps as f32)
        .find(|by| new.iter().all(|at| !taken.contains(&cell(*at + *by))))
        .unwrap_or(wanted + OFFSET)
}

impl Sheet<'_> {
    /// Leaves the fragment only the declarations that it needs and this net lacks.
    fn keep_new_declarations(&self, fragment: &mut Net) -> Vec<Clash> {
        let offered = std::mem::take(&mut fragment.declarations);
        let own = pieces(&self.net.declarations);
        let mut new = needed(fragment, &offered);
        let mut clashes = Vec::new();
        new.retain(|piece| {
            let taken = |name: &&String| own.iter().any(|own| own.declares.contains(name));
            let Some(name) = piece.declares.iter().find(taken) else { return true };
            if own.iter().all(|own| own.words != piece.words) {
                clashes.push(Clash::Declaration(name.clone()));
            }
            false
        });
        fragment.declarations = joined(&new);
        clashes
    }

    fn append_declarations(&mut self, new: &str) {
        let own = &mut self.net.declarations;
        if !new.is_empty() && !own.is_empty() && !own.ends_with('\n') {
            own.push('\n');
        }
        own.push_str(new);
    }

    /// Renames those of the fragment's nodes whose names are taken here.
    fn free_names(&mut self, fragment: &mut Net) {
        let (here, there) = (self.page().clone(), fragment.top.clone());
        let taken: BTreeSet<_> = here.names().map(|(_, name)| name).collect();
        let mut names: Names = here.names().chain(there.names()).map(|(_, name)| name).collect();
        let mentioned = mentioned(fragment);
        let mut sheet = Sheet::new(fragment, PageId::Top);
        for (element, old) in there.names().filter(|(_, name)| taken.contains(name)) {
            let new = successor(&mut names, old);
            // Following mentions reads the whole fragment, which most names can be spared.
            if mentioned.contains(old) {
                sheet.rename_mentions(element, &new);
            }
            set_name(sheet.page(), element, new);
        }
    }

    /// Uses this net's modules where they have the same name and meaning, and adds the others.
    fn adopt_modules(&mut self, fragment: &Net, clashes: &mut Vec<Clash>) -> Graft {
        let (mut graft, mut new) = (Graft::default(), Vec::new());
        let own = self.net.modules.clone();
        for id in modules_used(fragment, roots(&fragment.top)) {
            let module = &fragment.modules[&id];
            // A module that clashed at an earlier paste is here under a longer name.
            let renamed = format!("{}_", module.name);
            let twin = own.iter().find(|(own_id, own)| {
                (own.name == module.name || own.name.starts_with(&renamed))
                    && alone(self.net, **own_id).same_meaning(&alone(fragment, id))
            });
            let Some((twin_id, twin)) = twin else {
                new.push(id);
                continue;
            };
            graft.modules.insert(id, *twin_id);
            graft
                .places
                .extend(module.page.places.keys().copied().zip(twin.page.places.keys().copied()));
        }
        graft.add_modules(fragment, &new, self.net);
        let mut names: Names = self.net.modules.values().map(|each| each.name.as_str()).collect();
        for id in new {
            let Some(module) = self.net.modules.get_mut(&graft.modules[&id]) else { continue };
            if own.values().any(|own| own.name == module.name) {
                let old = std::mem::take(&mut module.name);
                module.name = names.claim(&old);
                clashes.push(Clash::Module(old, module.name.clone()));
            }
        }
        graft
    }
}

/// A module and those it uses, numbered afresh so that two nets' modules can be compared.
fn alone(net: &Net, id: ModuleId) -> Net {
    let mut alone = Net::default();
    Graft::default().add_modules(net, &modules_used(net, [id]), &mut alone);
    alone
}

/// `p3` is followed by the next free `p4`, and `Idle` and `Idle_2` by `Idle_3`.
fn successor(names: &mut Names, name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match stem.strip_suffix('_') {
        _ if stem == name || stem.is_empty() => names.claim(name),
        Some(word) => names.claim(word),
        None => names.numbered(stem),
    }
}

fn set_name(page: &mut Page, element: Element, name: String) {
    if let Some((slot, _)) = super::naming::name_and_label(page, element) {
        *slot = name;
    }
}
