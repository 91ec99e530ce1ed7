//! Varies a language's features from one program to the next.

use std::collections::BTreeMap;

use lcc_framework::{Configuration, Language};

use crate::random::Random;

/// The language with the features that nothing has fixed switched by a seed. Most are on, since they add constructs.
pub(super) fn vary(base: &Language, seed: Option<u64>) -> Result<Language, String> {
    let manifest = base.manifest();
    let requires = |name: &str| manifest.feature(name).into_iter().flat_map(|feature| feature.requires());
    let fixed: Vec<&str> = base.features().filter(|(_, state)| state.reason != "default").map(|it| it.0).collect();
    let mut needed: Vec<&str> = fixed.iter().copied().filter(|name| base.is_enabled(name)).collect();
    for _ in base.features() {
        needed = needed.iter().flat_map(|&name| requires(name).chain([name])).collect();
        needed.sort_unstable();
        needed.dedup();
    }
    // The generator starts from the same seed, and must not draw the same numbers.
    let mut random = seed.map(|seed| Random::new(!seed));
    let mut states: BTreeMap<&str, bool> = BTreeMap::new();
    for (name, state) in base.features() {
        let drawn =
            random.as_mut().map(|it| it.percent(75)).filter(|_| !fixed.contains(&name) && !needed.contains(&name));
        states.insert(name, drawn.unwrap_or(state.is_on));
    }
    while let Some((&name, _)) = states.iter().find(|&(name, &is_on)| is_on && requires(name).any(|it| !states[it])) {
        states.insert(name, false);
    }
    let mut configuration = Configuration::default();
    for (name, is_on) in states {
        if is_on { &mut configuration.enable } else { &mut configuration.disable }.push(name.to_owned());
    }
    Language::new(base.dialect(), &configuration).map_err(|report| report.render(Default::default(), false))
}
