//! The Scenes tab, where a lecture is put together from what is on the screen.

use egui::{Align, Event, Key, Layout, Margin, ScrollArea, Ui, UiBuilder};

use crate::app::canvas::Canvas;
use crate::app::context::{AppContext, CommandId};
use crate::app::theme::colours;
use crate::app::widgets::Camera;
use crate::app::{icons, widgets};
use crate::drawing::{Rect, elide};
use crate::editor::Editor;
use crate::engine::{self, Options};
use crate::net::{Move, Net, PageId, Point, Scene, Severity, View};
use crate::playback::presentation::{ResolvedScene, SceneCapture};
use crate::playback::{Player, RunQuery, trail_to};
use crate::text::{counted, listed};

const LIST: f32 = 330.0;
/// The most firings that are captured as the steps of a scene.
const MAX_CAPTURED_STEPS: u64 = 100;

/// A scene that waits for its marking from the run's thread.
struct Capturing {
    index: usize,
    /// Whether it has just been added, so that its marking belongs to the same undo step.
    is_new: bool,
    firings: u64,
    query: RunQuery<(), SceneCapture>,
}

#[derive(Default)]
pub struct Scenes {
    chosen: usize,
    with_steps: bool,
    /// The run's step count when a scene was last captured from it.
    taken_at: u64,
    capturing: Option<Capturing>,
    /// The steps as they are being typed.
    draft: Option<String>,
    /// A cache of a net, a scene, and the mismatches between them.
    mismatches: Option<(Net, Scene, Vec<String>)>,
}

impl Scenes {
    pub fn chosen(&self) -> usize {
        self.chosen
    }

    /// Shows the tab. `player` is the run on the canvas, if there is one.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        canvas: &mut Canvas,
        player: Option<&mut Player>,
        app: &mut AppContext,
    ) {
        let steps = player.as_ref().map_or(0, |player| player.steps());
        if player.is_some() && steps < self.taken_at {
            self.taken_at = 0;
        }
        let firings = steps.saturating_sub(self.taken_at).min(MAX_CAPTURED_STEPS);
        self.chosen = self.chosen.min(editor.net().scenes.len().saturating_sub(1));

        let all = ui.max_rect();
        let (left, right) = all.split_left_right_at_x(all.left() + LIST.min(all.width() * 0.45));
        ui.painter().vline(right.left(), all.y_range(), (1.0, colours(ui).border));
        let add = self.list(
            &mut ui.new_child(UiBuilder::new().max_rect(left - Margin::same(8))),
            editor,
            canvas,
            firings,
        );
        // The scene is added at once, so that the very next letter typed goes to its caption.
        if add {
            self.chosen = (self.chosen + 1).min(editor.net().scenes.len());
            self.draft = None;
            let scene = framed(Scene::default(), editor, canvas.camera());
            editor.edit(|sheet| sheet.net.scenes.insert(self.chosen, scene));
        }
        let mut form = ui.new_child(
            UiBuilder::new().id_salt(self.chosen).max_rect(right - Margin::symmetric(12, 8)),
        );
        let update = ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut form, |ui| self.form(ui, editor, app, add))
            .inner;

        if add || update {
            let firings = if self.with_steps { firings } else { 0 };
            let query = RunQuery::default();
            self.capturing = Some(Capturing { index: self.chosen, is_new: add, firings, query });
        }
        let Some(Capturing { index, is_new, firings, query }) = &mut self.capturing else {
            return;
        };
        let index = *index;
        let is_new = *is_new;
        let firings = *firings;
        let capture = match player {
            Some(player) => {
                player.pause();
                let Some(capture) =
                    query.ask(player, (), move |run| SceneCapture::of(run, firings))
                else {
                    return;
                };
                self.taken_at = steps;
                Some(capture.clone())
            }
            None => None,
        };
        self.capturing = None;
        if let Some(scene) = editor.net().scenes.get(index) {
            let scene = with_marking(scene.clone(), capture);
            if is_new {
                editor.amend(|net| net.scenes[index] = scene);
            } else {
                let scene = framed(scene, editor, canvas.camera());
                editor.edit(|sheet| sheet.net.scenes[index] = scene);
            }
        }
        ui.ctx().request_repaint();
    }

    /// Lists the scenes, and returns whether one is to be added.
    fn list(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        canvas: &mut Canvas,
        firings: u64,
    ) -> bool {
        let net = editor.net().clone();
        let add = ui.horizontal(|ui| {
            let button = widgets::primary_button(ui, "Add scene");
            if firings > 0 {
                widgets::checkbox(
                    ui,
                    &mut self.with_steps,
                    &format!("with the last {}", counted(firings, "firing")),
                )
                .on_hover_text(
                    "The scene starts before them, and each is one press of the clicker.",
                );
            }
            button
                .on_hover_text("Keeps the page, view, marking and selection on the screen.")
                .clicked()
        });
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, scene) in net.scenes.iter().enumerate() {
                let caption = scene.caption.lines().next().unwrap_or("No caption");
                let name =
                    elide(&format!("{}. {caption}", index + 1), 13.0, ui.available_width() - 84.0);
                let steps = if scene.steps.is_empty() {
                    String::new()
                } else {
                    counted(scene.steps.len(), "step")
                };
                if widgets::row_button(ui, None, &name, &steps, index == self.chosen).clicked() {
                    self.chosen = index;
                    self.draft = None;
                    show_scene(scene, editor, canvas);
                }
            }
        });
        add.inner
    }

    /// Edits the chosen scene, and returns whether it is to be captured from the screen again. A
    /// scene that `is_new` gets the keyboard focus in its caption.
    fn form(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        app: &mut AppContext,
        is_new: bool,
    ) -> bool {
        let index = self.chosen;
        let Some(mut scene) = editor.net().scenes.get(index).cloned() else {
            widgets::heading(ui, "A lecture, kept in the net");
            widgets::help(
                ui,
                "Zoom to what matters, select what should stand out and, in Play, fire up to the marking you want. Then add a scene and give it a caption. F11 presents the scenes in turn, and Page Down walks through them.",
            );
            return false;
        };
        let update = ui.horizontal(|ui| self.buttons(ui, editor, app)).inner;
        if self.chosen != index || editor.net().scenes.get(index) != Some(&scene) {
            return false;
        }
        let mut changed = caption_field(ui, &mut scene.caption, is_new);
        let mut text = self.draft.take().unwrap_or_else(|| Move::sequence(&scene.steps));
        let field = widgets::text_field(
            ui,
            "Steps",
            &mut text,
            "Steps, one for each press, as in: take, eat(p = 1)",
        );
        match Move::parse_sequence(&text) {
            Ok(steps) if field.changed() => (scene.steps, changed) = (steps, true),
            Ok(_) => {}
            Err(fault) => widgets::problem_message(ui, Severity::Error, &fault.to_string(), None),
        }
        self.draft = field.has_focus().then_some(text);
        if changed {
            editor.edit_field(widgets::field_key(ui.ctx()), |sheet| {
                sheet.net.scenes[index] = scene.clone()
            });
        }
        widgets::help(ui, &summary(&scene));
        if !field.has_focus() {
            for mismatch in self.mismatches(editor.net(), scene) {
                widgets::problem_message(
                    ui,
                    Severity::Warning,
                    &format!("This scene no longer fits: {mismatch}"),
                    None,
                );
            }
        }
        update
    }

    fn buttons(&mut self, ui: &mut Ui, editor: &mut Editor, app: &mut AppContext) -> bool {
        let index = self.chosen;
        let count = editor.net().scenes.len();
        app.commands.button(ui, CommandId::PresentFromScene);
        let update = ui.button("Update from the screen").clicked();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let mut button = |icon, name: &str, enabled| {
                let add = |ui: &mut Ui| widgets::icon_button(ui, icon, name, 28.0, false);
                ui.add_enabled(enabled, add).on_hover_text(name).clicked()
            };
            if button(icons::CLOSE, "Delete the scene", true) {
                editor.edit(|sheet| sheet.net.scenes.remove(index));
            }
            for (icon, name, to) in [
                (icons::DOWN, "Move later", index + 1),
                (icons::UP, "Move earlier", index.wrapping_sub(1)),
            ] {
                if button(icon, name, to < count) {
                    editor.edit(|sheet| sheet.net.scenes.swap(index, to));
                    self.chosen = to;
                }
            }
        });
        update
    }

    fn mismatches(&mut self, net: &Net, scene: Scene) -> &[String] {
        let scene = Scene { caption: String::new(), ..scene };
        self.mismatches.take_if(|(old, of, _)| *of != scene || !old.same_meaning(net));
        let find = || {
            let mismatches = resolve(net, &scene).map(|resolved| resolved.mismatches);
            (net.clone(), scene, mismatches.unwrap_or_default())
        };
        &self.mismatches.get_or_insert_with(find).2
    }
}

/// Edits the caption, and returns whether it has changed. Enter ends it, as it ends a name, and
/// Shift+Enter starts a new line.
fn caption_field(ui: &mut Ui, caption: &mut String, wants_focus: bool) -> bool {
    let id = ui.make_persistent_id("Caption");
    let mut is_finished = false;
    if ui.memory(|memory| memory.has_focus(id)) {
        let is_enter = |event: &Event| matches!(event, Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if !modifiers.shift);
        ui.input_mut(|input| {
            is_finished = input.events.iter().any(is_enter);
            input.events.retain(|event| !is_enter(event));
        });
    }
    let field = widgets::text_area(ui, "Caption", caption, "What the audience reads above the net");
    if wants_focus {
        widgets::focus_and_select(&field, 0..0);
    } else if is_finished {
        field.surrender_focus();
    }
    field.changed()
}

/// The scene with the page, view and selection that are on the screen.
fn framed(mut scene: Scene, editor: &Editor, camera: &Camera) -> Scene {
    scene.inside = inside(editor);
    let prefix = if scene.inside.is_empty() { String::new() } else { format!("{}.", scene.inside) };
    let selected =
        editor.page().names().filter(|(element, _)| editor.selection().contains(element));
    scene.highlight = selected.map(|(_, name)| format!("{prefix}{name}")).collect();
    scene.view =
        editor.geometry().bounds().and_then(|all| visible_region(all, camera.view().visible));
    scene
}

/// Without a run there is no marking on the screen to take, so the scene keeps its own.
fn with_marking(mut scene: Scene, capture: Option<SceneCapture>) -> Scene {
    if let Some(SceneCapture { marking, steps }) = capture
        && (marking != scene.marking || !steps.is_empty())
    {
        scene.marking = marking;
        scene.steps = steps;
    }
    scene
}

/// Resolves a scene, or returns `None` while the net has errors.
fn resolve(net: &Net, scene: &Scene) -> Option<ResolvedScene> {
    let options = Options::default();
    let model = engine::compile(net, &options).model?;
    Some(ResolvedScene::new(net, &model, &options, scene))
}

/// Shows a scene's page, view and highlights. Its marking is left out, since that would restart the
/// user's run.
fn show_scene(scene: &Scene, editor: &mut Editor, canvas: &mut Canvas) {
    let unmarked = Scene { marking: Vec::new(), ..scene.clone() };
    let Some(resolved) = resolve(editor.net(), &unmarked) else { return };
    editor.open_trail(trail_to(&resolved.model, resolved.open));
    editor.select(resolved.highlight);
    match resolved.view {
        Some(visible_region) => canvas.frame(visible_region),
        None => canvas.fit(),
    }
}

/// The qualified name of the open instance.
fn inside(editor: &Editor) -> String {
    let mut page = PageId::Top;
    let names = editor.trail().into_iter().map_while(|id| {
        let instance = editor.net().page(page)?.instances.get(&id)?;
        page = PageId::Module(instance.module);
        Some(instance.name.as_str())
    });
    names.collect::<Vec<_>>().join(".")
}

/// The visible region of the drawing, unless that is all of it or none.
fn visible_region(all: Rect, visible: Rect) -> Option<View> {
    let corner = |point: Point| {
        let nearest = all.nearest(point);
        Point::new(nearest.x.round(), nearest.y.round())
    };
    let at = corner(visible.min);
    let end = corner(visible.max);
    (!visible.encloses(all) && end.x > at.x && end.y > at.y).then_some(View { at, size: end - at })
}

fn summary(scene: &Scene) -> String {
    let extent = if scene.view.is_some() { "part of" } else { "all of" };
    let page = if scene.inside.is_empty() { "the top page" } else { &scene.inside };
    let marking = match scene.marking.as_slice() {
        [] => "the initial marking".into(),
        marking => {
            format!("other tokens in {}", listed(marking.iter().map(|held| held.place.clone())))
        }
    };
    let highlight = match scene.highlight.as_slice() {
        [] => String::new(),
        names => format!(" Highlights {}.", listed(names.iter().cloned())),
    };
    format!("Shows {extent} {page}, with {marking}.{highlight}")
}
