mod flat_out;
mod going_back;
mod playing;
mod tracks;
