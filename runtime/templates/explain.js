// Draws one step at a time. The program's text only ever becomes text nodes.
"use strict";

const story = JSON.parse(document.getElementById("data").textContent);
const scenes = story.steps.map(boxesOf);
const layout = placeBoxes(scenes);
const sourceBytes = new TextEncoder().encode(story.source);
const part = (id) => document.getElementById(id);
const LEAST_SCALE = 0.6;
let shown = 0;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  parent.append(element);
  return element;
}

// Cuts a line to the width of its box; the whole of it becomes a tooltip.
function fit(element, owner, width) {
  const whole = owner.textContent;
  if (element.getComputedTextLength() <= width) return;
  const letters = [...whole].slice(0, width / 2); // no letter that shows is narrower than that
  do {
    letters.pop();
    owner.textContent = `${letters.join("")}\u2026`;
  } while (letters.length && element.getComputedTextLength() > width);
  add(element, "title", {}, whole);
}

// What a step is most likely about comes first: a new box, a changed field, a freed or moved box.
function rankOf(cell, row, earlier) {
  if (cell.label === "stack") return 4;
  if (!earlier) return cell.kind === "roots" || cell.unreachable ? 1 : 0;
  if (cell.freed || cell.moved) return 2;
  return row.isFaint || row.isUse ? 3 : 1;
}

// Scrolls as little as it can to show the first change, and as many of the others as fit with it.
function reveal(changes) {
  const picture = part("picture");
  const view = picture.getBoundingClientRect();
  const [width, height] = [picture.clientWidth - 2 * MARGIN, picture.clientHeight - 2 * MARGIN];
  let wanted;
  for (const { element } of changes.reverse().sort((a, b) => a.rank - b.rank)) {
    const next = element.getBoundingClientRect();
    const { left, right, top, bottom } = wanted ?? next;
    const both = {
      left: Math.min(left, next.left),
      right: Math.max(right, next.right),
      top: Math.min(top, next.top),
      bottom: Math.max(bottom, next.bottom),
    };
    if (!wanted || (both.right - both.left <= width && both.bottom - both.top <= height)) wanted = both;
  }
  if (!wanted) return;
  const shift = (low, high, room) => Math.min(low - MARGIN, Math.max(0, high - MARGIN - room));
  picture.scrollBy(
    shift(wanted.left - view.left, wanted.right - view.left, width),
    shift(wanted.top - view.top, wanted.bottom - view.top, height),
  );
}

// Returns what differs from the `earlier` box.
function drawBox(diagram, { cell, rows }, earlier, isCurrent) {
  const changes = [];
  const { x, y, width, height } = layout.places.get(cell.label);
  const states = [cell.unreachable && "unreachable", cell.freed && "freed", isCurrent && "current"];
  const kind = columnOf(cell) === 3 ? "data" : cell.kind;
  const box = add(diagram, "g", {
    class: ["box", kind, ...states.filter(Boolean)].join(" "),
    "data-label": cell.label,
  });
  add(box, "rect", { class: "body", x, y, width, height });
  add(box, "rect", { class: "head", x, y, width, height: ROW });
  const heading = add(box, "text", { x: x + 6, y: y + 13 });
  add(heading, "tspan", { class: "label" }, `${cell.label} `);
  fit(heading, add(heading, "tspan", {}, cell.title), width - 12);
  rows.forEach((row, index) => {
    const top = y + (index + 1) * ROW + 2;
    if (!earlier?.rows.some((old) => old.text === row.text)) {
      const mark = add(box, "rect", { class: "changed", x, y: top, width, height: ROW });
      changes.push({ element: earlier ? mark : box, rank: rankOf(cell, row, earlier) });
    }
    const line = add(box, "text", { class: row.isFaint ? "faint" : "", x: x + 6, y: top + 13 }, row.text);
    fit(line, line, width - 12);
  });
  add(box, "rect", { class: "outline", x, y, width, height });
  box.onmouseenter = () => light(cell.label);
  box.onmouseleave = () => light(null);
  return changes;
}

function light(label) {
  for (const arrow of document.querySelectorAll(".arrow")) {
    arrow.classList.toggle("lit", arrow.dataset.from === label || arrow.dataset.to === label);
  }
}

function drawArrows(diagram, { cell, rows }, present) {
  rows.forEach((row, index) => {
    if (!present.has(row.target)) return;
    const corners = route(layout, layout.places.get(cell.label), index, layout.places.get(row.target));
    const [x, y] = corners.at(-1);
    const back = x + 6 * Math.sign(corners.at(-2)[0] - x);
    add(diagram, "path", {
      class: `arrow ${cell.unreachable ? "dead" : row.isLink ? "link" : ""}`,
      d: `M${corners.join("L")}M${back},${y - 4}L${x},${y}L${back},${y + 4}`,
      "data-from": cell.label,
      "data-to": row.target,
    });
  });
}

function drawDiagram(step) {
  const diagram = part("diagram");
  diagram.replaceChildren();
  for (const column of layout.columns.filter((c) => c.places.length)) {
    add(diagram, "text", { class: "column", x: column.x, y: 18 }, column.title);
  }
  const boxes = scenes[shown];
  const earlier = new Map((scenes[shown - 1] ?? []).map((box) => [box.cell.label, box]));
  const current = step.stack.find((root) => root.name === "current frame")?.target ?? "global";
  const changes = boxes.flatMap((box) =>
    drawBox(diagram, box, earlier.get(box.cell.label), box.cell.label === current),
  );
  const present = new Set(boxes.map((box) => box.cell.label));
  const deadFirst = [...boxes].sort((a, b) => !a.cell.unreachable - !b.cell.unreachable);
  for (const box of deadFirst) drawArrows(diagram, box, present);
  reveal(changes);
}

const TOKENS = new RegExp(
  [
    /(?<comment>;.*|#\|[^]*?\|#)/,
    /(?<string>#\\.|"(?:\\[^]|[^"\\])*")/,
    /(?<=[([{])(?<keyword>define[-a-z]*|lambda|let[-a-z*]*|if0?|cond|case|when|unless|do|begin|set!|with|rec|fun|seqn)(?=\s)/,
  ].map((pattern) => pattern.source).join("|"),
  "g",
);

function addCode(parent, start, end) {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(sourceBytes.subarray(start, end));
  let done = 0;
  for (const match of text.matchAll(TOKENS)) {
    parent.append(text.slice(done, match.index));
    add(parent, "span", { class: Object.keys(match.groups).find((k) => match.groups[k]) }, match[0]);
    done = match.index + match[0].length;
  }
  parent.append(text.slice(done));
}

function drawSource({ start = 0, end = 0 }) {
  const source = part("source");
  const scrolled = source.scrollTop;
  source.replaceChildren();
  addCode(source, 0, start);
  const mark = add(source, "mark");
  addCode(mark, start, end);
  addCode(source, end, sourceBytes.length);
  const isVisible = mark.offsetTop >= scrolled && mark.offsetTop < scrolled + source.clientHeight - ROW;
  source.scrollTop = isVisible || end === 0 ? scrolled : mark.offsetTop - source.clientHeight / 3;
}

function drawNotes(step) {
  const notes = part("notes");
  notes.replaceChildren();
  if (step.value) add(notes, "p", {}, `value: ${step.value}`);
  for (const line of step.summary) add(notes, "p", {}, line);
  if (story.cut && shown === scenes.length - 1) add(add(notes, "p"), "strong", {}, story.cut);
  const printed = story.steps.slice(0, shown + 1).map((s) => s.printed).join("");
  if (printed) {
    add(notes, "p", { class: "hint" }, "printed so far:");
    add(notes, "pre", {}, printed);
  }
}

function show(index) {
  shown = Math.min(Math.max(index, 0), scenes.length - 1);
  const step = story.steps[shown];
  part("slider").value = shown + 1;
  part("counter").textContent = `Step ${shown + 1} of ${scenes.length}`;
  part("title").textContent = part("title").title = step.title;
  part("title").className = step.kind;
  drawSource(step);
  drawNotes(step);
  drawDiagram(step);
}

function start() {
  part("slider").max = scenes.length;
  part("diagram").setAttribute("viewBox", `0 0 ${layout.width} ${layout.height}`);
  part("diagram").style.maxWidth = `${layout.width}px`;
  part("diagram").style.minWidth = `${layout.width * LEAST_SCALE}px`;
  part("previous").onclick = () => show(shown - 1);
  part("next").onclick = () => show(shown + 1);
  part("slider").oninput = (event) => show(event.target.value - 1);
  document.addEventListener("keydown", (event) => {
    const wanted = { ArrowLeft: shown - 1, ArrowRight: shown + 1, Home: 0, End: Infinity }[event.key];
    if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(wanted);
  });
  const showLinked = () => show((parseInt(location.hash.slice(1), 10) || 1) - 1);
  window.onhashchange = showLinked;
  showLinked();
}

part("heading").textContent = story.heading.replace("\n", ". ");
if (scenes.length) {
  start();
} else {
  part("title").textContent = "The program has no forms.";
  drawSource({});
}
