//! One thread of a team, and the board on which the threads meet.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Doubt;
use super::crew::Crew;
use super::ledger::Ledger;
use crate::engine::state::Letter;
use crate::engine::{Advance, Limits, Onlooker, Simulation, limits};

/// Moves between two meetings, at most. It bounds the letters in flight, and the wait for a cancel.
const SHIFT: u64 = 1 << 15;

pub struct Board {
    notices: Mutex<Notices>,
    changed: Condvar,
}

struct Notices {
    /// For each thread, a time before which it does nothing more, its unopened letters included.
    next: Vec<f64>,
    letters: Vec<Vec<Letter>>,
    doubt: Option<Doubt>,
}

impl Board {
    pub fn new(members: &[Member]) -> Self {
        let next = members.iter().map(Member::next_time).collect();
        let notices = Notices { next, letters: vec![Vec::new(); members.len()], doubt: None };
        Self { notices: Mutex::new(notices), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Notices> {
        self.notices.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn give_up(&self, doubt: Doubt) {
        self.lock().doubt.get_or_insert(doubt);
        self.changed.notify_all();
    }

    pub fn verdict(&self) -> Result<(), Doubt> {
        self.lock().doubt.take().map_or(Ok(()), Err)
    }
}

/// Keeps the others from waiting for ever on a thread that panics.
struct Farewell<'a>(&'a Board);

impl Drop for Farewell<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.give_up(Doubt::Fault);
        }
    }
}

/// Aligned so that two members never share a cache line.
#[repr(align(128))]
pub struct Member {
    number: usize,
    pub run: Simulation,
    books: Books,
}

struct Books {
    /// By place; empty if no place needs one.
    ledgers: Vec<Option<Box<Ledger>>>,
    /// The present instant with its moves so far, and the most that any has had.
    instant: (f64, u64),
    longest_instant: u64,
}

impl Onlooker for Books {
    #[inline]
    fn moved(&mut self, run: &Simulation, _: Advance) {
        let now = run.time();
        self.instant = (now, if self.instant.0 == now { self.instant.1 + 1 } else { 1 });
        self.longest_instant = self.longest_instant.max(self.instant.1);
        if !self.ledgers.is_empty() {
            for &p in run.touched() {
                if let Some(ledger) = &mut self.ledgers[p] {
                    ledger.look(now, &run.state.facts.marking.places[p].level);
                }
            }
        }
    }
}

impl Member {
    pub fn new(number: usize, run: Simulation, crew: &Crew) -> Self {
        let (model, mut ledgers) = (&*run.model, Vec::new());
        for link in crew.cut_links(model) {
            let is_mine = crew.thread_of[model.places[link.place].part] == number;
            if is_mine && !model.transitions[link.transition].holds() {
                ledgers.resize_with(model.places.len(), || None);
                let level = run.state.facts.marking.places[link.place].level.clone();
                ledgers[link.place] = Some(Box::new(Ledger::new(level)));
            }
        }
        Self { number, books: Books { ledgers, instant: (0.0, 0), longest_instant: 0 }, run }
    }

    fn next_time(&self) -> f64 {
        self.run.next_time().unwrap_or(f64::INFINITY)
    }

    pub fn work(&mut self, board: &Board, crew: &Crew, until: f64, goes_on: &impl Fn(f64) -> bool) {
        let _farewell = Farewell(board);
        let mut shifts = || {
            while let Some(Shift { letters, reached, end }) = self.meet(board, crew, until) {
                self.open(letters)?;
                self.books.ledgers.iter_mut().flatten().for_each(|ledger| ledger.enter(reached));
                let limits = Limits { until: Some(end), steps: None };
                self.run.hurry(limits, &mut { SHIFT }, &mut self.books)?;
                if self.books.longest_instant > limits::STALL / 2 / crew.threads as u64 {
                    return Err(Doubt::Stall);
                }
                if !goes_on(reached) {
                    return Err(Doubt::Cancelled);
                }
            }
            Ok(())
        };
        if let Err(doubt) = shifts() {
            board.give_up(doubt);
        }
    }

    /// Hands over letters, and waits until there is something safe to do. `None` when all is done.
    fn meet(&mut self, board: &Board, crew: &Crew, until: f64) -> Option<Shift> {
        let mut notices = board.lock();
        for letter in self.run.state.post.as_mut()?.outbox.drain(..) {
            let to = crew.thread_of[self.run.model.places[letter.place].part];
            notices.next[to] = notices.next[to].min(letter.due());
            notices.letters[to].push(letter);
        }
        let dues = notices.letters[self.number].iter().map(Letter::due);
        notices.next[self.number] = dues.fold(self.next_time(), f64::min);
        board.changed.notify_all();
        loop {
            let reached = notices.next.iter().copied().fold(f64::INFINITY, f64::min);
            if notices.doubt.is_some() || reached > until {
                return None;
            }
            // Sums of times are rounded, so a letter may come a hair before the lookahead is up.
            let safe = ((reached + crew.lookahead) * (1.0 - 1e-12)).max(reached);
            let own = notices.next[self.number];
            // Half the lookahead at a time lets the threads work at once instead of in turns.
            let end = safe.min(own + crew.lookahead / 2.0).min(until);
            if own <= end {
                let letters = std::mem::take(&mut notices.letters[self.number]);
                return Some(Shift { letters, reached, end });
            }
            notices = board.changed.wait(notices).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn open(&mut self, letters: Vec<Letter>) -> Result<(), Doubt> {
        for letter in letters {
            if letter.due() <= self.run.time() {
                return Err(Doubt::Rounding);
            }
            if let Some(Some(ledger)) = self.books.ledgers.get_mut(letter.place.get()) {
                ledger.put(letter.put_at, letter.count);
            }
            self.run.attempt(|state, model| state.receive(model, letter))?;
        }
        Ok(())
    }

    /// Once all threads have stopped: opens the last letters and puts the true figures in place.
    pub fn close_ledgers(&mut self, board: &Board) -> Result<(), Doubt> {
        let letters = std::mem::take(&mut board.lock().letters[self.number]);
        self.open(letters)?;
        let places = self.run.state.facts.marking.places.iter_mut().zip(&self.run.model.places);
        for (ledger, (stock, place)) in self.books.ledgers.iter_mut().zip(places) {
            let Some(ledger) = ledger else { continue };
            ledger.enter(f64::INFINITY);
            if !ledger.is_certain() {
                return Err(Doubt::Order(place.name.clone()));
            }
            stock.level = ledger.level.clone();
        }
        Ok(())
    }

    pub fn restart_figures(&mut self, time: f64) {
        self.run.restart_figures(time);
        for (ledger, stock) in
            self.books.ledgers.iter_mut().zip(&self.run.state.facts.marking.places)
        {
            if let Some(ledger) = ledger {
                **ledger = Ledger::new(stock.level.clone());
            }
        }
    }
}

/// What a thread may do before it meets the others again.
struct Shift {
    letters: Vec<Letter>,
    /// Nothing more happens anywhere before this time.
    reached: f64,
    end: f64,
}
