//! Converts the parsed file into a document, resolving names to ids.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::mem::take;

use rustc_hash::FxHashMap;

use super::schema::{self, Kind, Name};
use super::text::unindent;
use super::{study, syntax, teaching};
use crate::formats::FileError;
use crate::net::{
    Arc, ArcKind, Element, Frame, Instance, Memory, Module, ModuleId, NameAllocator, Net, Note,
    Page, Place, PlaceId, Point, Policy, Port, Queue, Servers, Timing, Transition, is_identifier,
    nearest,
};

/// What each name of one name space stands for.
type Scope<'a, T> = FxHashMap<Cow<'a, str>, T>;

pub fn read(text: &str) -> Result<Net, FileError> {
    super::RON.read(text, read_plain)
}

fn read_plain(text: &str) -> Result<Net, FileError> {
    let mut file = syntax::parse(text)?;
    let handout = file.handout.take();
    let handed_out = take(&mut file.handed_out);
    let mut net = net(text, file)?;
    if let Some(handout) = handout {
        if has_answers_or_handouts(&handout) || !handout.exercises.is_empty() {
            let error =
                FileError::new("the handout has exercises, answers or a handout of its own")
                    .help("Remove them: they belong to the outer net");
            return Err(error.at_offset(text, text.rfind("handout:").unwrap_or_default()));
        }
        net.worksheet.handout = Some(self::net(text, *handout)?.into());
    }
    for version in handed_out {
        if has_answers_or_handouts(&version) {
            let error = FileError::new("a net in `handed_out` has answers or handouts of its own")
                .help("Remove them: they belong to the outer net");
            return Err(error.at_offset(text, text.find("handed_out:").unwrap_or_default()));
        }
        net.worksheet.handed_out.push(self::net(text, version)?.into());
    }
    Ok(net)
}

fn has_answers_or_handouts(file: &schema::Net) -> bool {
    !file.answers.0.is_empty() || file.handout.is_some() || !file.handed_out.is_empty()
}

fn net<'a>(text: &'a str, file: schema::Net<'a>) -> Result<Net, FileError> {
    let mut reader =
        Reader { text, net: Net::default(), modules: Scope::default(), scopes: BTreeMap::new() };
    let top = schema::Module {
        name: Name("".into()),
        places: file.places,
        transitions: file.transitions,
        arcs: file.arcs,
        instances: file.instances,
        notes: file.notes,
        frames: file.frames,
    };
    reader.pages(top, file.modules)?;

    let mut net = reader.net;
    net.name = file.name;
    net.description = unindent(file.description);
    net.declarations = unindent(file.declarations);
    net.policy = match file.policy {
        schema::Policy::Random => Policy::Random,
        schema::Policy::OldestFirst => Policy::OldestFirst,
        schema::Policy::Ask => Policy::Ask,
        schema::Policy::Supervisor { score, margin } => Policy::Supervisor { score, margin },
    };
    net.monitors = file.monitors.into_iter().map(study::monitor).collect();
    net.measures = file.measures.into_iter().map(study::measure).collect();
    net.plots = study::plots(file.plots);
    net.studies =
        file.studies.into_iter().map(|from| study::study(text, from)).collect::<Result<_, _>>()?;
    net.scenes = file.scenes.into_iter().map(teaching::scene).collect();
    net.worksheet = teaching::worksheet(text, file.exercises, file.answers)?;
    Ok(net)
}

struct Reader<'a> {
    text: &'a str,
    net: Net,
    modules: Scope<'a, ModuleId>,
    /// The names on each module's page.
    scopes: BTreeMap<ModuleId, Scope<'a, Element>>,
}

impl<'a> Reader<'a> {
    fn pages(
        &mut self,
        mut top: schema::Module<'a>,
        modules: Vec<schema::Module<'a>>,
    ) -> Result<(), FileError> {
        let (top_page, top_scope) = self.page(&mut top)?;
        let mut pending = Vec::new();
        for mut module in modules {
            let id = self.net.fresh_id();
            declare(self.text, &mut self.modules, &module.name, id)?;
            let (page, scope) = self.page(&mut module)?;
            self.scopes.insert(id, scope);
            pending.push((id, module, page));
        }
        // Instances come last, since they may use a module that the file defines later.
        self.net.top = self.with_instances(top_page, &top.instances, &top_scope)?;
        for (id, module, page) in pending {
            let page = self.with_instances(page, &module.instances, &self.scopes[&id])?;
            self.net.modules.insert(id, Module { name: module.name.0.into_owned(), page });
        }
        Ok(())
    }

    /// Takes everything from `file` but its instances, which only get their ids.
    fn page(
        &mut self,
        file: &mut schema::Module<'a>,
    ) -> Result<(Page, Scope<'a, Element>), FileError> {
        let mut page = Page::default();
        let mut scope = Scope::default();
        scope.reserve(file.places.len() + file.transitions.len() + file.instances.len());
        for from in take(&mut file.places) {
            let id = self.net.fresh_id();
            declare(self.text, &mut scope, &from.name, Element::Place(id))?;
            page.places.insert(id, place(from));
        }
        for from in take(&mut file.transitions) {
            let id = self.net.fresh_id();
            declare(self.text, &mut scope, &from.name, Element::Transition(id))?;
            page.transitions.insert(id, transition(from));
        }
        for from in &file.instances {
            declare(self.text, &mut scope, &from.name, Element::Instance(self.net.fresh_id()))?;
        }
        for from in take(&mut file.arcs) {
            page.arcs.insert(self.net.fresh_id(), self.arc(from, &scope)?);
        }
        for schema::Note { text, at, width } in file.notes.drain(..) {
            let note = Note { text: unindent(text), at: point(at), width: width.map(|w| w.0) };
            page.notes.insert(self.net.fresh_id(), note);
        }
        for schema::Frame { title, at, size } in file.frames.drain(..) {
            page.frames
                .insert(self.net.fresh_id(), Frame { title, at: point(at), size: point(size) });
        }
        Ok((page, scope))
    }

    fn arc(&self, arc: schema::Arc, scope: &Scope<Element>) -> Result<Arc, FileError> {
        let end = |name| look_up(self.text, scope, name, "place or transition", "on this page");
        let refuse = |fault: &str, help: &str| {
            let message = format!("the arc from `{}` to `{}` {fault}", arc.from.0, arc.to.0);
            Err(error_at(self.text, &arc.from, message).help(help))
        };
        let (place, transition, kind) = match (end(&arc.from)?, end(&arc.to)?, arc.kind) {
            (Element::Place(place), Element::Transition(transition), kind) => {
                let kind = match kind {
                    Kind::Normal => ArcKind::Input,
                    Kind::Read => ArcKind::Read,
                    Kind::Inhibitor => ArcKind::Inhibitor,
                    Kind::Reset => ArcKind::Reset,
                    Kind::Interrupt => ArcKind::Interrupt,
                };
                (place, transition, kind)
            }
            (Element::Transition(transition), Element::Place(place), Kind::Normal) => {
                (place, transition, ArcKind::Output)
            }
            (Element::Transition(_), Element::Place(_), kind) => {
                let fault = format!("is of kind {kind:?}, which runs from a place to a transition");
                return refuse(&fault, "Swap `from` and `to`");
            }
            (Element::Place(_), Element::Place(_), _) => {
                return refuse("joins two places", "Put a transition between them");
            }
            (Element::Transition(_), Element::Transition(_), _) => {
                return refuse("joins two transitions", "Put a place between them");
            }
            _ => return refuse("touches an instance", "Join an instance through its `sockets`"),
        };
        Ok(Arc {
            place,
            transition,
            kind,
            inscription: arc.inscription,
            bends: arc.bends.into_iter().map(point).collect(),
            curved: arc.curved,
            label_offset: arc.label_offset.map(point),
        })
    }

    fn with_instances(
        &self,
        mut page: Page,
        instances: &[schema::Instance],
        scope: &Scope<Element>,
    ) -> Result<Page, FileError> {
        for from in instances {
            let module = look_up(self.text, &self.modules, &from.module, "module", "in this file")?;
            let in_module = format!("in module `{}`", from.module.0);
            let mut sockets = BTreeMap::new();
            for (port, socket) in &from.sockets.0 {
                let inner = self.place_id(&self.scopes[&module], port, &in_module)?;
                if sockets.insert(inner, self.place_id(scope, socket, "on this page")?).is_some() {
                    let message = format!("the port `{}` is joined twice", port.0);
                    return Err(error_at(self.text, port, message).help("Join it to one place"));
                }
            }
            if let Some(&Element::Instance(id)) = scope.get(&*from.name.0) {
                let (name, label) = (from.name.0.to_string(), from.label.clone());
                let at = from.at.map(point);
                page.instances.insert(id, Instance { name, label, module, sockets, at });
            }
        }
        Ok(page)
    }

    fn place_id(
        &self,
        scope: &Scope<Element>,
        name: &Name,
        within: &str,
    ) -> Result<PlaceId, FileError> {
        match look_up(self.text, scope, name, "place", within)? {
            Element::Place(id) => Ok(id),
            _ => Err(error_at(self.text, name, format!("`{}` {within} is not a place", name.0))
                .help("Join a port of the module to a place of this page")),
        }
    }
}

fn declare<'a, T>(
    text: &str,
    scope: &mut Scope<'a, T>,
    name: &Name<'a>,
    value: T,
) -> Result<(), FileError> {
    let fault = if !is_identifier(&name.0) {
        "is not a name: a name is a letter followed by letters, digits and _"
    } else if scope.insert(name.0.clone(), value).is_some() {
        "is used as a name twice"
    } else {
        return Ok(());
    };
    let free = scope.keys().map(Cow::as_ref).collect::<NameAllocator>().claim(&name.0);
    Err(error_at(text, name, format!("`{}` {fault}", name.0))
        .help(format!("Call it `{free}`, say; a node's `label` can show any text instead")))
}

fn look_up<T: Copy>(
    text: &str,
    scope: &Scope<T>,
    name: &Name,
    what: &str,
    within: &str,
) -> Result<T, FileError> {
    scope.get(&*name.0).copied().ok_or_else(|| {
        let error = error_at(text, name, format!("there is no {what} `{}` {within}", name.0));
        error.help(match nearest(&name.0, scope.keys().map(Cow::as_ref)) {
            Some(meant) => format!("Did you mean `{meant}`?"),
            None => "Add it, or correct the name".into(),
        })
    })
}

pub(super) fn error_at(text: &str, name: &Name, message: String) -> FileError {
    let borrowed = name.0.as_ptr().addr().checked_sub(text.as_ptr().addr());
    let offset = borrowed
        .filter(|offset| *offset <= text.len())
        .or_else(|| text.find(&super::text::quoted(&name.0)));
    match offset {
        Some(offset) => FileError::new(message).at_offset(text, offset),
        None => FileError::new(message),
    }
}

pub(super) fn point((x, y): schema::Point) -> Point {
    Point::new(x.0, y.0)
}

fn place(from: schema::Place) -> Place {
    Place {
        name: from.name.0.into_owned(),
        label: from.label,
        colour: from.colour,
        initial: from.initial,
        capacity: from.capacity.map(|count| count.0),
        queue: match from.queue {
            None | Some(schema::Queue::Any) => Queue::Any,
            Some(schema::Queue::Fifo) => Queue::Fifo,
            Some(schema::Queue::Lifo) => Queue::Lifo,
        },
        port: from.port.map(|port| match port {
            schema::Port::In => Port::In,
            schema::Port::Out => Port::Out,
            schema::Port::InOut => Port::InOut,
        }),
        fusion: from.fusion,
        at: from.at.map(point),
        label_offset: from.label_offset.map(point),
    }
}

fn transition(from: schema::Transition) -> Transition {
    Transition {
        name: from.name.0.into_owned(),
        label: from.label,
        timing: match from.timing {
            None | Some(schema::Timing::Immediate) => Timing::Immediate,
            Some(schema::Timing::Stamp(delay)) => Timing::Stamp(delay),
            Some(schema::Timing::Hold(delay)) => Timing::Hold(delay),
            Some(schema::Timing::Race(delay)) => Timing::Race(delay),
            Some(schema::Timing::Interval(from, to)) => Timing::Interval(from, to),
            Some(schema::Timing::Rate(rate)) => Timing::Rate(rate),
            Some(schema::Timing::MassAction(rate)) => Timing::MassAction(rate),
        },
        guard: from.guard,
        action: from.action,
        priority: from.priority,
        weight: from.weight,
        servers: from.servers.map(|servers| match servers {
            schema::Servers::Count(count) => Servers::Count(count.0),
            schema::Servers::Infinite => Servers::Infinite,
        }),
        shared: from.shared,
        memory: match from.memory {
            None | Some(schema::Memory::Restart) => Memory::Restart,
            Some(schema::Memory::Age) => Memory::Age,
        },
        at: from.at.map(point),
        label_offset: from.label_offset.map(point),
        rotation: from.rotation,
    }
}
