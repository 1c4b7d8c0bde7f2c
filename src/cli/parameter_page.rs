//! `piecewise params --markdown`: the manual's page of every parameter.

use crate::plugin::sections;
use crate::synth::params::{Group, Kind, Param, Scope, Slot, Spec, Target};

const INTRODUCTION: &str = "\
# Parameters

`piecewise params --markdown` writes this page. An id is what a preset file and `--set` use. The last column
is what a [route](modulation.md) adds at an amount of 100%. Presets leave those marked *set-up* alone.
";

/// The default as it can be typed.
pub fn default_of(spec: &Spec) -> String {
    match spec.kind {
        Kind::Choice(labels) => labels[spec.default as usize].id.into(),
        Kind::Switch => spec.format(spec.default).to_lowercase(),
        _ => spec.format(spec.default),
    }
}

/// Parts that come several times share a heading.
fn heading(param: Param, sections: &[(String, Vec<Param>)]) -> &str {
    match param.group() {
        Group::Osc(_) => "Oscillators",
        Group::Filter(_) | Group::Senders => "Filters",
        Group::Env(_) => "Envelopes",
        Group::Lfo(_) => "LFOs",
        Group::Slot(_) => "Routes",
        _ => (sections.iter().find(|(_, params)| params.contains(&param)))
            .map_or("", |(name, _)| name),
    }
}

/// One row for the same control of each part.
fn row(params: &[Param]) -> String {
    let (param, spec) = (params[0], params[0].spec());
    let ids = Vec::from_iter(params.iter().map(|param| format!("`{}`", param.spec().id)));
    let ids = match &ids[..] {
        [first, _, _, _, _, .., last] => format!("{first} to {last}"),
        _ => ids.join(", "),
    };
    let mut defaults = Vec::from_iter(params.iter().map(|param| default_of(param.spec())));
    if defaults.iter().all(|default| *default == defaults[0]) {
        defaults.truncate(1);
    }
    let range = match param == Slot::Target.of(0) {
        true => "off, pitch, width, morph, level, or an id with a last column. A Semitone is `osc1_pitch` and so on".into(),
        false => spec.range().replace('|', ", "),
    };
    let reach = spec
        .reach
        .map(|_| Target::Param(param).format_amount(100.0));
    let scope = if spec.scope == Scope::Setup {
        " *Set-up.*"
    } else {
        ""
    };
    let (defaults, reach) = (defaults.join(", "), reach.unwrap_or_default());
    format!(
        "| {ids} | {}{scope} | {range} | {defaults} | {reach} |\n",
        spec.help
    )
}

pub fn page() -> String {
    let sections = sections::all();
    let mut rows: Vec<(&str, Vec<Param>)> = Vec::new();
    for param in Param::all() {
        let heading = heading(param, &sections);
        let is_alike = |(known, params): &&mut (&str, Vec<Param>)| {
            let (a, b) = (params[0].spec(), param.spec());
            *known == heading && (a.help, a.min, a.max) == (b.help, b.min, b.max)
        };
        match rows.iter_mut().find(is_alike) {
            Some((_, params)) => params.push(param),
            None => rows.push((heading, vec![param])),
        }
    }
    let mut page = String::from(INTRODUCTION);
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        page += &format!("\n## {}\n\n", rows[0].0);
        page += "| Id | What it does | Range | Default | A full route |\n|---|---|---|---|---|\n";
        page.extend(rows.iter().map(|(_, params)| row(params)));
    }
    page
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manuals_page_is_current() {
        let stored = include_str!("../../docs/parameters.md").replace('\r', "");
        assert!(
            stored == super::page(),
            "run `piecewise params --markdown > docs/parameters.md`"
        );
    }
}
