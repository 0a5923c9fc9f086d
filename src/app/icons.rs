//! Icons, painted as shapes on a 16 by 16 grid. An icon is a function, so any module can add one.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

#[derive(Clone, Copy)]
pub struct Icon(pub fn(&Pen));

impl Icon {
    pub fn paint(self, painter: &Painter, centre: Pos2, side: f32, colour: Color32) {
        self.0(&Pen { painter, centre, scale: side / 16.0, colour });
    }
}

pub struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    scale: f32,
    colour: Color32,
}

type GridPoint = (f32, f32);

impl Pen<'_> {
    fn at(&self, (x, y): GridPoint) -> Pos2 {
        self.centre + vec2(x - 8.0, y - 8.0) * self.scale
    }

    fn path(&self, points: &[GridPoint]) -> Vec<Pos2> {
        points.iter().map(|point| self.at(*point)).collect()
    }

    fn stroke(&self) -> Stroke {
        Stroke::new(1.35 * self.scale.sqrt(), self.colour)
    }

    pub fn line(&self, points: &[GridPoint]) {
        self.painter.line(self.path(points), self.stroke());
    }

    pub fn outline(&self, points: &[GridPoint]) {
        self.painter.add(Shape::closed_line(self.path(points), self.stroke()));
    }

    /// Fills a polygon, which must be convex.
    pub fn fill(&self, points: &[GridPoint]) {
        self.painter.add(Shape::convex_polygon(self.path(points), self.colour, Stroke::NONE));
    }

    pub fn ring(&self, centre: GridPoint, radius: f32) {
        self.painter.circle_stroke(self.at(centre), radius * self.scale, self.stroke());
    }

    pub fn dot(&self, centre: GridPoint, radius: f32) {
        self.painter.circle_filled(self.at(centre), radius * self.scale, self.colour);
    }

    /// Draws a part of a ring. The angles are in degrees clockwise from the right.
    pub fn arc(&self, (x, y): GridPoint, radius: f32, from: f32, to: f32) {
        let angles = (0..=16).map(|i| (from + (to - from) * i as f32 / 16.0).to_radians());
        let points: Vec<_> = angles.map(|a| (x + radius * a.cos(), y + radius * a.sin())).collect();
        self.line(&points);
    }

    pub fn block(&self, min: GridPoint, max: GridPoint) {
        let rect = Rect::from_min_max(self.at(min), self.at(max));
        self.painter.rect_filled(rect, self.scale, self.colour);
    }

    pub fn frame(&self, min: GridPoint, max: GridPoint) {
        let rect = Rect::from_min_max(self.at(min), self.at(max));
        self.painter.rect_stroke(rect, 1.5 * self.scale, self.stroke(), StrokeKind::Middle);
    }
}

pub const LOGO: Icon = Icon(|pen| {
    pen.ring((5.0, 8.0), 4.6);
    pen.dot((5.0, 8.0), 1.9);
    pen.line(&[(9.6, 8.0), (13.4, 8.0)]);
    pen.block((13.2, 2.5), (15.8, 13.5));
});
pub const SELECT: Icon =
    Icon(|pen| pen.outline(&[(3.0, 2.5), (13.5, 7.0), (8.7, 8.7), (7.0, 13.5)]));
pub const PLACE: Icon = Icon(|pen| pen.ring((8.0, 8.0), 6.0));
pub const TRANSITION: Icon = Icon(|pen| pen.block((6.0, 1.5), (10.0, 14.5)));
pub const ARC: Icon = Icon(|pen| {
    pen.line(&[(2.5, 13.5), (11.0, 5.0)]);
    pen.fill(&[(14.0, 2.0), (12.2, 8.2), (7.8, 3.8)]);
});
pub const TOKEN: Icon = Icon(|pen| {
    for centre in [(8.0, 4.6), (4.4, 10.8), (11.6, 10.8)] {
        pen.dot(centre, 2.5);
    }
});
pub const MODULE: Icon = Icon(|pen| {
    pen.frame((1.5, 3.0), (14.5, 13.0));
    pen.frame((4.5, 6.0), (11.5, 10.0));
});
pub const NOTE: Icon = Icon(|pen| {
    pen.outline(&[(2.5, 2.5), (13.5, 2.5), (13.5, 9.5), (9.5, 13.5), (2.5, 13.5)]);
    pen.line(&[(5.0, 6.0), (11.0, 6.0)]);
    pen.line(&[(5.0, 9.0), (8.5, 9.0)]);
});
pub const FRAME: Icon = Icon(|pen| {
    for at in [4.5, 11.5] {
        pen.line(&[(at, 1.5), (at, 14.5)]);
        pen.line(&[(1.5, at), (14.5, at)]);
    }
});
pub const UNDO: Icon = Icon(|pen| {
    pen.line(&[(5.5, 2.5), (2.5, 5.5), (5.5, 8.5)]);
    pen.line(&[(2.5, 5.5), (9.5, 5.5)]);
    pen.arc((9.5, 9.3), 3.8, -90.0, 90.0);
    pen.line(&[(9.5, 13.1), (6.0, 13.1)]);
});
pub const REDO: Icon = Icon(|pen| {
    pen.line(&[(10.5, 2.5), (13.5, 5.5), (10.5, 8.5)]);
    pen.line(&[(13.5, 5.5), (6.5, 5.5)]);
    pen.arc((6.5, 9.3), 3.8, 270.0, 90.0);
    pen.line(&[(6.5, 13.1), (10.0, 13.1)]);
});
pub const MINUS: Icon = Icon(|pen| pen.line(&[(3.5, 8.0), (12.5, 8.0)]));
pub const PLUS: Icon = Icon(|pen| {
    MINUS.0(pen);
    pen.line(&[(8.0, 3.5), (8.0, 12.5)]);
});
pub const CLOSE: Icon = Icon(|pen| {
    pen.line(&[(4.0, 4.0), (12.0, 12.0)]);
    pen.line(&[(12.0, 4.0), (4.0, 12.0)]);
});
pub const FIT: Icon = Icon(|pen| {
    for (x, y) in [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)] {
        let point = |across: f32, down: f32| (8.0 + x * across, 8.0 + y * down);
        pen.line(&[point(5.5, 2.0), point(5.5, 5.5), point(2.0, 5.5)]);
    }
});
pub const MORE: Icon =
    Icon(|pen| [3.0, 8.0, 13.0].into_iter().for_each(|x| pen.dot((x, 8.0), 1.4)));
pub const TICK: Icon = Icon(|pen| pen.line(&[(3.5, 8.5), (6.5, 11.5), (12.5, 4.5)]));
pub const DOWN: Icon = Icon(|pen| pen.line(&[(4.5, 6.2), (8.0, 9.8), (11.5, 6.2)]));
pub const UP: Icon = Icon(|pen| pen.line(&[(4.5, 9.8), (8.0, 6.2), (11.5, 9.8)]));
pub const RIGHT: Icon = Icon(|pen| pen.line(&[(6.2, 4.5), (9.8, 8.0), (6.2, 11.5)]));
pub const ERROR: Icon = Icon(|pen| {
    pen.ring((8.0, 8.0), 6.2);
    pen.line(&[(8.0, 4.5), (8.0, 9.0)]);
    pen.dot((8.0, 11.1), 0.9);
});
pub const WARNING: Icon = Icon(|pen| {
    pen.outline(&[(8.0, 2.2), (14.4, 13.5), (1.6, 13.5)]);
    pen.line(&[(8.0, 6.2), (8.0, 9.8)]);
    pen.dot((8.0, 11.5), 0.85);
});
pub const INFO: Icon = Icon(|pen| {
    pen.ring((8.0, 8.0), 6.2);
    pen.line(&[(8.0, 7.0), (8.0, 11.5)]);
    pen.dot((8.0, 4.9), 0.9);
});
pub const FOLDER: Icon = Icon(|pen| {
    pen.outline(&[(1.8, 3.2), (6.0, 3.2), (7.5, 5.2), (14.2, 5.2), (14.2, 13.0), (1.8, 13.0)]);
});
pub const FILE: Icon = Icon(|pen| {
    pen.outline(&[(3.5, 1.8), (9.0, 1.8), (12.5, 5.3), (12.5, 14.2), (3.5, 14.2)]);
    pen.line(&[(9.0, 1.8), (9.0, 5.3), (12.5, 5.3)]);
});
pub const EXPORT: Icon = Icon(|pen| {
    pen.line(&[(8.0, 2.5), (8.0, 10.0)]);
    pen.line(&[(5.0, 7.2), (8.0, 10.2), (11.0, 7.2)]);
    pen.line(&[(2.5, 10.5), (2.5, 13.5), (13.5, 13.5), (13.5, 10.5)]);
});
pub const HOME: Icon = Icon(|pen| {
    pen.outline(&[(8.0, 2.2), (13.5, 7.0), (13.5, 13.5), (2.5, 13.5), (2.5, 7.0)]);
    pen.line(&[(8.0, 9.5), (8.0, 13.5)]);
});
pub const THEME: Icon = Icon(|pen| {
    pen.ring((8.0, 8.0), 5.8);
    pen.fill(&[
        (8.0, 2.2),
        (11.0, 3.0),
        (13.0, 5.0),
        (13.8, 8.0),
        (13.0, 11.0),
        (11.0, 13.0),
        (8.0, 13.8),
    ]);
});
pub const SIDE_PANEL: Icon = Icon(|pen| {
    pen.frame((2.0, 3.0), (14.0, 13.0));
    pen.line(&[(10.0, 3.0), (10.0, 13.0)]);
});

/// Renders the logo on a tile, as pixels for the task bar.
pub fn application() -> egui::IconData {
    const SIDE: u32 = 128;
    let pixel = |index: u32| {
        let at =
            (vec2((index % SIDE) as f32, (index / SIDE) as f32) + Vec2::splat(0.5)) / SIDE as f32;
        // Distances from each edge, negative inside, in units of the whole side.
        let block = |centre: Vec2, half: Vec2, rounding: f32| {
            let beyond = (at - centre).abs() - half;
            beyond.max(Vec2::ZERO).length() + beyond.max_elem().min(0.0) - rounding
        };
        let from_token = (at - vec2(0.37, 0.5)).length();
        let ink = ((from_token - 0.2).abs() - 0.028)
            .min(from_token - 0.085)
            .min(block(vec2(0.67, 0.5), vec2(0.1, 0.024), 0.0))
            .min(block(vec2(0.79, 0.5), vec2(0.025, 0.22), 0.02));
        let tile = block(Vec2::splat(0.5), Vec2::splat(0.28), 0.2);
        let cover = |distance: f32| (0.5 - distance * SIDE as f32).clamp(0.0, 1.0);
        let colour = super::theme::BRAND.lerp_to_gamma(Color32::WHITE, cover(ink));
        [colour.r(), colour.g(), colour.b(), (255.0 * cover(tile)) as u8]
    };
    egui::IconData { rgba: (0..SIDE * SIDE).flat_map(pixel).collect(), width: SIDE, height: SIDE }
}

pub const PLAY: Icon = Icon(|pen| pen.fill(&[(4.5, 2.5), (13.8, 8.0), (4.5, 13.5)]));

pub const PAUSE: Icon = Icon(|pen| {
    pen.block((3.5, 3.0), (6.7, 13.0));
    pen.block((9.3, 3.0), (12.5, 13.0));
});

pub const STEP: Icon = Icon(|pen| {
    pen.fill(&[(3.0, 3.0), (10.6, 8.0), (3.0, 13.0)]);
    pen.block((11.0, 3.0), (13.0, 13.0));
});

pub const STEP_BACK: Icon = Icon(|pen| {
    pen.fill(&[(13.0, 3.0), (13.0, 13.0), (5.4, 8.0)]);
    pen.block((3.0, 3.0), (5.0, 13.0));
});

pub const RESET: Icon = Icon(|pen| {
    pen.arc((8.0, 8.3), 5.4, 205.0, 520.0);
    pen.line(&[(2.6, 2.2), (2.9, 6.2), (6.8, 5.9)]);
});
