// Places every box and arrow once, for the whole run. A box keeps its place for as long as it
// lives, and two boxes share a place only if they never appear in the same stretch of steps.
"use strict";

const ROW = 18;
const MARGIN = 16;
const TOP = 48;
const GAP = 26;
const GUTTER = 64;
const CHANNELS = 4;
const COLUMNS = [
  { title: "roots", width: 170 },
  { title: "closures and thunks", width: 220 },
  { title: "frames", width: 190 },
  { title: "data", width: 170 },
];

function columnOf(cell) {
  return { roots: 0, closure: 1, thunk: 1, frame: 2 }[cell.kind] ?? 3;
}

function fieldText(field) {
  const text = field.name ? `${field.name} = ${field.value}` : field.value;
  return field.in ? `uses ${text} in ${field.in}` : text;
}

// The lines of a box under its heading. The last says how the object fares, or else where it is.
function rowsOf(cell) {
  const rows = [];
  if (cell.link) {
    const text = `${cell.link.name}: ${cell.link.value}`;
    rows.push({ text, target: cell.link.target, isLink: true });
  }
  for (const field of [...cell.fields, ...(cell.uses ?? [])]) {
    rows.push({ text: fieldText(field), target: field.in ? undefined : field.target, isUse: "in" in field });
  }
  if (cell.code) rows.push({ text: cell.code, isFaint: true });
  if (cell.place) {
    const place = cell.moved ? `${cell.place} \u2192 ${cell.moved}` : cell.place;
    rows.push({ text: cell.remarks && !cell.moved ? cell.remarks : `at ${place}`, isFaint: true });
  }
  return rows;
}

function boxesOf(step) {
  const roots = [
    { label: "global", title: "frame", kind: "roots", fields: step.globals },
    { label: "stack", title: "", kind: "roots", fields: step.stack },
  ];
  return [...roots, ...step.cells].map((cell) => ({ cell, rows: rowsOf(cell) }));
}

function meet(one, other) {
  return one.first <= other.last && other.first <= one.last;
}

// The places of all boxes, by label: the highest gap in its column that is free for its lifetime.
function placeBoxes(scenes) {
  const places = new Map();
  scenes.forEach((boxes, index) => {
    for (const { cell, rows } of boxes) {
      const place = places.get(cell.label) ?? { column: columnOf(cell), first: index, height: 0 };
      place.last = index;
      place.height = Math.max(place.height, (1 + Math.max(rows.length, 1)) * ROW + 4);
      places.set(cell.label, place);
    }
  });
  const columns = COLUMNS.map((column) => ({ ...column, places: [] }));
  for (const place of places.values()) {
    const column = columns[place.column];
    place.y = TOP;
    for (const other of column.places.filter((p) => meet(p, place)).sort((a, b) => a.y - b.y)) {
      if (place.y + place.height + GAP > other.y) {
        place.y = Math.max(place.y, other.y + other.height + GAP);
      }
    }
    place.channel = column.places.length % CHANNELS;
    column.places.push(place);
  }
  let x = MARGIN;
  for (const column of columns.filter((c) => c.places.length)) {
    column.x = x;
    for (const place of column.places) Object.assign(place, { x, width: column.width });
    x += column.width + GUTTER;
  }
  const bottom = [...places.values()].reduce((low, p) => Math.max(low, p.y + p.height), 0);
  return { places, columns, width: x - GUTTER / 2 + MARGIN / 2, height: bottom + GAP + MARGIN };
}

// The height nearest to `y` at which a line passes all the obstacles.
function freeLane(y, obstacles, clearance) {
  const isFree = (lane) =>
    obstacles.every((p) => lane <= p.y - clearance || lane >= p.y + p.height + clearance);
  const lanes = [y, ...obstacles.flatMap((p) => [p.y - clearance, p.y + p.height + clearance])];
  return lanes.filter(isFree).sort((a, b) => Math.abs(a - y) - Math.abs(b - y))[0];
}

// The corners of an arrow from a row of one box to the heading of another. It runs up and down
// only between the columns, and crosses a column only between its boxes.
function route(layout, from, row, to) {
  const rightwards = to.column > from.column;
  const middle = from.y + (row + 1.5) * ROW + 2;
  // Leftward arrows leave a little lower, so as not to lie on those that come the other way.
  const start = to.column < from.column ? [from.x, middle + 4] : [from.x + from.width, middle];
  const end = [rightwards ? to.x : to.x + to.width, to.y + ROW / 2];
  const offset = 12 + to.channel * 5;
  const approach = end[0] + (rightwards ? -offset : offset);
  const [low, high] = [from.column, to.column].sort();
  const obstacles = layout.columns
    .slice(low + 1, high)
    .flatMap((column) => column.places.filter((p) => meet(p, from) && meet(p, to)));
  const lane = freeLane(start[1], obstacles, 5 + to.channel * 5);
  if (lane === start[1]) return [start, [approach, lane], [approach, end[1]], end];
  const departure = start[0] + (rightwards ? 1 : -1) * (4 + (row % 2) * 4);
  return [start, [departure, start[1]], [departure, lane], [approach, lane], [approach, end[1]], end];
}
