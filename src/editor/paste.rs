//! Pastes one net into a page of another, and resolves conflicts between their names.

use std::collections::BTreeSet;

use super::fragment::{
    IdMap, instantiated_modules, join_declarations, mentioned_names, modules_used,
    needed_declarations,
};
use super::{Editor, GRID, PageEdit, elements, position, snap};
use crate::lang::split_declarations;
use crate::net::{Element, ModuleId, NameAllocator, Net, Note, Page, PageId, Point};

/// The offset from an original to its copy.
const OFFSET: Point = Point::new(2.0 * GRID, 2.0 * GRID);

/// A conflict between the pasted fragment and the net, which is reported to the user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PasteConflict {
    #[error("This net declares {0} differently. Its own declaration was kept.")]
    Declaration(String),
    #[error("This net has a different module called {0}. The pasted one is now {1}.")]
    Module(String, String),
    #[error("Nothing was pasted, because a module would contain itself.")]
    ContainsItself,
}

/// The centre of the bounding box of the positions of a page's elements.
pub fn content_centre(page: &Page) -> Option<Point> {
    let positions = || elements(page).filter_map(|element| position(page, element));
    let top_left = positions().reduce(|a, b| Point::new(a.x.min(b.x), a.y.min(b.y)))?;
    let bottom_right = positions().reduce(|a, b| Point::new(a.x.max(b.x), a.y.max(b.y)))?;
    Some((top_left + bottom_right) * 0.5)
}

impl Editor {
    /// Adds and selects the top page of `fragment`, as one undo step. It is centred on `at`, or
    /// else keeps its position, and is offset if it would exactly cover other elements.
    pub fn paste(&mut self, mut fragment: Net, at: Option<Point>) -> Vec<PasteConflict> {
        crate::drawing::layout::complete(&mut fragment);
        let (pasted, conflicts) = self.edit(|edit| {
            let before = edit.net.clone();
            let mut conflicts = edit.keep_new_declarations(&mut fragment);
            edit.rename_conflicts(&mut fragment);
            edit.append_declarations(&fragment.declarations);
            let id_map = edit.import_modules(&fragment, &mut conflicts);
            let mut page = id_map.page(&fragment.top, edit.net);
            if page.instances.values().any(|each| !edit.net.can_hold(edit.id, each.module)) {
                *edit.net = before;
                return (BTreeSet::new(), vec![PasteConflict::ContainsItself]);
            }
            if edit.id == PageId::Top {
                for (id, _) in page.places.clone() {
                    page.places[&id].port = None;
                }
            }
            let wanted = at.zip(content_centre(&page)).map(|(at, middle)| snap(at - middle));
            let by = free_offset(&page, edit.page(), wanted.unwrap_or_default());
            let pasted: BTreeSet<_> = elements(&page).collect();
            edit.merge(page);
            edit.translate(&pasted, by);
            (pasted, conflicts)
        });
        self.select(pasted);
        if let Some(only) = self.selected() {
            self.select_new(only);
        }
        conflicts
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

/// Returns `wanted` plus as many offsets as it takes for no new element to cover an old one.
fn free_offset(new: &Page, old: &Page, wanted: Point) -> Point {
    let positions = |page: &Page| -> Vec<_> {
        elements(page).filter_map(|element| position(page, element)).collect()
    };
    let cell = |at: Point| (snap(at).x as i64, snap(at).y as i64);
    let taken: BTreeSet<_> = positions(old).into_iter().map(cell).collect();
    let new = positions(new);
    (0..=taken.len())
        .map(|steps| wanted + OFFSET * steps as f32)
        .find(|by| new.iter().all(|at| !taken.contains(&cell(*at + *by))))
        .unwrap_or(wanted + OFFSET)
}

impl PageEdit<'_> {
    /// Reduces the fragment's declarations to those that it needs and this net lacks.
    fn keep_new_declarations(&self, fragment: &mut Net) -> Vec<PasteConflict> {
        let offered = std::mem::take(&mut fragment.declarations);
        let own = split_declarations(&self.net.declarations);
        let mut new = needed_declarations(fragment, &offered);
        let mut conflicts = Vec::new();
        new.retain(|declaration| {
            let taken = |name: &&String| own.iter().any(|own| own.declares.contains(name));
            let Some(name) = declaration.declares.iter().find(taken) else { return true };
            if own.iter().all(|own| own.tokens != declaration.tokens) {
                conflicts.push(PasteConflict::Declaration(name.clone()));
            }
            false
        });
        fragment.declarations = join_declarations(&new);
        conflicts
    }

    fn append_declarations(&mut self, new: &str) {
        let own = &mut self.net.declarations;
        if !new.is_empty() && !own.is_empty() && !own.ends_with('\n') {
            own.push('\n');
        }
        own.push_str(new);
    }

    /// Renames those of the fragment's nodes whose names are taken here.
    fn rename_conflicts(&mut self, fragment: &mut Net) {
        let (here, there) = (self.page().clone(), fragment.top.clone());
        let taken: BTreeSet<_> = here.names().map(|(_, name)| name).collect();
        let mut names: NameAllocator =
            here.names().chain(there.names()).map(|(_, name)| name).collect();
        let mentioned_names = mentioned_names(fragment);
        let mut edit = PageEdit::new(fragment, PageId::Top);
        for (element, old) in there.names().filter(|(_, name)| taken.contains(name)) {
            let new = next_free_name(&mut names, old);
            // Renaming references scans the whole fragment, so unmentioned names skip it.
            if mentioned_names.contains(old) {
                edit.rename_references(element, &new);
            }
            set_name(edit.page(), element, new);
        }
    }

    /// Reuses this net's modules where they have the same name and meaning, and adds the others.
    fn import_modules(&mut self, fragment: &Net, conflicts: &mut Vec<PasteConflict>) -> IdMap {
        let (mut id_map, mut new) = (IdMap::default(), Vec::new());
        let own = self.net.modules.clone();
        for id in modules_used(fragment, instantiated_modules(&fragment.top)) {
            let module = &fragment.modules[&id];
            // A module that conflicted in an earlier paste is here under a longer name.
            let renamed = format!("{}_", module.name);
            let same = own.iter().find(|(own_id, own)| {
                (own.name == module.name || own.name.starts_with(&renamed))
                    && module_as_net(self.net, **own_id).same_meaning(&module_as_net(fragment, id))
            });
            let Some((same_id, same)) = same else {
                new.push(id);
                continue;
            };
            id_map.modules.insert(id, *same_id);
            id_map
                .places
                .extend(module.page.places.keys().copied().zip(same.page.places.keys().copied()));
        }
        id_map.add_modules(fragment, &new, self.net);
        let mut names: NameAllocator =
            self.net.modules.values().map(|each| each.name.as_str()).collect();
        for id in new {
            let Some(module) = self.net.modules.get_mut(&id_map.modules[&id]) else { continue };
            if own.values().any(|own| own.name == module.name) {
                let old = std::mem::take(&mut module.name);
                module.name = names.claim(&old);
                conflicts.push(PasteConflict::Module(old, module.name.clone()));
            }
        }
        id_map
    }
}

/// Copies a module and those it uses into a net with fresh ids, so that modules of different nets
/// can be compared.
fn module_as_net(net: &Net, id: ModuleId) -> Net {
    let mut module_as_net = Net::default();
    IdMap::default().add_modules(net, &modules_used(net, [id]), &mut module_as_net);
    module_as_net
}

/// Claims the next free name in a series: `p4` after `p3`, and `Idle_3` after `Idle` and `Idle_2`.
fn next_free_name(names: &mut NameAllocator, name: &str) -> String {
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
