//! The table of parameters, continued: the effects. Each effect's switch comes first in its group.

use super::choices::*;
use super::spec::Reach::{Linear, Octaves};
use super::spec::{Spec, Unit, choice, number, percent, switch, whole};
use super::table::{FEW_STEPS, POINTS, TEMPO_STEPS, group};

fn share(default: f32) -> Spec {
    percent(default).target(POINTS)
}

/// A route at full amount crosses the whole range.
fn decibels(min: f32, max: f32, default: f32) -> Spec {
    number(min, max, default, Unit::Decibels).target(Linear((max - min).into()))
}

fn frequency(min_hz: f32, max_hz: f32, default_hz: f32) -> Spec {
    let spec = number(min_hz, max_hz, default_hz, Unit::Hertz);
    spec.curved(4.0).target(Octaves(8.0))
}

fn time(min_s: f32, max_s: f32, default_s: f32) -> Spec {
    let spec = number(min_s, max_s, default_s, Unit::Seconds);
    spec.curved(3.0).target(Octaves(6.0))
}

fn sweep_rate(default_hz: f32) -> Spec {
    frequency(0.02, 10.0, default_hz).target(Octaves(6.0))
}

fn signed_feedback(most: f32, default: f32) -> Spec {
    number(-most, most, default, Unit::Percent).target(POINTS)
}

fn band_frequency(default_hz: f32) -> Spec {
    frequency(20.0, 20_000.0, default_hz)
}

fn band_gain() -> Spec {
    decibels(-18.0, 18.0, 0.0)
}

fn bell_q() -> Spec {
    let spec = number(0.2, 16.0, 1.0, Unit::None);
    spec.curved(4.0).target(Octaves(4.0))
}

group! { Fx, |_| ("fx_", "");
    Bypass "bypass" "Bypass Effects" = switch(),
        "Lets you hear the sound without any of its effects, and keeps their settings.";
    Order "order" "Effect Order" = whole(0, Order::COUNT as i16 - 1, 0, Unit::Order),
        "The order in which the sound passes through the effects.";
}

group! { Dist, |_| ("dist", "Distortion");
    On "" "" = switch(),
        "Overdrives all the notes together, so that a chord growls.";
    Shaper "_shaper" " Shaper" = choice(DistShaper::Soft).steps(FEW_STEPS),
        "Soft rounds the peaks, Clip cuts them off, Fold turns them back, and Warm adds even harmonics.";
    Drive "_drive" " Drive" = decibels(0.0, 30.0, 18.0),
        "How hard the sound is pushed. The loudness stays about the same.";
    Tone "_tone" " Tone" = decibels(-24.0, 12.0, 0.0),
        "Makes the distorted sound darker or brighter.";
    Level "_level" " Level" = decibels(-24.0, 12.0, 0.0),
        "The level of the distorted sound.";
    Mix "_mix" " Mix" = share(100.0),
        "From the clean sound at 0% to the distorted sound alone at 100%.";
}

group! { Eq, |_| ("eq", "EQ");
    On "" "" = switch(),
        "Raises or lowers the bass, the middle and the treble.";
    LowCut "_low_cut" " Low Cut" = frequency(10.0, 2_000.0, 10.0),
        "Takes out all below this frequency. At its lowest it is off.";
    LowFreq "_low_freq" " Low Frequency" = band_frequency(120.0),
        "The low shelf acts below this frequency.";
    LowGain "_low_gain" " Low Gain" = band_gain(),
        "Raises or lowers the bass.";
    Bell1Freq "_bell1_freq" " Bell 1 Frequency" = band_frequency(500.0),
        "The middle of the first bell.";
    Bell1Gain "_bell1_gain" " Bell 1 Gain" = band_gain(),
        "Raises or lowers the sound around the first bell's frequency.";
    Bell1Q "_bell1_q" " Bell 1 Q" = bell_q(),
        "Higher values make the first bell narrower.";
    Bell2Freq "_bell2_freq" " Bell 2 Frequency" = band_frequency(2_500.0),
        "The middle of the second bell.";
    Bell2Gain "_bell2_gain" " Bell 2 Gain" = band_gain(),
        "Raises or lowers the sound around the second bell's frequency.";
    Bell2Q "_bell2_q" " Bell 2 Q" = bell_q(),
        "Higher values make the second bell narrower.";
    HighFreq "_high_freq" " High Frequency" = band_frequency(8_000.0),
        "The high shelf acts above this frequency.";
    HighGain "_high_gain" " High Gain" = band_gain(),
        "Raises or lowers the treble.";
}

group! { Comp, |_| ("comp", "Compressor");
    On "" "" = switch(),
        "Evens out the level, by turning down what is loud.";
    Mode "_mode" " Mode" = choice(CompMode::Single).steps(FEW_STEPS),
        "Three-band treats the bass, the middle and the treble apart, and also lifts what is quiet.";
    Threshold "_threshold" " Threshold" = decibels(-60.0, 0.0, -18.0),
        "Sound above this level is turned down. One full note is at about −12 dB.";
    Ratio "_ratio" " Ratio" = number(1.0, 20.0, 4.0, Unit::Ratio).curved(3.0).target(Octaves(4.0)),
        "At 4:1, a sound 4 dB over the threshold comes out 1 dB over it.";
    Attack "_attack" " Attack" = time(0.0005, 0.2, 0.01),
        "How soon a loud sound is turned down. A longer time lets the start of a note through.";
    Release "_release" " Release" = time(0.01, 2.0, 0.12),
        "How soon the level comes back up.";
    Makeup "_makeup" " Make-up" = decibels(0.0, 24.0, 4.0),
        "Raises the compressed sound, to make up for what was turned down.";
    Lift "_lift" " Lift" = decibels(0.0, 24.0, 9.0),
        "In Three-band mode, the most by which a quiet band is raised.";
    Mix "_mix" " Mix" = share(100.0),
        "From the untouched sound at 0% to the compressed sound alone at 100%.";
}

group! { Chorus, |_| ("chorus", "Chorus");
    On "" "" = switch(),
        "Thickens the sound with drifting copies. With one voice, a short delay and feedback it is a flanger.";
    Voices "_voices" " Voices" = whole(1, 4, 3, Unit::None),
        "The number of copies on each side.";
    Rate "_rate" " Rate" = sweep_rate(0.6),
        "How fast the copies drift.";
    Depth "_depth" " Depth" = share(40.0),
        "How far the copies drift.";
    Delay "_delay" " Delay" = time(0.0005, 0.03, 0.008),
        "How late the copies come. Under 2 ms gives a flanger.";
    Feedback "_feedback" " Feedback" = signed_feedback(95.0, 0.0),
        "Makes the sound ring like metal. Negative values are hollower.";
    Width "_width" " Width" = share(100.0),
        "How much the left and the right differ.";
    Mix "_mix" " Mix" = share(50.0),
        "From the dry sound at 0% to the copies alone at 100%.";
}

group! { Phaser, |_| ("phaser", "Phaser");
    On "" "" = switch(),
        "Sweeps notches up and down through the sound.";
    Stages "_stages" " Stages" = choice(PhaserStages::Six).steps(FEW_STEPS),
        "Every two stages make one notch.";
    Rate "_rate" " Rate" = sweep_rate(0.3),
        "The speed of the sweep while its tempo is Free.";
    Sync "_sync" " Tempo" = choice(LfoSync::Free).steps(TEMPO_STEPS),
        "Locks one sweep, up and down, to a note length.";
    Depth "_depth" " Depth" = share(60.0),
        "How far the notches move.";
    Centre "_centre" " Centre" = frequency(50.0, 8_000.0, 900.0),
        "The middle of the sweep.";
    Feedback "_feedback" " Feedback" = signed_feedback(90.0, 40.0),
        "Raises peaks between the notches, for a sharper sweep.";
    Offset "_offset" " Offset" = number(0.0, 180.0, 90.0, Unit::Degrees).target(Linear(180.0)),
        "How far the right side's sweep runs ahead of the left's.";
    Mix "_mix" " Mix" = share(50.0),
        "The notches are deepest at 50%. At 0% the sound is dry.";
}

group! { Delay, |_| ("delay", "Delay");
    On "" "" = switch(),
        "Repeats the sound as echoes.";
    Time "_time" " Time" = time(0.001, 4.0, 0.375),
        "The time between echoes while the tempo is Free.";
    Sync "_sync" " Tempo" = choice(LfoSync::Free).steps(TEMPO_STEPS),
        "Locks the echoes to a note length. One over 4 s is halved until it fits.";
    Feedback "_feedback" " Feedback" = number(0.0, 95.0, 40.0, Unit::Percent).target(POINTS),
        "How loud each echo is against the one before.";
    PingPong "_ping_pong" " Ping-pong" = switch(),
        "Bounces the echoes from left to right.";
    LowCut "_low_cut" " Low Cut" = frequency(20.0, 2_000.0, 80.0),
        "Makes each echo thinner than the last. At its lowest it is off.";
    HighCut "_high_cut" " High Cut" = frequency(500.0, 20_000.0, 8_000.0),
        "Makes each echo darker than the last. At its highest it is off.";
    Mix "_mix" " Mix" = share(25.0),
        "From the dry sound at 0% to the echoes alone at 100%.";
}

group! { Reverb, |_| ("reverb", "Reverb");
    On "" "" = switch(),
        "Puts the sound in a room or a hall.";
    Decay "_decay" " Decay" = time(0.2, 30.0, 2.5),
        "The time in which the reverb dies away, by 60 dB.";
    Size "_size" " Size" = share(50.0),
        "From a small room, through a hall at 50%, to a cathedral.";
    PreDelay "_pre_delay" " Pre-delay" = time(0.0, 0.25, 0.01).target(Linear(0.25)),
        "The gap before the reverb begins, which keeps the start of a note clear.";
    Damping "_damping" " Damping" = share(40.0),
        "How much sooner the treble dies away.";
    LowCut "_low_cut" " Low Cut" = frequency(20.0, 1_000.0, 80.0),
        "Keeps the bass out of the reverb. At its lowest it is off.";
    Width "_width" " Width" = share(100.0),
        "From a reverb in mono at 0% to the widest at 100%.";
    Mix "_mix" " Mix" = share(25.0),
        "From the dry sound at 0% to the reverb alone at 100%.";
}
