//! The Run menu.

use egui::{Context, Key};

use super::{Command, experiment, key, shift};
use crate::app::context::{CommandId, Mode};
use crate::app::icons::{self, Icon};
use crate::app::play::{Compare, select_neighbour};
use crate::app::shell::Window;
use crate::app::shell::file_flow::Request;
use crate::playback::{Halt, PhaseCursor, Player, Point, Speed};

const FLAG_ICON: Icon = Icon(|pen| {
    pen.line(&[(4.0, 2.0), (4.0, 14.0)]);
    pen.fill(&[(4.0, 2.2), (13.5, 5.7), (4.0, 9.2)]);
});

const DIE_ICON: Icon = Icon(|pen| {
    pen.frame((2.0, 2.0), (14.0, 14.0));
    [5.2, 8.0, 10.8].into_iter().for_each(|at| pen.dot((at, at), 1.1));
});

pub static PLAY_OR_PAUSE: Command =
    Command::new(CommandId::PlayOrPause, "Play or pause", |window, ctx| {
        with_run(window, ctx, |run| if run.is_playing() { run.pause() } else { run.play() });
    })
    .keys(&[key(Key::Space)])
    .when(can_continue);

/// Page Down is what a presenter's clicker sends.
pub static STEP: Command =
    Command::new(CommandId::Step, "Step", |window, ctx| with_run(window, ctx, Player::step))
        .keys(&[key(Key::S), key(Key::PageDown)])
        .icon(icons::STEP)
        .when(can_continue);

pub static STEP_BACK: Command = Command::new(CommandId::StepBack, "Step back", |window, ctx| {
    with_run(window, ctx, Player::step_back)
})
.keys(&[shift(Key::S), key(Key::PageUp)])
.icon(icons::STEP_BACK)
.when(can_step_back);

pub static TO_START: Command = Command::new(CommandId::GoToStart, "Go to the start", |w, ctx| {
    with_run(w, ctx, |run| run.seek(Point::Move(0)))
})
.keys(&[key(Key::Home)])
.when(can_step_back);

pub static TO_END: Command = Command::new(CommandId::GoToEnd, "Go to the end", |w, ctx| {
    with_run(w, ctx, |run| run.seek(Point::END))
})
.keys(&[key(Key::End)])
.when(|window| run_satisfies(window, |run| run.snapshot().is_some_and(|s| s.is_in_the_past())));

pub static RUN_UNTIL: Command = Command::new(CommandId::RunUntil, "Run until…", |window, ctx| {
    with_run(window, ctx, Player::pause);
    window.workspace.play.pending.until.open();
})
.keys(&[shift(Key::U)])
.icon(FLAG_ICON)
.when(has_run);

pub static TAKE_MARKING: Command =
    Command::new(CommandId::MakeInitialMarking, "Make this the initial marking", |window, ctx| {
        with_run(window, ctx, Player::pause);
        window.workspace.play.pending.take_marking();
    })
    .when(|window| {
        // A fault leaves a firing half made.
        can_step_back(window)
            && run_satisfies(window, |run| matches!(run.halt(), None | Some(Halt::Dead)))
    });

pub static SAVE_RUN: Command =
    Command::new(CommandId::SaveRun, "Save the run…", |window, ctx| {
        with_run(window, ctx, Player::pause);
        window.request(Request::SaveRun);
    })
    .when(has_run);

pub static RESET: Command =
    Command::new(CommandId::Reset, "Reset", |window, ctx| with_run(window, ctx, Player::reset))
        .keys(&[shift(Key::R)])
        .icon(icons::RESET)
        .when(has_run);

pub static NEXT_SEED: Command = Command::new(CommandId::NextSeed, "Next seed", |window, _| {
    let play = &mut window.workspace.play;
    play.game.seed = play.game.seed.wrapping_add(1);
})
.keys(&[key(Key::N)])
.icon(DIE_ICON)
.when(has_run);

pub static FASTER: Command =
    Command::new(CommandId::Faster, "Faster", |w, _| change_speed(w, Speed::faster))
        .keys(&[key(Key::Period)])
        .when(|window| has_run(window) && window.workspace.play.speed < Speed::FLAT_OUT);

pub static SLOWER: Command =
    Command::new(CommandId::Slower, "Slower", |w, _| change_speed(w, Speed::slower))
        .keys(&[key(Key::Comma)])
        .when(|window| has_run(window) && window.workspace.play.speed > Speed::SLOWEST);

pub static USUAL_SPEED: Command = Command::new(CommandId::UsualSpeed, "Usual speed", |w, _| {
    change_speed(w, |_| Speed::default())
})
.keys(&[key(Key::Num1)])
.when(has_run)
.ticked(|window, _| window.workspace.play.speed == Speed::default());

pub static FLAT_OUT: Command =
    Command::new(CommandId::FlatOut, "Flat out", |w, _| change_speed(w, |_| Speed::FLAT_OUT))
        .keys(&[key(Key::Num9)])
        .when(has_run)
        .ticked(|window, _| window.workspace.play.speed == Speed::FLAT_OUT);

pub static ADVANCE: Command =
    Command::new(CommandId::AdvanceClock, "Advance the clock", |window, ctx| {
        with_run(window, ctx, Player::wait)
    })
    .when(|window| {
        let state = window.workspace.play.player().and_then(Player::state);
        has_run(window) && state.is_some_and(|state| state.next_time > Some(state.time))
    });

pub static IGNORE_TIME: Command =
    Command::new(CommandId::IgnoreTime, "Ignore time", |window, ctx| {
        window.workspace.play.game.ignore_time ^= true;
        window.workspace.update(ctx);
    })
    .when(|window| has_run(window) && window.workspace.play.has_time)
    .ticked(|window, _| window.workspace.play.game.ignore_time);

pub static EXPLAIN_NEXT: Command =
    Command::new(CommandId::ExplainNextTransition, "Explain next transition", |w, _| {
        select_neighbour(&mut w.workspace.editor, 1)
    })
    .keys(&[key(Key::E)])
    .when(has_run);

pub static EXPLAIN_PREVIOUS: Command =
    Command::new(CommandId::ExplainPreviousTransition, "Explain previous transition", |w, _| {
        select_neighbour(&mut w.workspace.editor, -1)
    })
    .keys(&[shift(Key::E)])
    .when(has_run);

const HOURGLASS_ICON: Icon = Icon(|pen| {
    pen.outline(&[(4.0, 2.0), (12.0, 2.0), (8.0, 8.0)]);
    pen.fill(&[(8.0, 8.0), (12.6, 14.6), (3.4, 14.6)]);
});
const LEFT_ICON: Icon = Icon(|pen| pen.line(&[(9.8, 4.5), (6.2, 8.0), (9.8, 11.5)]));

pub static SLOW_MOTION: Command =
    Command::new(CommandId::SlowMotion, "Slow motion", |window, _| {
        let workspace = &mut window.workspace;
        workspace.play.slow_motion = !workspace.play.slow_motion || workspace.mode != Mode::Play;
        workspace.play.comparing = None;
        workspace.set_mode(Mode::Play);
        // The caption and the queue need the room.
        if workspace.play.slow_motion && workspace.dock.is_open() {
            workspace.dock.toggle();
        }
    })
    .keys(&[key(Key::W)])
    .icon(HOURGLASS_ICON)
    .ticked(|window, _| window.workspace.play.slow_motion);

pub static PREVIOUS_PHASE: Command =
    Command::new(CommandId::PreviousPhase, "Previous phase", |window, _| {
        if let Some(player) = &mut window.workspace.play.game.player {
            player.move_phase(PhaseCursor::backwards);
        }
    })
    .keys(&[shift(Key::W)])
    .icon(LEFT_ICON)
    .when(|window| {
        let cursor = window.workspace.play.player().and_then(Player::phase_cursor);
        window.workspace.mode == Mode::Play && cursor.is_some_and(|cursor| cursor.position() > 0)
    });

pub static EVENT_QUEUE: Command =
    Command::new(CommandId::EventQueue, "Event queue", |window, _| {
        window.workspace.play.event_queue ^= true
    })
    .when(|window| window.workspace.mode == Mode::Play && !window.workspace.play.auto_event_queue)
    .ticked(|window, _| {
        window.workspace.play.event_queue || window.workspace.play.auto_event_queue
    });

pub static COMPARE: Command =
    Command::new(CommandId::CompareSemantics, "Compare semantics", |window, _| {
        let workspace = &mut window.workspace;
        let was_showing = workspace.is_comparing();
        workspace.set_mode(Mode::Play);
        let play = &mut workspace.play;
        play.game.player.iter_mut().for_each(|player| player.pause());
        play.comparing = (!was_showing).then(|| Compare::new(play.game.seed));
    })
    .keys(&[shift(Key::C)])
    .ticked(|window, _| window.workspace.is_comparing());

pub static MENU: &[&[&Command]] = &[
    &[&PLAY_OR_PAUSE, &STEP],
    &[&STEP_BACK, &TO_START, &TO_END, &RUN_UNTIL],
    &[&RESET, &NEXT_SEED, &TAKE_MARKING, &SAVE_RUN],
    &[&ADVANCE, &IGNORE_TIME, &EXPLAIN_NEXT, &EXPLAIN_PREVIOUS],
    &[&SLOWER, &FASTER, &USUAL_SPEED, &FLAT_OUT],
    &[&SLOW_MOTION, &PREVIOUS_PHASE, &EVENT_QUEUE, &COMPARE],
    &[&experiment::RUN, &experiment::CANCEL, &experiment::SWEEP],
];

/// Enters Play mode and applies `action` to the run. If there is none, Play mode says why.
fn with_run(window: &mut Window, ctx: &Context, action: impl FnOnce(&mut Player)) {
    let workspace = &mut window.workspace;
    workspace.set_mode(Mode::Play);
    workspace.update(ctx);
    workspace.play.comparing = None;
    workspace.play.game.picking = None;
    workspace.play.game.player.as_mut().map(action);
}

fn change_speed(window: &mut Window, change: fn(Speed) -> Speed) {
    let play = &mut window.workspace.play;
    play.speed = change(play.speed);
}

fn has_run(window: &Window) -> bool {
    window.workspace.shows_run() && window.workspace.play.game.player.is_some()
}

fn run_satisfies(window: &Window, test: impl FnOnce(&Player) -> bool) -> bool {
    has_run(window) && window.workspace.play.player().is_some_and(test)
}

fn can_step_back(window: &Window) -> bool {
    run_satisfies(window, |run| run.snapshot().is_some_and(|snapshot| snapshot.state.moves > 0))
}

fn can_continue(window: &Window) -> bool {
    window.workspace.mode != Mode::Play || run_satisfies(window, |run| run.halt().is_none())
}
