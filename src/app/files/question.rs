//! The dialog that asks whether to save unsaved changes.

use egui::{Label, Ui};

use crate::app::widgets::{self, dialog, dialog_buttons};
use crate::text::counted;

pub enum Answer {
    Save,
    Discard,
    Cancel,
}

/// `still_to_come` is the number of other nets that the user will be asked about before quitting.
pub fn confirm_save(ui: &Ui, net: &str, still_to_come: usize) -> Option<Answer> {
    let modal = dialog(ui, "Save your changes?", 380.0, |ui| {
        ui.add(Label::new(format!("“{net}” has changes that have not been saved.")).wrap());
        if still_to_come > 0 {
            let others = counted(still_to_come, "more unsaved net");
            ui.weak(format!("Before quitting, Tokenplay will ask about {others}."));
        }
        dialog_buttons(ui, |ui| {
            let enter = widgets::default_button_pressed(ui);
            let save =
                (widgets::primary_button(ui, "Save").clicked() || enter).then_some(Answer::Save);
            let cancel = ui.button("Cancel").clicked().then_some(Answer::Cancel);
            // On quitting, the dialog for another tab may follow, and a double click must not
            // answer it.
            let discard = ui.button("Don’t save");
            let discard =
                (discard.clicked() && !discard.double_clicked()).then_some(Answer::Discard);
            save.or(cancel).or(discard)
        })
    });
    if modal.should_close() { Some(Answer::Cancel) } else { modal.inner }
}
