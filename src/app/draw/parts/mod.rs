//! Shows on the canvas the partitions of a net, which could run on separate threads.

mod legend;

use egui::Ui;

use crate::app::canvas::PartitionOverlay;
use crate::app::context::Checked;
use crate::editor::Editor;
use crate::engine::InstanceIx;
use crate::playback::open_instance;

#[derive(Default)]
pub struct PartitionView {
    pub is_shown: bool,
    /// The checked revision and the open instance for which the fields below were computed.
    cache_key: Option<(u64, Option<InstanceIx>)>,
    overlay: PartitionOverlay,
    summary: legend::Summary,
}

impl PartitionView {
    /// Recomputes the partitions if the net has changed, and shows the bar above the canvas.
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, checked: &Checked) {
        if !self.is_shown {
            return;
        }
        let model = checked.model.as_deref();
        let open = model.and_then(|model| open_instance(model, editor));
        let cache_key = Some((checked.revision, open));
        if self.cache_key != cache_key {
            self.cache_key = cache_key;
            let divided = model.filter(|model| model.partitions.count > 1).zip(open);
            self.overlay =
                divided.map(|(model, open)| PartitionOverlay::new(model, open)).unwrap_or_default();
            self.summary = legend::Summary::new(model);
        }
        self.is_shown = self.summary.show(ui);
    }

    /// Returns the partitions of the open page, if they are shown.
    pub fn overlay(&self) -> Option<&PartitionOverlay> {
        self.is_shown.then_some(&self.overlay)
    }
}
