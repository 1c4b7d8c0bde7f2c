//! The output against references that use neither the tables nor the nodes.

use super::*;
use crate::dsp::backend::Backend;
use crate::oscillator::reference::Reference;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The tests run on each back end that the processor has. This one says which those were not.
#[cfg(target_arch = "x86_64")]
#[test]
fn back_ends_that_the_processor_lacks_are_reported_as_skipped() {
    // AVX-512 comes in many subsets, so a processor with its foundation may still lack the back end.
    for (name, has_base) in [
        ("sse2", true),
        ("avx2", is_x86_feature_detected!("avx2")),
        ("avx512", is_x86_feature_detected!("avx512f")),
    ] {
        if Backend::available().any(|(available, _)| available == name) {
            assert!(has_base, "{name} is offered on a processor that lacks it");
        } else {
            assert_ne!(name, "sse2", "every x86-64 processor has SSE2");
            crate::skip::because(&format!("this machine has no {name}"));
        }
    }
}

#[test]
fn every_vector_back_end_agrees_with_the_scalar_reference_for_every_filter() {
    let mut worst_db = f64::MIN;
    for family in [Family::Elliptic, Family::Bessel] {
        for order in 2..=16 {
            let filter = LowPass::new(family, order, 48_000.0).unwrap();
            for (wave, hz, copies) in [
                (Wave::saw(), 4_186.01, 1),
                (Wave::saw(), 1_008.0, 11),
                (Wave::triangle(), 3_001.0, 3),
                (rough(6, 6, 0.05), 1_008.0, 11),
            ] {
                let mut expected = [0.0; 1_024];
                Reference::new(wave.clone(), &filter, hz, copies, 30.0).render(&mut expected);
                for (name, backend) in Backend::available() {
                    let mut oscillator = Oscillator::on(backend, wave.clone(), &filter);
                    oscillator.set_frequency(hz);
                    oscillator.set_unison(copies, 30.0);
                    let mut actual = [0.0; 1_024];
                    oscillator.render(&mut actual);
                    let db = error_db(&actual, expected.map(f64::from));
                    assert!(db <= -125.0, "{name}, {family:?} {order}, {hz} Hz: {db} dB");
                    worst_db = worst_db.max(db);
                }
            }
        }
    }
    println!("the largest error is {worst_db:.1} dB");
}

/// The complex amplitude of one harmonic of synced segments, integrating stretch by stretch.
fn harmonic(segments: &[Segment], sync: f64, number: usize) -> Complex64 {
    let total: f64 = segments.iter().map(|segment| segment.length).sum();
    let (mut start, mut sum) = (0.0, Complex64::ZERO);
    for Segment {
        length,
        coefficients: [a, b, c, d],
    } in segments.iter().cycle()
    {
        let width = length / total / sync;
        if start > 1.0 - 1e-12 {
            break;
        }
        let s = Complex64::new(0.0, -TAU * number as f64 * width);
        let primitive = |x: f64| {
            let derivatives = [
                a + x * (b + x * (c + x * d)),
                b + x * (2.0 * c + 3.0 * d * x),
                2.0 * c + 6.0 * d * x,
                6.0 * d,
            ];
            (s * x).exp()
                * derivatives
                    .iter()
                    .rev()
                    .fold(Complex64::ZERO, |sum, derivative| (derivative - sum) / s)
        };
        sum += Complex64::cis(-TAU * number as f64 * start)
            * (primitive(((1.0 - start) / width).min(1.0)) - primitive(0.0))
            * width;
        start += width;
    }
    2.0 * sum
}

#[test]
fn the_output_is_the_fourier_series_times_the_analog_response() {
    let line = |length, from, rise| Segment {
        length,
        coefficients: [from, rise, 0.0, 0.0],
    };
    let (saw, pulse) = (
        vec![line(1.0, -1.0, 2.0)],
        vec![line(0.3, 1.0, 0.0), line(0.7, -1.0, 0.0)],
    );
    let (few, many) = (rough_segments(7, 4, 0.1), rough_segments(8, 32, 0.02));
    // The last two are dense enough to be played as harmonics, which Bessel's aliases are not signal of.
    let cases = [
        (&saw, 1.0, 1_234.5),
        (&pulse, 1.0, 777.7),
        (&saw, 2.37, 2_345.6),
        (&few, 1.6, 987.6),
        (&many, 1.0, 2_222.2),
        (&few, 7.7, 3_456.7),
    ];
    for (family, order, cases) in [
        (Family::Elliptic, 16, &cases[..]),
        (Family::Bessel, 8, &cases[..4]),
        (Family::Bessel, 15, &cases[..4]),
    ] {
        let filter = LowPass::new(family, order, 48_000.0).unwrap();
        for &(segments, sync, hz) in cases {
            let mut oscillator = Oscillator::new(Wave::new(segments).unwrap(), &filter);
            oscillator.set_frequency(hz);
            oscillator.set_sync(sync);
            let amplitudes: Vec<_> = (1..400)
                .map(|n| {
                    (
                        n as f64 * hz,
                        harmonic(segments, sync, n) * filter.response(n as f64 * hz),
                    )
                })
                .collect();
            let expected = (SETTLING + 1..).map(|frame| {
                amplitudes
                    .iter()
                    .map(|(hz, amplitude)| {
                        (amplitude * Complex64::cis(TAU * hz * frame as f64 / 48_000.0)).re
                    })
                    .sum()
            });
            let db = error_db(&settled(&mut oscillator, 500), expected);
            assert!(
                db < -123.0,
                "{family:?} {order}, {} segments, sync {sync}: {db} dB",
                segments.len()
            );
        }
    }
}

#[test]
fn the_audio_does_not_depend_on_the_lengths_of_the_slices() {
    let mut whole = Oscillator::new(Wave::triangle(), &elliptic(48_000.0));
    let mut sliced = whole.clone();
    let (mut expected, mut actual) = ([0.0; 1_000], [0.0; 1_000]);
    whole.render(&mut expected);
    let (first, rest) = actual.split_at_mut(1);
    sliced.render(first);
    rest.chunks_mut(150).for_each(|slice| sliced.render(slice));
    assert_eq!(actual, expected);
}
