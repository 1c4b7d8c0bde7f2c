//! Gives the Windows program and plugin their icon and version. The library alone needs neither.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "plugin")]
    add_windows_resources();
}

#[cfg(feature = "plugin")]
fn add_windows_resources() {
    const ICON: &str = "assets/icon.ico";
    println!("cargo::rerun-if-changed={ICON}");
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("windows") {
        return;
    }
    let mut resources = winresource::WindowsResource::new();
    resources.set_icon_with_id(ICON, "1");
    for name in ["ProductName", "FileDescription"] {
        resources.set(name, "Piecewise");
    }
    // Not every toolchain has a resource compiler, and the program runs without an icon.
    if let Err(error) = resources.compile() {
        println!("cargo::warning=the program will have no icon and no version: {error}");
    }
}
