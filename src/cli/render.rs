//! `piecewise render`: a MIDI file through the plugin's engine.

use super::output::{self, Output, Source};
use super::sound::{Setup, Sound};
use crate::dither::Depth;
use crate::files::midi::{Action, ChannelSet, Song};
use crate::synth::arp::SongPlace;
use crate::synth::midi::event::Event;
use crate::synth::modulation::lfo::DEFAULT_TEMPO_BPM;
use crate::synth::params::{Arp, Main};
use crate::synth::{Engine, tail};
use anyhow::{Context, ensure};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Once;

/// The sustain and sostenuto pedals.
const PEDALS: [u8; 2] = [64, 66];
/// The tail is rendered in steps of this many frames, until one ends in silence.
const TAIL_STEP: u64 = 256;
/// Room for that last step, and for the drone to fade as it is switched off.
const TAIL_ROOM_S: f64 = 0.1;

/// Play a MIDI file into a WAV file
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// The song. Every channel plays the one sound
    #[arg(value_name = "SONG.mid")]
    song: PathBuf,
    /// Play only these channels. General MIDI's drums are left out by 1-9,11-16
    #[arg(long, value_name = "LIST", value_parser = channel_set)]
    channels: Option<ChannelSet>,
    /// Scale the peak to full scale before the dither, and print the gain
    #[arg(long)]
    normalize: bool,
    #[command(flatten)]
    sound: Sound,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let in_song = || args.song.display().to_string();
    let (song, setup) = (
        Song::load(&args.song, args.channels.unwrap_or(ChannelSet::MAX)).with_context(in_song)?,
        args.sound.load()?,
    );
    let (rate_hz, depth) = (args.output.rate_hz(), setup.depth(args.output.depth()));
    let frames = args
        .output
        .frames(
            end_s(&song, &setup) + longest_tail_s(&song, &setup, rate_hz),
            2,
        )
        .with_context(in_song)?;
    warn(&args, &song, &setup);

    // The engine repeats itself to the bit, so a first pass finds the peak and nothing is stored.
    let mut peak = 0.0_f32;
    if args.normalize {
        output::drain(perform(&song, &setup, rate_hz)?, frames, |left, right| {
            peak = left
                .iter()
                .chain(&*right)
                .fold(peak, |peak, sample| peak.max(sample.abs()));
            Ok(())
        })?;
    }
    let gain = if peak > 0.0 {
        ceiling(depth, args.output.depth()) / peak
    } else {
        1.0
    };
    let mut performance = perform(&song, &setup, rate_hz)?;
    let scaled = |left: &mut [f32], right: &mut [f32]| {
        let count = performance(left, right);
        left.iter_mut()
            .chain(right)
            .for_each(|sample| *sample *= gain);
        count
    };
    args.output.write(scaled, frames, 2, depth)?;
    if args.normalize {
        writeln!(
            std::io::stdout(),
            "Normalized with a gain of {:+.2} dB",
            20.0 * gain.log10()
        )?;
    }
    Ok(())
}

/// When all is let go. A latched arpeggio has no note-off, so it plays to the end of the last track.
fn end_s(song: &Song, setup: &Setup) -> f64 {
    match setup.patch.values.is_arp_latched() {
        true => song.end_seconds,
        false => song.seconds,
    }
}

/// The longest that the sound can outlast the song, once the drone and the latch are switched off.
fn longest_tail_s(song: &Song, setup: &Setup, rate_hz: f64) -> f64 {
    let mut values = setup.patch.values;
    values.set(Main::Drone, 0.0);
    values.set(Arp::Latch, 0.0);
    let mut tempos = vec![DEFAULT_TEMPO_BPM];
    for cue in song.cues() {
        if let Action::Tempo { bpm } = cue.action {
            if cue.seconds <= end_s(song, setup) {
                tempos.clear();
            }
            tempos.push(bpm);
        }
    }
    let tails = tempos.iter().filter_map(|bpm| tail(&values, rate_hz, *bpm));
    f64::from(tails.max().unwrap_or(0)) / rate_hz + TAIL_ROOM_S
}

/// Channels and ranges of them, such as `1-9,11-16`.
fn channel_set(text: &str) -> anyhow::Result<ChannelSet> {
    const EXPECTED: &str = "expected channels from 1 to 16, such as 1-9,11-16";
    let number = |text: &str| text.trim().parse().ok().filter(|n| (1..=16).contains(n));
    let mut set = 0;
    for part in text.trim().trim_end_matches(',').split(',') {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
        let (first, last): (u8, u8) = number(first).zip(number(last)).context(EXPECTED)?;
        ensure!(first <= last, EXPECTED);
        (first..=last).for_each(|channel| set |= 1 << (channel - 1));
    }
    Ok(set)
}

fn warn(args: &Args, song: &Song, setup: &Setup) {
    let name = args.song.display();
    if let Some(flaws) = song.warning() {
        eprintln!("warning: {name}: {flaws}");
    }
    if args.channels.is_some() {
        if song.ports.is_empty() {
            eprintln!("warning: {name}: those channels have no notes");
        }
    } else if song.has_drums && !setup.patch.values.is_on(Main::Mpe) {
        eprintln!(
            "warning: {name}: channel 10 looks like drums, and plays as notes; --channels 1-9,11-16 leaves it out"
        );
    }
}

/// Says it once, however many notes and passes meet the limit.
fn warn_of_corner_limit(setup: &Setup) {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        eprintln!(
            "warning: a note is past the corner limit, and aliases; turn down {}, or use --set corner_limit=off",
            setup.patch.values.sources_of_corners()
        );
    });
}

/// Full scale, less three steps of the coarser depth: the top code, the dither and the rounding.
fn ceiling(dither: Option<Depth>, file: Option<Depth>) -> f32 {
    match (dither, file) {
        (None, None) => 1.0,
        (Some(Depth::Bits16), _) | (_, Some(Depth::Bits16)) => 1.0 - 3.0 / 32_768.0,
        _ => 1.0 - 3.0 / 8_388_608.0,
    }
}

/// The song, and then its tail. Each port has an engine of its own, and the first has the drone.
fn perform(song: &Song, setup: &Setup, rate_hz: f64) -> anyhow::Result<impl Source> {
    let mut engines = vec![(song.ports.first().copied(), setup.engine(rate_hz)?)];
    for port in song.ports.iter().skip(1) {
        let mut engine = setup.engine(rate_hz)?;
        engine.set(Main::Drone, 0.0);
        engines.push((Some(*port), engine));
    }
    let frame_of = move |seconds: f64| (seconds * rate_hz).round() as u64;
    let [last_key_up, end] = [song.seconds, end_s(song, setup)].map(frame_of);
    let (mut cues, mut tempo) = (song.cues().peekable(), Tempo::AT_START);
    for (_, engine) in &mut engines {
        engine.set_song_place(tempo.place_at(0.0));
    }
    let (mut now, mut scratch) = (0, [Vec::new(), Vec::new()]);
    Ok(move |left: &mut [f32], right: &mut [f32]| {
        while let Some(cue) = cues.next_if(|cue| frame_of(cue.seconds) <= now) {
            if let Action::Tempo { bpm } = cue.action {
                tempo = tempo.changed(cue.seconds, bpm);
            }
            for (port, engine) in &mut engines {
                if cue.port.is_none() || cue.port == *port {
                    obey(engine, cue.action, tempo.place_at(now as f64 / rate_hz));
                }
            }
        }
        if now == end {
            engines.iter_mut().for_each(|(_, engine)| let_go(engine));
        }
        if now > last_key_up && !engines.iter().any(|(_, engine)| engine.is_sounding()) {
            return 0;
        }
        let next_cue = cues.peek().map_or(u64::MAX, |cue| frame_of(cue.seconds));
        let stop = match now {
            _ if now < last_key_up => last_key_up,
            _ if now < end => end.min(now + TAIL_STEP),
            _ => now + TAIL_STEP,
        };
        let count = (stop.min(next_cue) - now).min(left.len() as u64) as usize;
        engines[0].1.render(&mut left[..count], &mut right[..count]);
        for (_, engine) in &mut engines[1..] {
            scratch.iter_mut().for_each(|side| side.resize(count, 0.0));
            let [more_left, more_right] = &mut scratch;
            engine.render(more_left, more_right);
            for (sum, more) in [(&mut *left, more_left), (&mut *right, more_right)] {
                std::iter::zip(sum, more).for_each(|(sum, more)| *sum += *more);
            }
        }
        now += count as u64;
        if engines
            .iter()
            .any(|(_, engine)| engine.corner_overruns() > 0)
        {
            warn_of_corner_limit(setup);
        }
        count
    })
}

/// The latest tempo of a file's tempo map, and where it began. That may lie between two samples.
#[derive(Clone, Copy)]
struct Tempo {
    bpm: f64,
    from_s: f64,
    from_beats: f64,
}

impl Tempo {
    const AT_START: Self = Self {
        bpm: DEFAULT_TEMPO_BPM,
        from_s: 0.0,
        from_beats: 0.0,
    };

    fn beats_at(self, seconds: f64) -> f64 {
        self.from_beats + (seconds - self.from_s) * self.bpm / 60.0
    }

    fn place_at(self, seconds: f64) -> SongPlace {
        SongPlace::Playing {
            beats: self.beats_at(seconds),
            looped: None,
        }
    }

    fn changed(self, from_s: f64, bpm: f64) -> Self {
        Self {
            bpm,
            from_s,
            from_beats: self.beats_at(from_s),
        }
    }
}

fn obey(engine: &mut Engine, action: Action, place: SongPlace) {
    match action {
        Action::Play(event) => engine.handle(event),
        Action::Sysex(message) => engine.handle_sysex(message),
        Action::Tempo { bpm } => {
            engine.set_transport(bpm, None);
            engine.set_song_place(place);
        }
    }
}

/// The keys are up by now, but the drone, the latch and the pedals may still hold notes.
fn let_go(engine: &mut Engine) {
    engine.set(Arp::Latch, 0.0);
    engine.set(Main::Drone, 0.0);
    for channel in 0..16 {
        PEDALS.into_iter().for_each(|number| {
            engine.handle(Event::Controller {
                channel,
                number,
                value: 0,
            })
        });
    }
}
