//! The bar above the canvas inside a module: the way back, and the module's other instances.

use egui::{Align, Button, Label, Layout, Panel, RichText, ScrollArea, Ui};

use super::{AppContext, CommandId};
use crate::app::theme::{colours, size};
use crate::app::{icons, theme, widgets};
use crate::editor::Editor;
use crate::net::{InstanceId, Net, PageId};

/// The most sibling instances that the bar lists. The rest are reached from their parent page.
const MAX_SIBLINGS: usize = 4;

pub fn show(ui: &mut Ui, editor: &mut Editor, app: &mut AppContext) {
    let PageId::Module(module) = editor.page_id() else { return };
    let (net, trail) = (editor.net(), editor.trail());
    let Some(name) = net.modules.get(&module).map(|module| &module.name) else { return };
    let mut chosen = None;
    let mut crumb = |ui: &mut Ui, to: &[InstanceId]| {
        let text = RichText::new(last_name(net, to).unwrap_or("Top page"));
        let here = to == trail && !to.is_empty();
        let text = if here { text.font(theme::semibold(size::TEXT)) } else { text };
        if ui.add(Button::new(text).frame_when_inactive(false)).clicked() {
            chosen = Some(to.to_vec());
        }
    };
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        app.commands.icon_button(ui, CommandId::LeaveModule, size::CONTROL);
        for depth in 0..=trail.len() {
            if depth > 0 {
                widgets::icon(ui, icons::RIGHT, colours(ui).faint);
            }
            crumb(ui, &trail[..depth]);
        }
        let siblings = siblings(net, &trail);
        let note = match (trail.is_empty(), siblings.is_empty()) {
            (true, _) => format!("Module {name}, which the net does not use"),
            (false, true) => format!("Module {name}"),
            (false, false) => format!("Module {name}, also used by"),
        };
        ui.add_space(16.0);
        ui.add(Label::new(RichText::new(note).weak()).extend());
        siblings.iter().for_each(|sibling| crumb(ui, sibling));
    };
    let panel = Panel::top("breadcrumbs").exact_size(size::CONTROL + 10.0).resizable(false);
    panel.frame(theme::panel(ui, 4)).show(ui, |ui| {
        ScrollArea::horizontal()
            .show(ui, |ui| ui.with_layout(Layout::left_to_right(Align::Center), row));
    });
    if let Some(trail) = chosen {
        editor.open_trail(trail);
        ui.ctx().request_repaint();
    }
}

fn last_name<'a>(net: &'a Net, trail: &[InstanceId]) -> Option<&'a str> {
    let (last, outer) = trail.split_last()?;
    crate::editor::caption(net.page(net.page_at(outer)?)?, crate::net::Element::Instance(*last))
}

/// Returns the paths to the same module's other instances on the same page.
fn siblings(net: &Net, trail: &[InstanceId]) -> Vec<Vec<InstanceId>> {
    let Some((last, outer)) = trail.split_last() else { return Vec::new() };
    let page = net.page_at(outer).and_then(|page| net.page(page));
    let others = page.into_iter().flat_map(|page| page.instances.keys()).filter(|id| *id != last);
    let trails = others.map(|id| [outer, &[*id]].concat());
    trails.filter(|other| net.page_at(other) == net.page_at(trail)).take(MAX_SIBLINGS).collect()
}
