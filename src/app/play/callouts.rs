//! Paints labels pinned to elements of a net, in a size that can be read from afar at any zoom.

use egui::{Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

use crate::app::theme::{self, colours, size};
use crate::app::widgets::{Camera, paint};
use crate::drawing::{self, Geometry, Picture, Shape};
use crate::net::Element;
use crate::playback::Callout;

const TEXT: f32 = 16.0;
const WIDEST: f32 = 340.0;
const PADDING: Vec2 = vec2(8.0, 4.0);
/// Positions are tried on a grid of this pitch, `REACH` steps in each direction.
const PITCH: f32 = 14.0;
const REACH: i8 = 9;
/// A callout moves one point further away to uncover this many square points.
const AREA_PER_POINT: f32 = 12.0;

/// Paints the callouts clear of everything in `picture` except its lines.
pub fn paint(
    ui: &Ui,
    camera: &Camera,
    geometry: &Geometry,
    picture: &Picture,
    callouts: &[Callout],
) {
    let painter = ui.painter_at(camera.viewport);
    let colours = colours(ui);
    let on_screen = |rect| camera.rect_on_screen(rect);
    let mut placed: Vec<Rect> = Vec::new();
    for Callout { element, text, emphasis } in callouts.iter().filter(|c| !c.text.is_empty()) {
        // An arc's callout takes the place of its inscription.
        let (anchor, covers) = match *element {
            Element::Arc(arc) => {
                let middle = || geometry.point_along(arc, 0.5);
                let at = geometry.label_rect(*element).map(drawing::Rect::centre).or_else(middle);
                (at, Some(*element))
            }
            _ => (geometry.rect(*element).map(drawing::Rect::centre), None),
        };
        let Some(anchor) = anchor.map(|at| camera.on_screen(at)) else { continue };
        if !camera.viewport.contains(anchor) {
            continue;
        }
        let galley = painter.layout(text.clone(), theme::semibold(TEXT), colours.text, WIDEST);
        let home = Rect::from_center_size(anchor, galley.size() + 2.0 * PADDING);
        let region = home.expand(PITCH * f32::from(REACH));
        let replaced = covers.and_then(|arc| geometry.label_rect(arc));
        let solid = picture.shapes.iter().filter(|shape| !matches!(shape, Shape::Line { .. }));
        let solid = solid
            .map(Shape::bounds)
            .filter(|b| !replaced.is_some_and(|label| label.contains(b.centre())));
        // Anything larger is a frame, which is background.
        let near = solid
            .map(on_screen)
            .filter(|rect| rect.intersects(region) && rect.area() < region.area() / 4.0);
        let others = placed.iter().map(|rect| (rect.expand(4.0), 12.0));
        let obstacles: Vec<_> = near.map(|rect| (rect.expand(3.0), 2.0)).chain(others).collect();
        let rect = clearest(home, &obstacles, camera.viewport);
        placed.push(rect);

        let stroke = Stroke::new(2.0, paint::colour(ui, drawing::Role::Emphasis(*emphasis)));
        let body = geometry.rect(*element).filter(|_| covers.is_none()).map(on_screen);
        let tip = body.map_or(anchor, |body| body.clamp(rect.center()));
        painter.line_segment([rect.clamp(tip), tip], stroke);
        painter.rect(rect, size::RADIUS, colours.raised, stroke, StrokeKind::Inside);
        painter.galley(rect.min + PADDING, galley, colours.text);
        ui.interact(rect, ui.make_persistent_id((element, text)), Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    }
}

/// The position near `home` that hides the least, counting each obstacle by its weight.
fn clearest(home: Rect, obstacles: &[(Rect, f32)], viewport: Rect) -> Rect {
    let shared = |a: Rect, b: Rect| {
        let size = a.intersect(b).size().max(Vec2::ZERO);
        size.x * size.y
    };
    let cost = |shift: Vec2| {
        let rect = home.translate(shift);
        let hidden: f32 =
            obstacles.iter().map(|(other, weight)| weight * shared(rect, *other)).sum();
        hidden + 20.0 * (rect.area() - shared(rect, viewport)) + AREA_PER_POINT * shift.length()
    };
    let steps = || (-REACH..=REACH).map(|step| PITCH * f32::from(step));
    let shifts = steps().flat_map(|x| steps().map(move |y| vec2(x, y)));
    let best = shifts.map(|shift| (cost(shift), shift)).min_by(|a, b| a.0.total_cmp(&b.0));
    home.translate(best.map_or(Vec2::ZERO, |(_, shift)| shift))
}
