//! Turns key presses into commands, unless a widget has a better claim to them.

use egui::{Context, Event, Key, Modifiers};

use super::{Command, menus};
use crate::app::context::Keyboard;
use crate::app::shell::Screen;

/// Removes the key presses that are shortcuts from the input, and returns their commands.
pub fn take_shortcuts(ctx: &Context, keyboard: Keyboard, screen: Screen) -> Vec<&'static Command> {
    let mut commands = Vec::new();
    ctx.input_mut(|input| {
        let mut took_a_key = false;
        input.events.retain(|event| match event {
            Event::Key { key, modifiers, pressed: true, .. } => {
                let command = find_command(*key, *modifiers)
                    .filter(|command| command.works_on(screen) && allows(keyboard, command, *key));
                commands.extend(command);
                took_a_key = command.is_some();
                !took_a_key
            }
            // The key's letter must not end up in a field that its command opens.
            Event::Text(_) => !std::mem::take(&mut took_a_key),
            _ => true,
        });
    });
    commands
}

fn allows(keyboard: Keyboard, command: &Command, key: Key) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Space};
    match keyboard {
        Keyboard::Free => true,
        Keyboard::Widget => {
            ![ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Space].contains(&key)
        }
        Keyboard::Text | Keyboard::Popup => command.while_typing,
    }
}

/// Finds a key's command. Shift is ignored if nothing matches exactly, since some layouts need it
/// to type a plus or a digit.
fn find_command(key: Key, held: Modifiers) -> Option<&'static Command> {
    let find_by = |matches: fn(&Modifiers, Modifiers) -> bool| {
        menus::all().find(|command| {
            command.keys.iter().any(|it| it.logical_key == key && matches(&held, it.modifiers))
        })
    };
    find_by(Modifiers::matches_exact).or_else(|| find_by(Modifiers::matches_logically))
}
