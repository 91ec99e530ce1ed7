//! Decides which features are on.

use std::collections::BTreeMap;

use smol_str::SmolStr;

use super::{ConfigFile, Configuration};
use crate::diagnostic::{Code, Diagnostic};
use crate::manifest::{Manifest, unknown_name};
use crate::source::Span;

/// Whether a feature is on, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeatureState {
    /// Whether it is on.
    pub is_on: bool,
    /// What decided that: "default", "lcc.toml", "needs arrays" and so on.
    pub reason: String,
}

/// One request to turn a feature on or off.
struct Switch<'a> {
    feature: &'a str,
    is_on: bool,
    reason: String,
    span: Span,
}

/// Applies the defaults, the preset, the file and the command line, in that order.
pub(super) fn resolve(
    manifest: &Manifest,
    configuration: &Configuration,
    file: Option<&ConfigFile>,
    mistakes: &mut Vec<Diagnostic>,
) -> BTreeMap<SmolStr, FeatureState> {
    let in_file = |range| file.map_or(Span::NONE, |file| file.toml.error(range, "").span);
    let error = |span: Span, message: String| Diagnostic::error(Code::BadConfiguration, span, message);
    let switch = |feature, is_on, reason: &str, span| Switch { feature, is_on, reason: reason.into(), span };

    let file_preset =
        file.and_then(|file| file.keys.preset.as_ref()).map(|name| (name.get_ref(), in_file(name.span())));
    let presets = || file_preset.into_iter().chain(configuration.preset.iter().map(|name| (name, Span::NONE)));
    mistakes.extend(
        presets()
            .filter_map(|(name, span)| unknown_name(error(span, String::new()), "preset", name, manifest.presets())),
    );
    let preset = presets().last().and_then(|(name, _)| manifest.presets.get_key_value(name));

    let layers: [Vec<Switch>; 4] = [
        manifest.features().map(|(name, feature)| switch(name, feature.default, "default", Span::NONE)).collect(),
        (preset.into_iter().flat_map(|(preset, switches)| switches.iter().map(move |entry| (preset, entry))))
            .map(|(preset, (name, &is_on))| switch(name.get_ref(), is_on, &format!("preset {preset}"), Span::NONE))
            .collect(),
        (file.iter().flat_map(|file| &file.keys.features))
            .map(|(name, &is_on)| switch(name.get_ref(), is_on, "lcc.toml", in_file(name.span())))
            .collect(),
        (configuration.enable.iter().map(|name| switch(name, true, "--enable", Span::NONE)))
            .chain(configuration.disable.iter().map(|name| switch(name, false, "--disable", Span::NONE)))
            .collect(),
    ];

    let mut states = BTreeMap::new();
    for layer in &layers {
        for switch in layer {
            let known = manifest.features().map(|(name, _)| name);
            mistakes.extend(unknown_name(error(switch.span, String::new()), "feature", switch.feature, known));
            let opposed = layer
                .iter()
                .find(|other| switch.is_on && !other.is_on && needs(manifest, switch.feature, other.feature));
            mistakes.extend(opposed.map(|other| {
                match other.feature == switch.feature {
                    true => error(switch.span, format!("the feature `{}` is turned both on and off", switch.feature)),
                    false => error(
                        switch.span,
                        format!("the feature `{}` requires `{}`, which is turned off", switch.feature, other.feature),
                    )
                    .with_label(other.span, "turned off here"),
                }
            }));
            apply(manifest, switch, &mut states);
        }
    }
    states
}

fn apply(manifest: &Manifest, switch: &Switch, states: &mut BTreeMap<SmolStr, FeatureState>) {
    let Switch { feature, is_on, .. } = *switch;
    for (other, _) in manifest.features() {
        let is_changed = states.get(other).is_some_and(|state| state.is_on != is_on);
        let reason = match is_on {
            _ if other == feature => switch.reason.clone(),
            true if is_changed && needs(manifest, feature, other) => format!("required by {feature}"),
            false if is_changed && needs(manifest, other, feature) => format!("requires {feature}"),
            _ => continue,
        };
        states.insert(other.into(), FeatureState { is_on, reason });
    }
}

/// Whether `feature` is `required`, or requires it at any remove.
fn needs(manifest: &Manifest, feature: &str, required: &str) -> bool {
    let mut reached = vec![feature];
    let mut next = 0;
    while let Some(&name) = reached.get(next) {
        for direct in manifest.feature(name).into_iter().flat_map(|feature| feature.requires()) {
            if !reached.contains(&direct) {
                reached.push(direct);
            }
        }
        next += 1;
    }
    reached.contains(&required)
}
