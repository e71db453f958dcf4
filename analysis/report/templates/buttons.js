"use strict";
// The buttons are added here, so that a page read without scripts has none that do nothing.

const PNG_DPI = 300;
const POINTS_PER_INCH = 72;

function button(text, action) {
  const element = document.createElement("button");
  element.type = "button";
  element.textContent = text;
  element.addEventListener("click", () => action(element));
  return element;
}

function addButtons(parent, ...buttons) {
  const row = document.createElement("div");
  row.className = "buttons";
  row.append(...buttons);
  parent.append(row);
}

function download(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
}

function asText(svg) {
  return '<?xml version="1.0" encoding="utf-8"?>\n' + new XMLSerializer().serializeToString(svg);
}

async function asPng(svg) {
  const image = new Image();
  image.src = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(asText(svg));
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = Math.round((svg.viewBox.baseVal.width * PNG_DPI) / POINTS_PER_INCH);
  canvas.height = Math.round((svg.viewBox.baseVal.height * PNG_DPI) / POINTS_PER_INCH);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}

for (const figure of document.querySelectorAll("figure[data-name]")) {
  const svg = figure.querySelector("svg");
  const name = `${document.querySelector("h1").textContent.slice(0, 60)}-${figure.dataset.name}`
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-/, "");
  addButtons(
    figure.querySelector("figcaption"),
    button("Save SVG", () => download(new Blob([asText(svg)], { type: "image/svg+xml" }), `${name}.svg`)),
    button("Save PNG", async () => download(await asPng(svg), `${name}.png`)),
  );
}

for (const passage of document.querySelectorAll(".copyable")) {
  const text = passage.textContent.trim().replace(/[ \n]+/g, " ");
  addButtons(
    passage,
    button("Copy", async (element) => {
      try {
        await navigator.clipboard.writeText(text);
        element.textContent = "Copied";
      } catch {
        getSelection().selectAllChildren(passage);
        element.textContent = "Selected: press Ctrl+C or ⌘C";
      }
    }),
  );
}
