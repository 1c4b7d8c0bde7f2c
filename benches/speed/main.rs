//! Times Piecewise beside its peers, interleaved in one process, at 48 kHz in blocks of 64.
//!
//! Run it with `cargo xtask bench`. To keep only the sections whose names contain a word, run
//! `cargo bench --features internals --bench speed -- WORD`.

mod baselines;
mod cases;
mod chords;
mod costs;
mod effects;
mod filters;
mod memory;
mod patches;
mod players;
mod timing;

const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 64;

fn main() -> std::io::Result<()> {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with('-'))
        .collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| name.contains(word));
    if is_wanted("peers") {
        cases::against_peers()?;
    }
    let sections: [(&str, fn()); _] = [
        ("backends", cases::backends),
        ("baselines", cases::against_baselines),
        ("voices", costs::voices),
        ("chords", chords::shaped),
        ("blocks", costs::blocks),
        ("filters", filters::sixteen_notes),
        ("effects", effects::each_and_all),
        ("tails", effects::dying_tails),
        ("variations", patches::variations),
        ("presets", patches::presets),
        ("costliest", patches::costliest_notes),
        ("instances", memory::instances),
        ("editor", costs::editor),
    ];
    sections
        .into_iter()
        .filter(|(name, _)| is_wanted(name))
        .for_each(|(_, section)| section());
    Ok(())
}
