// The report: a verdict, curves for all collectors, the table, and each collector's heap over time.

/**
 * @typedef {{median: number, min: number, max: number}} Spread
 * @typedef {[number, number, number, number, number, number, number, string]} Interval
 * @typedef {{time_ns: number, committed_bytes: number, ratio: number, cells: string}} MapRow
 * @typedef {{timeline: Interval[], map: MapRow[]}} HeapHistory
 * @typedef {{count: number, p50_ns: number, p99_ns: number, max_ns: number,
 *            percentiles: {percent: number, ns: number}[]}} Pauses
 * @typedef {{wall_ns: number, gc_ns: number, allocated_bytes: number, collections: number,
 *            peak_heap_bytes: number, peak_rss_bytes: number, pauses: Pauses,
 *            mmu_10ms: number, helper_cpu_ns: number, stop_wait_ns: number, fallbacks: number,
 *            side_table_bytes: number, external_bytes: number,
 *            mmu: {window_ns: number, utilisation: number}[]}} Statistics
 * @typedef {{collector: string, heap_bytes: number, status: string, message?: string,
 *            output: string, overhead: number, fragmentation: number, wall_ns: Spread,
 *            pause_count: Spread, p99_pause_ns: Spread, max_pause_ns: Spread,
 *            peak_heap_bytes: Spread, peak_rss_bytes: Spread, statistics: Statistics,
 *            stall_ns?: Spread, helper_cpu_ns?: Spread, stop_wait_ns?: Spread, fallbacks?: Spread,
 *            side_table_bytes?: Spread, external_bytes?: Spread, mmu_10ms?: number,
 *            history: HeapHistory}} Result
 * @typedef {{target: string, runs?: number, verdict?: string[], results: Result[]}} ReportData
 */

/** @type {ReportData} */
const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
const collectors = [...new Set(data.results.map((result) => result.collector))];

// The colours of Okabe and Ito, then of Paul Tol for plug-ins. Markers differ as well.
const BUILT_IN = ["generational", "incremental", "mark-sweep", "mark-compact", "semi-space",
                  "refcount", "nogc"];
const COLORS = ["#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#777777",
                "#000000", "#882255", "#999933", "#332288"];
const MARKERS = ["M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "M-3-3h6v6h-6z", "M0-4.5l4 7.5h-8z",
                 "M0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z", "M0 4.5l4-7.5h-8z",
                 "M-1.3-4h2.6v2.7h2.7v2.6h-2.7v2.7h-2.6v-2.7h-2.7v-2.6h2.7z"];
const MAP_PARTS = [["live", "#33475b"], ["waste", "#882255"], ["holes under 4 KiB", "#ee7733"],
                   ["free", "#dcebf5"], ["reserve and metadata", "#b3b3b3"]];
const MAP_CELL_STEPS = 40;

/** @param {string} collector @returns {Look} */
function lookOf(collector) {
  const index = [...new Set([...BUILT_IN, ...collectors])].indexOf(collector);
  return { color: COLORS[index % COLORS.length], marker: MARKERS[index % MARKERS.length] };
}

/** @param {string} collector */
function keyOf(collector) {
  const sample = shape("svg", { width: 12, height: 12 }, marker(lookOf(collector), 6, 6, collector));
  return element("span", { class: "key" }, sample, collector);
}

/** @param {Result} result */
const heapOf = (result) => (result.heap_bytes ? size(result.heap_bytes) : "auto");

/** @param {Result[]} finished @param {number} width */
function timeChart(finished, width) {
  const heap = (/** @type {Result} */ result) => result.heap_bytes || result.peak_heap_bytes.median;
  const area = plot("Time against heap size", width,
                    linearAxis("heap size", Math.max(...finished.map(heap)), SIZE_UNITS),
                    linearAxis("time", Math.max(...finished.map((r) => r.wall_ns.max)), TIME_UNITS));
  for (const collector of collectors) {
    const look = lookOf(collector);
    const own = finished.filter((result) => result.collector === collector);
    for (const result of own) {
      const ends = [result.wall_ns.min, result.wall_ns.max].map((time) => [heap(result), time]);
      area.svg.append(shape("path", { d: pathThrough(area, ends), stroke: look.color }));
    }
    const points = own.map((result) => [heap(result), result.wall_ns.median]);
    drawSeries(area, look, points.sort((left, right) => left[0] - right[0]),
               ([bytes, time]) => `${collector}: ${duration(time)} in ${size(bytes)}`);
  }
  return figure("Time against heap size", "Median and range of the runs; lower is better", area.svg);
}

/** @param {Result[]} shown @param {number} width @param {string} where */
function percentileChart(shown, width, where) {
  const paused = shown.filter((result) => result.statistics.pauses.count > 0);
  const note = `${where}${paused.length ? "; lower is better" : "; there were no pauses"}`;
  const durations = paused.flatMap((r) => r.statistics.pauses.percentiles.map((point) => point.ns));
  const label = (/** @type {number} */ tick) => (tick === 0 ? "min" : tick === 100 ? "max" : `${tick}`);
  const across = {
    title: "percentile of the pauses (%)",
    ticks: [0, 90, 99, 99.9, 99.99, 100],
    label,
    share: (/** @type {number} */ value) => Math.min(5, -Math.log10(1 - value / 100)) / 5,
  };
  const area = plot("Pause percentiles", width, across,
                    logarithmicTimeAxis("pause", durations.length ? durations : [1e3, 1e6]));
  for (const { collector, statistics } of paused) {
    drawSeries(area, lookOf(collector), statistics.pauses.percentiles.map((p) => [p.percent, p.ns]),
               ([rank, time]) => `${collector}: ${duration(time)} at percentile ${rank}`);
  }
  return figure("Pause percentiles", note, area.svg);
}

/** @param {Result[]} shown @param {number} width @param {string} where */
function utilisationChart(shown, width, where) {
  const windows = shown[0].statistics.mmu.map((point) => point.window_ns);
  const area = plot("Minimum mutator utilisation", width, logarithmicTimeAxis("window", windows),
                    linearAxis("least share for the program", 100, [[1, "%"]]));
  for (const { collector, statistics } of shown) {
    const points = statistics.mmu.map((point) => [point.window_ns, 100 * point.utilisation]);
    drawSeries(area, lookOf(collector), points,
               ([window, share]) => `${collector}: ${round(share)}% of any ${duration(window)}`);
  }
  return figure("Minimum mutator utilisation", `${where}; higher is better`, area.svg);
}

/** @param {Result} result */
function occupancyChart({ collector, history: { timeline } }) {
  const { color } = lookOf(collector);
  const end = timeline[timeline.length - 1][1];
  const peak = Math.max(...timeline.map((interval) => Math.max(interval[2], interval[4])));
  const area = plot("Heap occupancy", 590, linearAxis("time", end, TIME_UNITS),
                    linearAxis("memory", peak * 1.08, SIZE_UNITS));
  const used = timeline.flatMap(([start, stop, most, least]) => [[start, most], [stop, least]]);
  const committed = timeline.map(([start, , most, , bytes]) => [start, Math.max(most, bytes)]);
  area.svg.append(
    shape("path", { d: pathThrough(area, [[0, 0], ...used, [end, 0]]), fill: color,
                    "fill-opacity": 0.3, stroke: color, "stroke-linejoin": "round" }),
    shape("path", { d: pathThrough(area, committed), fill: "none", stroke: "#1d2329",
                    "stroke-dasharray": "4 3" }));
  const worst = Math.max(...timeline.map((interval) => interval[6]));
  for (const [start, , , , , pauses, longest, kind] of timeline.filter((interval) => interval[5])) {
    const tip = `${kind} pause of ${duration(longest)}${pauses > 1 ? `, the longest of ${pauses}` : ""}`;
    const box = { x: area.x(start), y: 5, width: Math.max(0.6, area.x(longest) - area.x(0)),
                  height: 3 + 9 * longest / Math.max(worst, 1), fill: "#1d2329", class: "pause" };
    area.svg.append(shape("rect", box, shape("title", {}, tip)));
  }
  return figure("Heap occupancy",
                "Filled: in use. Dashed: committed. Marks along the top: pauses", area.svg);
}

/** @param {Result} result */
function heapMap({ history: { map } }) {
  const every = Math.ceil(map.length / 6);
  const up = {
    title: "time of the survey",
    ticks: map.map((_, row) => row).filter((row) => row % every === 0),
    label: (/** @type {number} */ row) => duration(map[row].time_ns),
    share: (/** @type {number} */ row) => 1 - (row + 0.5) / map.length,
  };
  const widest = Math.max(1, ...map.map((row) => row.committed_bytes));
  const area = plot("Heap map", 590, linearAxis("committed memory", widest, SIZE_UNITS), up);
  map.forEach((row, index) => {
    const cellCount = row.cells.length / MAP_PARTS.length;
    const width = area.x(row.committed_bytes) - area.x(0);
    const height = area.y(1) - area.y(0) - 1;
    const transform = `translate(${area.x(0)} ${area.y(index + 0.5) - 1}) ` +
                      `scale(${width / cellCount} ${-height / MAP_CELL_STEPS})`;
    const levels = new Array(cellCount).fill(0);
    const layers = MAP_PARTS.map(([, color], part) => {
      const outline = levels.map((_, cell) =>
        `V${levels[cell] += row.cells.charCodeAt(cell * MAP_PARTS.length + part) - 48}h1`);
      return shape("path", { d: `M0 0${outline.join("")}V0z`, fill: color });
    });
    const tip = `${size(row.committed_bytes)} committed, ${percent(row.ratio)} fragmentation`;
    area.svg.append(shape("g", { transform, class: "survey" }, shape("title", {}, tip),
                          ...layers.reverse()));
  });
  const picture = figure("Heap map", "Memory from left to right, one row per survey; colours show the shares of each part", area.svg);
  picture.append(element("div", { class: "legend note" }, ...MAP_PARTS.map(([name, color]) =>
    element("span", { class: "key" },
            element("span", { class: "swatch", style: `background:${color}` }), name))));
  return picture;
}

const count = (/** @type {number} */ number) => number.toLocaleString("en");

/** A column that no row fills is left out. @type {[string, (result: Result) => unknown][]} */
const COLUMNS = [
  ["time", (r) => duration(r.wall_ns.median)],
  ["range", (r) => `${duration(r.wall_ns.min)} to ${duration(r.wall_ns.max)}`],
  ["overhead", (r) => `+${Math.round(100 * r.overhead)}%`],
  ["helpers", (r) => r.helper_cpu_ns?.median && duration(r.helper_cpu_ns.median)],
  ["pauses", (r) => count(r.pause_count.median)],
  ["p99", (r) => duration(r.p99_pause_ns.median)],
  ["max", (r) => duration(r.max_pause_ns.median)],
  ["stall", (r) => r.stall_ns && duration(r.stall_ns.median)],
  ["MMU", (r) => r.mmu_10ms !== undefined && `${Math.round(100 * r.mmu_10ms)}%`],
  ["wait for threads", (r) => r.stop_wait_ns?.median && duration(r.stop_wait_ns.median)],
  ["fallbacks", (r) => r.fallbacks?.median && count(r.fallbacks.median)],
  ["peak heap", (r) => size(r.peak_heap_bytes.median)],
  ["side tables", (r) => r.side_table_bytes?.median && size(r.side_table_bytes.median)],
  ["external", (r) => r.external_bytes?.median && size(r.external_bytes.median)],
  ["resident", (r) => size(r.peak_rss_bytes.median)],
  ["frag.", (r) => percent(r.fragmentation)],
  ["output", (r) => r.output !== "same" && r.output],
];

/** @param {Result} result @param {typeof COLUMNS} columns */
function figuresOf(result, columns) {
  if (!result.wall_ns) {
    const reason = result.status === "out-of-memory" ? "out of memory"
                                                     : `${result.status}: ${result.message?.split("\n")[0]}`;
    return [element("td", { class: "failure", colspan: columns.length || 1 }, reason)];
  }
  return columns.map(([, figure]) => element("td", {}, String(figure(result) || "-")));
}

/** @param {Result[]} finished */
function resultTable(finished) {
  const columns = COLUMNS.filter(([, figure]) => finished.some(figure));
  const headings = ["collector", "heap", ...columns.map(([heading]) => heading)];
  const rows = data.results.map((result, index) =>
    element("tr", index % collectors.length ? {} : { class: "first" },
            element("td", {}, keyOf(result.collector)), element("td", {}, heapOf(result)),
            ...figuresOf(result, columns)));
  return element("div", { class: "scroll" }, element("table", {},
    element("tr", {}, ...headings.map((heading) => element("th", {}, heading))), ...rows));
}

/** @param {Result} result */
function summaryOf({ status, statistics: run }) {
  const pauses = run.pauses.count === 0 ? "no pauses"
    : `${count(run.pauses.count)} pauses took ${percent(run.gc_ns / run.wall_ns)} of the time, the ` +
      `longest ${duration(run.pauses.max_ns)}, and left the program ${percent(run.mmu_10ms)} of any 10 ms`;
  return [
    `${status === "ok" ? "Finished" : `Ended with ${status}`} after ${duration(run.wall_ns)}; ${pauses}.`,
    run.helper_cpu_ns && `The collector worked for ${duration(run.helper_cpu_ns)} on other threads.`,
    run.stop_wait_ns && `Waiting for threads to stop took ${duration(run.stop_wait_ns)}.`,
    run.fallbacks && `Fallbacks to a full stop: ${count(run.fallbacks)}.`,
    `Allocated ${size(run.allocated_bytes)}; peak heap ${size(run.peak_heap_bytes)}, ` +
      `peak resident size ${size(run.peak_rss_bytes)}.`,
    run.side_table_bytes && `Side tables hold ${size(run.side_table_bytes)}.`,
    run.external_bytes && `External memory is ${size(run.external_bytes)}.`,
  ].filter(Boolean).join(" ");
}

/** @param {Result[]} finished @param {Result[]} shown */
function overview(finished, shown) {
  const width = finished.length ? 390 : 590;
  const charts = element("div", { class: "charts" });
  if (finished.length) charts.append(timeChart(finished, width));
  if (shown.length) {
    const where = `Heap: ${heapOf(shown[0])}`;
    charts.append(percentileChart(shown, width, where), utilisationChart(shown, width, where));
  }
  return charts;
}

/** @param {HTMLElement} report */
function render(report) {
  const finished = data.results.filter((result) => result.wall_ns);
  const detailed = data.results.filter((result) => result.history);
  const shown = detailed.filter((result) => result.statistics);
  document.title = `${data.target} - Midden report`;
  report.append(element("h1", {}, data.target),
                ...(data.verdict ?? shown.map(summaryOf)).map((line) => element("p", {}, line)),
                element("div", { class: "legend" }, ...collectors.map(keyOf)),
                overview(finished, shown));
  if (data.runs) {
    const note = `Medians of ${data.runs} run${data.runs > 1 ? "s" : ""}. Overhead is the time ` +
                 "above the cheapest time outside pauses in any run. Helpers is processor time on the " +
                 "collector's own threads. A stall is a pause, or pauses so close together that they " +
                 "act as one. MMU is the least share of any 10 ms that the program got.";
    report.append(element("h2", {}, "Results"), element("p", { class: "note" }, note), resultTable(finished));
  }
  for (const result of detailed) {
    const ending = result.status === "ok" ? "" : ` (${result.status})`;
    report.append(element("h2", {}, keyOf(result.collector), `, heap ${heapOf(result)}${ending}`),
                  element("div", { class: "charts" }, occupancyChart(result), heapMap(result)));
  }
}

render(/** @type {HTMLElement} */ (document.getElementById("report")));
