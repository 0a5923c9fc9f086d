//! Tests of playing, rewinding and recording runs.

mod batch;
mod going_back;
mod playing;
mod tracks;
