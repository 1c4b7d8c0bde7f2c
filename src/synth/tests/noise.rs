//! The noise's colour and width.

use super::*;

fn noise(settings: &str) -> [Vec<f32>; 2] {
    Synth::new(&format!("osc1_level=0 noise_level=100 {settings}"))
        .on(60)
        .stereo(4.0)
}

#[test]
fn the_colours_have_the_slopes_of_their_names_and_the_power_of_white() {
    let audible = |power: &[f64]| power[4 * 20..4 * 20_000].iter().sum::<f64>();
    let white = audible(&spectrum::power(&noise("")[0]));
    for (colour, slope_db) in [(-100, -6.0), (-50, -3.0), (0, 0.0), (50, 3.0), (100, 6.0)] {
        let [left, _] = noise(&format!("noise_colour={colour}"));
        let power = spectrum::power(&left);
        let density = |hz: usize| power[4 * hz..8 * hz].iter().sum::<f64>() / hz as f64;
        let found_db = 0.5 * db(density(3_200) / density(200)) / 4.0;
        let level_db = 0.5 * db(audible(&power) / white);
        println!("{colour}%: {found_db:.2} dB an octave, at {level_db:.1} dB");
        assert!(
            (found_db - slope_db).abs() < 0.4 && level_db.abs() < 1.5,
            "{colour}"
        );
    }
}

#[test]
fn width_parts_the_sides_and_keeps_their_level() {
    let mono = rms(&noise("")[0]);
    for (width, expected) in [(0, 1.0), (50, 0.5_f64.sqrt()), (100, 0.0)] {
        let [left, right] = noise(&format!("noise_width={width}"));
        let product: f64 = left.iter().zip(&right).map(|(l, r)| f64::from(l * r)).sum();
        let correlation = product / left.len() as f64 / (rms(&left) * rms(&right));
        assert!(
            (correlation - expected).abs() < 0.01,
            "{width}: {correlation}"
        );
        assert!(db(rms(&right) / mono).abs() < 0.05, "{width}");
    }
}
