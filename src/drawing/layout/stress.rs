//! Stress layout, in which distance on the page follows graph distance, so that cycles open into
//! rings and symmetry shows.
//!
//! Stress is minimised by stochastic gradient descent (Zheng, Pawar and Goodman, "Graph Drawing by
//! Stochastic Gradient Descent", 2019). A large graph uses a few pivots instead of all pairs.

use std::f32::consts::{FRAC_PI_2, TAU};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::component::Component;
use super::occupancy::Occupancy;
use super::snapped;
use crate::drawing::plane::{ORIGIN, Rect, Vector, direction};
use crate::net::Point;
use crate::task::{Cancelled, Progress};

const ROUNDS: usize = 24;
/// Up to this many nodes, every pair is a term of the stress.
const ALL_PAIRS_LIMIT: usize = 300;

/// A term of the stress: two nodes that should lie `distance` apart, and the weight of each one's
/// move.
struct Term {
    nodes: [u32; 2],
    distance: f32,
    weights: [f32; 2],
}

/// Returns draft layouts from several random starts, scaled so that an edge has a length of about
/// one.
pub fn drafts(
    component: &Component,
    share: f32,
    progress: &Progress,
) -> Result<Vec<Vec<Point>>, Cancelled> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut terms = if component.nodes.len() <= ALL_PAIRS_LIMIT {
        all_pairs(component)
    } else {
        pivot_terms(component)
    };
    terms.shuffle(&mut random);
    let tries = ((60_000.0 * share) as usize / terms.len().max(300)).clamp(1, 10);
    (0..tries)
        .map(|_| {
            Ok(oriented(component, descend(component.nodes.len(), &terms, &mut random, progress)?))
        })
        .collect()
}

fn term(a: usize, b: usize, distance: f32) -> Term {
    Term { nodes: [a as u32, b as u32], distance, weights: [1.0 / (distance * distance); 2] }
}

fn all_pairs(component: &Component) -> Vec<Term> {
    let from = |a: usize| {
        let earlier = component.distances(a).into_iter().take(a).enumerate();
        earlier.map(move |(b, distance)| term(a, b, distance as f32))
    };
    (0..component.nodes.len()).flat_map(from).collect()
}

fn pivot_terms(component: &Component) -> Vec<Term> {
    let count = component.nodes.len();
    let mut terms: Vec<Term> =
        component.links.iter().map(|link| term(link.from, link.to, 1.0)).collect();
    for adjacent in &component.adjacent {
        for (index, &(a, _)) in adjacent.iter().enumerate() {
            terms.extend(adjacent[index + 1..].iter().take(3).map(|&(b, _)| term(a, b, 2.0)));
        }
    }
    let pivots = (200_000 / count).clamp(12, 80);
    let (mut pivot, mut nearest) = (0, vec![u32::MAX; count]);
    for _ in 0..pivots {
        for (node, distance) in component.distances(pivot).into_iter().enumerate() {
            nearest[node] = nearest[node].min(distance);
            if distance > 1 {
                // A pivot represents the nodes around it, and is not moved by the nodes that it
                // acts on.
                let mut term = term(node, pivot, distance as f32);
                term.weights =
                    [term.weights[0] * (count / pivots).min(distance as usize) as f32, 0.0];
                terms.push(term);
            }
        }
        pivot = (0..count).max_by_key(|&node| nearest[node]).unwrap_or(0);
    }
    terms
}

fn descend(
    count: usize,
    terms: &[Term],
    random: &mut Xoshiro256PlusPlus,
    progress: &Progress,
) -> Result<Vec<Point>, Cancelled> {
    let mut at: Vec<Point> =
        (0..count).map(|_| Point::new(random.random(), random.random())).collect();
    let longest = terms.iter().map(|term| term.distance).fold(1.0, f32::max);
    let mut step = longest * longest;
    let cooling = libm::powf(0.03 / step, 1.0 / (ROUNDS - 1) as f32);
    for _ in 0..ROUNDS {
        progress.check()?;
        // Starting at a random term in each round works nearly as well as shuffling again.
        let (early, late) = terms.split_at(random.random_range(0..terms.len() as u32) as usize);
        for term in late.iter().chain(early) {
            let (a, b) = (term.nodes[0] as usize, term.nodes[1] as usize);
            let apart = at[a] - at[b];
            let length = apart.length().max(1e-4);
            let half_error = apart * (0.5 * (length - term.distance) / length);
            at[a] = at[a] - half_error * (term.weights[0] * step).min(1.0);
            at[b] = at[b] + half_error * (term.weights[1] * step).min(1.0);
        }
        step *= cooling;
    }
    Ok(at)
}

/// Rotates and mirrors a layout so that its edges are axis-aligned where possible, it is wider than
/// tall, and its root is at the top left.
fn oriented(component: &Component, mut at: Vec<Point>) -> Vec<Point> {
    let angle = |vector: Point| libm::atan2f(vector.y, vector.x);
    let centre = at.iter().fold(ORIGIN, |sum, &point| sum + point) * (1.0 / at.len() as f32);
    let start = component.roots()[0];
    // Multiplying angles by four makes all four axes one direction, and by two both ends of a line.
    let edges =
        component.links.iter().map(|link| direction(4.0 * angle(at[link.to] - at[link.from])));
    let squareness = edges.fold(ORIGIN, |sum, v| sum + v) * (1.0 / component.links.len() as f32);
    let spokes = at.iter().map(|&point| point - centre);
    let spread: f32 = spokes.clone().map(|spoke| spoke.dot(spoke)).sum();
    let length =
        spokes.fold(ORIGIN, |sum, v| sum + Point::new(v.x * v.x - v.y * v.y, 2.0 * v.x * v.y));
    let turn = if squareness.length() > 0.35 {
        angle(squareness) / 4.0
    } else if length.length() > 0.06 * spread {
        angle(length) / 2.0
    } else {
        angle(at[start] - centre) + FRAC_PI_2
    };
    let axis = direction(turn);
    at.iter_mut().for_each(|p| *p = Point::new((*p - centre).dot(axis), axis.cross(*p - centre)));
    let size = Rect::around(at.iter().copied()).unwrap_or_default().size();
    if size.y > size.x * 1.15 {
        at.iter_mut().for_each(|point| *point = point.normal());
    }
    let sign = |value: f32| if value > 0.2 { -1.0 } else { 1.0 };
    let flip = Point::new(sign(at[start].x), sign(at[start].y));
    at.into_iter().map(|point| Point::new(point.x * flip.x, point.y * flip.y)).collect()
}

/// Scales a draft to its real size, snaps it to the grid and removes overlaps.
pub fn scaled(component: &Component, draft: &[Point]) -> Vec<Point> {
    let count = component.nodes.len() as f32;
    let size = Rect::around(draft.iter().copied()).unwrap_or_default().size();
    // In a dense graph all distances are short, so the layout needs extra space for its nodes.
    let crowding = (count * 2.2 / ((size.x + 1.0) * (size.y + 1.0))).sqrt().max(1.05);
    let scale =
        Point::new(component.spacing.x, component.spacing.y.max(component.spacing.x * 0.85))
            * crowding;
    let mut at: Vec<Point> =
        draft.iter().map(|p| Point::new(p.x * scale.x, p.y * scale.y)).collect();
    // Rounding would turn an edge that is nearly level into one that is visibly not.
    for _ in 0..4 {
        for link in &component.links {
            let apart = at[link.to] - at[link.from];
            let slack = |offset: f32| if offset.abs() < 16.0 { offset / 2.0 } else { 0.0 };
            let shift = Point::new(slack(apart.x), slack(apart.y));
            (at[link.from], at[link.to]) = (at[link.from] + shift, at[link.to] - shift);
        }
    }
    let mut occupancy = Occupancy::for_nodes(at.len());
    for (at, node) in at.iter_mut().zip(&component.nodes) {
        *at = occupancy.free_positions(*at, node).next().unwrap_or(*at);
        occupancy.occupy(*at, node);
    }
    at
}

/// If the component is a single cycle, places it on a circle, clockwise from the top.
pub fn ring(component: &Component) -> Option<Vec<Point>> {
    let count = component.nodes.len();
    let is_on_cycle = |node: usize| {
        component.adjacent[node].len() == 2 && component.successors(node).count() == 1
    };
    if !(5..=48).contains(&count) || !(0..count).all(is_on_cycle) {
        return None;
    }
    let chord = component.spacing.x.max(component.spacing.y).max(100.0);
    let radius = super::rounded_up(chord / (2.0 * direction(TAU / 2.0 / count as f32).y));
    let mut at = vec![ORIGIN; count];
    for (index, node) in component.depth_first(&component.roots()).0.into_iter().enumerate() {
        at[node] =
            snapped(direction(TAU * index as f32 / count as f32 - FRAC_PI_2) * (radius + 0.1));
    }
    Some(at)
}
