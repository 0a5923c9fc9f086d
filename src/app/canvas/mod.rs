//! The canvas: a camera on the editor's page, and the pointer's events.

mod feedback;
mod handles;
mod label_editor;
mod layers;
mod layout;
pub mod palette;
pub mod partition;
pub mod partition_paint;
mod pointer;
mod typing;

use crate::app::widgets::{Camera, paint};
#[cfg(test)]
pub use label_editor::tool_of_letter;
pub use partition::PartitionOverlay;

use egui::{Margin, Rect, Role, Sense, Ui, WidgetInfo};

use crate::app::widgets::Notices;
use crate::drawing::{self, Emphasis, Geometry, Overlay};
use crate::editor::{Editor, Intent};
use crate::net::{Diagnostic, Element, Page, Severity, Site};
use label_editor::LabelEditor;

/// A small net is not enlarged beyond this when it is fitted.
const MAX_FIT_ZOOM: f32 = 1.5;
const MAX_SELECTION_ZOOM: f32 = 2.5;
/// Keeps a fitted net clear of the floating controls.
const FIT_MARGIN: Margin = Margin { left: 76, right: 36, top: 24, bottom: 48 };
/// A lower canvas leaves zooming to the menu and the wheel, and gives all its room to the net.
pub const LOW: f32 = 230.0;
/// Beyond this many elements in view, a screen reader is not told of each.
const MAX_ACCESSIBLE_ELEMENTS: usize = 600;

/// What the canvas shows and allows in one frame.
pub struct CanvasOptions<'a> {
    /// These are marked on their elements.
    pub diagnostics: &'a [Diagnostic],
    /// The state to draw; `None` for the initial marking.
    pub overlay: Option<Overlay>,
    /// Whether the net can be edited. If not, nodes can only be moved, and the caller handles clicks.
    pub editable: bool,
    /// The partition into threads, which is painted over the net.
    pub parts: Option<&'a PartitionOverlay>,
}

impl<'a> CanvasOptions<'a> {
    pub fn editing(diagnostics: &'a [Diagnostic]) -> Self {
        Self { diagnostics, overlay: None, editable: true, parts: None }
    }

    pub fn read_only(diagnostics: &'a [Diagnostic]) -> Self {
        Self { diagnostics, overlay: None, editable: false, parts: None }
    }
}

/// What the pointer did this frame.
#[derive(Default)]
pub struct CanvasResponse {
    pub hovered: Option<Element>,
    pub clicked: Option<Element>,
    pub hint: &'static str,
    intent: Option<Intent>,
}

#[derive(Default)]
pub struct Canvas {
    camera: Camera,
    /// The page that was last shown. Any other page is fitted to the viewport when it appears.
    page: Option<crate::net::PageId>,
    /// The document's revision when the net was fitted, if the camera has not moved since.
    fitted_revision: Option<u64>,
    to_reveal: Option<Element>,
    to_frame: Option<drawing::Rect>,
    /// Whether the tool palette floats over the net.
    has_tools: bool,
    label_editor: Option<LabelEditor>,
    layout: Option<layout::Layout>,
    layers: layers::Layers,
}

impl Canvas {
    pub fn camera(&self) -> &Camera {
        &self.camera
    }

    pub fn zoom(&self) -> f32 {
        self.camera.zoom()
    }

    pub fn zoom_by(&mut self, factor: f32) {
        self.camera.zoom_about(self.camera.viewport.center(), factor);
        self.fitted_revision = None;
    }

    pub fn fit(&mut self) {
        self.page = None;
    }

    pub fn zoom_to_selection(&mut self, editor: &Editor) {
        let geometry = editor.geometry();
        let rects =
            editor.selection().iter().flat_map(|e| [geometry.rect(*e), geometry.label_rect(*e)]);
        if let Some(bounds) = rects.flatten().reduce(drawing::Rect::union) {
            self.camera.fit(bounds.grown(24.0), self.fit_area(), MAX_SELECTION_ZOOM);
            self.fitted_revision = None;
        }
    }

    /// Brings an element into view when the canvas is next shown.
    pub fn reveal(&mut self, element: Element) {
        self.to_reveal = Some(element);
    }

    /// Fills the canvas with this part of the page when it is next shown.
    pub fn frame(&mut self, part: drawing::Rect) {
        self.to_frame = Some(part);
    }

    /// Opens a field for the label of the selected element.
    pub fn edit_label(&mut self, editor: &Editor) {
        self.to_reveal = editor.selected();
        self.label_editor = editor.selected().and_then(|element| LabelEditor::new(editor, element));
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        scene: CanvasOptions,
        notices: &mut Notices,
    ) -> CanvasResponse {
        let (viewport, response) = ui.allocate_exact_size(
            ui.available_size().max(egui::Vec2::ZERO),
            Sense::CLICK | Sense::DRAG,
        );
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Canvas"));
        if response.is_pointer_button_down_on() || response.clicked() {
            self.leave_label(editor, notices);
            // Otherwise a field would keep the keyboard through a drag.
            ui.memory_mut(|memory| memory.stop_text_input());
        }
        self.poll_layout(editor, notices);
        self.has_tools = scene.editable;
        self.aim_camera(viewport, editor);
        let before = self.camera;
        let mut shown = self.follow_pointer(ui, &response, editor, scene.editable);
        if self.camera != before {
            self.fitted_revision = None;
        }

        let (geometry, edition) = editor.geometry_and_revision();
        let mut overlay = scene.overlay.unwrap_or_else(|| Overlay::initial(editor.page()));
        emphasise(&mut overlay, editor, scene.diagnostics, shown.hovered);
        ui.painter().rect_filled(viewport, 0, paint::colour(ui, drawing::Role::Paper));
        if scene.editable {
            paint::grid(ui, &self.camera);
        }
        self.layers.show(ui, &self.camera, &geometry, edition, overlay);
        if let Some(parts) = scene.parts {
            parts.paint(ui, &self.camera, &geometry);
        }
        feedback::show(ui, &self.camera, editor, &shown, scene.editable);
        self.add_accessible_elements(ui, editor, &geometry);
        if let Some(element) = shown.hovered {
            feedback::explain_faults(&response, editor, scene.diagnostics, element);
        }

        if scene.editable
            && editor.gesture().is_none()
            && !matches!(shown.intent, Some(Intent::Connect(_)))
            && let Some(hint) = typing::naming_hint(editor)
        {
            shown.hint = hint;
        }
        if self.layout.is_some() {
            shown.hint = "Laying out the page… Esc cancels.";
            ui.ctx().set_cursor_icon(egui::CursorIcon::Progress);
        }
        if let Some(field) = &mut self.label_editor {
            shown.hint = field.hint();
            if !scene.editable || !field.show(ui, &self.camera, editor, notices) {
                self.label_editor = None;
                ui.ctx().request_repaint();
            }
        }
        shown
    }

    /// Fits a new page to the viewport. A net that was wholly in view stays so when the panels grow.
    fn aim_camera(&mut self, viewport: Rect, editor: &Editor) {
        let before = std::mem::replace(&mut self.camera.viewport, viewport);
        let geometry = editor.geometry();
        let revision = editor.document().revision();
        let new_page = self.page.replace(editor.page_id()) != Some(editor.page_id());
        let room = self.fit_area();
        if let Some(bounds) = geometry.bounds() {
            let drawn = self.camera.rect_on_screen(bounds);
            if new_page || (before != viewport && self.fitted_revision == Some(revision)) {
                self.camera.fit(bounds, room, MAX_FIT_ZOOM);
                self.fitted_revision = Some(revision);
            } else if before.contains_rect(drawn) && !viewport.contains_rect(drawn) {
                self.camera.fit(bounds, room, self.camera.zoom());
            }
        }
        if let Some(part) = self.to_frame.take() {
            self.camera.fit(part, viewport, MAX_SELECTION_ZOOM);
            self.fitted_revision = None;
        }
        if let Some(rect) = self.to_reveal.take().and_then(|element| geometry.rect(element)) {
            let zoom = self.camera.zoom();
            if zoom < 0.4 || !viewport.contains_rect(self.camera.rect_on_screen(rect)) {
                self.camera.fit(rect, room, zoom.max(0.8));
                self.fitted_revision = None;
            }
        }
    }

    /// Returns the part of the viewport that a fitted net fills.
    fn fit_area(&self) -> Rect {
        let viewport = self.camera.viewport;
        if viewport.size().min_elem() >= LOW {
            return viewport - FIT_MARGIN;
        }
        let clear = if self.has_tools { palette::clear_of_tools(viewport) } else { viewport };
        clear.scale_from_center(0.92)
    }

    /// Makes what is painted exist for screen readers.
    fn add_accessible_elements(&self, ui: &Ui, editor: &Editor, geometry: &Geometry) {
        let id = ui.make_persistent_id("elements");
        if ui.ctx().accesskit_node_builder(ui.unique_id(), |_| ()).is_none() {
            return;
        }
        let in_view = crate::editor::elements(editor.page()).filter_map(|element| {
            let rect = match element {
                Element::Arc(arc) => {
                    let middle = self.camera.on_screen(geometry.point_along(arc, 0.5)?);
                    Rect::from_center_size(middle, egui::Vec2::splat(8.0))
                }
                _ => self.camera.rect_on_screen(geometry.rect(element)?),
            };
            self.camera.viewport.intersects(rect).then_some((element, rect))
        });
        for (element, rect) in in_view.take(MAX_ACCESSIBLE_ELEMENTS) {
            let selected = editor.selection().contains(&element);
            ui.interact(rect, id.with(element), Sense::hover()).widget_info(|| {
                let name = accessible_name(editor.page(), element).unwrap_or_default();
                WidgetInfo::selected(Role::GraphicsSymbol, true, selected, name)
            });
        }
    }
}

fn accessible_name(page: &Page, element: Element) -> Option<String> {
    Some(match element {
        Element::Place(id) => format!("Place {}", page.places.get(&id)?.name),
        Element::Transition(id) => format!("Transition {}", page.transitions.get(&id)?.name),
        Element::Instance(id) => format!("Instance {}", page.instances.get(&id)?.name),
        Element::Note(id) => format!("Note {}", page.notes.get(&id)?.text),
        Element::Frame(id) => format!("Frame {}", page.frames.get(&id)?.title),
        Element::Arc(id) => {
            let (from, to) = page.arc_ends(page.arcs.get(&id)?)?;
            format!("Arc from {from} to {to}")
        }
    })
}

fn emphasise(
    overlay: &mut Overlay,
    editor: &Editor,
    diagnostics: &[Diagnostic],
    hovered: Option<Element>,
) {
    let faults = diagnostics.iter().filter_map(|fault| match (fault.site, fault.severity) {
        (Site::Element(_, element, _), Severity::Error) => Some((element, Emphasis::Error)),
        (Site::Element(_, element, _), Severity::Warning) => Some((element, Emphasis::Warning)),
        _ => None,
    });
    overlay.emphasis.extend(hovered.map(|element| (element, Emphasis::Hovered)));
    overlay.emphasis.extend(editor.selection().iter().map(|each| (*each, Emphasis::Selected)));
    overlay.emphasis.extend(faults);
}
