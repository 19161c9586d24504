// Steps through a page of `midden explain` with its keys, and replaces the diagram by what it saw.
"use strict";
{
  const press = (key) => document.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const edges = (element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    return [left, top, right, bottom];
  };
  const diagram = document.getElementById("diagram");
  const picture = document.getElementById("picture");
  const drawnEdges = (element) => {
    const { x, y, width, height } = element.getBBox();
    return [x, y, x + width, y + height];
  };
  const isInView = (element) => {
    const [left, top, right, bottom] = edges(element);
    const [x, y] = edges(picture);
    return left >= x && top >= y && right <= x + picture.clientWidth && bottom <= y + picture.clientHeight;
  };
  const all = (selector) => [...document.querySelectorAll(selector)];
  const look = () => ({
    counter: document.getElementById("counter").textContent,
    marked: document.querySelector("mark").textContent,
    source: document.getElementById("source").textContent,
    panes: all("header, #source, #notes, #picture, #next").map(edges),
    boxes: Object.fromEntries(all(".box").map((box) => [box.dataset.label, drawnEdges(box)])),
    outlines: all(".outline").map(drawnEdges),
    arrows: all(".arrow").map((arrow) => arrow.getAttribute("d").split("M")[1]),
    title: document.getElementById("title").textContent,
    fitsWidth: edges(diagram)[2] <= edges(picture)[0] + picture.clientWidth + 1,
  });
  const inView = () => all(".box").filter(isInView).map((box) => box.dataset.label);
  const seen = [look()];
  const visible = [inView()];
  for (press("ArrowRight"); look().counter !== seen.at(-1).counter; press("ArrowRight")) {
    seen.push(look());
    visible.push(inView());
  }
  const keys = ["ArrowLeft", "Home", "ArrowLeft", "End"].map((key) => (press(key), look()));
  const report = JSON.stringify({ seen, visible, keys, injected: all("img").length });
  picture.textContent = report;
}
