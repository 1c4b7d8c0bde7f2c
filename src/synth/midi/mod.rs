//! What is played: notes and controllers as events, and what the channels and the tuning remember of them.

pub mod channels;
pub mod event;
pub mod expressions;
pub mod key_tuning;
pub mod rpn;
pub mod sysex;
