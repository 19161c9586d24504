// Steps through a page of `midden explain` with its keys, and replaces the diagram by what it saw.
"use strict";
{
  const press = (key) => document.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const edges = (element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    return [left, top, right, bottom];
  };
  const all = (selector) => [...document.querySelectorAll(selector)];
  const look = () => ({
    counter: document.getElementById("counter").textContent,
    marked: document.querySelector("mark").textContent,
    source: document.getElementById("source").textContent,
    panes: all("header, #source, #notes, #picture, #next").map(edges),
    boxes: Object.fromEntries(all(".box").map((box) => [box.dataset.label, edges(box)])),
    outlines: all(".outline").map(edges),
    arrows: all(".arrow").map((arrow) => arrow.getAttribute("d").split("M")[1]),
    origin: edges(document.getElementById("diagram")),
  });
  const seen = [look()];
  for (press("ArrowRight"); look().counter !== seen.at(-1).counter; press("ArrowRight")) {
    seen.push(look());
  }
  const keys = ["ArrowLeft", "Home", "ArrowLeft", "End"].map((key) => (press(key), look()));
  const report = JSON.stringify({ seen, keys, injected: all("img").length });
  document.getElementById("picture").textContent = report;
}
