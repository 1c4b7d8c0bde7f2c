//! `piecewise tone`: the bare oscillator.

use super::output::{self, Output, number};
use crate::filter::{Family, LowPass};
use crate::oscillator::{Oscillator, Shaper, WarpMode, Wave};
use crate::synth::params::{Choice, Osc, Unit};
use anyhow::ensure;

/// Leaves room for the narrowest pulse, and for the filter's overshoot on top of it.
const GAIN: f32 = 0.4;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Shape {
    Saw,
    Pulse,
    Triangle,
    Parabola,
    Sine,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Filter {
    Elliptic,
    Bessel,
}

/// Write a steady tone from the bare oscillator
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// The wave
    #[arg(long, default_value = "saw", ignore_case = true)]
    shape: Shape,
    /// The fundamental
    #[arg(long, value_name = "HZ", value_parser = number(Unit::Hertz, |hz| hz > 0.0, "a frequency above 0 Hz"))]
    freq: f64,
    /// The share of each cycle for which a pulse is high
    #[arg(long, value_name = "0..1", default_value = "0.5", value_parser = number(Unit::None, |x| (0.0..=1.0).contains(&x), "a number from 0 to 1"))]
    width: f64,
    /// Hard sync: run the wave 1 to 16 times faster, and restart it at the fundamental
    #[arg(long, value_name = "RATIO", default_value = "1", value_parser = number(Unit::Times, |x| (1.0..=16.0).contains(&x), "a ratio from 1 to 16"))]
    sync: f64,
    /// How to distort the phase: off, bend, squeeze, mirror or skew [default: bend, with --warp]
    #[arg(long, value_name = "MODE", value_parser = value_of(Osc::WarpMode))]
    warp_mode: Option<f32>,
    /// How far to distort it, from -100 to 100
    #[arg(long, value_name = "PERCENT", value_parser = value_of(Osc::Warp))]
    warp: Option<f32>,
    /// What happens past full scale: off, fold, clip or soft [default: fold, with --drive]
    #[arg(long, value_name = "KIND", value_parser = value_of(Osc::Shaper))]
    shaper: Option<f32>,
    /// The gain into the shaper, from 0 to 30
    #[arg(long, value_name = "DB", value_parser = value_of(Osc::Drive))]
    drive: Option<f32>,
    /// The length
    #[arg(long, value_name = "S", default_value = "2", value_parser = output::seconds)]
    seconds: f64,
    /// The anti-alias filter
    #[arg(long, default_value = "elliptic", ignore_case = true)]
    filter: Filter,
    /// The filter's order, from 2 to 16
    #[arg(long, value_name = "N", default_value = "16")]
    order: usize,
    /// The elliptic filter's passband ripple, in place of the usual design
    #[arg(long, value_name = "DB", requires = "stopband", value_parser = decibels)]
    ripple: Option<f64>,
    /// The elliptic filter's stopband attenuation
    #[arg(long, value_name = "DB", requires = "ripple", value_parser = decibels)]
    stopband: Option<f64>,
    /// Write stereo: the naive wave on the left, and ours on the right
    #[arg(long)]
    compare: bool,
    #[command(flatten)]
    output: Output,
}

fn value_of(control: Osc) -> impl Fn(&str) -> anyhow::Result<f32> + Clone {
    move |text| Ok(control.of(0).spec().parse(text)?)
}

/// The chosen mode, or the usual one where only an amount is given.
fn mode<T: Choice + Default>(chosen: Option<f32>, amount: Option<f32>, usual: T) -> T {
    (chosen.map(T::from_value).or(amount.map(|_| usual))).unwrap_or_default()
}

fn decibels(text: &str) -> anyhow::Result<f64> {
    number(Unit::Decibels, |db| db > 0.0, "a number of dB above 0")(text)
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let rate_hz = args.output.rate_hz();
    ensure!(
        args.freq < rate_hz / 2.0,
        "--freq must be below half the sample rate, {} Hz, not {}",
        rate_hz / 2.0,
        args.freq
    );
    let filter = match (args.filter, args.ripple.zip(args.stopband)) {
        (Filter::Elliptic, None) => LowPass::new(Family::Elliptic, args.order, rate_hz)?,
        (Filter::Elliptic, Some((ripple_db, stopband_db))) => {
            LowPass::elliptic(args.order, ripple_db, stopband_db, rate_hz)?
        }
        (Filter::Bessel, None) => LowPass::new(Family::Bessel, args.order, rate_hz)?,
        (Filter::Bessel, Some(_)) => {
            anyhow::bail!("--ripple and --stopband apply only to --filter elliptic")
        }
    };
    let wave = match args.shape {
        Shape::Saw => Wave::saw(),
        Shape::Pulse => Wave::pulse(args.width),
        Shape::Triangle => Wave::triangle(),
        Shape::Parabola => Wave::parabola(),
        Shape::Sine => Wave::sine(),
    };
    let mut oscillator = Oscillator::new(wave, &filter);
    oscillator.set_frequency(args.freq);
    oscillator.set_sync(args.sync);
    let [warp, drive_db] = [args.warp, args.drive].map(|amount| f64::from(amount.unwrap_or(0.0)));
    oscillator.set_warp(
        mode(args.warp_mode, args.warp, WarpMode::Bend),
        warp / 100.0,
    );
    oscillator.set_drive(mode(args.shaper, args.drive, Shaper::Fold), drive_db);
    let mut naive = oscillator.naive();

    let channels = 1 + u16::from(args.compare);
    let frames = args.output.frames(args.seconds, channels)?;
    let source = output::limited(frames, |left, right| {
        oscillator.render(right);
        for (left, right) in left.iter_mut().zip(right) {
            *right *= GAIN;
            *left = if args.compare {
                GAIN * naive.next().unwrap_or(0.0)
            } else {
                *right
            };
        }
    });
    args.output
        .write(source, frames, channels, args.output.depth())
}
