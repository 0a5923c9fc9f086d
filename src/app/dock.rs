//! The folding panel of tabs beneath the canvas. What a tab shows is its owner's business.

use egui::{
    Align, Align2, Color32, Layout, Margin, Panel, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2,
};

use super::theme::{self, colours, size};
use super::{icons, widgets};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tab {
    #[default]
    Declarations,
    Observers,
    Problems,
    Plots,
    Markings,
    Throughput,
    Phase,
    Trace,
    Results,
    Definitions,
    Scenes,
}

impl Tab {
    fn title(self) -> &'static str {
        match self {
            Tab::Declarations => "Declarations",
            Tab::Observers => "Monitors and measures",
            Tab::Problems => "Problems",
            Tab::Plots => "Both plots",
            Tab::Markings => "Markings",
            Tab::Throughput => "Throughput",
            Tab::Phase => "Phase",
            Tab::Trace => "Trace",
            Tab::Results => "Results",
            Tab::Definitions => "Definitions",
            Tab::Scenes => "Scenes",
        }
    }
}

/// A count beside a tab's title.
#[derive(Clone, Copy)]
pub struct Badge {
    pub tab: Tab,
    pub count: usize,
    pub colour: Color32,
}

#[derive(Default)]
pub struct Dock {
    tab: Tab,
    open: bool,
    /// Opened unasked, and not yet shown.
    suggested: bool,
}

impl Dock {
    pub fn open(&mut self, tab: Tab) {
        *self = Self { tab, open: true, suggested: false };
    }

    /// Opens the tab unless the window is so low that it would crowd out the canvas.
    pub fn suggest(&mut self, tab: Tab) {
        *self = Self { tab, open: true, suggested: true };
    }

    pub fn toggle(&mut self) {
        self.open ^= true;
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    /// Folds if the open tab is not among `tabs`. `body` is given the whole space below them.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        tabs: &[Tab],
        badges: &[Badge],
        body: impl FnOnce(&mut Ui, Tab),
    ) {
        if let Some(&first) = tabs.first().filter(|_| !tabs.contains(&self.tab)) {
            (self.tab, self.open) = (first, false);
        }
        if std::mem::take(&mut self.suggested) && ui.available_height() < 400.0 {
            self.open = false;
        }
        let open = self.open;
        let panel = if open {
            let tallest = (ui.available_height() - 140.0).max(100.0);
            // Lanes and causal nets need more height than plots, and keep a size of their own.
            let (id, body) = match self.tab {
                Tab::Phase | Tab::Trace | Tab::Results | Tab::Definitions | Tab::Scenes => {
                    ("tall dock", size::DOCK * 1.4)
                }
                _ => ("dock", size::DOCK),
            };
            let usual = (body + size::DOCK_TABS).min(ui.available_height() * 0.43);
            Panel::bottom(id).resizable(true).default_size(usual).size_range(100.0..=tallest)
        } else {
            Panel::bottom("folded dock").resizable(false).exact_size(size::DOCK_TABS)
        };
        panel.frame(theme::panel(ui, 0)).show(ui, |ui| {
            ui.take_available_space();
            let (strip, rest) =
                ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + size::DOCK_TABS);
            let row = egui::UiBuilder::new()
                .max_rect(strip - Margin::symmetric(6, 0))
                .layout(Layout::left_to_right(Align::Center));
            self.strip(&mut ui.new_child(row), tabs, badges);
            if open {
                let rule = Stroke::new(1.0, colours(ui).border);
                ui.painter().hline(rest.x_range(), rest.top() + 0.5, rule);
                let mut ui = ui.new_child(egui::UiBuilder::new().id_salt(self.tab).max_rect(rest));
                ui.shrink_clip_rect(rest.with_min_y(rest.top() + 1.0));
                body(&mut ui, self.tab);
            }
        });
    }

    fn strip(&mut self, ui: &mut Ui, tabs: &[Tab], badges: &[Badge]) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for &tab in tabs {
            let chosen = self.open && self.tab == tab;
            let badge = badges.iter().find(|badge| badge.tab == tab && badge.count > 0);
            if tab_button(ui, tab.title(), badge, chosen) {
                (self.tab, self.open) = (tab, !chosen);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let (icon, name) =
                if self.open { (icons::DOWN, "Fold") } else { (icons::UP, "Unfold") };
            if widgets::icon_button(ui, icon, name, 26.0, false).on_hover_text(name).clicked() {
                self.toggle();
            }
        });
    }
}

fn tab_button(ui: &mut Ui, title: &str, badge: Option<&Badge>, chosen: bool) -> bool {
    let colours = colours(ui);
    let font = theme::semibold(size::SMALL_TEXT);
    let text = ui.painter().layout_no_wrap(title.into(), font.clone(), Color32::PLACEHOLDER);
    let count = badge.map(|badge| (badge.count.to_string(), badge.colour));
    let pill = count.as_ref().map_or(0.0, |(digits, _)| 10.0 + 7.5 * digits.len() as f32);
    let width = text.size().x + 16.0 + if count.is_some() { pill + 6.0 } else { 0.0 };
    let (rect, response) = ui.allocate_exact_size(vec2(width, size::DOCK_TABS), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, chosen, title));
    let ink = if chosen || response.hovered() { colours.text } else { colours.muted };
    let painter = ui.painter();
    painter.galley(rect.left_center() + vec2(8.0, -text.size().y / 2.0), text, ink);
    if let Some((digits, colour)) = count {
        let centre = rect.right_center() - vec2(8.0 + pill / 2.0, 0.0);
        painter.rect_filled(Rect::from_center_size(centre, vec2(pill, 17.0)), 9, colour);
        painter.text(centre, Align2::CENTER_CENTER, digits, font, colours.surface);
    }
    if chosen {
        let line = rect.shrink2(vec2(8.0, 0.0)).with_min_y(rect.bottom() - 2.0);
        painter.rect_filled(line, 1, colours.accent);
    }
    widgets::focus_ring(ui, &response);
    response.clicked()
}
