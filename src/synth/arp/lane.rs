//! The lane: what the arpeggiator does at each of up to 16 steps.
//!
//! As text it is a list of steps, such as `100%, 60% +12, rest, 80% -5, tie`. Steps after a `|` lie
//! past the lane's end: they are not played, and come back when the lane is made longer.

use std::fmt;
use std::str::FromStr;

pub const MAX_STEPS: usize = 16;
/// The furthest that a step transposes, up or down, in keys.
pub const MAX_TRANSPOSITION: i8 = 48;
/// A message quotes so much of a word at most.
const QUOTED_CHARS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// Plays the arpeggio's next note.
    Note,
    Rest,
    /// The note before it lasts through this step too.
    Tie,
    /// Plays the next note, and the one before it lasts until then, as in legato playing.
    Slide,
}

impl StepKind {
    pub const ALL: [Self; 4] = [Self::Note, Self::Rest, Self::Tie, Self::Slide];

    pub fn id(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Rest => "rest",
            Self::Tie => "tie",
            Self::Slide => "slide",
        }
    }

    /// Whether the step starts a note.
    pub fn strikes(self) -> bool {
        matches!(self, Self::Note | Self::Slide)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub kind: StepKind,
    /// A share of the key's own velocity. It is also the lane's level as a modulation source.
    pub velocity_percent: u8,
    /// In keys, which are semitones where the tuning has twelve notes.
    pub transposition: i8,
}

impl Step {
    /// Plays the key as it was struck.
    pub const PLAIN: Self = Self {
        kind: StepKind::Note,
        velocity_percent: 100,
        transposition: 0,
    };

    /// The velocity, from 0 to 1.
    pub fn level(self) -> f64 {
        f64::from(self.velocity_percent) / 100.0
    }
}

/// Every step in it is within range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane {
    steps: [Step; MAX_STEPS],
    length: usize,
}

impl Default for Lane {
    /// Eight plain steps, which leave an arpeggio as it is.
    fn default() -> Self {
        Self {
            steps: [Step::PLAIN; MAX_STEPS],
            length: 8,
        }
    }
}

impl Lane {
    /// The steps that are played. There is at least one.
    pub fn steps(&self) -> &[Step] {
        &self.steps[..self.length]
    }

    /// Where in the lane the step with this number falls, as the lane goes round and round.
    pub fn index_of(&self, number: i64) -> usize {
        number.rem_euclid(self.length as i64) as usize
    }

    pub fn step(&self, number: i64) -> Step {
        self.steps[self.index_of(number)]
    }

    /// Stores the nearest legal length.
    pub fn set_length(&mut self, length: usize) {
        self.length = length.clamp(1, MAX_STEPS);
    }

    /// Stores the nearest legal step, at an index below [`MAX_STEPS`].
    pub fn set_step(&mut self, index: usize, step: Step) {
        self.steps[index] = Step {
            kind: step.kind,
            velocity_percent: step.velocity_percent.min(100),
            transposition: (step.transposition).clamp(-MAX_TRANSPOSITION, MAX_TRANSPOSITION),
        };
    }
}

/// Why some text is not a lane.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LaneError {
    #[error("the lane has no steps: it is a list such as \"100%, 60% +12, rest, tie\"")]
    Empty,
    #[error("the lane has {0} steps, and the most is {MAX_STEPS}")]
    TooLong(usize),
    /// Steps count from 1.
    #[error("step {0} of the lane: {1}")]
    Step(usize, StepError),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StepError {
    #[error("it is empty; a silent step is 'rest'")]
    Empty,
    #[error("a velocity is a whole number from 0% to 100%, not '{0}'")]
    Velocity(String),
    #[error(
        "a transposition is a whole number from -{MAX_TRANSPOSITION} to +{MAX_TRANSPOSITION}, not '{0}'"
    )]
    Transposition(String),
    #[error(
        "'{0}' is not a velocity such as 80%, a transposition such as +12, or note, rest, tie or slide"
    )]
    Word(String),
    #[error("'{0}' is its second {1}; is a comma missing?")]
    Twice(String, &'static str),
}

fn quote(word: &str) -> String {
    let shown = word.chars().take(QUOTED_CHARS);
    shown.flat_map(char::escape_debug).collect()
}

impl FromStr for Step {
    type Err = StepError;

    /// Its words may come in any order, and what they leave out is as in [`Step::PLAIN`].
    fn from_str(text: &str) -> Result<Self, StepError> {
        if text.trim().is_empty() {
            return Err(StepError::Empty);
        }
        let (mut kind, mut velocity, mut transposition) = (None, None, None);
        for word in text.replace(" %", "%").replace('−', "-").split_whitespace() {
            let is_named = |kind: &StepKind| word.eq_ignore_ascii_case(kind.id());
            let (is_second, what) = if let Some(digits) = word.strip_suffix('%') {
                let percent = digits.parse().ok().filter(|percent| *percent <= 100);
                let percent = percent.ok_or_else(|| StepError::Velocity(quote(word)))?;
                (velocity.replace(percent).is_some(), "velocity")
            } else if word.starts_with(['+', '-']) || word == "0" {
                let range = -MAX_TRANSPOSITION..=MAX_TRANSPOSITION;
                let keys = word.parse().ok().filter(|keys| range.contains(keys));
                let keys = keys.ok_or_else(|| StepError::Transposition(quote(word)))?;
                (transposition.replace(keys).is_some(), "transposition")
            } else if let Some(named) = StepKind::ALL.into_iter().find(is_named) {
                (kind.replace(named).is_some(), "kind")
            } else {
                return Err(StepError::Word(quote(word)));
            };
            if is_second {
                return Err(StepError::Twice(quote(word), what));
            }
        }
        Ok(Self {
            kind: kind.unwrap_or(Self::PLAIN.kind),
            velocity_percent: velocity.unwrap_or(Self::PLAIN.velocity_percent),
            transposition: transposition.unwrap_or(Self::PLAIN.transposition),
        })
    }
}

impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.kind, self.velocity_percent) {
            (StepKind::Note, percent) => write!(formatter, "{percent}%")?,
            (kind, 100) => formatter.write_str(kind.id())?,
            (kind, percent) => write!(formatter, "{} {percent}%", kind.id())?,
        }
        match self.transposition {
            0 => Ok(()),
            keys => write!(formatter, " {keys:+}"),
        }
    }
}

impl FromStr for Lane {
    type Err = LaneError;

    fn from_str(text: &str) -> Result<Self, LaneError> {
        let (played, kept) = text.split_once('|').unwrap_or((text, ""));
        // A list may end in a comma.
        let [played, kept] = [played, kept].map(|list| list.trim().split_terminator(','));
        let length = played.clone().count();
        match length + kept.clone().count() {
            _ if length == 0 => return Err(LaneError::Empty),
            count if count > MAX_STEPS => return Err(LaneError::TooLong(count)),
            _ => {}
        }
        let mut steps = [Step::PLAIN; MAX_STEPS];
        for (index, words) in played.chain(kept).enumerate() {
            steps[index] = (words.parse()).map_err(|cause| LaneError::Step(index + 1, cause))?;
        }
        Ok(Self { steps, length })
    }
}

impl fmt::Display for Lane {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let last_edited = self.steps.iter().rposition(|step| *step != Step::PLAIN);
        let count = last_edited.map_or(0, |index| index + 1).max(self.length);
        for (index, step) in self.steps[..count].iter().enumerate() {
            let separator = match index {
                0 => "",
                _ if index == self.length => " | ",
                _ => ", ",
            };
            write!(formatter, "{separator}{step}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::random::Random;

    #[test]
    fn a_lane_is_read_as_a_person_would_type_it() {
        let lane: Lane = " +12 60 %,REST,\n tie 30% , slide −5, | 0%"
            .parse()
            .unwrap();
        assert_eq!(lane.to_string(), "60% +12, rest, tie 30%, slide -5 | 0%");
        let slide = Step {
            kind: StepKind::Slide,
            velocity_percent: 100,
            transposition: -5,
        };
        assert_eq!((lane.steps().len(), lane.step(-1)), (4, slide));
    }

    #[test]
    fn any_lane_comes_back_from_its_text() {
        let (mut random, mut lane) = (Random(1), Lane::default());
        for _ in 0..1_000 {
            assert_eq!(lane.to_string().parse(), Ok(lane));
            let [length, index, kind, velocity_percent, keys, ..] = random.bits().to_le_bytes();
            lane.set_length(usize::from(length % 20));
            let step = Step {
                kind: StepKind::ALL[usize::from(kind % 4)],
                velocity_percent,
                transposition: keys as i8,
            };
            lane.set_step(usize::from(index) % MAX_STEPS, step);
        }
    }

    #[test]
    fn a_damaged_lane_is_refused_with_its_step_and_the_cause() {
        for (text, message) in [
            (" ", "the lane has no steps"),
            ("| 50%", "the lane has no steps"),
            (&"tie,".repeat(17), "has 17 steps, and the most is 16"),
            ("50%,,tie", "step 2 of the lane: it is empty"),
            ("tie, 101%", "step 2 of the lane: a velocity is"),
            ("NaN%", "from 0% to 100%, not 'NaN%'"),
            ("tie | -128", "step 2 of the lane: a transposition is"),
            ("80", "'80' is not a velocity such as 80%"),
            ("tie | tie | tie", "'|' is not a velocity"),
            ("80% +12 60%", "'60%' is its second velocity; is a comma"),
        ] {
            let error = text.parse::<Lane>().unwrap_err().to_string();
            assert!(error.contains(message), "{text}: {error}");
        }
    }
}
