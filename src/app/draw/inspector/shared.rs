//! The properties of several selected elements, edited together.

use egui::Ui;

use super::{arc, colour, place, timing};
use crate::app::widgets::{self, Choice, CodeField};
use crate::editor::Editor;
use crate::net::{Element, Page, Place, PlaceId, Timing, Transition, TransitionId};
use crate::text::counted;

const MIXED: &str = "Mixed";

/// Returns the value that all items share, if there is one.
fn common<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    values.next().filter(|first| values.all(|value| value == *first))
}

/// The selected elements of one kind.
struct Group<'a, Id, V> {
    ui: &'a mut Ui,
    editor: &'a mut Editor,
    members: Vec<(Id, V)>,
    table: fn(&mut Page) -> &mut imbl::OrdMap<Id, V>,
}

impl<Id: Ord + Copy, V: Clone> Group<'_, Id, V> {
    /// Shows the heading unless the group is empty, and returns whether it did.
    fn heading(&mut self, noun: &str) -> bool {
        let count = self.members.len();
        if count > 0 {
            self.ui.add_space(6.0);
            self.ui.add(egui::Separator::default().grow(14.0));
            widgets::heading(self.ui, &counted(count, noun));
        }
        count > 0
    }

    /// Shows a collapsible header and returns whether it is open. It starts open if a member uses
    /// it.
    fn section(&mut self, title: &str, in_use: impl Fn(&V) -> bool) -> bool {
        let id = self.ui.make_persistent_id((title, self.editor.selection()));
        let used = self.members.iter().any(|(_, member)| in_use(member));
        let was_open = self.ui.data(|data| data.get_temp(id)).unwrap_or(used);
        let open = widgets::disclosure(self.ui, title, &mut { was_open });
        if open || was_open {
            self.ui.data_mut(|data| _ = data.insert_temp(id, open));
        }
        open
    }

    fn ids(&self) -> Vec<Id> {
        self.members.iter().map(|(id, _)| *id).collect()
    }

    fn write(&mut self, change: impl Fn(&mut V)) {
        let (ids, table) = (self.ids(), self.table);
        self.editor.edit_field(widgets::field_key(self.ui.ctx()), |edit| {
            ids.iter().for_each(|id| table(edit.page()).get_mut(id).into_iter().for_each(&change));
        });
    }

    /// Shows an inscription field, if every member has that field.
    fn code(&mut self, label: &str, default: &str, field: fn(&mut V) -> Option<&mut String>) {
        let texts = self.members.iter_mut().map(|(_, member)| field(member).cloned());
        let Some(texts) = texts.collect::<Option<Vec<_>>>() else { return };
        let shared = common(texts.into_iter());
        let placeholder = if shared.is_some() { default } else { MIXED };
        let mut text = shared.unwrap_or_default();
        widgets::label(self.ui, label);
        if CodeField::new(label, &mut text).placeholder(placeholder).show(self.ui).changed() {
            self.write(|member| field(member).into_iter().for_each(|slot| slot.clone_from(&text)));
        }
    }

    fn choice<T: PartialEq + Clone>(
        &mut self,
        label: &str,
        choices: &[Choice<T>],
        read: impl Fn(&V) -> T,
    ) -> Option<T> {
        let shared = common(self.members.iter().map(|(_, member)| read(member)));
        let mixed = shared.is_none().then(|| Choice::new(None, MIXED, ""));
        let each = choices.iter().map(|c| Choice::new(Some(c.value.clone()), c.name, c.help));
        widgets::label(self.ui, label);
        widgets::choice(self.ui, label, &shared, &Vec::from_iter(mixed.into_iter().chain(each)))?
    }

    fn number<N: egui::emath::Numeric>(
        &mut self,
        label: &str,
        min: N,
        field: fn(&mut V) -> &mut N,
    ) {
        let shared = common(self.members.iter_mut().map(|(_, member)| *field(member)));
        let before = *field(&mut self.members[0].1);
        let mut value = before;
        widgets::label(self.ui, label);
        widgets::stepper(self.ui, &label.to_lowercase(), &mut value, min..=N::MAX);
        if shared.is_none() {
            widgets::help(self.ui, "Mixed. Changing it sets them all.");
        }
        if value != before {
            self.write(|member| *field(member) = value);
        }
    }
}

impl Group<'_, PlaceId, Place> {
    fn places(&mut self) {
        self.code("Tokens", "0", |place| Some(&mut place.initial));
        if !self.section("Colour and capacity", |p| !p.colour.is_empty() || p.capacity.is_some()) {
            return;
        }
        let shared = common(self.members.iter().map(|(_, place)| place.colour.as_str()));
        if let Some(choice) = colour::choose(self.ui, &self.editor.net().declarations, shared) {
            let ids = self.ids();
            self.editor.edit(|edit| colour::apply(edit, &ids, choice));
        }
        if let Some(limited) = self.choice("Capacity", place::CAPACITIES, |p| p.capacity.is_some())
        {
            self.write(|place| place::set_limited(place, limited));
        } else {
            self.code("Most tokens", "", |place| place.capacity.as_mut());
        }
    }
}

impl Group<'_, TransitionId, Transition> {
    fn transitions(&mut self) {
        if self.section("Time", |transition| transition.timing != Timing::Immediate) {
            if let Some(kind) = self.choice("Timing", timing::KINDS, |t| timing::kind_of(&t.timing))
            {
                self.write(|transition| timing::set_kind(transition, kind.clone()));
            }
            self.code("Delay", "", |transition| match &mut transition.timing {
                Timing::Stamp(delay) | Timing::Hold(delay) | Timing::Race(delay) => Some(delay),
                _ => None,
            });
            self.code("Rate", "", |transition| match &mut transition.timing {
                Timing::Rate(rate) | Timing::MassAction(rate) => Some(rate),
                _ => None,
            });
        }
        let in_use =
            |t: &Transition| t.priority != 0 || !(t.guard.is_empty() && t.weight.is_empty());
        if self.section("Guard, priority and weight", in_use) {
            self.code("Guard", "true", |transition| Some(&mut transition.guard));
            self.number("Priority", i32::MIN, |transition| &mut transition.priority);
            self.code("Weight", "1", |transition| Some(&mut transition.weight));
        }
    }
}

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let (page, mut places, mut transitions, mut arcs) = (editor.page(), vec![], vec![], vec![]);
    for element in editor.selection() {
        match *element {
            Element::Place(id) => places.extend(page.places.get(&id).map(|p| (id, p.clone()))),
            Element::Transition(id) => {
                transitions.extend(page.transitions.get(&id).map(|t| (id, t.clone())));
            }
            Element::Arc(id) => arcs.extend(page.arcs.get(&id).map(|arc| (id, arc.clone()))),
            _ => {}
        }
    }

    let mut group = Group { ui, editor, members: places, table: |page| &mut page.places };
    if group.heading("place") {
        group.places();
    }
    let mut group = Group { ui, editor, members: transitions, table: |page| &mut page.transitions };
    if group.heading("transition") {
        group.transitions();
    }
    let mut group = Group { ui, editor, members: arcs, table: |page| &mut page.arcs };
    if group.heading("arc") {
        group.code("Weight or inscription", "1", |arc| Some(&mut arc.inscription));
        if let Some(kind) = group.choice("Kind", arc::KINDS, |arc| arc.kind) {
            let ids = group.ids();
            group.editor.edit(|edit| ids.iter().for_each(|id| edit.set_arc_kind(*id, kind)));
        }
    }
}
