//! A tone whose controls move has nothing between its harmonics.

use super::*;
use crate::filter::{Family, LowPass};
use crate::synth::waves::drawing::{Drawing, Join, Point};
use crate::synth::waves::wavetable::Wavetable;
use realfft::RealFftPlanner;
use std::f64::consts::TAU;

/// What lies nearer than this to a harmonic is the modulation itself.
const GUARD_HZ: f64 = 200.0;
const TOP_HZ: f64 = 17_000.0;
const LIMIT_DB: f64 = -134.0;
/// A pitch amount of ±50 cents.
const VIBRATO: &str = "mod1_target=pitch mod1_amount=10.206";

/// The power farther than the guard from every harmonic, against the whole, in dB. The fundamental
/// at each time since the first sample is given. Each harmonic is shifted to 0 Hz, cut out there,
/// shifted back, and taken away.
pub fn side_tones_db(samples: &[f32], guard_hz: f64, hz_at: impl Fn(f64) -> f64) -> f64 {
    let (len, mut planner) = (samples.len(), RealFftPlanner::<f64>::new());
    let (forward, inverse) = (planner.plan_fft_forward(len), planner.plan_fft_inverse(len));
    let bin = |hz: f64| (hz / RATE_HZ * len as f64) as usize;
    let spectrum = |mut signal: Vec<f64>| {
        let mut spectrum = forward.make_output_vec();
        forward.process(&mut signal, &mut spectrum).unwrap();
        spectrum
    };
    // A Gaussian window, 220 dB down at its ends.
    let window = |n: usize| (-25.0 * (2.0 * n as f64 / len as f64 - 1.0).powi(2)).exp();
    let mut heard = spectrum(
        (0..len)
            .map(|n| f64::from(samples[n]) * window(n))
            .collect(),
    );
    // Near the anti-alias filter's edge, the filter itself turns and scales a moving harmonic.
    for (index, value) in heard.iter_mut().enumerate() {
        *value *= (-(index as f64 / bin(TOP_HZ) as f64).powi(20)).exp() / len as f64;
    }
    let mut tone = inverse.make_output_vec();
    inverse.process(&mut heard, &mut tone).unwrap();
    let pitches_hz: Vec<f64> = (0..len).map(|n| hz_at(n as f64 / RATE_HZ)).collect();
    let steps = pitches_hz.iter().map(|hz| TAU * hz / RATE_HZ);
    let phases: Vec<f64> = steps
        .scan(0.0, |phase, step| {
            Some(std::mem::replace(phase, *phase + step))
        })
        .collect();

    let highest = 1.25 * TOP_HZ / hz_at(0.0).min(hz_at(len as f64 / RATE_HZ));
    let mut rest = tone.clone();
    for harmonic in 1..=highest as u32 {
        for turn in [0.0, TAU / 4.0] {
            // A harmonic is let go of well past the top, before it would pass Nyquist.
            let presence = |n: usize| {
                1.0 / (1.0 + ((f64::from(harmonic) * pitches_hz[n] - 22_500.0) / 150.0).exp())
            };
            let wave = |n: usize| (f64::from(harmonic) * phases[n] + turn).sin();
            let carrier: Vec<f64> = (0..len).map(|n| wave(n) * presence(n)).collect();
            let mut near = spectrum(tone.iter().zip(&carrier).map(|(x, c)| x * c).collect());
            near[bin(guard_hz)..].fill(Default::default());
            let mut amplitude = inverse.make_output_vec();
            inverse.process(&mut near, &mut amplitude).unwrap();
            (0..len).for_each(|n| rest[n] -= 2.0 / len as f64 * amplitude[n] * carrier[n]);
        }
    }
    let power = |signal| {
        spectrum(signal)[bin(guard_hz)..bin(TOP_HZ)]
            .iter()
            .map(|x| x.norm_sqr())
            .sum::<f64>()
    };
    10.0 * (power(rest) / power(tone)).log10()
}

/// The worse side of a note under a 6 Hz LFO, whose pitch swings this many cents.
fn under_lfo(synth: &mut Synth, key: u8, swing_cents: f64) -> f64 {
    let sides = synth
        .set("lfo1_rate=6 mod1_source=lfo1")
        .on(key)
        .wait(1.0 / 3.0)
        .stereo(0.5);
    let hz_at =
        |time: f64| equal_hz(f64::from(key) + swing_cents / 100.0 * (TAU * 6.0 * time).sin());
    let guard_hz = GUARD_HZ.min(equal_hz(key.into()) / 5.0);
    let different = &sides[..1 + usize::from(sides[0] != sides[1])];
    (different.iter())
        .map(|side| side_tones_db(side, guard_hz, hz_at))
        .fold(f64::MIN, f64::max)
}

/// Prints every figure, and fails if any is over its limit.
pub fn check(figures: impl IntoIterator<Item = (String, f64)>, limit_db: f64) {
    let printed = figures
        .into_iter()
        .inspect(|(case, db)| println!("{db:7.1} dB  {case}"));
    let over: Vec<_> = printed
        .filter(|(_, db)| !(..limit_db).contains(db))
        .collect();
    assert_eq!(over, []);
}

/// A synth whose custom waves have 24 curved pieces each.
fn with_rough_table(settings: &str) -> Synth {
    let frame = |seed: f32| {
        let point = |n: u8| Point {
            x: f32::from(n) / 24.0,
            y: (seed * f32::from(n).powi(2)).sin() * 0.3
                + (TAU as f32 * f32::from(n) / 24.0).sin() * 0.6,
            join: Join::Curve([0.1, -0.2]),
        };
        Drawing::new(&(0..24).map(point).collect::<Vec<_>>()).unwrap()
    };
    let mut synth = Synth::new(settings);
    (synth.engine).set_drawings(&[(); _].map(|()| Wavetable::pair(frame(1.0), frame(2.0))));
    synth
}

const SHAPES: [&str; 6] = [
    "saw",
    "pulse osc1_width=30",
    "triangle",
    "parabola",
    "sine",
    "custom osc1_morph=40",
];

#[test]
fn the_measure_finds_a_side_tone_at_its_true_level() {
    let hz_at = |time: f64| 1_000.0 + 500.0 * time;
    let samples: Vec<f32> = (0..24_000)
        .map(|n| f64::from(n) / RATE_HZ)
        .map(|t| (TAU * t * (1_000.0 + 250.0 * t)).sin() + 1e-6 * (TAU * t * 2_800.0).sin())
        .map(|level| level as f32)
        .collect();
    assert!((side_tones_db(&samples, GUARD_HZ, hz_at) + 120.0).abs() < 0.1);
}

#[test]
fn vibrato_leaves_no_side_tones() {
    let cases = SHAPES
        .iter()
        .chain(&["saw osc1_sync=2.37", "sine osc1_sync=2.37"]);
    let cases = cases.flat_map(|shape| [(shape, 65), (shape, 96)]);
    let figure = |(shape, key)| {
        let mut synth = with_rough_table(&format!("osc1_shape={shape} {VIBRATO}"));
        (
            format!("{shape}, key {key}"),
            under_lfo(&mut synth, key, 50.0),
        )
    };
    check(cases.map(figure), LIMIT_DB);
}

#[test]
fn no_control_leaves_side_tones_under_an_lfo() {
    let cases = [
        "mod1_target=width mod1_amount=15 osc1_shape=pulse",
        "mod1_target=width mod1_amount=10 osc1_shape=pulse osc1_sync=2.2 osc1_width=70",
        "mod1_target=osc1_sync mod1_amount=2.67 osc1_sync=2.5",
        "mod1_target=osc1_sync mod1_amount=1 osc1_sync=2.5 osc1_shape=triangle",
        "mod1_target=osc1_sync mod1_amount=16.67 osc1_sync=4 osc1_shape=sine",
        "mod1_target=morph mod1_amount=40 osc1_shape=custom osc1_morph=50",
        "mod1_target=level mod1_amount=50",
        "mod1_target=osc1_level mod1_amount=40 osc1_level=50",
        "mod1_target=osc1_level mod1_amount=40 osc1_level=50 osc1_shape=sine",
        "mod1_target=pan mod1_amount=50",
        "mod1_target=cutoff mod1_amount=10 filter_mode=lp24 cutoff=1.5k",
        "mod1_target=cutoff mod1_amount=6 filter_mode=bp cutoff=3k",
        "mod1_target=resonance mod1_amount=40 filter_mode=lp12 cutoff=4k resonance=50",
        "mod1_target=detune mod1_amount=5 unison=3 detune=6",
        "mod1_target=detune mod1_amount=5 unison=3 detune=6 osc1_shape=triangle",
        "mod7_source=lfo1 mod7_target=spread mod7_amount=40 spread=50 unison=4 detune=5",
        "mod7_source=lfo1 mod7_target=amp_sustain mod7_amount=40 amp_sustain=50 amp_decay=0.01",
    ];
    let figure = |(settings, key)| {
        (
            format!("{settings}, key {key}"),
            under_lfo(&mut with_rough_table(settings), key, 0.0),
        )
    };
    check(
        cases
            .into_iter()
            .flat_map(|case| [(case, 86), (case, 96)])
            .map(figure),
        LIMIT_DB,
    );
}

#[test]
fn the_effects_levels_and_frequencies_leave_no_side_tones_under_an_lfo() {
    let cases = [
        ("dist", "dist_drive"),
        ("dist", "dist_level"),
        ("eq", "eq_bell2_gain"),
        ("eq", "eq_bell2_freq"),
        ("comp", "comp_makeup"),
        ("phaser", "phaser_centre"),
        ("delay", "delay_mix"),
    ];
    let figures = cases.map(|(effect, target)| {
        // With more drive or feedback, the modulation's own side bands reach past the guard.
        let tuned = "dist_drive=6 eq_bell2_gain=6 comp_ratio=1 comp_makeup=12 phaser_feedback=0 \
            delay_time=0.01 delay_feedback=0";
        let route = format!("mod1_target={target} mod1_amount=10");
        let mut synth = Synth::new(&format!("{effect}=on {tuned} {route}"));
        (target.into(), under_lfo(&mut synth, 96, 0.0))
    });
    check(figures, LIMIT_DB);
}

#[test]
fn warp_drive_fm_and_ring_leave_no_side_tones_under_an_lfo() {
    const DENSE: &str = "osc1_shape=sine osc1_shaper=fold osc1_drive=30 unison=16 detune=0";
    let cases = [
        ("osc1_warp", 30, "osc1_warp_mode=bend"),
        (
            "osc1_warp",
            10,
            "osc1_warp_mode=bend osc1_warp=50 osc1_shape=sine",
        ),
        ("osc1_warp", 10, "osc1_warp_mode=squeeze osc1_warp=50"),
        ("osc1_warp", 10, "osc1_warp_mode=mirror osc1_warp=50"),
        (
            "osc1_warp",
            10,
            "osc1_warp_mode=skew osc1_warp=50 osc1_shape=sine",
        ),
        (
            "osc1_drive",
            5,
            "osc1_shaper=fold osc1_drive=12 osc1_shape=sine",
        ),
        (
            "osc1_drive",
            20,
            "osc1_shaper=clip osc1_drive=12 osc1_shape=triangle",
        ),
        ("osc1_drive", 20, "osc1_shaper=soft osc1_drive=12"),
        (
            "fm",
            10,
            "fm=40 osc1_shape=sine osc2_shape=sine osc2_octave=1",
        ),
        ("fm", 5, "fm=20 osc2_shape=sine"),
        ("ring", 40, "ring=50 osc2_octave=1"),
        // These two are too dense for quadrature.
        (
            "osc1_warp",
            2,
            &format!("{DENSE} osc1_warp_mode=skew osc1_warp=30"),
        ),
        ("level", -40, DENSE),
    ];
    let figure = |(target, amount, settings)| {
        let route = format!("mod7_source=lfo1 mod7_target={target} mod7_amount={amount}");
        (
            format!("{target} ±{amount}%, {settings}"),
            under_lfo(&mut Synth::new(&format!("{route} {settings}")), 96, 0.0),
        )
    };
    check(cases.map(figure), -143.0);
}

/// Each crossing is a kink in the ideal sound, whose side tones are its own. So the whole spectrum
/// is compared with that of the formula, sampled 256 times faster and put through the analog filter.
#[test]
fn drive_that_crosses_folds_gives_the_spectrum_of_the_ideal_sound() {
    const OVERSAMPLING: usize = 256;
    // A6 and an LFO at 5 Hz repeat together after a fifth of a second.
    let (hz, lfo_hz, len) = (1_760.0, 5.0, 9_600);
    let magnitudes = |mut signal: Vec<f64>| {
        let fft = RealFftPlanner::new().plan_fft_forward(signal.len());
        let (mut bins, scale) = (fft.make_output_vec(), 1.0 / signal.len() as f64);
        fft.process(&mut signal, &mut bins).unwrap();
        let audible = &bins[..(20_000.0 / lfo_hz) as usize];
        Vec::from_iter(audible.iter().map(|bin| bin.norm() * scale))
    };
    let formula = |n: usize| {
        let time = n as f64 / (RATE_HZ * OVERSAMPLING as f64);
        let gain = 10_f64.powf((18.0 + 6.0 * (TAU * lfo_hz * time).sin()) / 20.0);
        (gain * (TAU * hz * time).sin() * TAU / 4.0).sin().asin() * 4.0 / TAU
    };
    let ideal = magnitudes((0..len * OVERSAMPLING).map(formula).collect());
    let settings = "osc1_shape=sine osc1_shaper=fold osc1_drive=18 volume=0 phase=retrigger \
        lfo1_rate=5 lfo1_retrigger=on mod7_source=lfo1 mod7_target=osc1_drive mod7_amount=20";
    let samples = Synth::new(settings).on(93).wait(1.0).play(0.2);
    let heard = magnitudes(samples.into_iter().map(f64::from).collect());

    let filter = LowPass::new(Family::Elliptic, 16, RATE_HZ).unwrap();
    let (mut whole, mut side_tones, mut error) = (0.0, 0.0, 0.0);
    for (bin, (ideal, heard)) in ideal.into_iter().zip(heard).enumerate() {
        let bin_hz = bin as f64 * lfo_hz;
        let ideal = ideal * filter.response(bin_hz).norm();
        whole += ideal * ideal;
        error += (heard - ideal).powi(2);
        if (bin_hz - hz * (bin_hz / hz).round()).abs() > GUARD_HZ {
            side_tones += ideal * ideal;
        }
    }
    let [side_tones_db, error_db] = [side_tones, error].map(|power| 10.0 * (power / whole).log10());
    println!("The ideal sound's side tones: {side_tones_db:.1} dB");
    assert!(side_tones_db > -45.0, "the sweep must cross a fold");
    check([("the error against it".into(), error_db)], -64.0);
}

#[test]
fn a_glide_leaves_no_side_tones_even_where_it_changes_the_way_of_rendering() {
    let figure = |(shape, from, to): (&str, u8, u8)| {
        let mut synth =
            with_rough_table(&format!("osc1_shape={shape} voice_mode=legato glide=0.4"));
        let samples = synth.on(from).wait(0.1).on(to).wait(0.01).play(0.38);
        let hz_at = |time: f64| {
            equal_hz(f64::from(from) + (f64::from(to) - f64::from(from)) * (time + 0.009) / 0.4)
        };
        (
            format!("{shape}, key {from} to {to}"),
            side_tones_db(&samples, GUARD_HZ, hz_at),
        )
    };
    let cases = SHAPES.map(|shape| (shape, 81, 105));
    let folded = "parabola osc1_shaper=fold osc1_drive=18 unison=7 detune=0";
    let across = [
        (folded, 73, 97),
        (folded, 85, 69),
        ("custom osc1_morph=40", 73, 97),
        ("custom osc1_morph=40", 85, 72),
    ];
    check(cases.into_iter().chain(across).map(figure), LIMIT_DB);
}

#[test]
fn a_pluck_leaves_no_side_tones() {
    let figure = |mode| {
        let pluck =
            format!("filter_mode={mode} cutoff=1.5k filter_env=3.5 mod_attack=0.001 mod_decay=0.3");
        let samples = Synth::new(&pluck).on(96).play(0.12);
        (pluck, side_tones_db(&samples, 400.0, |_| equal_hz(96.0)))
    };
    check(["lp12", "lp24", "bp", "hp"].map(figure), LIMIT_DB);
}

#[test]
fn the_steps_of_a_wheel_and_of_automation_are_smoothed_away() {
    // Each rises for 200 ms, in steps that come every 4 ms, and is heard 7 ms late.
    let figure = |name: &str, settings: &str, semitones: f64, step: &dyn Fn(&mut Synth, f64)| {
        let mut synth = Synth::new(settings);
        if !settings.contains("drone=on") {
            synth.on(93);
        }
        synth.wait(0.1);
        let play = |index: u8| {
            step(&mut synth, f64::from(index) / 50.0);
            synth.play(0.004)
        };
        let samples: Vec<f32> = (1..=50).flat_map(play).collect();
        let hz_at = |time: f64| equal_hz(93.0 + semitones * (time - 0.005) / 0.2);
        (name.to_owned(), side_tones_db(&samples, GUARD_HZ, hz_at))
    };
    let bend = |synth: &mut Synth, x: f64| {
        let value = 8_192 + (8_191.0 * x).round() as u16;
        synth.send(Event::PitchBend { channel: 0, value });
    };
    let knob = |id: &'static str, from: f64, by: f64| {
        move |synth: &mut Synth, x: f64| _ = synth.set(&format!("{id}={}", from + by * x))
    };
    check([figure("wheel", "bend_range=12", 12.0, &bend)], -114.0);
    check(
        [
            figure(
                "cutoff",
                "filter_mode=lp24 cutoff=2k",
                0.0,
                &knob("cutoff", 2e3, 8e3),
            ),
            figure(
                "drone",
                "drone=on drone_note=93",
                1.0,
                &knob("drone_cents", 0.0, 100.0),
            ),
        ],
        LIMIT_DB,
    );
}

#[test]
fn a_bend_is_half_done_within_8_ms() {
    let mut synth = Synth::new("osc1_shape=sine bend_range=12");
    synth.on(105).wait(0.1);
    let samples = synth
        .send(Event::PitchBend {
            channel: 0,
            value: 16_383,
        })
        .play(0.02);
    // A sine obeys x[n−1] + x[n+1] = 2·cos(ω)·x[n].
    let halfway = 2.0 * (TAU * equal_hz(111.0) / RATE_HZ).cos() as f32;
    let is_past = |x: &[f32]| x[1].abs() > 0.1 && (x[0] + x[2]) / x[1] < halfway;
    let lag_s = samples.windows(3).position(is_past).unwrap() as f64 / RATE_HZ;
    assert!((0.005..0.008).contains(&lag_s), "{lag_s}");
}
