//! Shows on the canvas the parts of a net that could run on separate threads.

mod legend;

use egui::Ui;

use crate::app::canvas::Division;
use crate::app::context::Checked;
use crate::editor::Editor;
use crate::engine::InstanceIx;
use crate::playback::open_instance;

#[derive(Default)]
pub struct Parts {
    pub is_shown: bool,
    /// The verdict's revision and the open instance, for which the rest was worked out.
    of: Option<(u64, Option<InstanceIx>)>,
    division: Division,
    summary: legend::Summary,
}

impl Parts {
    /// Catches up with the net, and shows the bar above the canvas.
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, checked: &Checked) {
        if !self.is_shown {
            return;
        }
        let model = checked.model.as_deref();
        let open = model.and_then(|model| open_instance(model, editor));
        let of = Some((checked.revision, open));
        if std::mem::replace(&mut self.of, of) != of {
            let divided = model.filter(|model| model.partitions.count > 1).zip(open);
            self.division =
                divided.map(|(model, open)| Division::new(model, open)).unwrap_or_default();
            self.summary = legend::Summary::new(model);
        }
        self.is_shown = self.summary.show(ui);
    }

    /// Of the editor's page, if the parts are shown.
    pub fn division(&self) -> Option<&Division> {
        self.is_shown.then_some(&self.division)
    }
}
