//! Parameter values as people read and type them.

use super::spec::{Kind, Spec, Unit};
use super::{Choice, EffectKind, Label, Order, Target};
use crate::tuning::note;

/// A message names no more of a choice's options than this.
const MOST_LISTED: usize = 20;

/// Why typed text is not a value of a parameter.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{name} takes {range}, not '{text}'")]
pub struct ValueError {
    name: String,
    range: String,
    text: String,
}

impl Unit {
    /// What may follow a number, in lower case, and the factor that it stands for.
    fn suffixes(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::None | Self::Key | Self::Order => &[],
            Self::Degrees => &[("°", 1.0), ("deg", 1.0), ("degrees", 1.0)],
            Self::Ratio => &[(":1", 1.0), (": 1", 1.0)],
            Self::Percent => &[("%", 1.0)],
            Self::Decibels => &[("db", 1.0), ("dbfs", 1.0)],
            Self::Hertz => &[("hz", 1.0), ("k", 1e3), ("khz", 1e3)],
            Self::Seconds => &[("s", 1.0), ("sec", 1.0), ("ms", 1e-3)],
            Self::Cents => &[("ct", 1.0), ("c", 1.0), ("cent", 1.0), ("cents", 1.0)],
            Self::Semitones => &[("st", 1.0), ("semitone", 1.0), ("semitones", 1.0)],
            Self::Octaves => &[("oct", 1.0), ("octave", 1.0), ("octaves", 1.0)],
            Self::Times => &[("x", 1.0), ("×", 1.0)],
        }
    }

    /// Reads a finite number in this unit, such as `415,3`, `1.2k` or `−6 dB`. A
    /// frequency ratio may be a fraction.
    pub fn parse(self, text: &str) -> Option<f64> {
        if self == Self::Key {
            return note::parse_key(text).map(f64::from);
        } else if self == Self::Times
            && let Some((above, below)) = text.split_once(['/', ':'])
        {
            let fraction = Self::None.parse(above)? / Self::None.parse(below)?;
            return fraction.is_finite().then_some(fraction);
        }
        let text = text
            .trim()
            .to_lowercase()
            .replace('−', "-")
            .replace(',', ".");
        let with_suffix = |&(suffix, factor): &(&str, f64)| {
            Some(text.strip_suffix(suffix)?.trim_end().parse::<f64>().ok()? * factor)
        };
        [("", 1.0)]
            .iter()
            .chain(self.suffixes())
            .find_map(with_suffix)
            .filter(|value| value.is_finite())
    }
}

/// At most `places` decimals, without trailing zeros or a negative zero.
fn decimal(value: f32, places: i32) -> String {
    let scale = 10_f64.powi(places);
    ((f64::from(value) * scale).round() / scale + 0.0).to_string()
}

/// Lower case, without the spaces and punctuation that people vary.
fn bare(text: &str) -> String {
    let is_filler = |c: char| c.is_whitespace() || c == '-' || c == '_';
    text.to_lowercase().replace(is_filler, "")
}

/// The option that has this id or this name.
fn position(labels: &[Label], text: &str) -> Option<usize> {
    let text = bare(text);
    (labels.iter()).position(|label| bare(label.id) == text || bare(label.name) == text)
}

fn order_text(order: Order) -> String {
    order.effects().map(|effect| effect.label().id).join(",")
}

impl Spec {
    fn refusal(&self, range: String, text: &str) -> ValueError {
        ValueError {
            name: self.name.clone(),
            range,
            text: text.trim().escape_debug().to_string(),
        }
    }

    /// Reads a list of effects. Those that it leaves out follow in their usual order, so a stored
    /// list stays good when a release adds an effect.
    fn parse_order(&self, text: &str) -> Result<Order, ValueError> {
        let words = text.split(|c: char| !c.is_alphanumeric());
        let (mut order, mut count) = (Order::default(), 0);
        for word in words.filter(|word| !word.is_empty()) {
            let index = position(EffectKind::LABELS, word);
            let effect = EffectKind::ALL[index.ok_or_else(|| self.refusal(self.range(), word))?];
            if order.place_of(effect) < count {
                return Err(self.refusal(format!("'{word}' only once"), text));
            }
            (order, count) = (order.moved(effect, count), count + 1);
        }
        (count > 0)
            .then_some(order)
            .ok_or_else(|| self.refusal(self.range(), text))
    }

    /// The value as it is shown, with its unit. [`Spec::parse`] reads it back.
    pub fn format(&self, value: f32) -> String {
        let value = self.meaning(value);
        if let Some(word) = self.word_for(value) {
            return word.into();
        }
        match (self.kind, self.unit) {
            (Kind::Choice(labels), _) => labels[value as usize].name.into(),
            (Kind::Switch, _) => if value > 0.0 { "On" } else { "Off" }.into(),
            (_, Unit::Key) => note::name(value as u8),
            (_, Unit::Order) => order_text(Order::from_number(value as u16)),
            (_, Unit::None) => decimal(value, 2),
            (_, Unit::Degrees) => decimal(value, 0) + "°",
            (_, Unit::Ratio) => decimal(value, 1) + ":1",
            (_, Unit::Percent) => decimal(value, 1) + "%",
            (_, Unit::Decibels) => decimal(value, 1) + " dB",
            (_, Unit::Hertz) if value >= 999.5 => decimal(value / 1e3, 2) + " kHz",
            (_, Unit::Hertz) if self.max > 1e3 => decimal(value, 0) + " Hz",
            (_, Unit::Hertz) => decimal(value, 2) + " Hz",
            (_, Unit::Seconds) if value >= 0.9995 => decimal(value, 2) + " s",
            (_, Unit::Seconds) => decimal(value * 1e3, i32::from(value < 0.1)) + " ms",
            (_, Unit::Cents) => decimal(value, 1) + " ct",
            (_, Unit::Semitones) => decimal(value, 0) + " st",
            (_, Unit::Octaves) => decimal(value, 2) + " oct",
            (_, Unit::Times) if self.min < 1.0 => decimal(value, 3) + "×",
            (_, Unit::Times) => decimal(value, 2) + "×",
        }
    }

    /// The shortest decimal that this value may have been, before a host kept it as a position
    /// from 0 to 1: a typed 300 Hz comes back as 299.99997.
    pub fn tidy(&self, value: f32) -> f32 {
        let is_the_same = |other: &f32| {
            (other - value).abs() <= 4.0 * f32::EPSILON * value.abs()
                || (self.normalize(*other) - self.normalize(value)).abs() <= 2.0 * f32::EPSILON
        };
        let rounded = (0..=6).filter_map(|places| decimal(value, places).parse().ok());
        let mut legal = rounded.filter(|other| self.clamp(*other) == *other);
        legal.find(is_the_same).unwrap_or(value)
    }

    /// The legal values, in words.
    pub fn range(&self) -> String {
        match self.kind {
            Kind::Choice(labels) => labels
                .iter()
                .map(|label| label.id)
                .collect::<Vec<_>>()
                .join("|"),
            Kind::Switch => "off|on".into(),
            _ if self.unit == Unit::Order => {
                format!("{} in any order", order_text(Order::default()))
            }
            _ => {
                let word = self.lowest_word.map(|word| format!("{word}, or "));
                let ends = [self.lowest_number(), self.max].map(|end| self.format(end));
                word.unwrap_or_default() + &ends.join(" to ")
            }
        }
    }

    /// Reads a typed value. One outside the range is an error.
    pub fn parse(&self, text: &str) -> Result<f32, ValueError> {
        let value = match self.kind {
            Kind::Choice(labels) => {
                // Any spelling of a note may name a root.
                let class = note::parse_pitch_class(text)
                    .map(|class| note::PITCH_CLASSES[usize::from(class)]);
                position(labels, class.unwrap_or(text)).map(|index| index as f32)
            }
            Kind::Switch => match bare(text).as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
            _ if self.unit == Unit::Order => Some(self.parse_order(text)?.number().into()),
            _ if self.lowest_word == Some(&bare(text)) => Some(self.min),
            _ => (self.unit.parse(text).map(|value| value as f32))
                .filter(|value| *value >= self.lowest_number()),
        };
        let range = || match self.kind {
            Kind::Choice(labels) if labels.len() > MOST_LISTED => {
                "an id that `piecewise params` lists".into()
            }
            _ => self.range(),
        };
        (value.filter(|value| self.clamp(*value) == *value))
            .ok_or_else(|| self.refusal(range(), text))
    }
}

impl Unit {
    /// How many cents it stands for, if it is an interval.
    fn cents(self) -> Option<f64> {
        match self {
            Self::Cents => Some(1.0),
            Self::Semitones => Some(100.0),
            Self::Octaves => Some(1200.0),
            _ => None,
        }
    }

    /// As [`Unit::parse`], but an interval may be given in any unit of intervals.
    fn parse_or_convert(self, text: &str) -> Option<f64> {
        let converted = |unit: Self| Some(unit.parse(text)? * unit.cents()? / self.cents()?);
        let intervals = [Self::Cents, Self::Semitones, Self::Octaves];
        (self.parse(text)).or_else(|| intervals.into_iter().find_map(converted))
    }
}

impl Target {
    /// A slot's amount as what it does to this target, such as `+0.48 st`.
    pub fn format_amount(self, percent: f32) -> String {
        let reach = self.reach(f64::from(percent) / 100.0) as f32;
        let unit = self.unit();
        let places = if unit == Unit::Percent || reach.abs() >= 10.0 {
            1
        } else {
            2
        };
        let suffix = match unit {
            Unit::Semitones => " st",
            Unit::Times => "×",
            Unit::Octaves => " oct",
            Unit::Cents => " ct",
            Unit::Decibels => " dB",
            Unit::Seconds => " s",
            Unit::Degrees => "°",
            _ => "%",
        };
        let sign = if reach > 0.0 { "+" } else { "" };
        format!("{sign}{}{suffix}", decimal(reach, places))
    }

    /// The amount, in percent, that moves this target as far as `text` says. A bare number is in
    /// the target's own unit, and a percentage is the amount itself.
    pub fn parse_amount(self, text: &str) -> Result<f32, ValueError> {
        let reach = self.unit().parse_or_convert(text);
        let percent = reach.map(|reach| 100.0 * self.amount_for(reach));
        let percent = percent.or_else(|| Unit::Percent.parse(text));
        let legal = percent
            .map(|percent| percent as f32)
            .filter(|p| p.abs() <= 100.0);
        legal.ok_or_else(|| ValueError {
            name: format!("A route to {}", self.name()),
            range: [-100.0, 100.0]
                .map(|end| self.format_amount(end))
                .join(" to "),
            text: text.trim().escape_debug().to_string(),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::synth::params::{Filter, Main, Osc, Param, Target};

    fn parse(id: &str, text: &str) -> Result<f32, String> {
        Param::from_id(id)
            .unwrap()
            .spec()
            .parse(text)
            .map_err(|error| error.to_string())
    }

    #[test]
    fn typed_values_mean_what_they_say() {
        for (id, text, value) in [
            ("reference", "415.3", 415.3),
            ("reference", "415,3", 415.3),
            ("reference", " 415.3 hz", 415.3),
            ("cutoff", "1.2k", 1200.0),
            ("volume", "-6dB", -6.0),
            ("volume", "−6 dB", -6.0),
            ("drone_note", "A♯3", 58.0),
            ("drone_note", "69", 69.0),
            ("amp_attack", "250 ms", 0.25),
            ("root", "Bb", 10.0),
            ("temperament", "werckmeister-iii", 4.0),
            ("dither", "16", 1.0),
            ("drone", "ON", 1.0),
            ("osc2_ratio", "3,5x", 3.5),
            ("osc2_ratio", "1/3", 1.0 / 3.0),
            ("osc3_ratio", "7 : 2", 3.5),
            ("osc1_unison", "Common", 0.0),
            ("osc1_detune", "0", 0.0),
        ] {
            assert_eq!(parse(id, text), Ok(value), "{id}={text}");
        }
    }

    #[test]
    fn a_typed_value_is_found_again_after_its_way_through_a_host() {
        for spec in Param::all().map(Param::spec) {
            for step in 0..=500 {
                let shown = spec.format(spec.denormalize(step as f32 / 500.0));
                let typed = spec.parse(&shown).unwrap();
                let returned = spec.denormalize(spec.normalize(typed));
                assert_eq!(spec.tidy(returned), typed, "{}", spec.id);
            }
        }
        let cutoff = Param::from_id("cutoff").unwrap().spec();
        assert_eq!(cutoff.tidy(299.999_97), 300.0);
        assert_eq!(cutoff.tidy(299.99), 299.99);
    }

    #[test]
    fn an_amount_is_typed_in_its_targets_unit_or_as_a_percentage() {
        for (target, text, percent) in [
            (Target::from(Filter::Cutoff.of(0)), "2 oct", 25.0),
            (Target::from(Filter::Cutoff.of(0)), "−2", -25.0),
            (Target::from(Filter::Cutoff.of(0)), "12 st", 12.5),
            (Target::from(Filter::Cutoff.of(0)), "30%", 30.0),
            (Target::Pitch, "1 octave", 50.0),
            (Target::Pitch, "-48 ct", -10.0),
            (Osc::Drive.of(0).into(), "+6 dB", 20.0),
            (Main::Glide.into(), "50 ms", 10.0),
            (Target::Morph, "40", 40.0),
        ] {
            assert_eq!(target.parse_amount(text), Ok(percent), "{text}");
            let shown = target.format_amount(percent);
            assert_eq!(target.parse_amount(&shown), Ok(percent), "{shown}");
        }
        let refusal = Target::from(Filter::Cutoff.of(0))
            .parse_amount("9 oct")
            .unwrap_err();
        let expected = "A route to Cutoff takes -8 oct to +8 oct, not '9 oct'";
        assert_eq!(refusal.to_string(), expected);
    }

    #[test]
    fn a_bad_value_is_told_the_range() {
        assert_eq!(
            parse("aa_order", "17").unwrap_err(),
            "AA Order takes 2 to 16, not '17'"
        );
        assert_eq!(
            parse("osc2_unison", "0").unwrap_err(),
            "Osc 2 Unison takes common, or 1 to 16, not '0'"
        );
        for (id, text) in [
            ("osc2_detune", "-0.0001"),
            ("osc2_ratio", "1/0"),
            ("aa_order", "2.5"),
            ("volume", "nan"),
            ("volume", "3 Hz"),
            ("aa_filter", ""),
        ] {
            assert!(parse(id, text).is_err(), "{id}={text}");
        }
    }

    #[test]
    fn an_order_is_a_list_of_effects_and_those_left_out_follow() {
        let spec = Param::from_id("fx_order").unwrap().spec();
        for text in [
            "reverb,dist",
            "Reverb > Distortion > EQ",
            r#"["reverb", "dist"]"#,
        ] {
            let shown = spec.format(spec.parse(text).unwrap());
            assert_eq!(shown, "reverb,dist,eq,comp,chorus,phaser,delay");
        }
        let list = "dist,eq,comp,chorus,phaser,delay,reverb in any order";
        for (text, cause) in [
            ("eq,revreb", format!("{list}, not 'revreb'")),
            ("3", format!("{list}, not '3'")),
            ("", format!("{list}, not ''")),
            ("eq,dist,eq", "'eq' only once, not 'eq,dist,eq'".into()),
        ] {
            assert_eq!(
                parse("fx_order", text),
                Err(format!("Effect Order takes {cause}"))
            );
        }
    }

    #[test]
    fn what_a_parameter_displays_reads_back_to_the_same_display() {
        for spec in Param::all().map(Param::spec) {
            for step in 0..=2000 {
                let shown = spec.format(spec.denormalize(step as f32 / 2000.0));
                assert_eq!(
                    spec.parse(&shown).map(|value| spec.format(value)),
                    Ok(shown)
                );
            }
        }
    }
}
