// The controls around the editor: dialect, example, files, features, back end and level.

import { prose } from "./diagnostics.js";
import { byId, choice, html, replace } from "./dom.js";
import { catalog, dialect, examples, open, state, update, watch } from "./state.js";

function fillSelect(id, items, chosen) {
  replace(byId(id), items.map(({ name, description }) => html("option", { value: name, title: description }, name)));
  byId(id).value = chosen;
}

function showChoices() {
  fillSelect("dialect", catalog.dialects, state.dialect);
  fillSelect("example", examples(state.dialect), state.example);
  fillSelect("backend", catalog.backends, state.backend);
  const levels = [[false, "-O0"], [true, "-O1"]];
  replace(byId("level"), choice(levels, state.optimised, (optimised) => update({ optimised })));
}

function showFiles() {
  const button = (label, title, onclick) =>
    html("button", { class: "small", title, "aria-label": title, onclick }, label);
  const tab = ([name], index) => {
    const [isActive, onclick] = [index === state.active, () => index !== state.active && update({ active: index })];
    const title = "Double-click to rename";
    return [
      html("button", { "data-key": name, "aria-current": isActive, title, onclick, ondblclick: renameFile }, name),
      isActive && index > 0 && button("×", `Remove ${name}`, removeFile),
    ];
  };
  replace(byId("files"), state.files.map(tab), dialect().hasClasses && button("+", "Add a class", addFile));
}

function askForName(suggestion) {
  const name = prompt("Name of the file", suggestion)?.trim();
  return name && (name.includes(".") ? name : `${name}.${dialect().extension}`);
}

function addFile() {
  const name = askForName("");
  if (name) update({ files: [...state.files, [name, ""]], active: state.files.length });
}

function renameFile() {
  const [oldName, text] = state.files[state.active];
  const name = askForName(oldName);
  if (name) update({ files: state.files.with(state.active, [name, text]) });
}

function removeFile() {
  const [name, text] = state.files[state.active];
  if (text && !confirm(`Remove ${name} from this page?`)) return;
  update({ files: state.files.toSpliced(state.active, 1), active: state.active - 1 });
}

export function downloadFile() {
  const [name, text] = state.files[state.active];
  html("a", { href: URL.createObjectURL(new Blob([text])), download: name }).click();
}

function showFeatures() {
  const { features, presets } = dialect();
  const onCount = features.filter(({ name }) => state.features[name]).length;
  byId("feature-count").textContent = `${onCount} of ${features.length} on`;
  const isCurrent = (preset) => features.every(({ name }) => preset.features[name] === state.features[name]);
  const current = presets.find(isCurrent);
  const options = presets.map((preset) => [preset, preset.name]);
  replace(byId("presets"), choice(options, current, (preset) => update({ features: preset.features })));
  const checkbox = ({ name, doc }) => {
    const onchange = (event) => update({ features: switched({ ...state.features }, name, event.target.checked) });
    const box = html("input", { type: "checkbox", "data-key": name, onchange });
    box.checked = state.features[name];
    return html("label", {}, box, html("b", {}, name), html("span", {}, prose(doc)));
  };
  replace(byId("feature-list"), features.map(checkbox));
}

/** Turning a feature on turns on what it requires, and turning it off turns off what requires it. */
function switched(states, name, isOn) {
  if (states[name] === isOn) return states;
  states[name] = isOn;
  const { features } = dialect();
  const dependants = features.filter(({ requires }) => requires.includes(name)).map((it) => it.name);
  (isOn ? features.find((it) => it.name === name).requires : dependants).forEach((it) => switched(states, it, isOn));
  return states;
}

byId("dialect").onchange = (event) => open(event.target.value);
byId("example").onchange = (event) => open(state.dialect, event.target.value);
byId("backend").onchange = (event) => update({ backend: event.target.value });

for (const [keys, show] of [
  [["dialect", "example", "backend", "optimised"], showChoices],
  [["files", "active"], showFiles],
  [["features"], showFeatures],
]) {
  watch(keys, show);
  show();
}
