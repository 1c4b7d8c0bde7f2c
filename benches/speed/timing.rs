//! Interleaved timing.

use crate::{BLOCK, RATE_HZ};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Short turns let each player meet the same machine, and let some turns go undisturbed.
const TURN: Duration = Duration::from_micros(500);
const RACE: Duration = Duration::from_millis(1_200);
const FEWEST_ROUNDS: usize = 20;
const REPLAYS: usize = 3;

pub type Block = [f32; BLOCK];

/// Anything that makes audio, a block at a time.
pub trait Player {
    fn play(&mut self) -> &[f32];

    /// Seconds for a number of blocks. Each player gets its own copy of this loop.
    fn time(&mut self, blocks: usize) -> f64 {
        let start = Instant::now();
        for _ in 0..blocks {
            black_box(self.play());
        }
        start.elapsed().as_secs_f64()
    }

    fn record(&mut self, frames: usize) -> Vec<f32> {
        (0..frames / BLOCK)
            .flat_map(|_| self.play().to_vec())
            .collect()
    }
}

/// A closure that fills a block.
pub struct Filling<F>(pub F, pub Box<Block>);

pub fn filling(fill: impl FnMut(&mut Block) + 'static) -> Box<dyn Player> {
    Box::new(Filling(fill, Box::new([0.0; BLOCK])))
}

impl<F: FnMut(&mut Block)> Player for Filling<F> {
    #[inline(always)]
    fn play(&mut self) -> &[f32] {
        self.0(&mut self.1);
        &self.1[..]
    }
}

/// Each player's nanoseconds a frame, in its best turn.
pub fn race(players: &mut [Box<dyn Player>]) -> Vec<f64> {
    let blocks_in_turn = |player: &mut Box<dyn Player>| {
        let seconds = (0..8)
            .map(|_| player.time(4) / 4.0)
            .fold(f64::INFINITY, f64::min);
        ((TURN.as_secs_f64() / seconds) as usize).max(4)
    };
    let blocks: Vec<usize> = players.iter_mut().map(blocks_in_turn).collect();
    let mut best = vec![f64::INFINITY; players.len()];
    let (start, mut rounds) = (Instant::now(), 0);
    while start.elapsed() < RACE || rounds < FEWEST_ROUNDS {
        for ((player, blocks), best) in players.iter_mut().zip(&blocks).zip(&mut best) {
            *best = best.min(player.time(*blocks) * 1e9 / (blocks * BLOCK) as f64);
        }
        rounds += 1;
    }
    best
}

/// Each player's nanoseconds a frame in each of its first turns, for sounds whose cost moves. The
/// same audio is played several times from the start, and each turn counts at its best.
pub fn replay<const N: usize>(
    turns: usize,
    blocks_in_turn: usize,
    new: impl Fn() -> [Box<dyn Player>; N],
) -> [Vec<f64>; N] {
    let mut best = vec![[f64::INFINITY; N]; turns];
    for _ in 0..REPLAYS {
        let mut players = new();
        for turn in &mut best {
            for (best, player) in turn.iter_mut().zip(&mut players) {
                *best = best.min(player.time(blocks_in_turn));
            }
        }
    }
    let frames = (blocks_in_turn * BLOCK) as f64;
    std::array::from_fn(|index| best.iter().map(|turn| turn[index] * 1e9 / frames).collect())
}

pub fn percent_of_a_core(ns_a_frame: f64) -> f64 {
    ns_a_frame * RATE_HZ / 1e7
}
