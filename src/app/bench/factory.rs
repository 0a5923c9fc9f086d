//! A large net as someone might draw it: a floor of production loops, each with ten stations.
//! Every third loop is coloured, the stations have every kind of timing, and each loop borrows a
//! tool from the one below.

use crate::net::{Arc, ArcKind, Net, Place, PlaceId, Point, Timing, Transition, TransitionId};

const STATIONS: usize = 10;
const LOOPS_ACROSS: usize = 10;
/// The distance between neighbouring nodes.
const STEP: Point = Point::new(120.0, 140.0);

/// Builds the net with `nodes` nodes, rounded down to whole loops. No label is placed by hand.
pub fn factory(nodes: usize) -> Net {
    let mut net = Net::default();
    net.name = "Factory".into();
    net.declarations = "colset PART = with bolt | nut | washer;\nvar x : PART;".into();
    let loops: Vec<_> = (0..nodes / (2 * STATIONS)).map(|n| add_loop(&mut net, n)).collect();
    for (above, below) in loops.iter().zip(loops.iter().skip(LOOPS_ACROSS)) {
        let (tool, user) = (below[2].0, above[7].1);
        let inscription = if net.top.places[&tool].colour.is_empty() { "" } else { "bolt" };
        for kind in [ArcKind::Input, ArcKind::Output] {
            net.add_arc(Arc { inscription: inscription.into(), ..Arc::new(tool, user, kind) });
        }
    }
    net
}

fn add_loop(net: &mut Net, number: usize) -> Vec<(PlaceId, TransitionId)> {
    let coloured = number.is_multiple_of(3);
    let if_coloured = |text: &str| if coloured { text.to_owned() } else { String::new() };
    // A loop runs out along one row and back along the next.
    let at = |node: usize| {
        let (column, row) = if node < STATIONS { (node, 0) } else { (2 * STATIONS - 1 - node, 1) };
        let column = number % LOOPS_ACROSS * STATIONS + column;
        let row = number / LOOPS_ACROSS * 2 + row;
        Some(Point::new(column as f32 * STEP.x, row as f32 * STEP.y))
    };
    let station = |station: usize| {
        let initial = match (station % 3, coloured) {
            (2, true) => "PART.all()",
            (2, false) => "3",
            _ => "",
        };
        let place = net.add_place(Place {
            label: format!("Buffer {number}.{station}"),
            colour: if_coloured("PART"),
            initial: initial.into(),
            at: at(2 * station),
            ..Place::named(format!("buffer_{number}_{station}"))
        });
        let timing = match station % 5 {
            0 => Timing::Immediate,
            1 => Timing::Hold("uniform(1, 3)".into()),
            2 => Timing::Rate("1.5".into()),
            3 => Timing::Hold("2".into()),
            _ => Timing::Race("exponential(2)".into()),
        };
        let name = format!("work_{number}_{station}");
        let transition = Transition { timing, at: at(2 * station + 1), ..Transition::named(name) };
        (place, net.add_transition(transition))
    };
    let stations: Vec<_> = (0..STATIONS).map(station).collect();
    for (&(from, transition), &(to, _)) in stations.iter().zip(stations.iter().cycle().skip(1)) {
        for (place, kind) in [(from, ArcKind::Input), (to, ArcKind::Output)] {
            net.add_arc(Arc { inscription: if_coloured("x"), ..Arc::new(place, transition, kind) });
        }
    }
    stations
}
