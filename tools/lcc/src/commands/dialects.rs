//! `lcc dialects`.

use lcc_conformance::table;
use lcc_framework::Manifest;

use crate::Toolchain;
use crate::error::{Outcome, print};

pub(super) fn execute(toolchain: &Toolchain) -> Outcome {
    let heading = ["dialect", "extensions", "presets", "description"].map(str::to_owned).to_vec();
    let rows: Vec<Vec<String>> = std::iter::once(heading).chain(toolchain.manifests()?.iter().map(row)).collect();
    print(&table(&rows))
}

fn row(manifest: &Manifest) -> Vec<String> {
    let name = match &manifest.aliases[..] {
        [] => manifest.name.clone(),
        aliases => format!("{} (or {})", manifest.name, aliases.join(", ")),
    };
    let extensions: Vec<String> = manifest.extensions().iter().map(|extension| format!(".{extension}")).collect();
    let presets: Vec<&str> = manifest.presets().collect();
    vec![name, extensions.join(" "), presets.join(", "), manifest.description.clone()]
}
