//! What a feature is handed, and shares with the other features.

pub mod game;
