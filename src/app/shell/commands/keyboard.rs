//! Turns key presses into commands, unless a widget has a better claim to them.

use egui::{Context, Event, Key, Modifiers};

use super::{Command, menus};
use crate::app::context::Keyboard;
use crate::app::shell::Screen;

/// Takes the presses that are shortcuts out of the input.
pub fn take_shortcuts(ctx: &Context, keyboard: Keyboard, screen: Screen) -> Vec<&'static Command> {
    let mut commands = Vec::new();
    ctx.input_mut(|input| {
        let mut took_a_key = false;
        input.events.retain(|event| match event {
            Event::Key { key, modifiers, pressed: true, .. } => {
                let command = find(*key, *modifiers)
                    .filter(|command| command.belongs_on(screen) && lets(keyboard, command, *key));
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

fn lets(keyboard: Keyboard, command: &Command, key: Key) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Space};
    match keyboard {
        Keyboard::Free => true,
        Keyboard::Widget => {
            ![ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Space].contains(&key)
        }
        Keyboard::Text | Keyboard::Popup => command.while_typing,
    }
}

/// Some layouts need Shift to type a plus or a digit, so it is ignored if nothing fits exactly.
fn find(key: Key, held: Modifiers) -> Option<&'static Command> {
    let with = |fits: fn(&Modifiers, Modifiers) -> bool| {
        menus::all().find(|command| {
            command.keys.iter().any(|keys| keys.logical_key == key && fits(&held, keys.modifiers))
        })
    };
    with(Modifiers::matches_exact).or_else(|| with(Modifiers::matches_logically))
}
