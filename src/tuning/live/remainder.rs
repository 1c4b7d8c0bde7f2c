//! What is left at the drone's lines once the drone, as it was learned, is taken away.
//!
//! It is either a player who is nearly in tune, or a change in how the drone arrives. A player's
//! partials turn about the drone's and keep their length, where a change comes to rest. And a player
//! has partials of their own, where a change touches every line of the drone and adds none.

use super::STEP_SECONDS;
use super::circle;
use super::lines::{CLOCK_ERROR, Line, Lines};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The steps over which a line is judged.
pub const STILL_STEPS: usize = 6;
/// The scatter of a line that stands still, against its power.
const STILL_SHARE: f64 = 0.004;
/// The same for a sound that is steadier than a player's.
const FROZEN_SHARE: f64 = 3e-4;
/// Under this share of the drone's power, nothing is left: −27 dB.
const NOTHING_SHARE: f64 = 0.002;
/// A drone under −80 dB is not heard.
const LEAST_POWER: f64 = 1e-8;
/// Lines with less than this share of the strongest one's power would add only their noise.
const STRONG_SHARE: f64 = 0.02;
/// Power counts once it is this many times that of the noise.
const OVER_NOISE: f64 = 4.0;
/// The most of a turning partial's scatter that lies along its length. A random path has half there.
const RADIAL_SHARE: f64 = 0.15;
/// A scatter of their lengths, against their power, that is more than a held note's.
const UNEVEN_SHARE: f64 = 0.02;
/// The steps over which a sound must be a pure, steady tone to be told from a player by that alone,
/// and the scatter that it may have.
pub const PURE_STEPS: usize = 11;
const PURE_SHARE: f64 = 4e-5;

/// The last steps at one line.
pub struct Course<'a> {
    path: &'a [Complex64],
    /// Where the path now stands.
    pub latest: Complex64,
    pub scatter: f64,
    power: f64,
    /// The power that is left.
    left: f64,
    /// These are the line's, before this step.
    hz: f64,
    drone: Complex64,
    former: Complex64,
    known: f64,
    noise: f64,
    is_crowded: bool,
}

impl<'a> Course<'a> {
    pub fn of(line: &Line, path: &'a [Complex64]) -> Self {
        let (mean, latest) = (circle::mean(path), circle::mean(&path[path.len() - 2..]).at);
        Self {
            path,
            latest,
            scatter: mean.variance,
            power: mean.at.norm_sqr(),
            left: (latest - line.drone.at).norm_sqr(),
            hz: line.hz,
            drone: line.drone.at,
            former: line.former,
            known: line.known,
            noise: line.noise,
            is_crowded: line.is_crowded(),
        }
    }

    /// The scatter of a partial that is as far off as the clocks can be, against its power.
    fn slip_share(&self) -> f64 {
        (TAU * self.hz * CLOCK_ERROR * STILL_STEPS as f64 * STEP_SECONDS).powi(2) / 12.0
    }

    /// The scatter that a drone alone may have.
    pub fn leeway(&self) -> f64 {
        (STILL_SHARE + self.slip_share()) * self.power
    }

    pub fn is_as_learned(&self) -> bool {
        self.left < NOTHING_SHARE * self.drone.norm_sqr()
    }

    /// Whether what is left here stands still.
    pub fn has_stopped(&self) -> bool {
        self.scatter <= STILL_SHARE * self.left
    }

    /// About the power of the noise. Noise makes a path rough, where a slip of the clocks only bends it.
    pub fn roughness(&self) -> f64 {
        let bend = |z: &[Complex64]| (z[0] - 2.0 * z[1] + z[2]).norm_sqr();
        self.path.windows(3).map(bend).sum::<f64>() / (self.path.len() - 2) as f64
    }
}

#[derive(Clone, Copy)]
pub struct Remainder {
    /// Of all that is heard at the lines.
    pub power: f64,
    pub is_nothing: bool,
    /// All that is heard stands as still as a drone in a room does. So does silence, where a drone was.
    pub is_still: bool,
    /// What is heard is a tone, and no mere noise.
    pub is_tone: bool,
    /// What is heard is the drone as it was before the last change.
    pub is_return: bool,
    /// What is left stands stiller than a player does.
    pub is_frozen: bool,
    /// What is left turns by more than the clocks can explain.
    is_turning: bool,
    /// It turns about the drone. When the microphone moves, the drone itself turns, about zero.
    pub is_beating: bool,
    /// Its partials have changed their lengths abruptly.
    pub is_uneven: bool,
    /// The drone, as it was learned, is next to nothing beside it.
    pub drowns_drone: bool,
    /// It has partials that the drone lacks, or lacks many of the drone's upper ones.
    pub has_own_partials: bool,
    /// Its scatter against its power.
    unrest: f64,
}

fn sum<'a>(
    courses: impl IntoIterator<Item = &'a Course<'a>>,
    term: impl Fn(&Course) -> f64,
) -> f64 {
    courses.into_iter().map(term).sum()
}

impl Remainder {
    pub fn of(courses: &[Course]) -> Self {
        let power = sum(courses, |line| line.power);
        let learned = sum(courses, |line| line.drone.norm_sqr());
        let motion = sum(courses, |line| (line.scatter - line.leeway()).max(0.0));
        let over_noise = sum(courses, |line| {
            (line.left - OVER_NOISE * line.noise).max(0.0)
        });
        let from_former = sum(courses, |line| (line.latest - line.former).norm_sqr());

        let most = courses.iter().map(|line| line.left).fold(0.0, f64::max);
        let strong = || {
            courses
                .iter()
                .filter(|line| line.left >= STRONG_SHARE * most)
        };
        let left = sum(strong(), |line| line.left);
        let scatter = sum(strong(), |line| line.scatter);
        let noise = sum(strong(), |line| line.noise);
        let slip = sum(strong(), |line| line.slip_share() * line.left);
        let radial = sum(strong(), |line| {
            circle::radial_scatter(line.path, line.drone)
        });
        let about_zero = sum(strong(), |line| {
            circle::radial_scatter(line.path, Complex64::ZERO)
        });
        let is_turning =
            scatter > slip + OVER_NOISE * noise && radial < RADIAL_SHARE * scatter + noise;
        // Until the drone has been heard, the clock may be off by half of the most, and later by a twentieth.
        let was_heard = courses.iter().any(|line| line.known > 0.0);
        let clock_doubt = if was_heard { 0.05 } else { 0.5 };
        // Crowded lines are never parted in full, and so never stand quite still.
        let excess = sum(strong().filter(|line| !line.is_crowded), |line| {
            let share = FROZEN_SHARE + (clock_doubt * clock_doubt) * line.slip_share();
            line.scatter - share * line.left - OVER_NOISE * line.noise
        });
        let drowns_drone = learned < 0.01 * left;
        Self {
            power,
            is_nothing: over_noise <= NOTHING_SHARE * learned.max(LEAST_POWER),
            is_still: motion <= STILL_SHARE * power.max(learned) + sum(courses, |line| line.noise),
            is_tone: motion < 0.1 * power && power > LEAST_POWER,
            is_return: from_former < 0.1 * left,
            is_frozen: excess < 0.0,
            is_turning,
            is_beating: is_turning && (radial < about_zero || drowns_drone),
            is_uneven: radial > UNEVEN_SHARE * left + noise,
            drowns_drone,
            has_own_partials: has_own_partials(courses),
            unrest: scatter / left,
        }
    }

    pub fn is_resting(&self) -> bool {
        self.is_still && !self.is_turning
    }

    /// Whether it is a sound of its own, and wavers.
    pub fn is_alive(&self) -> bool {
        self.has_own_partials && !self.is_frozen
    }

    /// Whether something stands at this line while a player beats on the others. That is the drone, changed.
    pub fn spares(&self, line: &Course) -> bool {
        self.unrest > 0.01
            && line.scatter < 0.01 * self.unrest.min(0.1) * line.left + 2.0 * line.noise
            && line.left > 20.0 * line.noise
    }
}

/// A room scatters the lines' levels by some 10 dB. A line that has 30 dB more than its share of what
/// is left is foreign to the drone, and one that has 20 dB less is untouched.
fn has_own_partials(courses: &[Course]) -> bool {
    let (left, known) = (
        sum(courses, |line| line.left),
        sum(courses, |line| line.known),
    );
    let excess = |line: &Course| (line.left / left) / (line.known / known);
    let foreign = courses
        .iter()
        .filter(|line| excess(line) > 1e3 && line.left > 10.0 * line.noise && !line.is_crowded);
    // A small move of the microphone leaves the low lines untouched, but never the high ones.
    let loudest = courses.iter().max_by(|a, b| a.left.total_cmp(&b.left));
    let upper = (courses.iter())
        .filter(|line| loudest.is_some_and(|loudest| line.hz > loudest.hz))
        .filter(|line| line.known > (10.0 * line.noise).max(1e-6 * known));
    let untouched = upper.clone().filter(|line| excess(line) < 1e-2).count();
    sum(foreign, |line| line.left) > 0.01 * left || untouched >= (upper.count() / 3).max(2)
}

/// Whether all that is heard has kept its level and its pitch as only a machine's tone does.
pub fn is_machine(lines: &Lines) -> bool {
    let Some(paths) = lines.latest_paths(PURE_STEPS) else {
        return false;
    };
    let tones: Vec<_> = paths.iter().map(|path| circle::unwound(path)).collect();
    let most = tones
        .iter()
        .map(|tone| tone.at.norm_sqr())
        .fold(0.0, f64::max);
    let strong = (tones.iter().zip(&lines.all))
        .filter(|(tone, line)| tone.at.norm_sqr() >= STRONG_SHARE * most && !line.is_crowded());
    let excess = strong
        .map(|(tone, line)| tone.variance - PURE_SHARE * tone.at.norm_sqr() - 1.3 * line.noise);
    excess.sum::<f64>() < 0.0
}
