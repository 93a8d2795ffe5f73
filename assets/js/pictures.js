// @ts-check
// A chart as an image that stands alone: its title, measures, legend and caption, and where its numbers come from.

import { figureOf, legendEntries } from "./figures.js";

const SVG = "http://www.w3.org/2000/svg";
const WIDTH = 900;
const PLOT_HEIGHT = 420;
const MARGIN = 20;
const SWATCH = 26;
const PNG_SCALE = 2; // 300 dots an inch across an A4 page's text
const FONT = 'Arial, "Liberation Sans", Helvetica, sans-serif';
const [INK, SOFT] = ["#1d2b33", "#52636d"];
/** @type {Record<string, string>} */
const DASHES = { line: "none", dashes: "6 3", dots: "2 2" };

/** @typedef {{ name: string, shape: string, colour: string }} LegendEntry */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function node(tag, attributes, ...children) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

const newCanvas = () =>
  /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** A column of parts, each under the last. */
class Sheet {
  /** @type {Element[]} */
  parts = [];
  bottom = MARGIN / 2;
  ruler = newCanvas();

  /**
   * @param {string} text
   * @param {number} size
   */
  write(text, size, colour = INK, weight = "normal") {
    this.ruler.font = `${weight} ${size}px ${FONT}`;
    /** @type {string[]} */
    const lines = [];
    for (const word of text.split(/[ \n]+/).filter(Boolean)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && this.ruler.measureText(longer).width <= WIDTH - 2 * MARGIN)
        lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    for (const line of lines) {
      this.bottom += 1.35 * size;
      const look = { fill: colour, "font-size": size, "font-weight": weight };
      this.parts.push(node("text", { x: MARGIN, y: this.bottom, ...look }, line));
    }
    if (lines.length) this.bottom += 0.3 * size;
  }

  /**
   * @param {LegendEntry[]} entries
   * @param {number} size
   */
  legend(entries, size) {
    this.ruler.font = `${size}px ${FONT}`;
    let x = Infinity;
    for (const entry of entries) {
      const length = SWATCH + this.ruler.measureText(entry.name).width;
      if (x + length > WIDTH - MARGIN) [x, this.bottom] = [MARGIN, this.bottom + 1.5 * size];
      const name = node("text", { x: x + SWATCH, y: this.bottom, fill: INK, "font-size": size }, entry.name);
      this.parts.push(swatch(entry, x, this.bottom - 0.35 * size), name);
      x += length + size;
    }
    this.bottom += size / 2;
  }

  /** @param {Figure} figure */
  async plot(figure) {
    const { width, height } = figure.layout;
    const address = await window.Plotly.toImage(figure, { format: "svg", width, height });
    const source = decodeURIComponent(address.slice(address.indexOf(",") + 1));
    const drawn = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    this.parts.push(node("g", { transform: `translate(${MARGIN} ${this.bottom})` }, ...drawn.childNodes));
    this.bottom += height;
  }

  /** @param {string} title */
  svg(title) {
    const size = { width: WIDTH, height: Math.ceil(this.bottom + MARGIN) };
    const frame = { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": FONT };
    const paper = node("rect", { ...size, fill: "#fff" });
    return new XMLSerializer().serializeToString(
      node("svg", frame, node("title", {}, title), paper, ...this.parts),
    );
  }
}

/**
 * @param {LegendEntry} entry
 * @param {number} x its left
 * @param {number} y its middle
 */
function swatch({ shape, colour }, x, y) {
  if (shape === "block") return node("rect", { x: x + 3, y: y - 6, width: 16, height: 12, fill: colour });
  if (shape === "square") return node("rect", { x: x + 6, y: y - 5, width: 10, height: 10, fill: colour });
  if (shape === "diamond") return node("path", { d: `M${x + 5} ${y}l6-6 6 6-6 6z`, fill: colour });
  const pen = { stroke: colour, "stroke-width": 2.5 };
  if (shape in DASHES) return node("path", { d: `M${x} ${y}h21`, ...pen, "stroke-dasharray": DASHES[shape] });
  return node("circle", { cx: x + 11, cy: y, r: 3.5, ...pen, fill: shape === "dot" ? colour : "none" });
}

/** @param {string} svg */
async function pngOf(svg) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const pen = newCanvas();
  const { canvas } = pen;
  Object.assign(canvas, { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  return /** @type {Promise<Blob>} */ (
    new Promise((resolve, reject) =>
      canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("no PNG")))),
    )
  );
}

/**
 * @param {Chart} chart as the server sends it
 * @param {{ subject: string, notes: string[] }} words its measures or events, and where its numbers come from
 * @param {"png" | "svg"} format
 */
export async function pictureFile(chart, { subject, notes }, format) {
  const height = Math.max(PLOT_HEIGHT, chart.height);
  const figure = figureOf({ ...chart, width: "full" }, WIDTH - 2 * MARGIN, 1.15, height);
  figure.layout.font.family = FONT;
  const sheet = new Sheet();
  sheet.write(chart.title, 19, INK, "bold");
  sheet.write(subject, 14);
  sheet.legend(legendEntries(chart), 14);
  await sheet.plot(figure);
  sheet.write(chart.caption, 13);
  for (const note of notes) sheet.write(note, 11, SOFT);
  const svg = sheet.svg(chart.title);
  return format === "svg" ? svg : pngOf(svg);
}
