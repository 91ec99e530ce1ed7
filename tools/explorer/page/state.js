// The program and the choices. They are sent with each question, and survive a reload of the page.

import { ask } from "./server.js";

export const catalog = await ask("catalog");

/** The address differs for each run of the server, so no run sees another's state. */
const STORAGE_KEY = import.meta.url;

export const state = JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? {
  dialect: catalog.dialects[0].name,
  features: catalog.dialects[0].presets[0].features,
  backend: catalog.backend ?? catalog.backends[0].name,
  optimised: catalog.optimised,
  library: false,
  phase: "cfg",
  example: null,
  files: [],
  active: 0,
  input: "",
  /** The examples that have been opened, as they were left. */
  shelf: {},
};

const listeners = [];

/** Calls `listener` after each change of one of these keys. */
export function watch(keys, listener) {
  listeners.push({ keys, listener });
}

export function update(changes) {
  Object.assign(state, changes);
  listeners.filter(({ keys }) => keys.some((key) => key in changes)).forEach(({ listener }) => listener());
}

/** The keys that decide what the compiler makes. */
export const PROGRAM = ["dialect", "features", "files", "active"];

export function question(more) {
  const { dialect, features, backend, optimised, library, files, active } = state;
  return { dialect, features, backend, optimised, library, files, active, ...more };
}

export const dialect = (name = state.dialect) => catalog.dialects.find((it) => it.name === name);

/** A dialect's examples, after the user's own program if it is in that dialect. */
export function examples(name) {
  const isOwn = name === catalog.dialects[0].name && catalog.files.length > 0;
  const own = isOwn ? [{ name: catalog.files[0][0], files: catalog.files, input: "" }] : [];
  return [...own, ...dialect(name).examples];
}

/** Opens an example. What was typed into the present one is kept for when it is opened again. */
export function open(name, example = examples(name)[0].name) {
  const shelf = { ...state.shelf, [`${state.dialect}/${state.example}`]: { files: state.files, input: state.input } };
  const { files, input } = shelf[`${name}/${example}`] ?? examples(name).find((it) => it.name === example);
  const features = name === state.dialect ? state.features : dialect(name).presets[0].features;
  update({ dialect: name, example, features, files, input, shelf, active: 0 });
}

if (state.example === null) open(state.dialect);
addEventListener("pagehide", () => sessionStorage.setItem(STORAGE_KEY, JSON.stringify(state)));
