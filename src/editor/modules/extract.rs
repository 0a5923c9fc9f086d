//! Turns a selection into a module and one instance of it, without changing what the net does.

use std::collections::{BTreeMap, BTreeSet};

use super::{ModuleError, paths};
use crate::drawing::Rect;
use crate::editor::{PageEdit, position, snap};
use crate::net::{
    ArcKind, Element, InstanceId, Module, NameAllocator, Net, Page, PageId, Place, PlaceId, Port,
};

impl PageEdit<'_> {
    /// Moves the selection into a new module, and returns its instance. Places that the rest of the
    /// page also uses stay behind, and each gets a port.
    pub fn make_module(
        &mut self,
        selection: &BTreeSet<Element>,
    ) -> Result<InstanceId, ModuleError> {
        let before = self.net.clone();
        let home = self.id;
        let outer = self.page().clone();
        let moved = movable(&before, &outer, selection);
        let (mut inner, rest) = split(&outer, &moved);
        if inner.transitions.is_empty() && inner.instances.is_empty() {
            return Err(ModuleError::NothingFires);
        }
        let mut sockets = place_directions(&before, &inner);
        for path in paths::mentioned(&inner) {
            match paths::resolve(&before, home, &path).as_deref() {
                Some([(first, _), ..]) if moved.contains(first) => {}
                Some([(Element::Place(id), _)]) => drop(sockets.entry(*id).or_insert(Port::In)),
                Some(_) if home != PageId::Top => return Err(ModuleError::NotVisible(path)),
                _ => {}
            }
        }
        sockets.retain(|id, _| rest.places.contains_key(id));

        let positions = inner.names().filter_map(|(element, _)| position(&inner, element));
        let extent =
            positions.map(|at| Rect::spanning(at, at)).reduce(Rect::union).unwrap_or_default();
        let mut ports = BTreeMap::new();
        for (socket, port) in sockets {
            let Place { name, label, colour, at, label_offset, .. } = rest.places[&socket].clone();
            let (id, port) = (self.net.fresh_id(), Some(port));
            let place = Place { name, label, colour, port, at, label_offset, ..Place::default() };
            inner.places.insert(id, place);
            ports.insert(socket, id);
        }
        super::dissolve::redirect(&mut inner, &ports);

        let mut taken: NameAllocator =
            before.modules.values().map(|each| each.name.as_str()).collect();
        // The title of a frame in the selection makes a good name.
        let name = match inner.frames.values().find(|frame| !frame.title.trim().is_empty()) {
            Some(frame) => taken.claim(&frame.title),
            None => taken.numbered("Module"),
        };
        let module = self.net.fresh_id();
        self.net.modules.insert(module, Module { name, page: inner });
        *self.page() = rest;
        let id = self.insert_instance(module, snap(extent.centre()));
        let instance = &mut self.page().instances[&id];
        instance.sockets = ports.into_iter().map(|(socket, port)| (port, socket)).collect();

        let name = instance.name.clone();
        paths::rewrite(self.net, |page, path| {
            let inside = page == PageId::Module(module);
            if inside && paths::resolve(&before, home, path).is_some() {
                return None;
            }
            let steps = paths::resolve_visible(&before, if inside { home } else { page }, path)?;
            let mut names: Vec<_> = steps.iter().map(|(_, name)| *name).collect();
            names.insert(steps.iter().position(|(step, _)| moved.contains(step))?, &name);
            Some(names.join("."))
        });
        super::fusion::keep_properties(&before, self.net);
        Ok(id)
    }
}

/// The selected elements that can move into a module. Arcs follow their transitions, and shared
/// places stay.
fn movable(net: &Net, page: &Page, selection: &BTreeSet<Element>) -> BTreeSet<Element> {
    let outside = place_directions(net, &split(page, selection).1);
    let private = |id: &PlaceId| {
        let place = page.places.get(id);
        !outside.contains_key(id) && place.is_some_and(|p| p.port.is_none() && p.fusion.is_empty())
    };
    let moves = |element: &Element| match element {
        Element::Place(id) => private(id),
        Element::Arc(_) => false,
        _ => true,
    };
    selection.iter().copied().filter(moves).collect()
}

/// Splits a page into the chosen elements and the others.
fn split(page: &Page, chosen: &BTreeSet<Element>) -> (Page, Page) {
    fn kept<K: Ord + Copy, V: Clone>(
        map: &imbl::OrdMap<K, V>,
        keep: impl Fn(K, &V) -> bool,
    ) -> imbl::OrdMap<K, V> {
        map.iter().filter(|(id, v)| keep(**id, v)).map(|(id, v)| (*id, v.clone())).collect()
    }
    let half = |side: bool| {
        let on_side = |element| chosen.contains(&element) == side;
        Page {
            places: kept(&page.places, |id, _| on_side(Element::Place(id))),
            transitions: kept(&page.transitions, |id, _| on_side(Element::Transition(id))),
            arcs: kept(&page.arcs, |_, arc| on_side(Element::Transition(arc.transition))),
            instances: kept(&page.instances, |id, _| on_side(Element::Instance(id))),
            notes: kept(&page.notes, |id, _| on_side(Element::Note(id))),
            frames: kept(&page.frames, |id, _| on_side(Element::Frame(id))),
        }
    };
    (half(true), half(false))
}

/// The places that a page's arcs and instances touch, and which way their tokens go.
fn place_directions(net: &Net, page: &Page) -> BTreeMap<PlaceId, Port> {
    let arcs = (page.arcs.values())
        .map(|arc| (arc.place, if arc.kind == ArcKind::Output { Port::Out } else { Port::In }));
    let sockets = page.instances.values().flat_map(|instance| {
        let inside = net.page(PageId::Module(instance.module));
        instance.sockets.iter().map(move |(port, socket)| {
            (*socket, inside.and_then(|page| page.places.get(port)?.port).unwrap_or(Port::InOut))
        })
    });
    let mut directions = BTreeMap::new();
    for (place, direction) in arcs.chain(sockets) {
        if *directions.entry(place).or_insert(direction) != direction {
            directions.insert(place, Port::InOut);
        }
    }
    directions
}
