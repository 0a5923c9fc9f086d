//! Every colour, size and font of the window, named by role. The net's own colours are in
//! `drawing`, which the exports share.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::style::{ScrollStyle, WidgetVisuals};
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, Shadow, Stroke,
    Style, TextStyle, Theme, Ui, vec2,
};

pub struct Colours {
    /// Bars and panels.
    pub surface: Color32,
    /// Menus, dialogs and whatever else floats.
    pub raised: Color32,
    /// Fields and buttons at rest.
    pub field: Color32,
    pub hover: Color32,
    pub border: Color32,
    pub text: Color32,
    /// Labels and help.
    pub muted: Color32,
    /// Placeholders and line numbers.
    pub faint: Color32,
    /// Selection, focus and the main button.
    pub accent: Color32,
    /// The background of a selected item.
    pub accent_wash: Color32,
    pub on_accent: Color32,
    pub error: Color32,
    pub warning: Color32,
    pub success: Color32,
    pub shadow: Color32,
    pub comment: Color32,
    pub keyword: Color32,
    pub number: Color32,
    pub string: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

pub const BRAND: Color32 = hex(0x3b63e8);

const LIGHT: Colours = Colours {
    surface: hex(0xffffff),
    raised: hex(0xffffff),
    field: hex(0xf2f3f6),
    hover: hex(0xe8eaef),
    border: hex(0xe1e3e9),
    text: hex(0x1b1e27),
    muted: hex(0x5f6675),
    faint: hex(0x9298a6),
    accent: BRAND,
    accent_wash: hex(0xe4ebfe),
    on_accent: hex(0xffffff),
    error: hex(0xd02f3a),
    warning: hex(0xa86400),
    success: hex(0x16834f),
    shadow: Color32::from_black_alpha(26),
    comment: hex(0x727a8a),
    keyword: hex(0x8a3fd1),
    number: hex(0x0a6fb8),
    string: hex(0x1a7f4b),
};

const DARK: Colours = Colours {
    surface: hex(0x1d1f26),
    raised: hex(0x25282f),
    field: hex(0x2c2f39),
    hover: hex(0x373b47),
    border: hex(0x32353f),
    text: hex(0xe8eaf0),
    muted: hex(0xa2a8b7),
    faint: hex(0x737a8a),
    accent: hex(0x7d9cff),
    accent_wash: hex(0x2d3860),
    on_accent: hex(0x10142a),
    error: hex(0xff7d85),
    warning: hex(0xf0b34e),
    success: hex(0x52cf93),
    shadow: Color32::from_black_alpha(90),
    comment: hex(0x8b92a3),
    keyword: hex(0xc9a0ff),
    number: hex(0x74c3ff),
    string: hex(0x7fd8a4),
};

/// Lengths in points.
pub mod size {
    pub const TOP_BAR: f32 = 44.0;
    pub const HINT_LINE: f32 = 26.0;
    pub const SIDE_PANEL: f32 = 296.0;
    pub const DOCK_TABS: f32 = 34.0;
    pub const DOCK: f32 = 180.0;
    pub const CONTROL: f32 = 28.0;
    pub const TOOL: f32 = 36.0;
    pub const ICON: f32 = 16.0;
    pub const PADDING: i8 = 14;
    pub const RADIUS: u8 = 6;
    pub const CARD_RADIUS: u8 = 10;

    pub const SMALL_TEXT: f32 = 12.0;
    pub const TEXT: f32 = 13.0;
    pub const CODE_TEXT: f32 = 12.5;
    pub const HEADING: f32 = 16.0;
    pub const TITLE: f32 = 30.0;
}

pub fn colours(ui: &Ui) -> &'static Colours {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

const SEMIBOLD: &str = "Inter Semibold";

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn semibold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(SEMIBOLD.into()))
}

pub fn code() -> FontId {
    FontId::monospace(size::CODE_TEXT)
}

/// The frame of a bar or panel.
pub fn panel(ui: &Ui, margin: impl Into<Margin>) -> Frame {
    Frame::new().fill(colours(ui).surface).inner_margin(margin)
}

/// The frame of something that floats over the canvas.
pub fn card(ui: &Ui, margin: impl Into<Margin>) -> Frame {
    Frame::popup(ui.style()).corner_radius(size::CARD_RADIUS).inner_margin(margin)
}

pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.style_mut_of(Theme::Light, |style| restyle(style, &LIGHT));
    ctx.style_mut_of(Theme::Dark, |style| restyle(style, &DARK));
    ctx.options_mut(|options| {
        options.fallback_theme = Theme::Light;
        // Ctrl and plus zooms the net instead.
        options.zoom_with_keyboard = false;
        options.input_options.scroll_zoom_speed = 1.0 / 400.0;
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.remove(&FontFamily::Proportional).unwrap_or_default();
    for (name, family, weight) in [
        ("Inter", FontFamily::Proportional, 400.0),
        (SEMIBOLD, FontFamily::Name(SEMIBOLD.into()), 600.0),
    ] {
        let mut face = FontData::from_static(crate::drawing::FONT);
        face.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.into(), Arc::new(face));
        fonts.families.insert(family, [&[name.to_owned()], &fallbacks[..]].concat());
    }
    fonts.families.entry(FontFamily::Monospace).or_default().push("Inter".into());
    fonts
}

fn restyle(style: &mut Style, colours: &Colours) {
    style.text_styles = [
        (TextStyle::Small, regular(size::SMALL_TEXT)),
        (TextStyle::Body, regular(size::TEXT)),
        (TextStyle::Button, regular(size::TEXT)),
        (TextStyle::Monospace, code()),
        (TextStyle::Heading, semibold(size::HEADING)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;

    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(8.0, 6.0);
    spacing.button_padding = vec2(10.0, 5.0);
    spacing.interact_size = vec2(size::CONTROL, size::CONTROL);
    spacing.menu_margin = Margin::same(6);
    spacing.window_margin = Margin::same(20);
    spacing.extra_text_line_spacing = 2.0;
    spacing.icon_width = size::ICON;
    spacing.icon_spacing = 8.0;
    spacing.tooltip_width = 320.0;
    spacing.scroll = ScrollStyle {
        bar_width: 7.0,
        floating_width: 4.0,
        floating_allocated_width: 6.0,
        // A bar at rest is the only sign that a panel goes on beyond its edge.
        dormant_handle_opacity: 0.15,
        active_background_opacity: 0.0,
        active_handle_opacity: 0.25,
        interact_handle_opacity: 0.45,
        ..ScrollStyle::floating()
    };

    let visuals = &mut style.visuals;
    let widget = |fill, bg_stroke| WidgetVisuals {
        bg_fill: fill,
        weak_bg_fill: fill,
        bg_stroke,
        corner_radius: size::RADIUS.into(),
        fg_stroke: Stroke::new(1.2, colours.text),
        expansion: 0.0,
    };
    let border = Stroke::new(1.0, colours.border);
    visuals.widgets.noninteractive = widget(colours.surface, border);
    visuals.widgets.inactive = widget(colours.field, Stroke::NONE);
    visuals.widgets.hovered = widget(colours.hover, Stroke::NONE);
    visuals.widgets.active = widget(colours.accent_wash, Stroke::NONE);
    visuals.widgets.open = widget(colours.hover, Stroke::NONE);
    visuals.selection.bg_fill = colours.accent_wash;
    visuals.selection.stroke = Stroke::new(1.0, colours.accent);
    visuals.text_cursor.stroke = Stroke::new(1.5, colours.accent);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals.weak_text_color = Some(colours.muted);
    visuals.hyperlink_color = colours.accent;
    visuals.error_fg_color = colours.error;
    visuals.warn_fg_color = colours.warning;
    visuals.faint_bg_color = colours.field;
    visuals.code_bg_color = colours.field;
    visuals.extreme_bg_color = colours.field;
    visuals.panel_fill = colours.surface;
    visuals.window_fill = colours.raised;
    visuals.window_stroke = border;
    visuals.window_corner_radius = size::CARD_RADIUS.into();
    visuals.menu_corner_radius = size::CARD_RADIUS.into();
    visuals.popup_shadow = Shadow { offset: [0, 3], blur: 14, spread: 0, color: colours.shadow };
    visuals.window_shadow = Shadow { offset: [0, 10], blur: 36, spread: 0, color: colours.shadow };
    visuals.slider_trailing_fill = true;
}
