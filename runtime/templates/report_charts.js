"use strict";
// Elements, units, scales and axes. Text only ever enters the page as text nodes.

/**
 * @typedef {Record<string, string | number>} Attributes
 * @typedef {{color: string, marker: string}} Look
 * @typedef {{title: string, ticks: number[], label: (tick: number) => string,
 *            share: (value: number) => number}} Axis
 * @typedef {{svg: Element, x: (value: number) => number, y: (value: number) => number}} Plot
 * @typedef {[number, string][]} Units
 */

/** @param {Element} node @param {Attributes} attributes @param {(Node | string)[]} children */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children */
function element(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children */
function shape(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @type {Units} */
const TIME_UNITS = [[1e9, "s"], [1e6, "ms"], [1e3, "µs"], [1, "ns"]];
/** @type {Units} */
const SIZE_UNITS = [[2 ** 30, "GiB"], [2 ** 20, "MiB"], [2 ** 10, "KiB"], [1, "B"]];

/** @param {number} value @param {Units} units */
function unitFor(value, units) {
  return units.find(([size]) => value >= size) ?? units[units.length - 1];
}

/** @param {number} value */
const round = (value) => String(value >= 1000 ? Math.round(value) : Number(value.toPrecision(3)));

/** @param {number} value @param {Units} units */
function quantity(value, units) {
  const [size, name] = unitFor(value, units);
  return `${round(value / size)} ${name}`;
}

/** @param {number} nanoseconds */
const duration = (nanoseconds) => quantity(nanoseconds, TIME_UNITS);
/** @param {number} bytes */
const size = (bytes) => quantity(bytes, SIZE_UNITS);
/** @param {number} share */
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** From zero. @param {string} title @param {number} most @param {Units} units @returns {Axis} */
function linearAxis(title, most, units) {
  const [unit, name] = unitFor(most, units);
  const rough = Math.max(most, 1e-3) / unit / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = unit * power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const count = Math.max(1, Math.ceil(most / step - 1e-9));
  return {
    title: `${title} (${name})`,
    ticks: Array.from({ length: count + 1 }, (_, index) => index * step),
    label: (tick) => round(tick / unit),
    share: (value) => value / (count * step),
  };
}

/** @param {string} title @param {number[]} durations @returns {Axis} */
function logarithmicTimeAxis(title, durations) {
  const low = Math.floor(Math.log10(Math.max(1, Math.min(...durations))));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(1, ...durations))));
  return {
    title: `${title} (log scale)`,
    ticks: Array.from({ length: high - low + 1 }, (_, index) => 10 ** (low + index)),
    label: duration,
    share: (value) => (Math.log10(Math.max(value, 1)) - low) / (high - low),
  };
}

/**
 * Draws the axes, and returns the means to draw within them.
 * @param {string} name @param {number} width @param {Axis} across @param {Axis} up
 * @returns {Plot}
 */
function plot(name, width, across, up) {
  const [height, left, right, top, bottom] = [276, 76, width - 22, 20, 232];
  const viewBox = `0 0 ${width} ${height}`;
  const svg = shape("svg", { class: "chart", viewBox, role: "img", "aria-label": name });
  const x = (/** @type {number} */ value) => left + (right - left) * across.share(value);
  const y = (/** @type {number} */ value) => bottom - (bottom - top) * up.share(value);
  const centred = { "text-anchor": "middle" };
  for (const tick of up.ticks) {
    svg.append(shape("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }),
               shape("text", { x: left - 7, y: y(tick) + 4, "text-anchor": "end" }, up.label(tick)));
  }
  for (const tick of across.ticks) {
    svg.append(shape("path", { class: "axis", d: `M${x(tick)} ${bottom}v4` }),
               shape("text", { x: x(tick), y: bottom + 18, ...centred }, across.label(tick)));
  }
  const sideways = `translate(11 ${(top + bottom) / 2}) rotate(-90)`;
  svg.append(shape("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
             shape("text", { x: (left + right) / 2, y: height - 6, ...centred }, across.title),
             shape("text", { transform: sideways, ...centred }, up.title));
  return { svg, x, y };
}

/** @param {Plot} area @param {number[][]} points */
function pathThrough(area, points) {
  return points.map(([x, y], index) =>
    `${index ? "L" : "M"}${area.x(x).toFixed(1)} ${area.y(y).toFixed(1)}`).join("");
}

/** @param {Look} look @param {number} x @param {number} y @param {string} tip */
function marker(look, x, y, tip) {
  const transform = `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
  return shape("path", { d: look.marker, transform, fill: look.color }, shape("title", {}, tip));
}

/**
 * @param {Plot} area @param {Look} look @param {number[][]} points
 * @param {(point: number[]) => string} describe
 */
function drawSeries(area, look, points, describe) {
  const d = pathThrough(area, points);
  area.svg.append(shape("path", { d, fill: "none", stroke: look.color, "stroke-width": 1.8 }),
                  ...points.map((point) =>
                    marker(look, area.x(point[0]), area.y(point[1]), describe(point))));
}

/** @param {string} title @param {string} note @param {Element} picture */
function figure(title, note, picture) {
  return element("figure", {}, element("figcaption", {}, title, element("small", {}, note)), picture);
}
