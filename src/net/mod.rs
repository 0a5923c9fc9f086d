//! The document as drawn. An unfinished or erroneous net is a normal value: inscriptions stay
//! text here, and `engine::compile` checks them.
//!
//! Cloning a [`Net`] shares its maps, so undo and the worker threads keep whole snapshots.

mod diagnostic;
mod elements;
mod ids;
mod labels;
mod names;
mod nesting;
mod point;
mod references;
mod sequence;
mod study;
mod teaching;

pub use diagnostic::{Diagnostic, Field, Fix, Severity, Site};
pub use elements::{
    Arc, ArcKind, Frame, Instance, Memory, Note, Place, Port, Queue, Servers, Timing, Transition,
};
pub use ids::{
    ArcId, Element, FrameId, InstanceId, ModuleId, NoteId, PageId, PlaceId, TransitionId,
};
pub use labels::NodeKind;
pub use names::{NameAllocator, is_identifier, nearest};
pub use point::Point;
pub use study::{
    Band, Length, Measure, Monitor, Phase, Plots, Policy, RunSettings, Series, Study, Sweep,
};
pub use teaching::{
    Answer, Exercise, Goal, Move, PlaceTokens, Prediction, Requirement, Scene, Task, View,
    Worksheet,
};

use imbl::OrdMap;

/// A whole document: the top page, the modules it uses, and what to observe in a run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Net {
    pub name: String,
    /// What the net shows and what to look for in it.
    pub description: String,
    pub declarations: String,
    pub top: Page,
    pub modules: OrdMap<ModuleId, Module>,
    pub policy: Policy,
    pub monitors: Vec<Monitor>,
    pub measures: Vec<Measure>,
    pub plots: Plots,
    pub studies: Vec<Study>,
    pub scenes: Vec<Scene>,
    pub worksheet: Worksheet,
    last_id: u32,
}

/// One page of the drawing. Ids only grow, so each map iterates in order of creation, which is also
/// the order in the file and in the engine.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    pub places: OrdMap<PlaceId, Place>,
    pub transitions: OrdMap<TransitionId, Transition>,
    pub arcs: OrdMap<ArcId, Arc>,
    pub instances: OrdMap<InstanceId, Instance>,
    pub notes: OrdMap<NoteId, Note>,
    pub frames: OrdMap<FrameId, Frame>,
}

/// A page that other pages use through its port places.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub name: String,
    pub page: Page,
}

impl Net {
    /// Returns an id that no element on any page of this net has.
    pub fn fresh_id<Id: From<u32>>(&mut self) -> Id {
        self.last_id += 1;
        Id::from(self.last_id)
    }

    pub fn page(&self, id: PageId) -> Option<&Page> {
        match id {
            PageId::Top => Some(&self.top),
            PageId::Module(module) => self.modules.get(&module).map(|module| &module.page),
        }
    }

    pub fn page_mut(&mut self, id: PageId) -> Option<&mut Page> {
        match id {
            PageId::Top => Some(&mut self.top),
            PageId::Module(module) => self.modules.get_mut(&module).map(|module| &mut module.page),
        }
    }

    /// Iterates over the top page and then each module's page.
    pub fn pages(&self) -> impl Iterator<Item = (PageId, &Page)> {
        let modules = self.modules.iter().map(|(id, module)| (PageId::Module(*id), &module.page));
        std::iter::once((PageId::Top, &self.top)).chain(modules)
    }

    /// Adds a place to the top page.
    pub fn add_place(&mut self, place: Place) -> PlaceId {
        let id = self.fresh_id();
        self.top.places.insert(id, place);
        id
    }

    /// Adds a transition to the top page.
    pub fn add_transition(&mut self, transition: Transition) -> TransitionId {
        let id = self.fresh_id();
        self.top.transitions.insert(id, transition);
        id
    }

    /// Adds an arc to the top page.
    pub fn add_arc(&mut self, arc: Arc) -> ArcId {
        let id = self.fresh_id();
        self.top.arcs.insert(id, arc);
        id
    }

    /// Whether the two nets run alike: they differ at most in drawing, labels, notes, plots and
    /// studies.
    pub fn same_meaning(&self, other: &Net) -> bool {
        self.declarations == other.declarations
            && self.policy == other.policy
            && self.monitors == other.monitors
            && self.measures == other.measures
            && self.top.same_meaning(&other.top)
            && maps_match(&self.modules, &other.modules, |a, b| a.page.same_meaning(&b.page))
    }
}

impl Page {
    pub fn contains(&self, element: Element) -> bool {
        match element {
            Element::Place(id) => self.places.contains_key(&id),
            Element::Transition(id) => self.transitions.contains_key(&id),
            Element::Arc(id) => self.arcs.contains_key(&id),
            Element::Instance(id) => self.instances.contains_key(&id),
            Element::Note(id) => self.notes.contains_key(&id),
            Element::Frame(id) => self.frames.contains_key(&id),
        }
    }

    /// Iterates over the names of places, transitions and instances, which share one name space.
    pub fn names(&self) -> impl Iterator<Item = (Element, &str)> {
        let places = self.places.iter().map(|(id, p)| (Element::Place(*id), p.name.as_str()));
        let transitions =
            self.transitions.iter().map(|(id, t)| (Element::Transition(*id), t.name.as_str()));
        let instances =
            self.instances.iter().map(|(id, i)| (Element::Instance(*id), i.name.as_str()));
        places.chain(transitions).chain(instances)
    }

    pub fn name_of(&self, element: Element) -> Option<&str> {
        match element {
            Element::Place(id) => Some(&self.places.get(&id)?.name),
            Element::Transition(id) => Some(&self.transitions.get(&id)?.name),
            Element::Instance(id) => Some(&self.instances.get(&id)?.name),
            Element::Arc(_) | Element::Note(_) | Element::Frame(_) => None,
        }
    }

    /// Returns the names at an arc's tail and head.
    pub fn arc_ends(&self, arc: &Arc) -> Option<(&str, &str)> {
        let place = self.places.get(&arc.place)?.name.as_str();
        let transition = self.transitions.get(&arc.transition)?.name.as_str();
        Some(if arc.kind == ArcKind::Output { (transition, place) } else { (place, transition) })
    }

    fn same_meaning(&self, other: &Page) -> bool {
        maps_match(&self.places, &other.places, Place::same_meaning)
            && maps_match(&self.transitions, &other.transitions, Transition::same_meaning)
            && maps_match(&self.arcs, &other.arcs, Arc::same_meaning)
            && maps_match(&self.instances, &other.instances, Instance::same_meaning)
    }
}

fn maps_match<K: Ord, V>(
    a: &OrdMap<K, V>,
    b: &OrdMap<K, V>,
    same: impl Fn(&V, &V) -> bool,
) -> bool {
    a.ptr_eq(b)
        || a.len() == b.len() && a.iter().zip(b).all(|((i, x), (j, y))| i == j && same(x, y))
}
