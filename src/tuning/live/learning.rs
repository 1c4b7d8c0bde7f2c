//! Learns the amplitude and phase with which each line of the drone arrives: at once while the
//! drone sounds alone, and from the beats while someone plays.

use super::STEP_SECONDS;
use super::circle::{self, Estimate};
use super::lines::{BEAT_STEPS, CLOCK_ERROR, Line, Lines, WINDOW_STEPS};
use super::remainder::{self, Course, PURE_STEPS, Remainder, STILL_STEPS};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The time that a new drone takes to pass through the sound card and fill the room.
pub const SETTLING_SECONDS: f64 = 1.5;
/// The same for a change in the room, from when it has come to rest.
const RESETTLING_SECONDS: f64 = 0.8;
/// No player holds a note this still for this long, so what does is the drone.
const STILL_SECONDS: f64 = 6.0;
/// With this many times the drone's power, a steady sound may be a player who has joined it.
const LOUDER: f64 = 1.5;
/// With this likeness to the drone's waveform, what is left is a change of level.
const LEVEL_LIKENESS: f64 = 0.98;
/// The share of a small error that is corrected in each step. A soft note swells faster than that.
const CREEP: f64 = 0.15;
/// The same for the clock, at first and once it is known.
const CLOCK_SHARES: [f64; 2] = [0.3, 0.03];
/// How fast the room may change: the share of a line's power in each step.
const DRIFT_SHARE: f64 = 2e-4;
/// The steps for which the beats must contradict a learned line before it is given up. A note
/// that starts with a bend does so for fewer.
const BELIED_STEPS: usize = 5;

/// What the latest stretch of sound says of the lines, from outside them.
pub struct Context {
    /// Since the drone's settings last changed.
    pub age_seconds: f64,
    /// A player's note is being followed near the drone's.
    pub is_following: bool,
    /// That note is within a few cents of the drone's.
    pub is_in_tune: bool,
    /// No note at all has been found for as long as the lines' latest paths reach back.
    pub is_quiet: bool,
    /// The share of what is left that has the drone's own waveform.
    pub likeness: f64,
}

/// The last time that something came to rest at the lines, and was taken for the drone.
#[derive(Clone, Copy)]
pub struct Change {
    pub seconds_ago: f64,
    /// It had partials of its own, and so may have been a soft player who is exactly in tune.
    pub may_hide_player: bool,
    /// It made the drone louder, and so may have been a player whose pitch the clock must not take.
    keeps_clock: bool,
    /// It brought back the lines' former phasors.
    is_return: bool,
}

#[derive(Default)]
pub struct Learner {
    /// What was left at the last step, unless that was nothing.
    pub left: Option<Remainder>,
    pub change: Option<Change>,
    /// For how many steps something has been left, and for how many of those it has been at rest.
    left_steps: usize,
    resting_steps: usize,
    /// For how many it has passed for a machine's tone.
    machine_steps: usize,
    /// It has changed abruptly since its start, and has not beaten since. A player may have stopped,
    /// and left only an error in what was learned.
    is_broken: bool,
}

impl Learner {
    /// Anything moves until its start has passed through the window and the path.
    fn has_started(&self) -> bool {
        self.left_steps >= STILL_STEPS + WINDOW_STEPS
    }

    /// Whether what is left moves as only a player's note does.
    pub fn hears_player(&self) -> bool {
        (self.left).is_some_and(|left| left.is_beating || (self.has_started() && left.is_alive()))
    }

    /// Whether the drone, as it was learned of late, may have a player in it.
    pub fn may_hide_player(&self) -> bool {
        (self.change)
            .is_some_and(|change| change.may_hide_player && change.seconds_ago < STILL_SECONDS)
    }

    /// Takes in one step.
    pub fn learn(&mut self, lines: &mut Lines, context: &Context) {
        let Some(paths) = lines.latest_paths(STILL_STEPS) else {
            return;
        };
        let courses: Vec<Course> = (lines.all.iter().zip(&paths))
            .map(|(line, path)| Course::of(line, path))
            .collect();
        let left = Remainder::of(&courses);
        let is_change = self.notice_change(lines, &left, context);
        let resettling = (self.change).filter(|change| change.seconds_ago < RESETTLING_SECONDS);
        let is_young = context.age_seconds < SETTLING_SECONDS;
        let is_new =
            is_change || (is_young && left.is_still) || (resettling.is_some() && left.is_resting());
        let is_alone = is_new || (left.is_still && left.is_nothing && !context.is_following);

        // The low partials of a player who has come smoothly into tune stand still too.
        let may_spare = self.is_broken || !context.is_in_tune;
        let whole_paths = lines.paths();
        for ((line, course), path) in lines.all.iter_mut().zip(&courses).zip(&whole_paths) {
            let is_steady = course.scatter <= course.leeway();
            let is_unlearned = line.drone.variance.is_infinite();
            if is_new || (is_steady && is_unlearned) || (may_spare && left.spares(course)) {
                line.take(course, 1.0);
            } else if is_alone || (is_steady && course.is_as_learned()) {
                line.take(course, CREEP);
            } else {
                line.follow_beats(course, path);
            }
            if is_alone || (context.is_quiet && !left.is_tone) {
                line.noise += CREEP * (course.roughness() - line.noise);
            }
            if is_alone && left.is_tone {
                line.known = line.drone.at.norm_sqr();
            }
        }
        if is_alone && left.is_tone {
            let is_unknown = is_young || resettling.is_some_and(|change| !change.keeps_clock);
            lines.follow_clock(&paths, CLOCK_SHARES[usize::from(!is_unknown)]);
        }
    }

    /// Returns whether what is left has turned out to be a change in how the drone arrives.
    fn notice_change(&mut self, lines: &mut Lines, left: &Remainder, context: &Context) -> bool {
        let was_frozen = self.left.is_some_and(|left| left.is_frozen);
        self.left = Some(*left).filter(|left| !left.is_nothing);
        let count = |steps: usize, goes_on: bool| if goes_on { steps + 1 } else { 0 };
        let is_noise = context.is_quiet && !left.is_tone && left.power > 0.1 * lines.power();
        self.left_steps = count(self.left_steps, !left.is_nothing && !is_noise);
        self.resting_steps = count(self.resting_steps, !left.is_nothing && left.is_resting());
        self.machine_steps = count(
            self.machine_steps,
            self.resting_steps > 0 && remainder::is_machine(lines),
        );
        self.is_broken =
            self.has_started() && !left.is_beating && (self.is_broken || left.is_uneven);
        if let Some(change) = &mut self.change {
            change.seconds_ago += STEP_SECONDS;
        }
        // The start of a note must have left the path before the path can be judged.
        if self.resting_steps == 0 || self.left_steps < STILL_STEPS + WINDOW_STEPS / 2 {
            return false;
        }

        let is_louder = left.power > LOUDER * lines.power();
        let is_return = self.change.is_some() && left.is_return;
        // A player who has wavered can pass for a machine by chance, but not for long.
        let is_fresh =
            self.left_steps <= PURE_STEPS + WINDOW_STEPS || (self.is_broken && !left.drowns_drone);
        let is_machine = self.machine_steps >= if is_fresh { 1 } else { PURE_STEPS };
        // With headphones on, there is no drone to compare it with, and so it takes longer to be sure.
        let is_frozen = was_frozen && left.is_frozen && (!left.drowns_drone || is_machine);
        let is_like_drone = !is_louder
            || context.likeness > LEVEL_LIKENESS
            || (is_frozen && !left.has_own_partials);
        let is_change = is_return
            || (is_frozen && self.is_broken && is_machine)
            || (is_like_drone && !context.is_following && !left.is_alive())
            || self.resting_steps as f64 * STEP_SECONDS > STILL_SECONDS;
        if !is_change {
            return false;
        }
        // A player who drifts is taken for the drone again and again. The way back is to the start.
        let goes_on = |change: Change| !change.is_return && change.seconds_ago < STILL_SECONDS;
        if is_return || !self.change.is_some_and(goes_on) {
            (lines.all.iter_mut()).for_each(|line| line.former = line.drone.at);
        }
        *self = Self {
            change: Some(Change {
                seconds_ago: 0.0,
                may_hide_player: left.has_own_partials && !is_louder && !is_return,
                keeps_clock: is_louder && lines.all.iter().any(|line| line.known > 0.0),
                is_return,
            }),
            ..Self::default()
        };
        true
    }
}

impl Line {
    /// Moves the drone a share of the way to what is heard.
    fn take(&mut self, course: &Course, share: f64) {
        self.drone.at += (course.latest - self.drone.at) * share;
        (self.drone.variance, self.belied_steps) = (course.scatter, 0);
    }

    /// Takes the drone to be the point that a player's beats turn about.
    fn follow_beats(&mut self, course: &Course, path: &[Complex64]) {
        self.drone.variance += DRIFT_SHARE * self.drone.at.norm_sqr();
        // Beats that slow to a stop seem to turn about the place where they stop.
        if course.has_stopped() {
            return;
        }
        // The turn in one step that the clocks can explain.
        let slip = TAU * self.hz * CLOCK_ERROR * STEP_SECONDS;
        let expected = self.drone.variance.is_finite().then_some(self.drone.at);
        // The shorter path is soon free of the start of a note.
        let paths = [path, &path[path.len().saturating_sub(BEAT_STEPS / 3)..]];
        let centres = paths.into_iter().filter_map(|path| {
            let centre = circle::centre(path, 2.0 * slip, expected)?;
            let misfit = |about| circle::radial_scatter(path, about);
            let is_better = expected.is_none_or(|old| misfit(centre.at) < 0.5 * misfit(old));
            is_better.then_some(centre)
        });
        if let Some(centre) = centres.min_by(|a, b| a.variance.total_cmp(&b.variance)) {
            self.drone = fuse(self.drone, centre, &mut self.belied_steps);
        }
    }
}

/// Kalman's update. Where the two go on disagreeing by far more than they should, the old one was wrong.
fn fuse(old: Estimate, new: Estimate, belied_steps: &mut usize) -> Estimate {
    let is_belied = (new.at - old.at).norm_sqr() > 16.0 * (old.variance + new.variance);
    *belied_steps = if is_belied { *belied_steps + 1 } else { 0 };
    if *belied_steps >= BELIED_STEPS || old.variance.is_infinite() {
        return new;
    }
    // Each path shares most of its steps with the last, so it brings only a little that is new.
    let gain = old.variance / (old.variance + 4.0 * new.variance + f64::MIN_POSITIVE);
    Estimate {
        at: old.at + (new.at - old.at) * gain,
        variance: old.variance * (1.0 - gain),
    }
}
