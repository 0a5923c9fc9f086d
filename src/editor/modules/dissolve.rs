//! Replaces an instance with a copy of what is inside it.

use std::collections::BTreeMap;

use super::paths::{self, Steps};
use crate::drawing::Rect;
use crate::editor::{PageEdit, elements, position, snap};
use crate::net::{Element, InstanceId, NameAllocator, Page, PageId, PlaceId};

impl PageEdit<'_> {
    /// Replaces an instance with a copy of its contents, and returns the copied elements. The
    /// module is deleted if this was its last instance.
    pub fn dissolve(&mut self, id: InstanceId) -> Vec<Element> {
        let before = self.net.clone();
        let Some(instance) = self.page().instances.remove(&id) else { return Vec::new() };
        let inside = PageId::Module(instance.module);
        let Some(mut inner) = before.page(inside).cloned() else { return Vec::new() };
        let mut places = instance.sockets;
        places.retain(|_, socket| self.page().places.contains_key(socket));
        for port in places.keys() {
            inner.places.remove(port);
        }

        // A copy must not shadow a name of the top page that inscriptions here may use.
        let outer = self.page().clone();
        let mut taken: NameAllocator =
            outer.names().chain(self.net.top.names()).map(|n| n.1).collect();
        let mut names: BTreeMap<_, _> =
            inner.names().map(|(element, name)| (element, taken.claim(name))).collect();
        for (port, socket) in &places {
            names.insert(Element::Place(*port), outer.places[socket].name.clone());
        }
        // `inside` says whether the path starts within the instance.
        let new_path = |steps: Steps, mut inside: bool| {
            let mut path = Vec::new();
            for (step, name) in steps {
                let entered = step == Element::Instance(id);
                if !entered {
                    path.push(match names.get(&step) {
                        Some(copy) if inside => copy.as_str(),
                        _ => name,
                    });
                }
                inside = entered;
            }
            (!inside).then(|| path.join("."))
        };
        paths::rewrite(self.net, |page, path| {
            new_path(paths::resolve_visible(&before, page, path)?, false)
        });
        paths::rewrite_page(&mut inner, |path| match paths::resolve(&before, inside, path) {
            Some(steps) => new_path(steps, true),
            None => new_path(paths::resolve(&before, PageId::Top, path)?, false),
        });

        let positions = inner.names().filter_map(|(element, _)| position(&inner, element));
        let extent =
            positions.map(|at| Rect::spanning(at, at)).reduce(Rect::union).unwrap_or_default();
        let by = instance.at.unwrap_or_default() - snap(extent.centre());
        for id in inner.arcs.clone().keys() {
            inner.arcs[id].bends.iter_mut().for_each(|bend| *bend = *bend + by);
        }
        self.copy_page(inner, places, &names);
        let copies: Vec<_> = elements(self.page()).filter(|each| !outer.contains(*each)).collect();
        // The copies move one at a time, so that their bends are not moved a second time.
        copies.iter().for_each(|copy| self.translate(&[*copy].into(), by));
        if self.net.instance_count(instance.module) == 0 && inside != self.id {
            self.net.modules.remove(&instance.module);
        }
        super::fusion::keep_properties(&before, self.net);
        copies
    }

    /// Copies a page into this one. `places` maps the ports to the sockets that are already here.
    fn copy_page(
        &mut self,
        mut inner: Page,
        mut places: BTreeMap<PlaceId, PlaceId>,
        names: &BTreeMap<Element, String>,
    ) {
        for (old, mut place) in inner.places.clone() {
            (place.name, place.port) = (names[&Element::Place(old)].clone(), None);
            let id = self.net.fresh_id();
            places.insert(old, id);
            self.page().places.insert(id, place);
        }
        redirect(&mut inner, &places);
        let mut transitions = BTreeMap::new();
        for (old, mut transition) in inner.transitions {
            transition.name.clone_from(&names[&Element::Transition(old)]);
            let id = self.net.fresh_id();
            transitions.insert(old, id);
            self.page().transitions.insert(id, transition);
        }
        for (_, mut arc) in inner.arcs {
            let Some(&transition) = transitions.get(&arc.transition) else { continue };
            arc.transition = transition;
            let id = self.net.fresh_id();
            self.page().arcs.insert(id, arc);
        }
        for (old, mut instance) in inner.instances {
            instance.name.clone_from(&names[&Element::Instance(old)]);
            let id = self.net.fresh_id();
            self.page().instances.insert(id, instance);
        }
        for (_, note) in inner.notes {
            let id = self.net.fresh_id();
            self.page().notes.insert(id, note);
        }
        for (_, frame) in inner.frames {
            let id = self.net.fresh_id();
            self.page().frames.insert(id, frame);
        }
    }
}

/// Moves the ends of a page's arcs and sockets from some places to others.
pub(super) fn redirect(page: &mut Page, places: &BTreeMap<PlaceId, PlaceId>) {
    let redirect = |place: &mut PlaceId| *place = *places.get(place).unwrap_or(place);
    for id in page.arcs.clone().keys() {
        redirect(&mut page.arcs[id].place);
    }
    for id in page.instances.clone().keys() {
        page.instances[id].sockets.values_mut().for_each(redirect);
    }
}
