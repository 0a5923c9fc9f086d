//! Joins an instance's ports to the places of its page.

use crate::editor::{Editor, Node, PageEdit, Pointer, Target, position, snap};
use crate::net::{Element, InstanceId, PageId, Place, PlaceId, Point, Port};

/// The distance from the outline of an instance or a place within which a dragged line snaps to it.
const SNAP_RADIUS: f32 = 16.0;

impl PageEdit<'_> {
    /// Joins a port to a socket, or unjoins it if `socket` is `None`.
    pub fn set_socket(&mut self, instance: InstanceId, port: PlaceId, socket: Option<PlaceId>) {
        let socket = socket.filter(|socket| {
            self.page().places.contains_key(socket)
                && self.ports(instance).iter().any(|(id, _)| *id == port)
        });
        let Some(instance) = self.page().instances.get_mut(&instance) else { return };
        match socket {
            Some(socket) => instance.sockets.insert(port, socket),
            None => instance.sockets.remove(&port),
        };
    }

    fn ports(&mut self, instance: InstanceId) -> Vec<(PlaceId, Place)> {
        let module = self.page().instances.get(&instance).map(|instance| instance.module);
        let inside = module.and_then(|module| self.net.page(PageId::Module(module)));
        let places = inside.into_iter().flat_map(|page| page.places.clone());
        places.filter(|(_, place)| place.port.is_some()).collect()
    }

    /// The port that a line drawn in this `direction` most likely means.
    fn likely_port(
        &mut self,
        instance: InstanceId,
        direction: Port,
        socket: Option<&Place>,
    ) -> Option<(PlaceId, Place)> {
        let joined = self.page().instances.get(&instance)?.sockets.clone();
        self.ports(instance).into_iter().min_by_key(|(id, port)| {
            (
                port.port != Some(direction) && port.port != Some(Port::InOut),
                socket.is_some_and(|socket| socket.colour.trim() != port.colour.trim()),
                joined.contains_key(id),
                socket.is_some_and(|socket| socket.name != port.name),
                port.port != Some(direction),
            )
        })
    }

    pub fn join_port(&mut self, instance: InstanceId, direction: Port, socket: PlaceId) {
        let place = self.page().places.get(&socket).cloned();
        if let Some((port, _)) = self.likely_port(instance, direction, place.as_ref()) {
            self.set_socket(instance, port, Some(socket));
        }
    }

    /// Adds a place for an outgoing port, with the port's colour set.
    fn add_socket(&mut self, instance: InstanceId, at: Point) -> Option<PlaceId> {
        let (port, Place { colour, .. }) = self.likely_port(instance, Port::Out, None)?;
        let Node::Place(socket) = self.add_place(at) else { return None };
        self.page().places[&socket].colour = colour;
        self.set_socket(instance, port, Some(socket));
        Some(socket)
    }
}

impl Editor {
    /// Hit-tests the band around an instance, from which its ports are joined.
    pub(in crate::editor) fn instance_rim(&self, id: InstanceId, at: Point) -> Option<Target> {
        let distance = self.geometry().outline(Element::Instance(id))?.distance(at);
        (distance > -3.0).then_some(Target::InstanceRim(id))
    }

    /// The place or instance at a point, among those that were there before the drag.
    fn joinable_at(&self, at: Point) -> Option<Element> {
        let geometry = self.geometry();
        let near = |element: &Element| {
            !matches!(element, Element::Transition(_))
                && geometry
                    .outline(*element)
                    .is_some_and(|outline| outline.distance(at) <= SNAP_RADIUS)
        };
        self.document.committed().page(self.page)?.names().map(|(element, _)| element).find(near)
    }

    /// Previews a drag from a place onto an instance. Returns false for any other drag.
    pub(in crate::editor) fn preview_join_to(&mut self, from: Node, at: Point) -> bool {
        let (Node::Place(socket), Some(Element::Instance(id))) = (from, self.joinable_at(at))
        else {
            return false;
        };
        self.preview(|edit| edit.join_port(id, Port::In, socket));
        self.select([Element::Instance(id)]);
        true
    }

    /// Previews a drag out of an instance. A drag to another instance adds a place between the two.
    pub(in crate::editor) fn preview_join_from(&mut self, from: InstanceId, pointer: Pointer) {
        let end = self.joinable_at(pointer.at);
        self.preview(|edit| {
            match end {
                Some(Element::Place(socket)) => edit.join_port(from, Port::Out, socket),
                Some(Element::Instance(to)) if to != from => {
                    let [a, b] = [from, to].map(|id| position(edit.page(), Element::Instance(id)));
                    let socket = edit.add_socket(from, snap((a? + b?) * 0.5))?;
                    edit.join_port(to, Port::In, socket);
                }
                Some(_) => {}
                None => drop(edit.add_socket(from, pointer.snapped(pointer.at))),
            }
            Some(())
        });
        self.select([Element::Instance(from)]);
    }
}
