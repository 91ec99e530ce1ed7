// The editor: a transparent text area over coloured lines. The colours come from the compiler's own lexer.

import { bringIntoSight, byId, html } from "./dom.js";
import { state, update, watch } from "./state.js";

const [viewport, lines, area] = ["editor", "lines", "text"].map(byId);
const INDENT = "  ";

/** Only the lines within this many of the top of the editor are coloured, so that a long file stays quick. */
const REACH = 200;

/** The text on show, its tokens as `[start, end, class]`, and the offset of each of its lines. */
let [text, colours, lineStarts] = ["", [], [0]];
let diagnostics = [];
let pointed = null;

const fileName = () => state.files[state.active][0];

export function setColours(newColours, newDiagnostics) {
  [colours, diagnostics] = [newColours, newDiagnostics];
  paint();
}

/** Marks a line, and the place's text if it has columns. */
export function mark(place, scrolls) {
  pointed = place;
  paint();
  const line = place?.file === fileName() && lines.children[place.line - 1];
  if (scrolls && line) bringIntoSight(viewport, line);
}

/** Puts the caret at a place, in whichever file it is. */
export function goTo(place) {
  const active = state.files.findIndex(([name]) => name === place.file);
  if (active < 0) return;
  if (active !== state.active) update({ active });
  area.focus({ preventScroll: true });
  area.selectionStart = area.selectionEnd = offset(place.line, place.column);
  mark(place, true);
}

export function caretLine() {
  return { file: fileName(), line: lineStarts.findLastIndex((start) => start <= area.selectionStart) + 1 };
}

/** Calls `point` with the line under the pointer or the caret, whichever moved last. */
export function onPoint(point) {
  const pointAt = (place) => (place.line !== pointed?.line || place.file !== pointed.file) && point(place);
  area.addEventListener("pointermove", (event) => {
    const first = lines.firstChild.getBoundingClientRect();
    const line = Math.floor((event.clientY - first.top) / first.height) + 1;
    if (line >= 1 && line <= lineStarts.length) pointAt({ file: fileName(), line });
  });
  for (const name of ["keyup", "click", "selectionchange"]) {
    area.addEventListener(name, () => document.activeElement === area && pointAt(caretLine()));
  }
}

/** The compiler's columns count characters, and JavaScript's offsets count UTF-16 units. */
function offset(line, column) {
  let at = lineStarts[line - 1] ?? text.length;
  for (let count = 1; count < column && at < text.length; count++) at += text.codePointAt(at) > 0xffff ? 2 : 1;
  return at;
}

function paint() {
  const topLine = Math.floor((viewport.scrollTop / viewport.scrollHeight) * lineStarts.length);
  const [from, to] = [lineStarts[topLine - REACH] ?? 0, lineStarts[topLine + REACH] ?? text.length];
  const classes = new Array(text.length).fill("");
  const add = (start, end, name) => {
    for (let at = Math.max(start, from); at < Math.min(end, to); at++) classes[at] += ` ${name}`;
  };
  const lineClasses = lineStarts.map(() => "line");
  const addPlace = (place, name) => {
    if (place?.file !== fileName()) return;
    lineClasses[place.line - 1] += ` has-${name}`;
    const start = offset(place.line, place.column);
    if (place.column) add(start, Math.max(start + 1, offset(place.end_line, place.end_column)), name);
  };
  colours.forEach((colour) => add(...colour));
  diagnostics.forEach((diagnostic) => addPlace(diagnostic, diagnostic.severity));
  addPlace(pointed, "pointed");

  while (lines.children.length > lineStarts.length) lines.lastChild.remove();
  let line = lines.firstChild;
  lineStarts.forEach((start, index) => {
    line ??= lines.appendChild(html("div", {}));
    paintLine(line, lineClasses[index], runs(classes, start, (lineStarts[index + 1] ?? text.length + 1) - 1));
    line = line.nextSibling;
  });
}

/** The stretches of a line that look alike, as `[class, text]`. */
function runs(classes, start, end) {
  const found = [];
  for (let at = start + 1; at <= end; at++) {
    if (at < end && classes[at] === classes[start]) continue;
    found.push([classes[start], text.slice(start, at)]);
    start = at;
  }
  return found;
}

function paintLine(line, lineClass, pieces) {
  const look = JSON.stringify([lineClass, pieces]);
  if (line.look === look) return;
  Object.assign(line, { look, className: lineClass });
  line.replaceChildren(html("code", {}, pieces.map(([name, piece]) => html("span", { class: name }, piece))));
}

function show(newText) {
  text = newText;
  lineStarts = [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
  paint();
}

/** Moves the colours along with an edit, so that nothing flickers until the lexer answers. */
function shiftColours(edited) {
  let same = 0;
  while (same < text.length && text[same] === edited[same]) same++;
  const shift = (at) => (at < same ? at : Math.max(same, at + edited.length - text.length));
  colours = colours.map(([start, end, name]) => [shift(start), shift(end), name]);
}

viewport.addEventListener("scroll", () => lineStarts.length > REACH && paint());

area.addEventListener("input", () => {
  shiftColours(area.value);
  show(area.value);
  area.scrollTo(0, 0);
  update({ files: state.files.with(state.active, [fileName(), text]) });
});

area.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey || event.isComposing) return;
  const before = text.slice(lineStarts[caretLine().line - 1], area.selectionStart);
  const isCaret = area.selectionStart === area.selectionEnd;
  const inserted = { Tab: isCaret && INDENT, Enter: `\n${before.match(/^[ \t]*/)[0]}` }[event.key];
  // Unlike setting the value, this command can be undone.
  if (inserted && document.execCommand("insertText", false, inserted)) event.preventDefault();
});

function load() {
  if (state.files[state.active][1] === area.value && text) return;
  [colours, diagnostics, pointed] = [[], [], null];
  area.value = state.files[state.active][1];
  area.setSelectionRange(0, 0);
  viewport.scrollTo(0, 0);
  show(area.value);
}

watch(["files", "active"], load);
load();
