//! Tests storyboards, and the slides that are written from them.

use super::*;
use crate::engine::{Options, compile};
use crate::formats::{self, slides::Medium};
use crate::playback::Run;
use crate::task::Progress;

const WEIGHTED: &str = r#"Net(format: 1, name: "a </script> b",
    places: [(name: "A", initial: "4", at: (0, 0)), (name: "B", at: (200, 0))],
    transitions: [(name: "t", at: (100, 0))],
    arcs: [(from: "A", to: "t", inscription: "2"), (from: "t", to: "B")])"#;

const CHOICE: &str = r#"Net(format: 1, declarations: "var x : int;",
    places: [(name: "A", colour: "int", initial: "1`1 ++ 1`2 ++ 1`3")],
    transitions: [(name: "t"), (name: "u")],
    arcs: [(from: "A", to: "t", inscription: "x"), (from: "t", to: "A", inscription: "x"),
           (from: "A", to: "u", inscription: "x"), (from: "u", to: "A", inscription: "x")])"#;

const TIMED: &str = r#"Net(format: 1,
    places: [(name: "A", initial: "1"), (name: "B"), (name: "C")],
    transitions: [(name: "bake", timing: Hold("3")), (name: "cool", timing: Stamp("2")), (name: "eat")],
    arcs: [(from: "A", to: "bake"), (from: "bake", to: "B"), (from: "B", to: "cool"),
           (from: "cool", to: "C"), (from: "C", to: "eat")])"#;

fn start(ron: &str) -> (Net, Simulation) {
    let net = formats::read(ron.as_bytes()).unwrap().net;
    let model = compile(&net, &Options::default()).model.unwrap();
    (net, Simulation::new(model, 1).unwrap())
}

fn make_storyboard(ron: &str, passage: RunExcerpt) -> Result<Storyboard, StoryboardError> {
    let (net, start) = start(ron);
    storyboard(&net, start, InstanceIx::TOP, &passage)
}

fn steps(steps: u64) -> RunExcerpt {
    RunExcerpt::Simulated(Limits { steps: Some(steps), until: None })
}

fn given(text: &str) -> RunExcerpt {
    RunExcerpt::Given(Move::parse_sequence(text).unwrap())
}

fn headlines(board: &Storyboard) -> Vec<&str> {
    board.slides.iter().map(|slide| slide.headline.as_str()).collect()
}

fn text(medium: Medium, board: &Storyboard) -> String {
    String::from_utf8(medium.write(board, &Progress::default()).unwrap().0).unwrap()
}

#[test]
fn each_step_has_its_marking_its_travellers_and_its_words() {
    let board = make_storyboard(WEIGHTED, steps(9)).unwrap();
    let tokens = |slide: &Slide| slide.still.tokens.values().map(|t| t.count).sum::<u64>();
    assert_eq!(board.slides.iter().map(tokens).collect::<Vec<_>>(), [4, 3, 2]);
    let slide = &board.slides[1];
    let moving = slide.motions.iter().map(|m| (m.overlay)(0.5).moving_tokens[0].tokens.count);
    assert_eq!(moving.collect::<Vec<_>>(), [2, 1]);
    assert_eq!(slide.detail, "It takes 2 tokens from A. It puts 1 token into B.");
    assert_eq!(slide.outlook, "Enabled: t.");
    assert_eq!(board.slides[2].outlook, "Nothing can fire: the net is dead.");
}

#[test]
fn ends_of_firings_and_stamps_have_slides_however_the_run_is_given() {
    for passage in [steps(3), given("bake, cool, eat")] {
        let board = make_storyboard(TIMED, passage).unwrap();
        let told: Vec<_> = board.slides.iter().map(|s| (s.time, s.headline.as_str())).collect();
        let expected = [
            (0.0, "The initial marking"),
            (0.0, "bake starts, to end at t = 3"),
            (3.0, "bake ends"),
            (3.0, "cool fires"),
            (5.0, "The clock moves to t = 5"),
            (5.0, "eat fires"),
        ];
        assert_eq!(told, expected);
    }
    let until = RunExcerpt::Simulated(Limits { steps: None, until: Some(3.0) });
    assert_eq!(make_storyboard(TIMED, until).unwrap().steps(), 2);
}

#[test]
fn a_played_run_is_shown_with_the_picks_that_were_made() {
    let (_, simulation) = start(CHOICE);
    let mut run = Run::new(Arc::clone(simulation.model()), 1).unwrap();
    for firing in Move::parse_sequence("t(x = 3), u(x = 1), u(x = 2), t(x = 1)").unwrap() {
        let choice = run.simulation().offers(&firing).unwrap().remove(0);
        run.fire(choice.transition, Some(choice.binding));
    }
    let board =
        make_storyboard(CHOICE, RunExcerpt::Played(run.branch_info().clone(), 1..=3)).unwrap();
    assert_eq!(
        headlines(&board),
        ["The marking after step 1", "u (x = 1) fires", "u (x = 2) fires"]
    );
}

#[test]
fn impossible_and_endless_runs_are_refused() {
    let complaint = |ron, passage| make_storyboard(ron, passage).err().unwrap().to_string();
    assert!(complaint(WEIGHTED, given("t, t, t")).starts_with("firing 3 of the sequence, t,"));
    let endless = RunExcerpt::Simulated(Limits { steps: None, until: Some(1.0) });
    assert!(complaint(CHOICE, endless).contains("at most 200 steps"));
    assert_eq!(make_storyboard(CHOICE, steps(MAX_SLIDE_STEPS)).unwrap().steps(), MAX_SLIDE_STEPS);
}

#[test]
fn labels_stay_text() {
    let net = WEIGHTED.replace(r#"name: "t""#, r#"name: "t", label: "</script><!-- 5% & \\x #1""#);
    let board = make_storyboard(&net, steps(1)).unwrap();
    let page = text(Medium::Page, &board);
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<!--"));
    let data =
        page.split_once(r#"application/json">"#).unwrap().1.split_once("</script>").unwrap().0;
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    assert_eq!(data["slides"][1]["headline"], r"</script><!-- 5% & \x #1 fires");

    let tex = text(Medium::Beamer, &board);
    assert!(tex.contains(r"5\% \& $\backslash$x \#1 fires"), "{tex}");
    assert_eq!(tex.matches(r"\only<").count(), 3);
}

/// The screen after each frame, as red, green, blue and opacity.
fn screens(bytes: &[u8]) -> Vec<Vec<[u8; 4]>> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(bytes).unwrap();
    assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
    let width = usize::from(decoder.width());
    let mut screen = vec![[0; 4]; width * usize::from(decoder.height())];
    let mut screens = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let [left, top, across] = [frame.left, frame.top, frame.width].map(usize::from);
        for (index, pixel) in frame.buffer.as_chunks::<4>().0.iter().enumerate() {
            if pixel[3] > 0 {
                screen[(top + index / across) * width + left + index % across] = *pixel;
            }
        }
        screens.push(screen.clone());
    }
    screens
}

#[test]
fn the_frames_of_a_gif_leave_no_trail() {
    // When the GIF loops back to its first slide, the differences must add up to the first frame.
    let mut board = make_storyboard(WEIGHTED, steps(1)).unwrap();
    board.slides.extend(make_storyboard(WEIGHTED, steps(0)).unwrap().slides);
    let screens = screens(&Medium::Gif.write(&board, &Progress::default()).unwrap().0);
    assert!(screens.len() > 20 && screens[5] != screens[6]);
    let pairs = screens[0].iter().zip(screens.last().unwrap());
    assert_eq!(pairs.filter(|(first, last)| first[1].abs_diff(last[1]) > 40).count(), 0);
    assert_eq!(screens[0][0], [255; 4]);
}

#[test]
fn every_medium_stops_when_it_is_cancelled() {
    let net = crate::examples::ALL[0].net();
    let model = crate::engine::compile(&net, &Default::default()).model.unwrap();
    let passage = RunExcerpt::Simulated(Limits { steps: Some(2), until: None });
    let start = Simulation::new(model, 1).unwrap();
    let board = storyboard(&net, start, InstanceIx::TOP, &passage).unwrap();
    let progress = Progress::default();
    progress.cancel();
    for medium in Medium::ALL {
        let error = medium.write(&board, &progress).unwrap_err();
        assert!(error.to_string().contains("cancelled"), "{medium:?}");
    }
}
