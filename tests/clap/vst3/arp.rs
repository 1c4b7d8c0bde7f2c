//! The arpeggiator under a VST3 host's transport.

use super::A4;
use super::host::{Plugin, off, on};
use crate::arp::{CLICKS, onsets};
use vst3::Steinberg::Vst::IAudioProcessorTrait;

#[test]
fn a_latched_arpeggio_lies_on_the_grid_through_automation_and_a_jump_and_has_an_endless_tail() {
    let plugin = Plugin::new();
    let settings = CLICKS.iter().chain(&[("Arp Latch", "on")]);
    let settings = settings.map(|(name, text)| plugin.change(0, name, text));
    // A VST3 host's ids may be negative.
    let key = [on(0, A4, -7, 0.0), off(A4, -7)];
    let mut audio = plugin.process_at(Some(3_000), 500, settings.collect(), &key);
    let places = (3_500..13_000)
        .step_by(500)
        .chain((59_900..70_000).step_by(500));
    for (block, frame) in places.enumerate() {
        let pan = plugin.change(77, "Pan", ["0", "10"][block % 2]);
        audio.extend(plugin.process_at(Some(frame), 500, vec![pan], &[]));
    }
    assert_eq!(onsets(&audio), [3_000, 9_000, 10_100, 16_100]);
    // SAFETY: the plugin is alive.
    assert_eq!(unsafe { plugin.processor.getTailSamples() }, u32::MAX);
}
