//! The parts of each kind of random sound, in the notation of [`recipe`](super::recipe).
//!
//! A source has at most one way of shaping, and few copies where it has one. That keeps it far under
//! the limit on corners. Each source brings the second macro, and each filter the first.

use super::recipe::Kind;

// Sources.
const SAWS: &str = "osc2_shape=saw|pulse osc2_level=40..90 osc2_fine=5..12 osc2_octave=0|0|1 \
    osc3_octave=1 osc3_semitone=0|7 macro2>osc3_level=70 macro2:Upper";
const STACK: &str = "unison=5|7 detune=12..28 spread=60..95 macro2>detune=30 macro2:Detune";
const PULSE: &str = "osc1_shape=pulse osc1_width=28..50 unison=1|2|3 detune=6..12 lfo2>osc1_width=8..16 \
    macro2>osc1_width=-18 macro2:Thin";
const SYNC: &str = "osc1_shape=saw|pulse osc1_sync=1.2..2.4 mod_env>osc1_sync=5..14 \
    macro2>osc1_sync=12 macro2:Sync";
const FOLD: &str = "osc1_shape=sine|triangle osc1_shaper=fold osc1_drive=4..9 mod_env>osc1_drive=10..22 \
    macro2>osc1_drive=20 macro2:Fold";
const WARP: &str = "osc1_shape=saw|triangle|parabola osc1_warp_mode=bend|skew|squeeze osc1_warp=25..50 \
    unison=1|2|3 detune=6..14 mod_env>osc1_warp=10..25 macro2>osc1_warp=25 macro2:Warp";
const FM: &str = "osc1_shape=sine osc2_shape=sine osc2_ratio=1|1|2|3 fm=20..32 mod_env>fm=10..22 \
    velocity>fm=8 macro2>fm=18 macro2:Bite";
const CLANG: &str = "osc1_shape=sine osc2_shape=sine osc2_ratio=1.41|2.76|3.5|5.4 fm=14..24 \
    mod_env>fm=10..20 velocity>fm=6 macro2>fm=14 macro2:Clang";
const RING: &str = "osc1_shape=sine|triangle osc2_shape=sine osc2_ratio=2.4|3.5|4.2|6.3 ring=20..40 \
    mod_env>ring=20..35 macro2>ring=25 macro2:Ring";
const AIR: &str = "osc1_shape=triangle|saw osc1_level=30..60 unison=3 noise_level=25..60 noise_colour=-60..30 \
    noise_width=50..80 macro2>noise_level=40 macro2:Air";

// Filters. Each kind says how far they open.
const CLEAN: &str = "filter_mode=lp12|lp24 resonance=5..40";
const LADDER: &str =
    "filter_model=ladder filter_mode=lp24|lp24|lp12 resonance=20..75 filter_drive=3..16";
const VOWEL: &str = "filter_model=formant filter_mode=lp12|lp24|bp resonance=25..55 cutoff=400..2k \
    key_track=0 filter_env=0.5..1.5 macro1:Vowel";
const COMB: &str = "filter_mode=lp12 filter2_model=comb filter2_mode=lp24|bp filter2_cutoff=261.63 \
    filter2_key_track=100 filter2_resonance=30..70";

// What moves under the third macro.
const PANS: &str = "lfo3_rate=0.3..3 lfo3_depth=0..25 lfo3>pan=60 macro3>lfo3_depth=75 macro3:Sway";
const WOBBLES: &str = "lfo3_sync=1/4|1/8|1/8t lfo3_retrigger=on lfo3_depth=0 lfo3>cutoff=20 \
    macro3>lfo3_depth=100 macro3:Wobble";
const DRIFTS: &str = "lfo3_shape=sine|drift lfo3_rate=0.08..0.5 lfo3_depth=30..50 lfo3>cutoff=20 \
    macro3>lfo3_depth=50 macro3:Drift";

// Effects.
const DRY: &str = "";
const CHORUS: &str = "chorus=on chorus_rate=0.25..0.9 chorus_depth=25..55 chorus_mix=25..45";
const PHASER: &str = "phaser=on phaser_rate=0.08..0.5 phaser_feedback=15..50 phaser_mix=25..45";
const GRIT: &str = "dist=on dist_shaper=soft|warm dist_drive=12..22 dist_tone=-9..-2";
const ECHO: &str = "delay=on delay_sync=1/8d|1/4|1/8 delay_feedback=20..45 delay_ping_pong=off|on \
    delay_high_cut=2.5k..6k delay_mix=12..25";
const ROOM: &str = "reverb_decay=0.6..1.4 reverb_size=15..40 reverb_mix=5..14";
const HALL: &str = "reverb_decay=1.6..3.5 reverb_mix=14..26";
const VAST: &str = "reverb_decay=4..9 reverb_size=60..90 reverb_mix=26..42";

/// What every sound has: a vibrato under the wheel, a filter that answers velocity, and a reverb.
const COMMON: &[&str] = &[
    "lfo1_rate=4.8..6 lfo1_depth=0 lfo1>pitch=9 mod_wheel>lfo1_depth=100 \
    lfo2_rate=0.2..1.2 key_track=30..60 velocity>cutoff=8..14 macro1>cutoff=25 macro1:Bright \
    reverb=on reverb_low_cut=150..300 macro4>reverb_mix=35 macro4:Space",
];

pub const KINDS: [Kind; 8] = [
    Kind {
        name: "Bass",
        key: 36,
        lists: &[
            COMMON,
            &[
                "voice_mode=mono|legato glide=0|0|0.05 phase=retrigger sub_level=20..60 sub_shape=sine|triangle \
                sub_octave=0 cutoff=200..600 filter_env=1..3 mod_attack=0.001 mod_decay=0.12..0.5 \
                amp_decay=0.4..1.2 amp_sustain=55..95 amp_release=0.04..0.12",
            ],
            &[SAWS, PULSE, SYNC, FOLD, WARP, FM],
            &[CLEAN, LADDER, LADDER],
            &[WOBBLES],
            &[DRY, GRIT],
            &["reverb_decay=0.8 reverb_mix=0 spread=30"],
        ],
    },
    Kind {
        name: "Lead",
        key: 65,
        lists: &[
            COMMON,
            &[
                "voice_mode=legato glide=0.02..0.09 cutoff=1.2k..4k filter_env=0.3..1.5 mod_attack=0.002..0.08 \
                mod_decay=0.2..0.9 mod_sustain=15..50 amp_attack=0.003..0.03 amp_release=0.08..0.3",
            ],
            &[SAWS, STACK, PULSE, SYNC, FOLD, WARP],
            &[CLEAN, LADDER, LADDER],
            &[PANS, WOBBLES],
            &[DRY, GRIT, CHORUS],
            &[ECHO],
            &[ROOM, HALL],
        ],
    },
    Kind {
        name: "Pad",
        key: 57,
        lists: &[
            COMMON,
            &[
                "cutoff=500..2k filter_env=0.3..1.5 mod_attack=0.6..2.5 mod_decay=2..5 mod_sustain=30..70 \
                amp_attack=0.3..1.2 amp_release=0.9..2.5 unison=2 detune=6..12 velocity=30..50",
            ],
            &[SAWS, STACK, STACK, PULSE, FOLD, WARP],
            &[CLEAN, CLEAN, LADDER, VOWEL],
            &[DRIFTS, PANS],
            &[CHORUS, CHORUS, PHASER],
            &[HALL, VAST],
        ],
    },
    Kind {
        name: "Keys",
        key: 60,
        lists: &[
            COMMON,
            &[
                "cutoff=600..1.8k filter_env=0.8..2 mod_attack=0.001 mod_decay=0.5..1.8 amp_decay=2..5 \
                amp_sustain=0..20 amp_release=0.15..0.4 key>amp_decay=-15",
            ],
            &[FM, FM, FOLD, PULSE, WARP, SAWS],
            &[CLEAN, CLEAN, LADDER],
            &[PANS],
            &[DRY, CHORUS, PHASER],
            &[ROOM, HALL],
        ],
    },
    Kind {
        name: "Pluck",
        key: 60,
        lists: &[
            COMMON,
            &[
                "cutoff=200..600 filter_env=2.5..4 mod_attack=0.001 mod_decay=0.15..0.5 amp_attack=0.001 \
                amp_decay=0.7..1.8 amp_sustain=0 amp_release=0.25..0.7",
            ],
            &[SAWS, STACK, PULSE, SYNC, FOLD, FM],
            &[CLEAN, LADDER, COMB],
            &[PANS],
            &[DRY, ECHO, ECHO, CHORUS],
            &[ROOM, HALL],
        ],
    },
    Kind {
        name: "Bell",
        key: 67,
        lists: &[
            COMMON,
            &[
                "filter_mode=lp12 cutoff=1.5k..4k filter_env=0.5..1.5 mod_attack=0.001 mod_decay=0.4..2.5 \
                mod_release=2 amp_attack=0.001 amp_decay=2..7 amp_sustain=0 amp_release=1.5..4 key>amp_decay=-15",
            ],
            &[CLANG, CLANG, RING],
            &[
                "",
                "osc3_shape=sine osc3_level=10..35 osc3_ratio=0.5|2|3|4.07",
            ],
            &[PANS],
            &[DRY, ECHO, CHORUS],
            &[HALL, VAST],
        ],
    },
    Kind {
        name: "Sequence",
        key: 53,
        lists: &[
            COMMON,
            &[
                "arp=on arp_mode=up|down|up-down|random arp_rate=1/16|1/16|1/8|1/8t arp_octaves=1|2|2|3 \
                arp_gate=35..80 arp_swing=0|0|30 cutoff=250..900 filter_env=1.5..3.2 mod_attack=0.001 \
                mod_decay=0.08..0.3 amp_attack=0.001 amp_decay=0.25..0.6 amp_sustain=20..60 amp_release=0.04..0.15",
            ],
            &[SAWS, STACK, PULSE, SYNC, FOLD, WARP, FM],
            &[CLEAN, LADDER, LADDER],
            &[DRIFTS],
            &[ECHO],
            &[ROOM, HALL],
        ],
    },
    Kind {
        name: "Texture",
        key: 55,
        lists: &[
            COMMON,
            &[
                "cutoff=600..2.5k mod_attack=1.5..5 mod_decay=3..8 mod_sustain=20..60 amp_attack=0.6..1.4 \
                amp_release=2..4 velocity=20..40",
            ],
            &[AIR, AIR, STACK, WARP],
            &[COMB, COMB, VOWEL, LADDER],
            &[DRIFTS],
            &[PHASER, CHORUS],
            &[DRY, ECHO],
            &[VAST],
        ],
    },
];
