//! The canvas's context menu, which lists the commands that apply to what was right-clicked.

use egui::{Context, Id, Key, Layout, Order, Popup, PopupKind, Pos2, Separator, Ui};

use super::{Command, arrange, clipboard, edit, menus, modules, run, search, shift, view};
use crate::app::context::{CommandId, Commands};
use crate::app::shell::{Screen, Window, scroll_area};
use crate::app::widgets::submenu;
use crate::editor::{Node, PageEdit, snap};
use crate::net::Point;

type Groups = &'static [&'static [&'static Command]];

static ON_SELECTION: Groups = &[
    &[&edit::RENAME, &edit::ADD_TOKEN, &edit::REMOVE_TOKEN, &edit::ROTATE, &edit::RESET_LABELS],
    &[&arrange::CURVE, &arrange::STRAIGHTEN, &view::FIT_SELECTION],
    &[&clipboard::CUT, &clipboard::COPY, &clipboard::DUPLICATE, &edit::DELETE],
    &[&modules::OPEN, &modules::USE_AGAIN, &modules::DISSOLVE, &modules::MAKE],
];

/// The submenu that appears when several elements are selected.
static ALIGNING: Groups = &[arrange::ALIGN, arrange::DISTRIBUTE];

static ON_BACKGROUND: Groups = &[
    &[&ADD_PLACE, &ADD_TRANSITION],
    &[&clipboard::PASTE, &edit::SELECT_ALL, &search::FIND],
    &[&modules::CLOSE, &arrange::LAY_OUT, &view::FIT, &search::PALETTE],
];

static WHILE_PLAYING: Groups = &[
    &[&run::PLAY_OR_PAUSE, &run::STEP, &run::RESET],
    &[&modules::OPEN, &modules::CLOSE],
    &[&clipboard::COPY, &search::FIND, &view::FIT, &view::DRAW],
];

pub static OPEN: Command = Command::new(CommandId::ContextMenu, "Context menu", |window, ctx| {
    let (editor, camera) = (&window.workspace.editor, window.workspace.canvas.camera());
    let rect = editor.selection().first().and_then(|first| editor.geometry().rect(*first));
    let at = rect.map_or(camera.viewport.center(), |rect| camera.on_screen(rect.centre()));
    let at = camera.viewport.clamp(at);
    open(window, ctx, at);
})
.keys(&[shift(Key::F10)]);

pub static ADD_PLACE: Command = Command::new(CommandId::AddPlace, "Add a place", |w, _| {
    add_at_menu(w, |page, at| page.add_place(at))
})
.when(edit::is_drawing);

pub static ADD_TRANSITION: Command =
    Command::new(CommandId::AddTransition, "Add a transition", |w, _| {
        add_at_menu(w, |page, at| page.add_transition(at))
    })
    .when(edit::is_drawing);

/// Adds a node where the menu was opened, or else in the middle of the view.
fn add_at_menu(window: &mut Window, add_node: fn(&mut PageEdit, Point) -> Node) {
    let camera = window.workspace.canvas.camera();
    let at = window.context_menu.position().unwrap_or(camera.in_drawing(camera.viewport.center()));
    let editor = &mut window.workspace.editor;
    let node = editor.edit(|page| add_node(page, snap(at)));
    editor.select_new(node.into());
}

#[derive(Default)]
pub struct ContextMenu(Option<OpenMenu>);

struct OpenMenu {
    on_screen: Pos2,
    in_net: Point,
    groups: Groups,
}

fn id() -> Id {
    Id::unique("context menu")
}

/// The pointer's position, if it is over the canvas and no other layer covers it.
pub(super) fn pointer_on_canvas(window: &Window, ctx: &Context) -> Option<Pos2> {
    let at = ctx.input(|input| input.pointer.latest_pos())?;
    let covered = ctx
        .layer_id_at(at)
        .is_some_and(|layer| layer.order != Order::Background && layer.order != Order::Tooltip);
    let covered = covered || window.workspace.mode == crate::app::context::Mode::Experiment;
    (window.workspace.canvas.camera().viewport.contains(at) && !covered).then_some(at)
}

/// Selects what was right-clicked and opens its menu. A drag is no click, so it still pans.
pub(in crate::app) fn handle_right_click(window: &mut Window, ctx: &Context) {
    if window.screen != Screen::Workspace || !ctx.input(|input| input.pointer.secondary_clicked()) {
        return;
    }
    let Some(at) = pointer_on_canvas(window, ctx) else { return };
    let (editor, camera) = (&mut window.workspace.editor, window.workspace.canvas.camera());
    if editor.cancel_gesture() {
        return;
    }
    let element = editor.hit_test(camera.in_drawing(at), camera.zoom()).element();
    if !element.is_some_and(|element| editor.selection().contains(&element)) {
        editor.select(element);
    }
    open(window, ctx, at);
}

fn open(window: &mut Window, ctx: &Context, on_screen: Pos2) {
    let groups = match (edit::is_drawing(window), window.workspace.editor.selection().is_empty()) {
        (false, _) => WHILE_PLAYING,
        (true, true) => ON_BACKGROUND,
        (true, false) => ON_SELECTION,
    };
    let in_net = window.workspace.canvas.camera().in_drawing(on_screen);
    window.context_menu = ContextMenu(Some(OpenMenu { on_screen, in_net, groups }));
    Popup::open_id(ctx, id());
}

impl ContextMenu {
    /// Where the menu was opened, which is still known while the chosen command runs.
    pub fn position(&self) -> Option<Point> {
        self.0.as_ref().map(|opened| opened.in_net)
    }

    pub fn show(&mut self, ui: &Ui, commands: &mut Commands) {
        self.0.take_if(|_| !Popup::is_id_open(ui.ctx(), id()));
        let Some(opened) = &self.0 else { return };
        // The click that moves an open menu must not also close it.
        let closing = if ui.input(|input| input.pointer.secondary_clicked()) {
            egui::PopupCloseBehavior::IgnoreClicks
        } else {
            egui::PopupCloseBehavior::CloseOnClick
        };
        Popup::new(id(), ui.ctx().clone(), opened.on_screen, ui.layer_id())
            .kind(PopupKind::Menu)
            .layout(Layout::top_down_justified(egui::Align::Min))
            .style(egui::containers::menu::menu_style)
            .open_memory(None)
            .close_behavior(closing)
            .show(|ui| show_entries(ui, opened.groups, commands));
    }
}

fn show_entries(ui: &mut Ui, groups: Groups, commands: &mut Commands) {
    ui.set_width(240.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    let offers_aligning = std::ptr::eq(groups, ON_SELECTION)
        && arrange::ALIGN.iter().any(|command| commands.is_available(command.id));
    let available = |group: &&[&'static Command]| -> Vec<_> {
        group.iter().copied().filter(|command| commands.is_available(command.id)).collect()
    };
    let groups: Vec<_> = groups.iter().map(available).filter(|group| !group.is_empty()).collect();
    let max_height = ui.ctx().content_rect().height() - 24.0;
    scroll_area(max_height).show(ui, |ui| {
        menus::show_column(ui, &groups, commands);
        if offers_aligning {
            ui.add(Separator::default().spacing(9.0));
            submenu(ui, "Align", |ui| show_entries(ui, ALIGNING, commands));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_a_registered_command() {
        for command in [ON_SELECTION, ALIGNING, ON_BACKGROUND, WHILE_PLAYING].concat().concat() {
            let mut all = menus::all();
            assert!(all.any(|each| std::ptr::eq(each, command)), "{}", command.label);
        }
    }
}
