//! Writes the document as RON: one element a line, in order of creation, with defaults left out.
//!
//! Elements are taken apart field by field, so that a new field cannot go unsaved.

use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{INDENT, block, quoted};
use super::{count, study, teaching};
use crate::formats::COORDINATE_LIMIT;
use crate::formats::version::VERSION;
use crate::net::{
    Arc, ArcKind, Element, Frame, Instance, Memory, ModuleId, NameAllocator, Net, Note, Page,
    PageId, Place, Point, Policy, Port, Queue, Servers, Timing, Transition, is_identifier,
};

/// Writes text that always opens again. If a net breaks the document's own rules, a clashing or
/// invalid name is made usable and a reference to a deleted element is dropped.
pub fn to_ron(net: &Net) -> String {
    let handout = net
        .worksheet
        .handout
        .as_ref()
        .map(|handout| format!("Net{}", record(handout, 2).multiline(1)));
    let handed_out = net.worksheet.handed_out.iter().map(|version| {
        let fields =
            teaching::append_exercises(record(version, 3), &version.worksheet.exercises, 3);
        format!("Net{}", fields.multiline(2))
    });
    let file = teaching::append(record(net, 1), net).optional("handout", handout).lines(
        "handed_out",
        handed_out,
        1,
    );
    format!("Net{}\n", file.multiline(0))
}

/// Writes the net without its worksheet, with its fields `depth` levels in.
fn record(net: &Net, depth: usize) -> Record {
    let module_names = net.modules.iter().map(|(id, module)| (*id, module.name.as_str()));
    let pages = net.pages().flat_map(|(id, page)| {
        usable_names(page.names()).into_iter().map(move |(element, name)| ((id, element), name))
    });
    let writer = Writer { modules: usable_names(module_names), nodes: pages.collect() };

    let head = Record::default()
        .field("format", VERSION)
        .text("name", &net.name)
        .block("description", &net.description, depth)
        .block("declarations", &net.declarations, depth);
    let modules = net.modules.iter().map(|(id, module)| {
        let head = Record::default().field("name", &writer.modules[id]);
        writer.page(head, PageId::Module(*id), &module.page, depth + 2).multiline(depth + 1)
    });
    let drawn = writer
        .page(head, PageId::Top, &net.top, depth)
        .lines("modules", modules, depth)
        .optional("policy", policy(&net.policy));
    study::append(drawn, net, depth)
}

/// Returns each name in quotes, changed only if the reader would refuse it.
fn usable_names<'a, Id: Eq + std::hash::Hash>(
    names: impl Iterator<Item = (Id, &'a str)>,
) -> FxHashMap<Id, String> {
    let names: Vec<_> = names.collect();
    let mut free: NameAllocator = names.iter().map(|(_, name)| *name).collect();
    let mut seen = FxHashSet::default();
    let mut usable = |name| {
        if is_identifier(name) && seen.insert(name) {
            quoted(name)
        } else {
            quoted(&free.claim(name))
        }
    };
    names.into_iter().map(|(id, name)| (id, usable(name))).collect()
}

struct Writer {
    modules: FxHashMap<ModuleId, String>,
    nodes: FxHashMap<(PageId, Element), String>,
}

impl Writer {
    fn page(&self, head: Record, id: PageId, page: &Page, depth: usize) -> Record {
        let Page { places, transitions, arcs, instances, notes, frames } = page;
        let named = |element| Record::default().field("name", &self.nodes[&(id, element)]);
        let places = places.iter().map(|(p, from)| place(named(Element::Place(*p)), from));
        let transitions =
            transitions.iter().map(|(t, from)| transition(named(Element::Transition(*t)), from));
        let instances = (instances.iter())
            .filter_map(|(i, from)| self.instance(named(Element::Instance(*i)), id, from));
        head.lines("places", places, depth)
            .lines("transitions", transitions, depth)
            .lines("arcs", arcs.values().filter_map(|arc| self.arc(id, arc)), depth)
            .lines("instances", instances, depth)
            .lines("notes", notes.values().map(|from| note(from, depth + 1)), depth)
            .lines("frames", frames.values().map(frame), depth)
    }

    fn arc(&self, page: PageId, arc: &Arc) -> Option<String> {
        let Arc { place, transition, kind, inscription, bends, curved, label_offset } = arc;
        let place = self.nodes.get(&(page, Element::Place(*place)))?;
        let transition = self.nodes.get(&(page, Element::Transition(*transition)))?;
        let (from, to, kind) = match kind {
            ArcKind::Input => (place, transition, None),
            ArcKind::Output => (transition, place, None),
            ArcKind::Read => (place, transition, Some("Read")),
            ArcKind::Inhibitor => (place, transition, Some("Inhibitor")),
            ArcKind::Reset => (place, transition, Some("Reset")),
            ArcKind::Interrupt => (place, transition, Some("Interrupt")),
        };
        let record = Record::default()
            .field("from", from)
            .field("to", to)
            .optional("kind", kind)
            .text("inscription", inscription)
            .optional("bends", (!bends.is_empty()).then(|| list(bends.iter().copied().map(point))))
            .optional("curved", curved.then_some(true))
            .optional("label_offset", label_offset.map(point));
        Some(record.inline())
    }

    fn instance(&self, named: Record, page: PageId, instance: &Instance) -> Option<String> {
        let Instance { name: _, label, module, sockets, at } = instance;
        let socket = |(port, socket): (&_, &_)| {
            let port = self.nodes.get(&(PageId::Module(*module), Element::Place(*port)))?;
            Some(format!("{port}: {}", self.nodes.get(&(page, Element::Place(*socket)))?))
        };
        let sockets: Vec<_> = sockets.iter().filter_map(socket).collect();
        let record = named
            .text("label", label)
            .field("module", self.modules.get(module)?)
            .optional(
                "sockets",
                (!sockets.is_empty()).then(|| format!("{{{}}}", sockets.join(", "))),
            )
            .optional("at", at.map(point));
        Some(record.inline())
    }
}

fn place(named: Record, place: &Place) -> String {
    let Place { name: _, label, colour, initial, capacity, queue, port, fusion, at, label_offset } =
        place;
    let queue = match queue {
        Queue::Any => None,
        Queue::Fifo => Some("Fifo"),
        Queue::Lifo => Some("Lifo"),
    };
    let port = port.map(|port| match port {
        Port::In => "In",
        Port::Out => "Out",
        Port::InOut => "InOut",
    });
    named
        .text("colour", colour)
        .text("initial", initial)
        .optional("capacity", capacity.as_deref().map(count::written))
        .optional("queue", queue)
        .optional("port", port)
        .text("fusion", fusion)
        .text("label", label)
        .optional("at", at.map(point))
        .optional("label_offset", label_offset.map(point))
        .inline()
}

fn transition(named: Record, transition: &Transition) -> String {
    let Transition {
        name: _,
        label,
        timing,
        guard,
        action,
        priority,
        weight,
        servers,
        shared,
        memory,
        at,
        label_offset,
        rotation,
    } = transition;
    let timing = match timing {
        Timing::Immediate => None,
        Timing::Stamp(delay) => Some(format!("Stamp({})", quoted(delay))),
        Timing::Hold(delay) => Some(format!("Hold({})", quoted(delay))),
        Timing::Race(delay) => Some(format!("Race({})", quoted(delay))),
        Timing::Interval(from, to) => Some(format!("Interval({}, {})", quoted(from), quoted(to))),
        Timing::Rate(rate) => Some(format!("Rate({})", quoted(rate))),
        Timing::MassAction(rate) => Some(format!("MassAction({})", quoted(rate))),
    };
    let servers = servers.as_ref().map(|servers| match servers {
        Servers::Count(text) => format!("Count({})", count::written(text)),
        Servers::Infinite => "Infinite".into(),
    });
    let memory = match memory {
        Memory::Restart => None,
        Memory::Age => Some("Age"),
    };
    named
        .optional("timing", timing)
        .text("guard", guard)
        .text("action", action)
        .optional("priority", (*priority != 0).then_some(priority))
        .text("weight", weight)
        .optional("servers", servers)
        .optional("shared", shared.then_some(true))
        .optional("memory", memory)
        .text("label", label)
        .optional("at", at.map(point))
        .optional("label_offset", label_offset.map(point))
        .optional("rotation", (*rotation != 0).then_some(rotation))
        .inline()
}

fn note(Note { text, at, width }: &Note, depth: usize) -> String {
    let record = Record::default().field("at", point(*at)).optional("width", width.map(coordinate));
    record.block("text", text, depth).inline()
}

fn frame(Frame { title, at, size }: &Frame) -> String {
    Record::default()
        .text("title", title)
        .field("at", point(*at))
        .field("size", point(*size))
        .inline()
}

fn policy(policy: &Policy) -> Option<String> {
    Some(match policy {
        Policy::Random => return None,
        Policy::OldestFirst => "OldestFirst".into(),
        Policy::Ask => "Ask".into(),
        Policy::Supervisor { score, margin } => format!(
            "Supervisor{}",
            Record::default().text("score", score).text("margin", margin).inline()
        ),
    })
}

fn coordinate(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT) }
}

pub fn point(point: Point) -> String {
    format!("({}, {})", coordinate(point.x), coordinate(point.y))
}

pub fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

pub fn texts(texts: &[String]) -> String {
    list(texts.iter().map(|text| quoted(text)))
}

/// Writes one item a line, between brackets that stand `depth` levels in.
pub fn multiline_list(open: char, items: &[String], close: char, depth: usize) -> String {
    let margin = INDENT.repeat(depth);
    let lines: String = items.iter().flat_map(|item| [&margin, INDENT, item, ",\n"]).collect();
    format!("{open}\n{lines}{margin}{close}")
}

/// The fields of one RON struct.
#[derive(Default)]
pub struct Record(Vec<String>);

impl Record {
    pub fn field(mut self, key: &str, value: impl Display) -> Self {
        self.0.push(format!("{key}: {value}"));
        self
    }

    pub fn optional(self, key: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.field(key, value),
            None => self,
        }
    }

    pub fn text(self, key: &str, text: &str) -> Self {
        self.optional(key, (!text.is_empty()).then(|| quoted(text)))
    }

    pub fn block(self, key: &str, text: &str, depth: usize) -> Self {
        self.optional(key, (!text.is_empty()).then(|| block(text, &INDENT.repeat(depth))))
    }

    pub fn lines(self, key: &str, items: impl Iterator<Item = String>, depth: usize) -> Self {
        let items: Vec<_> = items.collect();
        self.optional(key, (!items.is_empty()).then(|| multiline_list('[', &items, ']', depth)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn inline(self) -> String {
        format!("({})", self.0.join(", "))
    }

    pub fn multiline(self, depth: usize) -> String {
        multiline_list('(', &self.0, ')', depth)
    }
}
