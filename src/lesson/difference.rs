//! Finds how two nets differ in meaning. Unlike [`Net::same_meaning`] it goes by names and not by
//! ids, so it can compare nets from different files.

use std::collections::BTreeMap;
use std::fmt;

use super::definitions::normalised;
use crate::net::{Instance, Net, Page, Place, Policy, Transition};

/// Something in a net that bears on how it runs. Pages are numbered as in [`Net::pages`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Node {
        page: usize,
        name: String,
    },
    /// All the arcs that run from one node to another.
    Arc {
        page: usize,
        from: String,
        to: String,
    },
    Declarations,
    Policy,
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Item::Node { name, .. } => f.write_str(name),
            Item::Arc { from, to, .. } => write!(f, "the arc from {from} to {to}"),
            Item::Declarations => f.write_str("the declarations"),
            Item::Policy => f.write_str("the conflict policy"),
        }
    }
}

/// An item without its drawing and label.
#[derive(PartialEq)]
enum Meaning<'a> {
    Place(Place),
    Transition(Transition),
    Instance {
        module: Option<usize>,
        sockets: BTreeMap<&'a str, &'a str>,
    },
    /// The kind and the inscription of each arc, sorted.
    Arcs(Vec<(u8, Vec<&'a str>)>),
    Declarations(Vec<&'a str>),
    Policy(&'a Policy),
}

pub struct Difference {
    /// The items that only one net has, or that the two have with different meanings.
    pub items: Vec<Item>,
    /// The number of nodes and arcs that both nets have, changed or not.
    pub shared: usize,
    /// The number of nodes and arcs in each net.
    pub sizes: [usize; 2],
}

impl Difference {
    pub fn between(one: &Net, other: &Net) -> Self {
        let (one, other) = (meanings(one), meanings(other));
        let changed = one.keys().filter(|item| one.get(item) != other.get(item));
        let added = other.keys().filter(|item| !one.contains_key(item));
        let mut items: Vec<_> = changed.chain(added).cloned().collect();
        items.sort();
        let is_drawn = |item: &&Item| matches!(item, Item::Node { .. } | Item::Arc { .. });
        Self {
            items,
            shared: one.keys().filter(is_drawn).filter(|item| other.contains_key(item)).count(),
            sizes: [&one, &other].map(|all| all.keys().filter(is_drawn).count()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

fn meanings(net: &Net) -> BTreeMap<Item, Meaning<'_>> {
    let mut all = BTreeMap::from([
        (Item::Declarations, Meaning::Declarations(normalised(&net.declarations))),
        (Item::Policy, Meaning::Policy(&net.policy)),
    ]);
    for (number, (_, page)) in net.pages().enumerate() {
        let node = |name: &str| Item::Node { page: number, name: name.into() };
        for place in page.places.values() {
            let bare =
                Place { label: String::new(), at: None, label_offset: None, ..place.clone() };
            all.insert(node(&place.name), Meaning::Place(bare));
        }
        for transition in page.transitions.values() {
            let bare = Transition {
                label: String::new(),
                at: None,
                label_offset: None,
                rotation: 0,
                ..transition.clone()
            };
            all.insert(node(&transition.name), Meaning::Transition(bare));
        }
        for instance in page.instances.values() {
            all.insert(node(&instance.name), instance_meaning(net, page, instance));
        }
        let mut arcs = BTreeMap::<_, Vec<_>>::new();
        for arc in page.arcs.values() {
            if let Some(ends) = page.arc_ends(arc) {
                arcs.entry(ends).or_default().push((arc.kind as u8, normalised(&arc.inscription)));
            }
        }
        for ((from, to), mut parallel) in arcs {
            parallel.sort();
            let item = Item::Arc { page: number, from: from.into(), to: to.into() };
            all.insert(item, Meaning::Arcs(parallel));
        }
    }
    all
}

fn instance_meaning<'a>(net: &'a Net, page: &'a Page, instance: &Instance) -> Meaning<'a> {
    let sockets = instance.sockets.iter().filter_map(|(port, socket)| {
        let port = net.modules.get(&instance.module)?.page.places.get(port)?;
        Some((port.name.as_str(), page.places.get(socket)?.name.as_str()))
    });
    Meaning::Instance {
        module: net.modules.keys().position(|id| *id == instance.module),
        sockets: sockets.collect(),
    }
}
