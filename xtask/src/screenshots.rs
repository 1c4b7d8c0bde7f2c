//! Takes the screenshots of the README and the manual, from the real app.

use crate::desktop::{App, PRESET_NAME, Spot};
use crate::process;
use anyhow::Result;
use std::process::Command;

const SEARCH: Spot = (100, 92);
const FEATURED: Spot = (100, 127);
const WAVE_TAB: Spot = (182, 60);
const EFFECTS_TAB: Spot = (416, 60);
const EQ: Spot = (100, 205);
const FIRST_BELL: Spot = (514, 290);
const TEMPERAMENT: Spot = (189, 385);
const SAMPLES_PAGE: Spot = (283, 21);
const OPEN_RECORDINGS: Spot = (797, 443);
const OPEN_FOLDER: Spot = (909, 499);
const PLAY: Spot = (1197, 92);
/// Has no tooltip.
const EMPTY: Spot = (130, 3);

fn save(app: &App, name: &str) -> Result<()> {
    app.point_at(EMPTY)?;
    app.input("sleep 2")?;
    let path = format!("docs/images/{name}.png");
    // A palette makes the file a third of the size, and the window has few colours.
    let options = format!("+dither -treedepth 8 -colors 255 -strip PNG8:{path}");
    app.capture(&options.split(' ').collect::<Vec<_>>())?;
    println!("Wrote {path}");
    Ok(())
}

/// An octave of tones for the bench, each a few cents off.
fn write_rank(app: &App) -> Result<()> {
    let folder = app.home.join("rank");
    std::fs::create_dir(&folder)?;
    for (key, name) in (60..).zip("C C# D D# E F F# G G# A A# B".split(' ')) {
        let semitones = f64::from(key - 69) + 0.08 * f64::from(key).sin();
        let hz = 440.0 * (semitones / 12.0).exp2();
        let tone = format!("tone --shape saw --seconds 2 --freq {hz} -o {key:03}-{name}.wav");
        process::output(
            Command::new(&app.program)
                .args(tone.split(' '))
                .current_dir(&folder),
        )?;
    }
    Ok(())
}

pub fn run() -> Result<()> {
    std::fs::create_dir_all("docs/images")?;
    let app = App::start()?;
    app.click(PRESET_NAME)?;
    app.click(SEARCH)?;
    app.enter("vowel drift")?;
    app.click(FEATURED)?;
    save(&app, "presets")?;
    app.click(PRESET_NAME)?;
    app.input("keydown h sleep 1")?;
    save(&app, "synth")?;
    app.click(WAVE_TAB)?;
    save(&app, "wave")?;
    app.click(EFFECTS_TAB)?;
    app.click(EQ)?;
    app.point_at(FIRST_BELL)?;
    app.input("mousedown 1 sleep 1 mousemove_relative 30 0 sleep 1")?;
    app.input("mousemove_relative -- 60 -60 sleep 1 mouseup 1")?;
    save(&app, "effects")?;
    app.input("keyup h")?;

    write_rank(&app)?;
    app.click(SAMPLES_PAGE)?;
    app.point_at(TEMPERAMENT)?;
    // Four notches of the wheel lead to Werckmeister III.
    app.input("click --repeat 4 5")?;
    app.click(OPEN_RECORDINGS)?;
    app.enter("rank")?;
    app.click(OPEN_FOLDER)?;
    app.click(PLAY)?;
    save(&app, "tuner")
}
