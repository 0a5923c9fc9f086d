//! Copies the selection into a net of its own, with the modules and declarations that it needs.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::references::visit_inscriptions;
use super::{Editor, PageEdit, elements};
use crate::lang::{DeclarationSource, TokenKind, split_declarations, token_spans};
use crate::net::{Arc, Element, Instance, Module, ModuleId, Net, Page, PlaceId};

impl Editor {
    /// Returns the selected elements and the arcs between them as a net. Returns `None` if nothing
    /// or only arcs are selected.
    pub fn fragment(&self) -> Option<Net> {
        let mut page = self.page().clone();
        let left_out =
            |each: &Element| !matches!(each, Element::Arc(_)) && !self.selection.contains(each);
        let left_out: Vec<_> = elements(&page).filter(left_out).collect();
        left_out.into_iter().for_each(|element| remove(&mut page, element));
        if elements(&page).all(|element| matches!(element, Element::Arc(_))) {
            return None;
        }

        let mut fragment = Net::default();
        let mut id_map = IdMap::default();
        id_map.add_modules(
            self.net(),
            &modules_used(self.net(), instantiated_modules(&page)),
            &mut fragment,
        );
        fragment.top = id_map.page(&page, &mut fragment);
        fragment.declarations =
            join_declarations(&needed_declarations(&fragment, &self.net().declarations));
        Some(fragment)
    }
}

/// Removes one element, but not the arcs or sockets that refer to it.
pub(super) fn remove(page: &mut Page, element: Element) {
    match element {
        Element::Place(id) => drop(page.places.remove(&id)),
        Element::Transition(id) => drop(page.transitions.remove(&id)),
        Element::Arc(id) => drop(page.arcs.remove(&id)),
        Element::Instance(id) => drop(page.instances.remove(&id)),
        Element::Note(id) => drop(page.notes.remove(&id)),
        Element::Frame(id) => drop(page.frames.remove(&id)),
    }
}

impl PageEdit<'_> {
    /// Adds a page's contents, whose ids and names must be free.
    pub(super) fn merge(&mut self, new: Page) {
        let page = self.page();
        page.places.extend(new.places);
        page.transitions.extend(new.transitions);
        page.arcs.extend(new.arcs);
        page.instances.extend(new.instances);
        page.notes.extend(new.notes);
        page.frames.extend(new.frames);
    }
}

pub(super) fn instantiated_modules(page: &Page) -> impl Iterator<Item = ModuleId> {
    page.instances.values().map(|instance| instance.module)
}

/// Returns these modules and all that they use, directly or indirectly.
pub(super) fn modules_used(net: &Net, first: impl IntoIterator<Item = ModuleId>) -> Vec<ModuleId> {
    let mut found: IndexSet<_> = first.into_iter().collect();
    let mut next = 0;
    while let Some(&id) = found.get_index(next) {
        found.extend(
            net.modules.get(&id).into_iter().flat_map(|module| instantiated_modules(&module.page)),
        );
        next += 1;
    }
    found.into_iter().filter(|id| net.modules.contains_key(id)).collect()
}

/// Returns every name in the net's inscriptions and colours. Each segment of a path counts.
pub(super) fn mentioned_names(net: &Net) -> BTreeSet<String> {
    let found = RefCell::new(BTreeSet::new());
    let note = |text: &str| {
        let names = token_spans(text).into_iter().filter(|(_, kind)| *kind == TokenKind::Name);
        found
            .borrow_mut()
            .extend(names.flat_map(|(span, _)| text[span].split('.')).map(String::from));
    };
    note(&net.declarations);
    for (_, page) in net.pages() {
        page.places.values().for_each(|place| note(&place.colour));
        visit_inscriptions(&mut page.clone(), |text| note(text));
    }
    found.into_inner()
}

/// Returns the declarations that `net` uses, directly or indirectly, in their original order.
pub(super) fn needed_declarations(net: &Net, declarations: &str) -> Vec<DeclarationSource> {
    let mut wanted = mentioned_names(net);
    let mut sources = split_declarations(declarations);
    // A name is declared before it is used, so one pass from the end finds them all.
    sources.reverse();
    sources.retain(|declaration| {
        let is_needed = declaration.declares.iter().any(|name| wanted.contains(name));
        if is_needed {
            wanted.extend(
                declaration.tokens.iter().flat_map(|word| word.split('.')).map(String::from),
            );
        }
        is_needed
    });
    sources.reverse();
    sources
}

pub(super) fn join_declarations(sources: &[DeclarationSource]) -> String {
    sources.iter().map(|declaration| declaration.text.as_str()).collect::<Vec<_>>().join("\n")
}

/// Copies pages from one net to another, and maps the old ids of modules and places to the new.
#[derive(Default)]
pub(super) struct IdMap {
    pub modules: BTreeMap<ModuleId, ModuleId>,
    pub places: BTreeMap<PlaceId, PlaceId>,
}

impl IdMap {
    pub fn add_modules(&mut self, from: &Net, ids: &[ModuleId], to: &mut Net) {
        // All ids are assigned first, because a page may use a module that is copied later.
        for id in ids {
            self.modules.insert(*id, to.fresh_id());
            let places = from.modules[id].page.places.keys();
            self.places.extend(places.map(|place| (*place, to.fresh_id())));
        }
        for id in ids {
            let module = &from.modules[id];
            let page = self.page_with(&module.page, &self.places, to);
            to.modules.insert(self.modules[id], Module { page, name: module.name.clone() });
        }
    }

    /// Copies a page with fresh ids from `to`. Arcs and sockets with a missing end are left out.
    pub fn page(&self, old: &Page, to: &mut Net) -> Page {
        let places = old.places.keys().map(|id| (*id, to.fresh_id())).collect();
        self.page_with(old, &places, to)
    }

    fn page_with(&self, old: &Page, places: &BTreeMap<PlaceId, PlaceId>, to: &mut Net) -> Page {
        let mut new = Page::default();
        for (id, place) in &old.places {
            new.places.insert(places[id], place.clone());
        }
        let mut transitions = BTreeMap::new();
        for (id, transition) in &old.transitions {
            let id = *transitions.entry(*id).or_insert_with(|| to.fresh_id());
            new.transitions.insert(id, transition.clone());
        }
        let here = |id: &PlaceId| if old.places.contains_key(id) { places.get(id) } else { None };
        for arc in old.arcs.values() {
            if let Some((&place, &transition)) =
                here(&arc.place).zip(transitions.get(&arc.transition))
            {
                new.arcs.insert(to.fresh_id(), Arc { place, transition, ..arc.clone() });
            }
        }
        for instance in old.instances.values() {
            let Some(&module) = self.modules.get(&instance.module) else { continue };
            let plug = |(port, socket)| Some((*self.places.get(port)?, *here(socket)?));
            let sockets = instance.sockets.iter().filter_map(plug).collect();
            new.instances.insert(to.fresh_id(), Instance { module, sockets, ..instance.clone() });
        }
        for note in old.notes.values() {
            new.notes.insert(to.fresh_id(), note.clone());
        }
        for frame in old.frames.values() {
            new.frames.insert(to.fresh_id(), frame.clone());
        }
        new
    }
}
