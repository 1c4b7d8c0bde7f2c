//! When each step falls: on the song's grid, or counted from the first key.
//!
//! Step `n` starts `n` step lengths into the song, and later if it is odd and there is swing. Each
//! start is worked out afresh from the song's position and rounded to the nearest sample, so no
//! error adds up, and none depends on the size of the blocks.

use crate::synth::modulation::lfo::DEFAULT_TEMPO_BPM;

/// A step is still played for a key, or after a jump, that comes so long after it.
const CATCH_S: f64 = 0.03;
/// Two steps this close are one, seen from either side of a loop's end.
const SAME_STEP_S: f64 = 0.001;
/// A host's position this close to ours, in quarter notes, is rounding.
const SAME_BEAT: f64 = 1e-6;
/// Many tempos put steps halfway between two samples. This share of a sample has those round up,
/// whatever the last bits of the host's position.
const ROUND_UP: f64 = 1e-3;

/// Where the song stands at the next sample. Positions count quarter notes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SongPlace {
    Stopped,
    /// Time is kept, but there is no song whose beats a player could hear.
    Counting(f64),
    Playing {
        beats: f64,
        /// The start and the end of the loop, while one is on.
        looped: Option<[f64; 2]>,
    },
}

/// The lengths of the steps.
#[derive(Clone, Copy, PartialEq)]
pub struct Grid {
    pub step_beats: f64,
    /// How late the odd steps are, as a share of a step: from 0 to a half.
    pub swing: f64,
}

impl Grid {
    fn start_of(self, step: i64) -> f64 {
        (step as f64 + (step & 1) as f64 * self.swing) * self.step_beats
    }
}

pub struct Clock {
    rate_hz: f64,
    grid: Grid,
    beats_a_sample: f64,
    /// A frame, and the song's position at that frame.
    anchor: (i64, f64),
    /// The position of step 0, which is 0 while the song plays.
    origin_beats: f64,
    pub is_on_song: bool,
    /// The loop, if the song will reach its end.
    looped: Option<[f64; 2]>,
    /// When the host last gave its position.
    told_at: i64,
    next_step: i64,
    /// When a step was last taken.
    stepped_at: i64,
    /// The beats by which the song has jumped, in all.
    jumped_beats: f64,
}

impl Clock {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            grid: Grid {
                step_beats: 1.0,
                swing: 0.0,
            },
            beats_a_sample: DEFAULT_TEMPO_BPM / 60.0 / rate_hz,
            anchor: (0, 0.0),
            origin_beats: 0.0,
            is_on_song: false,
            looped: None,
            told_at: 0,
            next_step: 0,
            stepped_at: i64::MIN / 2,
            jumped_beats: 0.0,
        }
    }

    fn beats_at(&self, frame: i64) -> f64 {
        self.anchor.1 + (frame - self.anchor.0) as f64 * self.beats_a_sample
    }

    /// The sample nearest to a position in the song.
    fn frame_at(&self, beats: f64) -> i64 {
        let frames = (beats - self.anchor.1) / self.beats_a_sample;
        self.anchor.0 + (frames + 0.5 + ROUND_UP).floor().clamp(-1e18, 1e18) as i64
    }

    fn start_of(&self, step: i64) -> f64 {
        self.origin_beats + self.grid.start_of(step)
    }

    fn frame_of(&self, step: i64) -> i64 {
        self.frame_at(self.start_of(step))
    }

    /// The last step to start at or before a frame.
    fn step_at(&self, frame: i64) -> i64 {
        let beats = self.beats_at(frame) - self.origin_beats;
        let near = (beats / self.grid.step_beats).floor() as i64;
        let has_started = |step: &i64| self.frame_of(*step) <= frame;
        [near + 1, near]
            .into_iter()
            .find(has_started)
            .unwrap_or(near - 1)
    }

    fn frames_in(&self, seconds: f64) -> i64 {
        (seconds * self.rate_hz).round() as i64
    }

    /// Takes the tempo and the place that hold from `frame` on.
    pub fn follow(&mut self, frame: i64, tempo_bpm: f64, place: SongPlace) {
        let (beats_a_sample, expected) = (tempo_bpm / 60.0 / self.rate_hz, self.beats_at(frame));
        // A host that changed its tempo within the last block has drawn away from us by up to this much.
        let unseen = (frame - self.told_at) as f64 * (beats_a_sample - self.beats_a_sample).abs();
        let is_near = |beats: f64| (beats - expected).abs() <= unseen + CATCH_S * tempo_bpm / 60.0;
        let (beats, looped) = match place {
            SongPlace::Stopped => (expected, None),
            SongPlace::Counting(beats) => (beats, None),
            // In a block that runs over the loop's end, positions are counted on past that end.
            SongPlace::Playing {
                beats,
                looped: looped @ Some([start, end]),
            } if beats >= end && !is_near(beats) && is_near(beats - (end - start)) => {
                (beats - (end - start), looped)
            }
            SongPlace::Playing { beats, looped } => (beats, looped),
        };
        let is_on_song = matches!(place, SongPlace::Playing { .. });
        let has_started = is_on_song && !self.is_on_song;
        if beats_a_sample != self.beats_a_sample || (beats - expected).abs() > SAME_BEAT {
            (self.beats_a_sample, self.anchor) = (beats_a_sample, (frame, beats));
        }
        (self.is_on_song, self.told_at) = (is_on_song, frame);
        // The end of a shorter loop would pass for no jump at all.
        let lengths = 2.0 * CATCH_S * tempo_bpm / 60.0..f64::MAX;
        self.looped =
            looped.filter(|[start, end]| beats < *end && lengths.contains(&(end - start)));
        if has_started || !is_near(beats) {
            self.jumped_beats += beats - expected;
            if is_on_song {
                self.origin_beats = 0.0;
                self.find_step(frame, CATCH_S);
            } else {
                self.origin_beats += beats - expected;
            }
        }
    }

    /// Goes on from a new place. A step that began up to `catch_s` before it is still to be taken.
    pub fn find_step(&mut self, frame: i64, catch_s: f64) {
        let step = self.step_at(frame);
        let start = self.frame_of(step);
        let is_taken = (start - self.stepped_at).abs() <= self.frames_in(SAME_STEP_S);
        let is_caught = frame - start <= self.frames_in(catch_s) && !is_taken;
        self.next_step = step + i64::from(!is_caught);
    }

    pub fn set_grid(&mut self, frame: i64, grid: Grid) {
        if std::mem::replace(&mut self.grid, grid).step_beats != grid.step_beats {
            self.find_step(frame, 0.0);
        }
    }

    /// Has step 0 fall on this frame, unless the song says where the steps are.
    pub fn start(&mut self, frame: i64) {
        if !self.is_on_song {
            (self.origin_beats, self.next_step) = (self.beats_at(frame), 0);
        }
    }

    /// Has the last step taken again, if it has only just begun.
    pub fn catch_step(&mut self, frame: i64) {
        let late = frame - self.frame_of(self.step());
        if late <= self.frames_in(CATCH_S) && self.frame_of(self.next_step) > frame {
            self.next_step -= 1;
        }
    }

    /// Whether a step has only just been taken.
    pub fn has_just_stepped(&self, frame: i64) -> bool {
        frame - self.stepped_at <= self.frames_in(CATCH_S)
    }

    /// The number of the step that was last taken.
    pub fn step(&self) -> i64 {
        self.next_step - 1
    }

    /// The frame on which [`Self::take_step`] next has something to do.
    pub fn due(&self) -> i64 {
        let loop_end = self.looped.map(|[_, end]| self.frame_at(end));
        (self.frame_of(self.next_step)).min(loop_end.unwrap_or(i64::MAX))
    }

    /// Returns whether a step starts on this frame. Of several that are overdue, the last counts.
    pub fn take_step(&mut self, frame: i64) -> bool {
        // Not every host starts a block where its loop does.
        if let Some([start, end]) = self.looped
            && self.frame_at(end) <= frame
        {
            let length = end - start;
            let back = length * (1.0 + ((self.beats_at(frame) - end) / length).floor().max(0.0));
            self.anchor.1 -= back;
            self.jumped_beats -= back;
            self.find_step(frame, 0.0);
        }
        let is_due = self.frame_of(self.next_step) <= frame;
        if is_due {
            self.next_step = self.step_at(frame).max(self.next_step) + 1;
            self.stepped_at = frame;
        }
        is_due
    }

    /// The step that has just been taken. If that was late, so is all of it.
    pub fn span(&self, frame: i64) -> Span {
        let start = self.start_of(self.step());
        let late = (frame - self.frame_at(start)) as f64 * self.beats_a_sample;
        Span {
            taken_at: frame,
            start_beats: start + late - self.jumped_beats,
            step: self.step(),
            step_beats: self.grid.step_beats,
        }
    }

    /// The frame on which a share of a span has passed. That takes a sample at least.
    pub fn frame_within(&self, span: Span, share: f64) -> i64 {
        let swing = self.grid.swing * if span.step & 1 == 0 { 1.0 } else { -1.0 };
        let beats = span.start_beats + self.jumped_beats + share * (1.0 + swing) * span.step_beats;
        self.frame_at(beats).max(span.taken_at + 1)
    }
}

/// The time of one step. It follows the tempo and the swing. No jump of the song changes its length.
#[derive(Clone, Copy)]
pub struct Span {
    taken_at: i64,
    start_beats: f64,
    step: i64,
    step_beats: f64,
}
