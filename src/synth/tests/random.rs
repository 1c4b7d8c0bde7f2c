//! Seeded storms of events and parameter changes.

use super::*;
use crate::synth::midi::event::{Expression, per_note_params};
use crate::synth::params::{AMP_ENV, Env, Fx, Main, SLOTS, Slot};
use crate::synth::patch::Drawings;
use crate::synth::random::Random;
use crate::synth::waves::drawing::{Drawing, Join, Point};
use crate::synth::waves::wavetable::Wavetable;

enum Action {
    Send(Event),
    Set(Param, f32),
    Draw(Box<Drawings>),
}

fn drawing(random: &mut Random) -> Drawing {
    let mut points: Vec<_> = (0..1 + random.bits() % 32)
        .map(|_| {
            let join = [
                Join::Step,
                Join::Line,
                Join::Curve([random.bipolar(), random.bipolar()]),
            ][random.bits() as usize % 3];
            // Points crowd towards 0, and some coincide.
            Point {
                x: (random.unit().powi(3) as f32 * 4_096.0).round() / 4_096.0,
                y: random.bipolar(),
                join,
            }
        })
        .collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    Drawing::new(&points).unwrap()
}

/// Actions, and the frames that pass after each.
fn storm(seed: u64, count: usize) -> Vec<(Action, usize)> {
    let mut random = Random(seed);
    let action = |id: usize| {
        let mut pick = |count: usize| random.bits() as usize % count;
        let (channel, key, seven_bits) = (
            pick(3) as u8,
            [0, 127, 30, 48, 60, 61, 84, 100][pick(8)],
            pick(128) as u8,
        );
        let note = Note {
            channel,
            key,
            id: (pick(2) == 0).then_some(id as i32),
        };
        let notes = Notes {
            channel: (pick(4) > 0).then_some(channel),
            key: (pick(4) > 0).then_some(key),
            id: None,
        };
        let value = [
            0.0,
            1.0,
            f32::NAN,
            pick(1_000) as f32 / 1e3,
            pick(1_000) as f32 / 1e3,
        ][pick(5)];
        let action = match pick(20) {
            0..4 => Action::Send(Event::NoteOn {
                note,
                velocity: f32::from(seven_bits.max(1)) / 127.0,
            }),
            4..6 => Action::Send(Event::NoteOff(notes)),
            6..8 => Action::Send(Event::Controller {
                channel,
                number: [1, 6, 7, 10, 11, 33, 38, 64, 64, 66, 74, 100, 101, 121, 123][pick(15)],
                value: [0, 6, seven_bits][pick(3)],
            }),
            8 => Action::Send(Event::PitchBend {
                channel,
                value: pick(16_384) as u16,
            }),
            9 => Action::Send(Event::Expression {
                notes,
                kind: [Expression::Tuning, Expression::Pressure, Expression::Pan][pick(3)],
                value,
            }),
            10 => Action::Send(Event::Modulation {
                notes,
                param: per_note_params()[1 + pick(26)],
                offset: value - 0.5,
            }),
            11 if pick(4) == 0 => Action::Send(Event::Choke(notes)),
            11 => {
                Action::Draw(Box::new([(); _].map(|()| {
                    Wavetable::pair(drawing(&mut random), drawing(&mut random))
                })))
            }
            _ => {
                let param = Param::all().nth(pick(Param::COUNT)).unwrap();
                // Many voices of many copies would find nothing more, and take minutes.
                let is_count = [Main::Voices.into(), Main::Unison.into()].contains(&param);
                let most = if is_count { 9.0 } else { f32::MAX };
                Action::Set(param, param.spec().denormalize(value).min(most))
            }
        };
        (action, [0, 1, 17, 400][random.bits() as usize % 4])
    };
    (0..count).map(action).collect()
}

/// Plays a storm in blocks of at most `block` frames, and gives both channels end to end.
fn perform(synth: &mut Synth, storm: &[(Action, usize)], block: usize) -> Vec<f32> {
    let frames = storm.iter().map(|(_, frames)| frames).sum();
    let mut audio = vec![0.0; 2 * frames];
    let (left, right) = audio.split_at_mut(frames);
    assert_no_alloc::assert_no_alloc(|| {
        let mut now = 0;
        for (action, frames) in storm {
            match action {
                Action::Send(event) => synth.engine.handle(*event),
                Action::Set(param, value) => synth.engine.set(*param, *value),
                Action::Draw(drawings) => synth.engine.set_drawings(drawings),
            }
            let end = now + frames;
            while now < end {
                let next = end.min((now / block + 1) * block);
                synth
                    .engine
                    .render(&mut left[now..next], &mut right[now..next]);
                now = next;
            }
        }
    });
    audio
}

#[test]
fn any_playing_is_finite_and_bounded_allocates_nothing_and_ends_in_silence() {
    for seed in 0..12 {
        let mut storm = storm(seed, 800);
        storm.retain(
            |(action, _)| !matches!(action, Action::Set(param, _) if *param == Main::Volume.into()),
        );
        let mut synth = Synth::new(
            [
                "",
                "osc1_shape=custom osc2_shape=pulse osc2_level=50 voices=6",
                "filter_mode=lp24 voices=4",
                "osc1_shape=custom osc1_shaper=fold osc2_warp_mode=mirror osc2_level=50 fm=30 voices=3",
            ][seed as usize % 4],
        );
        let audio = perform(&mut synth, &storm, 512);
        assert!(
            audio.iter().all(|sample| sample.abs() < 30.0) && rms(&audio) > 1e-4,
            "seed {seed}"
        );

        synth.engine.set(Env::Release.of(AMP_ENV), 0.1);
        (0..SLOTS).for_each(|slot| synth.engine.set(Slot::Amount.of(slot), 0.0));
        synth
            .set("drone=off fx_bypass=on arp_latch=off")
            .send(Event::NoteOff(Notes::default()));
        (0..3).for_each(|channel| _ = synth.control(channel, 64, 0).control(channel, 66, 0));
        assert!(synth.is_silent(), "seed {seed}");
        let strikes = storm.iter().filter_map(|(action, _)| match action {
            Action::Send(Event::NoteOn { note, .. }) => Some(*note),
            _ => None,
        });
        let order = |note: &Note| (note.channel, note.key, note.id);
        let (mut struck, mut ended): (Vec<_>, _) = (strikes.collect(), synth.ended());
        struck.sort_by_key(order);
        ended.sort_by_key(order);
        assert_eq!(struck, ended, "seed {seed}");
    }
}

#[test]
fn the_audio_is_the_same_to_the_bit_for_any_block_size() {
    for seed in 100..104 {
        let storm = storm(seed, 500);
        let expected = perform(&mut Synth::new("drone=on voices=6"), &storm, 8_192);
        for block in [1, 7, 64, 333] {
            assert!(
                perform(&mut Synth::new("drone=on voices=6"), &storm, block) == expected,
                "seed {seed}, blocks of {block}"
            );
        }
    }
}

/// The storm with every other change of a parameter made to an effect, and now and then a panic.
fn storm_of_effects(seed: u64, count: usize) -> Vec<(Action, usize)> {
    let (mut storm, mut random) = (storm(seed, count), Random(!seed));
    let params = Vec::from_iter(Param::of_effects().chain([Fx::Order.into(); 4]));
    for (action, _) in &mut storm {
        let param = params[random.bits() as usize % params.len()];
        let position = [0.0, 1.0, 1.0, random.unit() as f32][random.bits() as usize % 4];
        match action {
            Action::Set(..) if random.bits() % 50 == 0 => *action = Action::Send(Event::Panic),
            Action::Set(..) | Action::Draw(_) => {
                *action = Action::Set(param, param.spec().denormalize(position));
            }
            _ => {}
        }
    }
    storm
}

#[test]
fn effects_moved_at_random_at_any_rate_are_bounded_and_the_same_for_any_block_size() {
    let routes = [
        "lfo1 delay_time",
        "random chorus_delay",
        "mod_env phaser_centre",
        "key eq_bell1_freq",
        "lfo2 reverb_size",
        "amp_env dist_drive",
    ];
    let route = |(slot, ends): (usize, &str)| {
        let (source, target) = ends.split_once(' ').unwrap();
        format!(" mod{slot}_source={source} mod{slot}_target={target} mod{slot}_amount=100")
    };
    let settings = format!(
        "{} voices=4 lfo1_rate=40 lfo2_shape=steps delay_time=0.02 {}",
        super::effects::ALL_ON,
        String::from_iter((1..).zip(routes).map(route))
    );
    for (seed, rate_hz) in (300..).zip([8_000.0, 44_100.0, 96_000.0, 384_000.0]) {
        let storm = storm_of_effects(seed, 1_000);
        let [audio, others @ ..] = [8_192, 1, 45].map(|block| {
            let mut synth = Synth::at(rate_hz, &settings);
            for id in [
                "chorus_feedback",
                "phaser_feedback",
                "delay_feedback",
                "reverb_decay",
            ] {
                synth.engine.set(Param::from_id(id).unwrap(), f32::MAX);
            }
            perform(&mut synth, &storm, block)
        });
        let peak = audio.iter().fold(0.0, |peak, x| x.abs().max(peak));
        println!("{rate_hz} Hz: a peak of {peak}");
        assert!(
            audio.iter().all(|x| x.abs() < 1e3) && rms(&audio) > 1e-3,
            "{rate_hz} Hz"
        );
        assert!(others.iter().all(|other| *other == audio), "{rate_hz} Hz");
    }
}

#[test]
fn after_a_reset_the_engine_plays_as_a_new_one() {
    let (mut used, mut new) = (Synth::new(""), Synth::new(""));
    let mut storm = storm(200, 600);
    storm.retain(|(action, _)| {
        !matches!(
            action,
            Action::Send(Event::Controller { number: 6 | 38, .. })
        )
    });
    perform(&mut used, &storm, 64);
    used.engine.reset();
    let patch = crate::synth::patch::Patch {
        values: used.engine.settings.values,
        ..Default::default()
    };
    let [used, new] = [&mut used, &mut new].map(|synth| {
        synth.engine.set_patch(&patch);
        synth.set("osc1_level=100").on(60).on(64).stereo(0.2)
    });
    assert!(rms(&new[0]) + rms(&new[1]) > 0.0 && used == new);
}
