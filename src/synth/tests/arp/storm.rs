//! Random playing, while everything about the arpeggiator changes.

use super::*;
use crate::synth::params::{Arp, Main};
use crate::synth::patch::Patch;
use crate::synth::random::Random;

const LANES: [&str; 3] = [
    "note",
    "tie, slide +12, rest, 30% -48",
    "slide, tie, 0% +48",
];
const SETTINGS: &str = "amp_release=20ms voices=5 mod1_source=lane mod1_target=arp_gate \
                        mod1_amount=30 mod2_source=lfo1 mod2_target=arp_swing mod2_amount=60";

/// One random act, of which any note gets this id. Gives the note, if it strikes one.
fn act(engine: &mut Engine, random: &mut Random, id: i32, patches: &[Patch]) -> Option<Note> {
    let mut pick = |count: usize| random.bits() as usize % count;
    let (channel, key) = (pick(3) as u8, [0, 48, 60, 64, 72, 127][pick(6)]);
    let params = Arp::ALL.iter().map(|control| Param::from(*control));
    let mut params = params.chain([Arp::On.into(), Main::VoiceMode.into(), Main::Mpe.into()]);
    let notes = Notes {
        channel: (pick(2) > 0).then_some(channel),
        key: (pick(4) > 0).then_some(key),
        id: None,
    };
    match pick(40) {
        0..12 => {
            let id = (pick(2) == 0).then_some(id);
            let (note, velocity) = (Note { channel, key, id }, 0.5);
            engine.handle(Event::NoteOn { note, velocity });
            return Some(note);
        }
        12..20 => engine.handle(Event::NoteOff(notes)),
        20..24 => engine.handle(Event::Controller {
            channel,
            number: [64, 64, 64, 64, 66, 66, 120, 121, 123][pick(9)],
            value: [0, 127][pick(2)],
        }),
        24 if pick(4) == 0 => engine.handle([Event::Choke(notes), Event::Panic][pick(2)]),
        24 | 25 => engine.handle(bend(channel, pick(16_384) as u16)),
        26 | 27 => engine.set_patch(&patches[pick(patches.len())]),
        28..31 => {
            let (beats, start) = (pick(1_000) as f64 / 100.0 - 1.0, pick(8) as f64);
            let looped = [None, Some([start, beats + 0.3]), Some([f64::NAN, 1.0])][pick(3)];
            engine.set_transport([1.0, 97.0, 400.0, 999.0, 9e4][pick(5)], None);
            let song = SongPlace::Playing { beats, looped };
            engine.set_song_place([song, SongPlace::Stopped, SongPlace::Counting(beats)][pick(3)]);
        }
        _ => {
            let param = params.nth(pick(Arp::ALL.len() + 3))?;
            // The rate's spare steps would all mean the slowest.
            let most = if param == Arp::Rate.into() { 0.4 } else { 1.0 };
            engine.set(param, param.spec().denormalize(most * pick(9) as f32 / 8.0));
        }
    }
    None
}

/// Plays in blocks of at most so many frames. Gives the audio, the notes struck and those ended.
fn perform(synth: &mut Synth, seed: u64, block: usize) -> (Vec<f32>, [Vec<Note>; 2]) {
    let patches = Vec::from_iter((0..6).map(|n| {
        let mut patch = Patch {
            values: synth.engine.settings.values,
            ..Patch::default()
        };
        patch.patterns.lane = LANES[n % 3].parse().unwrap();
        patch.values.set(Arp::On, f32::from(n > 0));
        patch.values.set(Arp::Latch, (n % 2) as f32);
        patch
    }));
    let (mut random, mut audio) = (Random(seed), Vec::with_capacity(1 << 21));
    let [mut struck, mut ended] = [(); 2].map(|()| Vec::with_capacity(1 << 10));
    assert_no_alloc::assert_no_alloc(|| {
        for id in 0..1_000 {
            struck.extend(act(&mut synth.engine, &mut random, id, &patches));
            let [mut left, mut right] = [[0.0; 700]; 2];
            let left = &mut left[..[0, 1, 40, 700][random.bits() as usize % 4]];
            for left in left.chunks_mut(block) {
                synth.engine.render(left, &mut right);
                ended.extend(std::iter::from_fn(|| synth.engine.take_ended()));
            }
            audio.extend_from_slice(left);
        }
    });
    (audio, [struck, ended])
}

#[test]
fn no_note_sticks_each_ends_once_and_the_block_size_changes_no_bit() {
    for seed in 0..12 {
        let mut synth = Synth::at(8_000.0, SETTINGS);
        let (audio, [mut struck, mut ended]) = perform(&mut synth, seed, 700);
        assert!(rms(&audio) > 1e-3, "seed {seed}");
        let block = [1, 7, 100][seed as usize % 3];
        let (again, _) = perform(&mut Synth::at(8_000.0, SETTINGS), seed, block);
        assert!(again == audio, "seed {seed}");

        synth
            .set("arp_latch=off")
            .send(Event::NoteOff(Notes::default()));
        (0..3).for_each(|channel| _ = synth.control(channel, 64, 0).control(channel, 66, 0));
        assert!(synth.wait(0.5).is_silent(), "seed {seed}");
        ended.extend(synth.ended());
        for notes in [&mut struck, &mut ended] {
            notes.sort_by_key(|note| (note.channel, note.key, note.id));
        }
        assert_eq!(struck, ended, "seed {seed}");
    }
}

#[test]
fn a_flood_of_keys_allocates_nothing_and_each_still_ends() {
    let mut synth = arp("arp_mode=chord arp_latch=on arp_gate=100 arp_octaves=4 arp_rate=1/32");
    let mut ends = 0;
    for id in 0..1_000 {
        let note = Note {
            channel: (id % 16) as u8,
            ..with_id((id * 7 % 128) as u8, id)
        };
        assert_no_alloc::assert_no_alloc(|| _ = synth.strike(note, 1.0));
        ends += synth.skip(id as usize % 2 * 10).ended().len();
    }
    assert!(synth.send(Event::Panic).is_silent());
    assert_eq!(ends + synth.ended().len(), 1_000);
}
