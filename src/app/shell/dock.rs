//! The collapsible panel of tabs beneath the canvas. The caller draws each tab's contents.

use egui::{
    Align, Align2, Color32, Layout, Margin, Panel, Popup, Rect, Response, Role, Sense, Stroke, Ui,
    Vec2, WidgetInfo, vec2,
};

use crate::app::theme::{colours, size};
use crate::app::{icons, theme, widgets};

const GAP: f32 = 2.0;
const FOLD_SIZE: f32 = 26.0;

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

    /// The size below which the tab's contents scroll.
    fn min_size(self) -> Vec2 {
        match self {
            Tab::Declarations | Tab::Problems => Vec2::ZERO,
            Tab::Plots | Tab::Markings | Tab::Throughput | Tab::Phase => vec2(420.0, 110.0),
            Tab::Observers | Tab::Trace | Tab::Results | Tab::Definitions | Tab::Scenes => {
                vec2(600.0, 0.0)
            }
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
    /// Whether the dock was opened by [`Self::suggest`] and has not been shown since.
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

    /// Shows the dock, folded if the open tab is not among `tabs`. `body` draws the open tab.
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
        let is_low = ui.available_height() < 400.0;
        if std::mem::take(&mut self.suggested) && is_low {
            self.open = false;
        }
        let open = self.open;
        let panel = if open {
            let (reserved, fraction) = if is_low { (70.0, 0.55) } else { (140.0, 0.43) };
            let max_height = (ui.available_height() - reserved).max(100.0);
            // Lanes and causal nets need more height than plots, and keep a size of their own.
            let (id, body_height) = match self.tab {
                Tab::Phase | Tab::Trace | Tab::Results | Tab::Definitions | Tab::Scenes => {
                    ("tall dock", size::DOCK * 1.4)
                }
                _ => ("dock", size::DOCK),
            };
            let height = (body_height + size::DOCK_TABS).min(ui.available_height() * fraction);
            Panel::bottom(id).resizable(true).default_size(height).size_range(100.0..=max_height)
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
                let separator = Stroke::new(1.0, colours(ui).border);
                ui.painter().hline(rest.x_range(), rest.top() + 0.5, separator);
                let mut ui = ui.new_child(egui::UiBuilder::new().id_salt(self.tab).max_rect(rest));
                ui.shrink_clip_rect(rest.with_min_y(rest.top() + 1.0));
                widgets::at_least(&mut ui, self.tab.min_size(), |ui| body(ui, self.tab));
            }
        });
    }

    fn strip(&mut self, ui: &mut Ui, tabs: &[Tab], badges: &[Badge]) {
        ui.spacing_mut().item_spacing.x = GAP;
        let badge = |tab: Tab| badges.iter().find(|badge| badge.tab == tab && badge.count > 0);
        let current = self.open.then_some(self.tab);
        // The last button stands for the tabs that do not fit, and names the open one among them.
        let more = |rest: &[Tab]| {
            let open = current.filter(|tab| rest.contains(tab));
            let title = format!("{} ›", open.map_or("More", Tab::title));
            (title, rest.iter().find_map(|tab| badge(*tab)), open.is_some())
        };
        let fits = |count: &usize| {
            let (shown, rest) = tabs.split_at(*count);
            let (title, badge_of_rest, _) = more(rest);
            let last = if rest.is_empty() { 0.0 } else { tab_width(ui, &title, badge_of_rest) };
            let widths = shown.iter().map(|tab| tab_width(ui, tab.title(), badge(*tab)) + GAP);
            widths.sum::<f32>() + last + FOLD_SIZE <= ui.available_width()
        };
        let (shown, rest) = tabs.split_at((0..=tabs.len()).rfind(fits).unwrap_or(0));
        for &tab in shown {
            let is_selected = current == Some(tab);
            if tab_button(ui, tab.title(), badge(tab), is_selected).clicked() {
                (self.tab, self.open) = (tab, !is_selected);
            }
        }
        if !rest.is_empty() {
            let (title, badge, is_selected) = more(rest);
            let button = tab_button(ui, &title, badge, is_selected);
            Popup::menu(&button).align(egui::RectAlign::TOP_END).show(|ui| {
                ui.set_width(200.0);
                ui.spacing_mut().item_spacing.y = 0.0;
                super::scroll_area(button.rect.top() - 20.0).show(ui, |ui| self.list(ui, rest));
            });
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let (icon, name) =
                if self.open { (icons::DOWN, "Fold") } else { (icons::UP, "Unfold") };
            let button = widgets::icon_button(ui, icon, name, FOLD_SIZE, false);
            if button.on_hover_text(name).clicked() {
                self.toggle();
            }
        });
    }

    fn list(&mut self, ui: &mut Ui, tabs: &[Tab]) {
        for &tab in tabs {
            let is_selected = self.open && self.tab == tab;
            if widgets::row_button(ui, None, tab.title(), "", is_selected).clicked() {
                self.open(tab);
            }
        }
    }
}

impl Badge {
    fn width(&self) -> f32 {
        10.0 + 7.5 * self.count.to_string().len() as f32
    }
}

fn tab_width(ui: &Ui, title: &str, badge: Option<&Badge>) -> f32 {
    let font = theme::semibold(size::SMALL_TEXT);
    let text = ui.painter().layout_no_wrap(title.into(), font, Color32::PLACEHOLDER);
    text.size().x + 16.0 + badge.map_or(0.0, |badge| badge.width() + 6.0)
}

fn tab_button(ui: &mut Ui, title: &str, badge: Option<&Badge>, is_selected: bool) -> Response {
    let (colours, font) = (colours(ui), theme::semibold(size::SMALL_TEXT));
    let width = tab_width(ui, title, badge);
    let (rect, response) = ui.allocate_exact_size(vec2(width, size::DOCK_TABS), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_selected, title));
    let text_colour = if is_selected || response.hovered() { colours.text } else { colours.muted };
    let painter = ui.painter();
    painter.text(
        rect.left_center() + vec2(8.0, 0.0),
        Align2::LEFT_CENTER,
        title,
        font.clone(),
        text_colour,
    );
    if let Some(badge) = badge {
        let pill = badge.width();
        let centre = rect.right_center() - vec2(8.0 + pill / 2.0, 0.0);
        painter.rect_filled(Rect::from_center_size(centre, vec2(pill, 17.0)), 9, badge.colour);
        painter.text(centre, Align2::CENTER_CENTER, badge.count, font, colours.surface);
    }
    if is_selected {
        let line = rect.shrink2(vec2(8.0, 0.0)).with_min_y(rect.bottom() - 2.0);
        painter.rect_filled(line, 1, colours.accent);
    }
    widgets::focus_ring(ui, &response);
    response
}
