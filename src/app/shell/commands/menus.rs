//! The menus, and the commands that each of them lists.

use egui::{Separator, Ui};

use super::{
    Command, analyse, classroom, clipboard, context, edit, experiment, file, present, run, search,
    view,
};
use crate::app::context::Commands;
use crate::app::shell::scroll_area;
use crate::app::theme::size;

const WIDTH: f32 = 250.0;
const SEPARATOR: f32 = 9.0;

pub struct Menu {
    pub title: &'static str,
    /// The groups of commands, which are shown with separators between them.
    groups: &'static [&'static [&'static Command]],
}

pub static MENUS: &[Menu] = &[
    Menu {
        title: "File",
        groups: &[
            &[&file::NEW, &file::OPEN, &search::RECENT, &file::RECOVER, &file::EXAMPLES],
            &[&file::SAVE, &file::SAVE_AS, &file::EXPORT, &file::SLIDES],
            &[&file::NEXT_TAB, &file::PREVIOUS_TAB, &file::CLOSE],
            &[&file::QUIT],
        ],
    },
    Menu {
        title: "Edit",
        groups: &[
            &[&edit::UNDO, &edit::REDO],
            &[&clipboard::CUT, &clipboard::COPY, &clipboard::PASTE, &clipboard::DUPLICATE],
            &[&edit::RENAME, &edit::ADD_TOKEN, &edit::REMOVE_TOKEN, &edit::DELETE],
            &[&edit::SELECT_ALL, &edit::SELECT_NEXT, &edit::SELECT_PREVIOUS, &search::FIND],
            &[&edit::DECLARATIONS, &experiment::OBSERVERS],
        ],
    },
    Menu { title: "Arrange", groups: super::arrange::MENU },
    Menu { title: "Tools", groups: &[edit::TOOLS] },
    Menu {
        title: "View",
        groups: &[
            view::MODES,
            &[
                &view::ZOOM_IN,
                &view::ZOOM_OUT,
                &view::FIT,
                &view::FIT_SELECTION,
                &view::ACTUAL_SIZE,
            ],
            &[&view::SIDE_PANEL, &view::DOCK, &view::PROBLEMS, &view::PARTS],
            &[&view::DARK, &view::LARGER, &view::SMALLER],
        ],
    },
    Menu { title: "Run", groups: run::MENU },
    Menu { title: "Analyse", groups: analyse::MENU },
    Menu { title: "Modules", groups: super::modules::MENU },
    Menu {
        title: "Teach",
        groups: &[present::MENU, classroom::LEARNING, classroom::TEACHING, &[&file::SLIDES]],
    },
    Menu { title: "Help", groups: &[&[&search::PALETTE, &search::SHORTCUTS]] },
];

/// Commands that a menu would only clutter.
static UNLISTED: &[&[&Command]] = &[
    edit::NUDGES,
    &[&edit::ESCAPE, &file::BACK],
    &[&context::OPEN, &context::ADD_PLACE, &context::ADD_TRANSITION],
];

/// Returns every command once, even if it is in two menus.
pub fn all() -> impl Iterator<Item = &'static Command> {
    let mut seen = rustc_hash::FxHashSet::default();
    let listed = MENUS.iter().flat_map(|menu| menu.groups).chain(UNLISTED).copied().flatten();
    listed.copied().filter(move |command| seen.insert(command.id))
}

impl Menu {
    pub fn commands(&self) -> impl Iterator<Item = &'static Command> {
        self.groups.iter().copied().flatten().copied()
    }

    pub fn is_available(&self, commands: &Commands) -> bool {
        self.commands().any(|command| commands.is_available(command.id))
    }

    /// Shows the menu. If it is too tall for the window, it takes two columns or else scrolls.
    pub fn show(&self, ui: &mut Ui, commands: &mut Commands) {
        let window = ui.ctx().content_rect().size();
        let max_height = window.y - size::TOP_BAR - 24.0;
        let count = self.groups.len();
        let is_split = height(self.groups) > max_height && window.x > 3.5 * WIDTH && count > 1;
        ui.set_width(if is_split { 2.0 * WIDTH } else { WIDTH });
        ui.spacing_mut().item_spacing.y = 0.0;
        scroll_area(max_height).show(ui, |ui| {
            if !is_split {
                return show_column(ui, self.groups, commands);
            }
            let halves = (1..count).map(|at| self.groups.split_at(at));
            let most_even =
                halves.min_by_key(|(left, right)| height(left).max(height(right)) as u32);
            let (left, right) = most_even.unwrap_or((self.groups, &[]));
            ui.columns_const(|[first, second]| {
                show_column(first, left, commands);
                show_column(second, right, commands);
            });
        });
    }
}

fn height(groups: &[&[&Command]]) -> f32 {
    groups.iter().map(|group| group.len() as f32 * size::CONTROL + SEPARATOR).sum::<f32>()
        - SEPARATOR
}

pub fn show_column(
    ui: &mut Ui,
    groups: &[impl AsRef<[&'static Command]>],
    commands: &mut Commands,
) {
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            ui.add(Separator::default().spacing(SEPARATOR));
        }
        group.as_ref().iter().for_each(|command| commands.menu_entry(ui, command.id));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_commands_share_an_id() {
        let listed = super::MENUS.iter().flat_map(|menu| menu.groups).chain(super::UNLISTED);
        for &command in listed.copied().flatten() {
            assert!(super::all().any(|each| std::ptr::eq(each, command)), "{}", command.label);
        }
    }

    #[test]
    fn no_two_commands_share_a_shortcut() {
        let mut taken = std::collections::HashMap::new();
        for command in super::all() {
            for keys in command.keys {
                assert_eq!(taken.insert(keys, command.label), None, "{}", command.label);
            }
        }
    }
}
