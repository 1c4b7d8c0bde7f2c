//! Each sound passes the filters that it is sent to, and their delays make no comb.

use super::*;

/// Three equal saws, sent into filter 1, into filter 2 and past both, add up to the formula. A drive of
/// a thousandth of a decibel changes nothing but the delay.
#[test]
fn every_routing_adds_up_in_phase() {
    let dry = harmonics(&mut Synth::new("osc1_level=1"));
    let saws = "phase=retrigger osc1_level=1 osc2_level=1 osc2_filter=2 osc3_level=1 osc3_filter=none \
        filter_mode=lp12 cutoff=9k filter2_mode=hp filter2_cutoff=300";
    let filters = [
        "",
        "filter_drive=0.001",
        "filter2_drive=0.001",
        "filter_model=ladder filter_drive=0.001",
        "filter_model=formant filter2_model=comb filter2_drive=0.001",
        "filter_model=comb filter_drive=0.001 filter2_model=ladder filter2_drive=0.001",
    ];
    let mut figures = Vec::new();
    for (filters, routing) in filters
        .iter()
        .flat_map(|case| [(case, "serial"), (case, "parallel")])
    {
        let mut synth = Synth::new(&format!("{saws} {filters} filter_routing={routing}"));
        let values = synth.engine.settings.values;
        let expected = |hz| {
            let [first, second] =
                [0, 1].map(|index| response::of_filter(&values, index, RATE_HZ, hz));
            first
                * if routing == "serial" {
                    second
                } else {
                    Complex64::ONE
                }
                + second
                + 1.0
        };
        figures.push((
            format!("{routing} {filters}"),
            error_db(&mut synth, &dry, expected),
        ));
    }
    // A comb would leave notches of 20 dB and more.
    check(figures, 0.5);
}

#[test]
fn the_graph_of_both_filters_is_what_a_sound_in_both_gets() {
    let dry = harmonics(&mut Synth::new("osc1_level=1"));
    for routing in ["osc1_filter=1", "osc1_filter=both filter_routing=parallel"] {
        let filters =
            "filter_model=ladder filter_mode=lp24 cutoff=900 filter2_mode=bp filter2_cutoff=5k";
        let mut synth = Synth::new(&format!("osc1_level=1 {filters} {routing}"));
        let values = synth.engine.settings.values;
        assert!(
            error_db(&mut synth, &dry, |hz| response::of_both(
                &values, RATE_HZ, hz
            )) < 0.1
        );
    }
}

#[test]
fn the_sub_and_the_noise_choose_their_filters_too() {
    for sound in ["sub", "noise"] {
        let level = |input: &str| {
            let closed =
                "osc1_level=0 filter_mode=lp24 cutoff=20 filter2_mode=lp12 filter2_cutoff=130";
            let settings = format!("{closed} {sound}_level=100 {sound}_filter={input}");
            db(rms(&Synth::new(&settings).on(96).wait(0.3).play(0.3)))
        };
        let [first, second, neither] = ["1", "2", "none"].map(level);
        assert!(first < second - 6.0 && second < neither - 20.0, "{sound}");
    }
}

/// While the sound is mono, only the left side is worked out.
#[test]
fn a_note_that_turns_stereo_goes_on_as_if_it_had_always_been() {
    let play = |width: f64| {
        let filters = "filter_model=ladder filter_mode=lp24 filter_drive=12 filter2_model=comb filter2_mode=bp";
        let mut synth = Synth::new(&format!(
            "{filters} noise_level=30 noise_width={width} noise_filter=both"
        ));
        synth
            .on(50)
            .wait(0.1)
            .set("noise_width=100")
            .stereo(0.05)
            .concat()
    };
    let errors = Vec::from_iter(std::iter::zip(play(0.0), play(1e-6)).map(|(a, b)| a - b));
    assert!(peak(&errors) < 1e-6, "{}", peak(&errors));
}
