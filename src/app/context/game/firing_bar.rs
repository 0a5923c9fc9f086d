//! The bar beneath the canvas that lists the firings made so far.

use egui::{Color32, Label, Margin, Panel, RichText, ScrollArea, Ui};

use crate::app::theme;

/// The bar names only this many of the latest firings.
const MAX_NAMED: usize = 40;

/// Adds the bar, in which `contents` lays out its controls and then the [`sequence`].
pub fn show<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = theme::panel(ui, Margin::symmetric(8, 7));
    let bar = Panel::bottom("firings").resizable(false).exact_size(42.0).frame(frame);
    bar.show(ui, |ui| ui.horizontal_centered(contents).inner).inner
}

/// Lists the firings, followed by the `ending` of a run that cannot go on.
pub fn sequence<F>(
    ui: &mut Ui,
    firings: &[F],
    name: impl Fn(&F) -> String,
    ending: Option<(&str, Color32)>,
) {
    let unnamed = firings.len().saturating_sub(MAX_NAMED);
    let mut names: Vec<_> = firings[unnamed..].iter().map(name).collect();
    if unnamed > 0 {
        names.insert(0, format!("{unnamed} more"));
    }
    let text = if names.is_empty() {
        RichText::new("The initial marking").weak()
    } else {
        RichText::new(names.join("  ›  "))
    };
    ScrollArea::horizontal().stick_to_right(true).auto_shrink(false).show(ui, |ui| {
        ui.horizontal_centered(|ui| {
            ui.add(Label::new(text).extend());
            if let Some((ending, colour)) = ending {
                ui.add_space(8.0);
                ui.add(Label::new(RichText::new(ending).color(colour)).extend());
            }
        })
    });
}
