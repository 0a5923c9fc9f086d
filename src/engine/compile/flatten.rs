//! Expands module instances and merges ports and fusion places into one flat net.

use std::borrow::Cow;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Report;
use super::numerals::NumeralCache;
use crate::engine::model::{Directory, InstanceModel};
use crate::engine::{InstanceIx, PlaceIx, TransitionIx};
use crate::lang::{Elements, is_identifier};
use crate::net::{
    Arc, ArcId, Element, Field, Instance, InstanceId, ModuleId, Net, Page, PageId, Place, PlaceId,
    Site, Transition, TransitionId,
};

#[derive(Default)]
pub struct FlatNet<'a> {
    pub places: Vec<FlatPlace<'a>>,
    pub transitions: Vec<FlatTransition<'a>>,
    pub instances: Vec<InstanceModel>,
    pub directory: Directory,
    pub numerals: NumeralCache,
}

pub struct FlatPlace<'a> {
    pub name: Cow<'a, str>,
    pub instance: InstanceIx,
    pub id: PlaceId,
    pub drawn: &'a Place,
}

pub struct FlatTransition<'a> {
    pub name: Cow<'a, str>,
    pub instance: InstanceIx,
    pub id: TransitionId,
    pub drawn: &'a Transition,
    pub arcs: SmallVec<[(ArcId, &'a Arc, PlaceIx); 2]>,
}

pub fn flatten<'a>(net: &'a Net, report: &mut Report) -> FlatNet<'a> {
    let unused: FxHashSet<_> = net.unused_modules().into_iter().map(PageId::Module).collect();
    for (id, page) in net.pages().filter(|(id, _)| !unused.contains(id)) {
        check_names(id, page, report);
    }
    let mut flattener = Flattener {
        net,
        report,
        flat: FlatNet::default(),
        fused: FxHashMap::default(),
        module_stack: Vec::new(),
    };
    flattener.add_page(PageId::Top, &net.top, String::new(), &FxHashMap::default());
    flattener.flat
}

fn qualified<'a>(prefix: &str, name: &'a str) -> Cow<'a, str> {
    if prefix.is_empty() { name.into() } else { [prefix, name].concat().into() }
}

fn check_names(id: PageId, page: &Page, report: &mut Report) {
    let count = page.places.len() + page.transitions.len() + page.instances.len();
    let mut seen = FxHashSet::with_capacity_and_hasher(count, FxBuildHasher);
    for (element, name) in page.names() {
        let site = Site::Element(id, element, Field::Name);
        if !is_identifier(name) {
            let help = "use letters, digits and _, starting with a letter; a label can be any text";
            report.error(site, format!("\"{name}\" cannot be a name"), help);
        } else if !seen.insert(name) {
            report.error(site, format!("the name {name} is used twice"), "rename one of the two");
        }
    }
}

struct Flattener<'a, 'r> {
    net: &'a Net,
    report: &'r mut Report,
    flat: FlatNet<'a>,
    fused: FxHashMap<&'a str, PlaceIx>,
    /// The modules being expanded, outermost first.
    module_stack: Vec<ModuleId>,
}

impl<'a> Flattener<'a, '_> {
    fn add_page(
        &mut self,
        id: PageId,
        page: &'a Page,
        prefix: String,
        sockets: &FxHashMap<PlaceId, PlaceIx>,
    ) -> InstanceIx {
        let here = InstanceIx::new(self.flat.instances.len());
        let (places, transitions) = (page.places.len(), page.transitions.len());
        self.flat.places.reserve(places);
        self.flat.transitions.reserve(transitions);
        self.flat.directory.places.reserve(places);
        self.flat.directory.transitions.reserve(transitions);
        self.flat.instances.push(InstanceModel {
            prefix,
            page: id,
            places: FxHashMap::with_capacity_and_hasher(places, FxBuildHasher),
            transitions: FxHashMap::with_capacity_and_hasher(transitions, FxBuildHasher),
            children: FxHashMap::default(),
        });
        for (&place, drawn) in &page.places {
            self.add_place(here, place, drawn, sockets.get(&place).copied());
        }
        for (&id, drawn) in &page.transitions {
            let t = TransitionIx::new(self.flat.transitions.len());
            let name = qualified(&self.flat.instances[here].prefix, &drawn.name);
            self.flat.directory.transitions.insert(name.to_string(), t);
            self.flat.instances[here].transitions.insert(id, t);
            self.flat.transitions.push(FlatTransition {
                name,
                instance: here,
                id,
                drawn,
                arcs: SmallVec::new(),
            });
        }
        for (&arc, drawn) in &page.arcs {
            let ends = &self.flat.instances[here];
            match (ends.places.get(&drawn.place), ends.transitions.get(&drawn.transition)) {
                (Some(&place), Some(&t)) => self.flat.transitions[t].arcs.push((arc, drawn, place)),
                _ => self.report.error(
                    Site::Element(id, Element::Arc(arc), Field::Whole),
                    "an arc has lost one of its ends",
                    "delete it and draw it again",
                ),
            }
        }
        for (&instance, drawn) in &page.instances {
            self.add_instance(here, instance, drawn);
        }
        here
    }

    fn add_place(
        &mut self,
        here: InstanceIx,
        id: PlaceId,
        drawn: &'a Place,
        socket: Option<PlaceIx>,
    ) {
        let page = self.flat.instances[here].page;
        let site = |field| Site::Element(page, Element::Place(id), field);
        let name = qualified(&self.flat.instances[here].prefix, &drawn.name);
        if drawn.port.is_some() && !drawn.fusion.is_empty() {
            let help = "leave the fusion set, or put the place that the port is joined to in it";
            self.report.error(site(Field::Fusion), "a port cannot also be a fusion place", help);
        }
        let p = match socket.or_else(|| self.fused.get(drawn.fusion.as_str()).copied()) {
            Some(p) => {
                self.check_merge(drawn, p, socket.is_none(), site);
                p
            }
            None => {
                let p = PlaceIx::new(self.flat.places.len());
                self.flat.places.push(FlatPlace { name: name.clone(), instance: here, id, drawn });
                if !drawn.fusion.is_empty() {
                    self.fused.insert(&drawn.fusion, p);
                }
                p
            }
        };
        self.flat.directory.places.insert(name.into_owned(), p);
        self.flat.instances[here].places.insert(id, p);
    }

    /// Reports where a merged place contradicts the first of its set, which decides the properties.
    fn check_merge(
        &mut self,
        drawn: &Place,
        p: PlaceIx,
        fused: bool,
        site: impl Fn(Field) -> Site,
    ) {
        let FlatPlace { name, drawn: first, .. } = &self.flat.places[p];
        if drawn.colour.trim() != first.colour.trim() {
            let message = format!(
                "`{}` and `{name}` are one place, but their colour sets differ",
                drawn.name
            );
            self.report.error(site(Field::Colour), message, "give both the same colour set");
        }
        let initial = drawn.initial.trim();
        let initial_differs = !initial.is_empty() && initial != first.initial.trim();
        let capacity_differs = drawn.capacity.is_some() && drawn.capacity != first.capacity;
        let queue_differs = drawn.queue != Default::default() && drawn.queue != first.queue;
        let differs = [
            (Field::Initial, "initial marking", initial_differs),
            (Field::Capacity, "capacity", capacity_differs),
            (Field::Whole, "queue", queue_differs),
        ];
        for (field, property, _) in differs.into_iter().filter(|(_, _, differs)| *differs) {
            let how = if fused { "fused with" } else { "a port joined to" };
            let message =
                format!("`{}` is {how} `{name}`, whose {property} is used instead", drawn.name);
            self.report.warning(site(field), message, format!("set the {property} on {name}"));
        }
    }

    fn add_instance(&mut self, here: InstanceIx, id: InstanceId, drawn: &Instance) {
        let site =
            Site::Element(self.flat.instances[here].page, Element::Instance(id), Field::Whole);
        let Some(module) = self.net.modules.get(&drawn.module) else {
            return self.report.error(site, "its module no longer exists", "delete the instance");
        };
        if let Some(first) = self.module_stack.iter().position(|id| *id == drawn.module) {
            let names = self.module_stack[first..].iter().filter_map(|id| self.net.modules.get(id));
            let chain: Vec<_> = names.chain([module]).map(|module| module.name.as_str()).collect();
            let message = format!("module {} contains itself: {}", module.name, chain.join(" → "));
            return self.report.error(site, message, "delete one of the instances in that chain");
        }

        let mut sockets = FxHashMap::default();
        for (port, place) in module.page.places.iter().filter(|(_, place)| place.port.is_some()) {
            let places = &self.flat.instances[here].places;
            match drawn.sockets.get(port).and_then(|socket| places.get(socket)) {
                Some(&socket) => drop(sockets.insert(*port, socket)),
                None => self.report.warning(
                    site,
                    format!(
                        "port {} is not joined, so it is a place of this instance alone",
                        place.name
                    ),
                    "join it to a place on this page",
                ),
            }
        }
        let prefix = format!("{}{}.", self.flat.instances[here].prefix, drawn.name);
        self.module_stack.push(drawn.module);
        let child = self.add_page(PageId::Module(drawn.module), &module.page, prefix, &sockets);
        self.module_stack.pop();
        self.flat.instances[here].children.insert(id, child);
    }
}

impl<'a> FlatNet<'a> {
    pub fn names(&self, instance: InstanceIx) -> VisibleNames<'_, 'a> {
        VisibleNames { flat: self, prefix: &self.instances[instance].prefix }
    }
}

/// The elements an inscription can name: those of its own instance, then those seen from the top.
pub struct VisibleNames<'f, 'a> {
    flat: &'f FlatNet<'a>,
    prefix: &'f str,
}

impl VisibleNames<'_, '_> {
    fn find<T: Copy>(&self, table: &FxHashMap<String, T>, name: &str) -> Option<T> {
        table.get(&*qualified(self.prefix, name)).or_else(|| table.get(name)).copied()
    }

    fn local<'t, T>(&self, table: &'t FxHashMap<String, T>) -> Vec<&'t str> {
        table.keys().map(|name| name.strip_prefix(self.prefix).unwrap_or(name)).collect()
    }
}

impl Elements for VisibleNames<'_, '_> {
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)> {
        let p = self.find(&self.flat.directory.places, name)?;
        let colour = self.flat.places[p].drawn.colour.trim();
        Some((p.get(), (!colour.is_empty()).then_some(colour)))
    }

    fn transition(&self, name: &str) -> Option<usize> {
        self.find(&self.flat.directory.transitions, name).map(TransitionIx::get)
    }

    fn place_names(&self) -> Vec<&str> {
        self.local(&self.flat.directory.places)
    }

    fn transition_names(&self) -> Vec<&str> {
        self.local(&self.flat.directory.transitions)
    }
}
