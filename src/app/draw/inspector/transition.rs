//! The inspector's page for a transition.

use super::form::Form;
use super::timing;
use crate::app::context::{AppContext, CommandId};
use crate::app::{icons, widgets};
use crate::editor::Editor;
use crate::lang::{DeclaredNames, NameKind};
use crate::net::{Field, Timing, TransitionId};

pub fn show(form: &mut Form, editor: &mut Editor, id: TransitionId, app: &mut AppContext) {
    form.title(icons::TRANSITION, "Transition");
    form.name(editor);
    let Some(before) = editor.page().transitions.get(&id).cloned() else { return };
    let mut transition = before.clone();

    let timed = transition.timing != Timing::Immediate;
    if form.section("Time", timed, &[Field::Timing, Field::UpperBound, Field::Servers]) {
        let names = DeclaredNames::new(&editor.net().declarations).names;
        let has_variables = names.iter().any(|(_, kind)| matches!(kind, NameKind::Variable(_)));
        timing::show(form, &mut transition, has_variables);
    }

    let guarded = !(transition.guard.is_empty() && transition.action.is_empty());
    if form.section("Guard and action", guarded, &[Field::Guard, Field::Action]) {
        let help = "It fires only when this holds, as in `n < 3`.";
        form.code(Field::Guard, "Guard", &mut transition.guard, "true", help);
        let help = "Sets variables once per firing, as in `m = n + 1`.";
        form.code(Field::Action, "Action", &mut transition.action, "", help);
    }

    let in_use =
        transition.priority != 0 || !(transition.label.is_empty() && transition.weight.is_empty());
    if form.section("More", in_use, &[Field::Weight]) {
        form.label(editor);
        widgets::label(form.ui, "Priority");
        widgets::stepper(form.ui, "priority", &mut transition.priority, i32::MIN..=i32::MAX);
        widgets::help(form.ui, "Of those that can fire, the highest goes first.");
        let help = "Its share of the chances when in conflict.";
        form.code(Field::Weight, "Weight", &mut transition.weight, "1", help);
        widgets::label(form.ui, "Drawing");
        app.commands.button(form.ui, CommandId::Rotate);
    }
    if transition != before {
        form.write(editor, |edit| drop(edit.page().transitions.insert(id, transition)));
    }
}
