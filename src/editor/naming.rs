//! Checks and changes the names, labels and captions of elements.

use super::PageEdit;
use crate::net::{Element, NameAllocator, Page, is_identifier};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NameError {
    #[error("A name cannot be empty.")]
    Empty,
    #[error("A name is one word that starts with a letter. Put other text in the label.")]
    NotIdentifier,
    #[error("A module's name is one word that starts with a letter.")]
    ModuleNotIdentifier,
    #[error("A name is one word that starts with a letter, and is not a keyword.")]
    KeywordOrNotIdentifier,
    #[error("Something else is already called {0}. Choose another name.")]
    Taken(String),
}

/// Checks that `element` may be called `name`.
pub fn check_name(page: &Page, element: Element, name: &str) -> Result<(), NameError> {
    if name.is_empty() {
        Err(NameError::Empty)
    } else if !is_identifier(name) {
        Err(NameError::NotIdentifier)
    } else if page.names().any(|(other, taken)| other != element && taken == name) {
        Err(NameError::Taken(name.into()))
    } else {
        Ok(())
    }
}

/// The text that typing on the canvas edits: a node's label or name, an arc's inscription.
pub fn caption(page: &Page, element: Element) -> Option<&str> {
    match element {
        Element::Arc(id) => Some(&page.arcs.get(&id)?.inscription),
        Element::Note(id) => Some(&page.notes.get(&id)?.text),
        Element::Frame(id) => Some(&page.frames.get(&id)?.title),
        _ => page.label_of(element).filter(|label| !label.is_empty()).or(page.name_of(element)),
    }
}

/// Whether a node's name was made from its label, and so changes with it.
pub fn name_follows_label(page: &Page, element: Element) -> bool {
    match (page.name_of(element), page.label_of(element)) {
        (Some(name), Some(label)) => !label.is_empty() && NameAllocator::is_made_from(name, label),
        _ => false,
    }
}

impl PageEdit<'_> {
    pub fn rename(&mut self, element: Element, name: &str) -> Result<(), NameError> {
        check_name(self.page(), element, name)?;
        self.rename_references(element, name);
        if let Some((slot, _)) = name_and_label(self.page(), element) {
            *slot = name.into();
        }
        Ok(())
    }

    /// Sets a node's label. If `rename` is set and the label is not blank, the name becomes the
    /// free identifier nearest to the label.
    pub fn set_label(&mut self, element: Element, label: &str, rename: bool) {
        let Some((name, slot)) = name_and_label(self.page(), element) else { return };
        *slot = label.into();
        let keeps_its_name =
            !rename || label.trim().is_empty() || NameAllocator::is_made_from(name, label);
        if !keeps_its_name {
            let others = self.page().names().filter(|(other, _)| *other != element);
            let name = others.map(|(_, name)| name).collect::<NameAllocator>().claim(label);
            // A claimed name is a free identifier, so this cannot fail.
            _ = self.rename(element, &name);
        }
    }

    /// Sets the text that [`caption`] returns. Text that cannot be a name becomes the node's label,
    /// and the name is derived from it. A name that was chosen independently of the label stays.
    pub fn set_caption(&mut self, element: Element, text: &str) -> Result<(), NameError> {
        let page = self.page();
        let free_text = match element {
            Element::Arc(id) => page.arcs.get_mut(&id).map(|arc| &mut arc.inscription),
            Element::Note(id) => page.notes.get_mut(&id).map(|note| &mut note.text),
            Element::Frame(id) => page.frames.get_mut(&id).map(|frame| &mut frame.title),
            _ => None,
        };
        if let Some(slot) = free_text {
            *slot = text.into();
            return Ok(());
        }
        if caption(page, element) == Some(text) {
            return Ok(());
        }
        let text = text.trim();
        let has_label = page.label_of(element).is_some_and(|label| !label.is_empty());
        if has_label && !name_follows_label(page, element) {
            self.set_label(element, text, false);
            return Ok(());
        }
        match self.rename(element, text) {
            Ok(()) => self.set_label(element, "", false),
            // Labels may repeat, and a node with a blank label shows its name.
            Err(error) if has_label || error == NameError::NotIdentifier => {
                self.set_label(element, text, true)
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

pub(super) fn name_and_label(
    page: &mut Page,
    element: Element,
) -> Option<(&mut String, &mut String)> {
    match element {
        Element::Place(id) => page.places.get_mut(&id).map(|p| (&mut p.name, &mut p.label)),
        Element::Transition(id) => {
            page.transitions.get_mut(&id).map(|t| (&mut t.name, &mut t.label))
        }
        Element::Instance(id) => page.instances.get_mut(&id).map(|i| (&mut i.name, &mut i.label)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::editor::Editor;
    use crate::editor::tests::named;
    use crate::formats::read;

    const NET: &str = r#"Net(
        places: [(name: "n20c", label: "20c"), (name: "Cup", label: "a cup"), (name: "Tea")],
        transitions: [(name: "drink_tea", label: "drink tea", guard: "tokens(n20c) > tokens(Cup)")],
        modules: [(name: "Pot")],
        instances: [(name: "big_pot_2", label: "big pot", module: "Pot")],
    )"#;

    /// The node's name and label, and the guard, after its caption is changed.
    fn after(name: &str, caption: &str) -> [String; 3] {
        let mut editor = Editor::new(read(NET.as_bytes()).unwrap().net);
        let node = named(&editor, name);
        editor.commit_caption(node, caption).unwrap();
        let page = editor.page();
        let guard = &page.transitions.values().next().unwrap().guard;
        [page.name_of(node).unwrap(), page.label_of(node).unwrap(), guard].map(String::from)
    }

    #[test]
    fn a_name_made_from_a_label_follows_it() {
        assert_eq!(after("drink_tea", "drink")[..2], ["drink", ""]);
        assert_eq!(after("drink_tea", "drink tea!")[..2], ["drink_tea", "drink tea!"]);
        assert_eq!(after("drink_tea", "Tea")[..2], ["Tea_2", "Tea"]);
        assert_eq!(after("drink_tea", "")[..2], ["drink_tea", ""]);
        assert_eq!(after("big_pot_2", "small pot")[..2], ["small_pot", "small pot"]);
        assert_eq!(after("n20c", "25c"), ["n25c", "25c", "tokens(n25c) > tokens(Cup)"]);
    }

    #[test]
    fn a_name_chosen_apart_from_the_label_stays() {
        assert_eq!(after("Cup", "Mug"), ["Cup", "Mug", "tokens(n20c) > tokens(Cup)"]);
    }
}
