//! What the whole engine costs, at its best and at its worst.

use crate::players::{FULL_KEYS, FULL_PATCH, engine, stereo};
use crate::timing::{percent_of_a_core, race};
use crate::{BLOCK, RATE_HZ};
use piecewise::internals::{Event, Note, Notes, Offscreen};
use std::time::Instant;

pub fn voices() {
    println!("\nThe full patch on one pitch, in ns a frame");
    let counts = [1, 2, 4, 8, 16, 32, 64];
    let times = race(&mut counts.map(|count| {
        let mut engine = engine(FULL_PATCH, 0..0);
        (0..count).for_each(|id| {
            engine.handle(Event::NoteOn {
                note: Note {
                    channel: 0,
                    key: 69,
                    id: Some(id),
                },
                velocity: 1.0,
            })
        });
        assert_eq!(engine.voice_count(), count as usize);
        stereo(engine)
    }));
    for (count, ns) in counts.into_iter().zip(times) {
        println!(
            "{count:>3} voices {ns:>8.1}, or {:.1} each",
            ns / f64::from(count)
        );
    }
}

pub fn blocks() {
    let mut full = stereo(engine(FULL_PATCH, FULL_KEYS));
    let mut seconds: Vec<f64> = (0..30_000).map(|_| full.time(1)).collect();
    seconds.sort_by(f64::total_cmp);
    let [median, slow] =
        [0.5, 0.999].map(|share| seconds[(share * seconds.len() as f64) as usize] * 1e6);
    let budget = BLOCK as f64 / RATE_HZ * 1e6;
    println!(
        "\nFull synth, a block of {budget:.0} µs: median {median:.0} µs, 99.9th percentile {slow:.0} µs ({:.1}× the median)",
        slow / median
    );

    // Low notes through a low cutoff leave the filters' states the most time to decay.
    let patch = "filter_mode=hp cutoff=100 amp_release=20";
    let mut tail = engine(patch, 21..37);
    tail.render(&mut [0.0; 4_096], &mut [0.0; 4_096]);
    tail.handle(Event::NoteOff(Notes::default()));
    let mut players = [stereo(engine(patch, 21..37)), stereo(tail)];
    let mut totals = [0.0; 2];
    let mut worst = 0.0_f64;
    for _ in 0..19 {
        // The best of each second's turns, so that a slow stretch of the tail cannot hide.
        let mut best = [f64::INFINITY; 2];
        for _ in 0..30 {
            (0..2).for_each(|index| best[index] = best[index].min(players[index].time(25)));
        }
        totals = [totals[0] + best[0], totals[1] + best[1]];
        worst = worst.max(best[1] / best[0]);
    }
    assert!(
        players[1].play().iter().any(|sample| *sample != 0.0),
        "the tail ended early"
    );
    println!(
        "A 20 s release with flush-to-zero off: {:.2}× a held note, and {worst:.2}× in its costliest second",
        totals[1] / totals[0]
    );

    let idle = race(&mut [stereo(engine("", 0..0))])[0];
    println!(
        "Idle: {idle:.1} ns a frame, {:.3}% of a core",
        percent_of_a_core(idle)
    );
}

pub fn editor() {
    println!();
    for mut page in Offscreen::pages() {
        let mut milliseconds: Vec<f64> = (0..200)
            .map(|_| {
                let start = Instant::now();
                assert!(page.lay_out() > 0, "the page is empty");
                start.elapsed().as_secs_f64() * 1e3
            })
            .collect();
        milliseconds.sort_by(f64::total_cmp);
        println!(
            "The editor's {} page: a median of {:.2} ms to lay out and tessellate a frame",
            page.name, milliseconds[100]
        );
    }
}
