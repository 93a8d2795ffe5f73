// The A4 brief: one HTML file that needs nothing else, with its charts as images.

import { warn } from "./alerts.js";
import { keyFigures, methodAndLimits, signature, warningList } from "./answer.js";
import { openDialog } from "./dialogs.js";
import { button, el, fill } from "./dom.js";
import { saveFile } from "./downloads.js";
import { figureOf, hasWebGL, isThreeD, legendEntries, swatch } from "./figures.js";
import { load } from "./libraries.js";
import { comparedScenarios } from "./named.js";
import { tableOf, textOf } from "./panels.js";
import { request } from "./server.js";
import { current, session } from "./session.js";
import { language, setup, tabNamed, tr } from "./setup.js";
import { askForLink } from "./sharing.js";

const WIDTHS = { full: 760, wide: 760, half: 370, third: 245, quarter: 245 };

async function pictureOf(chart) {
  const width = chart.width === "half" && chart.height > 300 ? "full" : chart.width;
  const figure = figureOf(chart, WIDTHS[width], 0.85);
  const options = {
    format: isThreeD(chart) ? "png" : "svg",
    width: WIDTHS[width],
    height: figure.layout.height,
  };
  const legend = legendEntries(chart).map((entry) => el("span", {}, swatch(entry), entry.name));
  const image = el("img", { src: await Plotly.toImage(figure, options), alt: chart.title });
  return { width, body: [el("div.legend", {}, legend), image] };
}

async function panelOf(panel) {
  if (panel.kind === "chart" && isThreeD(panel) && !hasWebGL()) return null;
  const plain = () => ({
    width: panel.kind === "table" ? "full" : panel.width,
    body: panel.kind === "table" ? tableOf(panel) : textOf(panel),
  });
  const { width, body } = panel.kind === "chart" ? await pictureOf(panel) : plain();
  const caption = panel.caption && el("p.note", {}, panel.caption);
  return el(
    "section.panel",
    { "data-width": width, "data-kind": panel.kind },
    panel.title && el("h3", {}, panel.title),
    body,
    caption,
  );
}

function settingsOf(settings) {
  return settings.map(([group, label, value], index) => [
    group && group !== settings[index - 1]?.[0] && el("h3", {}, group),
    el("p", {}, tr("{label}: {text}", { label, text: "" }), el("b", {}, value)),
  ]);
}

async function pageOf({ question, answer, settings, views, topics }) {
  const link = await askForLink();
  if (!(await load("plotly"))) throw new Error("no Plotly");
  const styles = await Promise.all(
    ["content.css", "brief/brief.css"].map(async (name) =>
      (await fetch(`${setup.root}assets/${name}`)).text(),
    ),
  );
  const sections = [];
  for (const { label, panels } of views) {
    const drawn = [];
    for (const panel of panels) drawn.push(await panelOf(panel));
    sections.push(el("h2", {}, label), el("div.panels", {}, drawn));
  }
  const heading = `Kayar · ${tr(tabNamed(session.tab).title)}`;
  const body = el(
    "main",
    {},
    el("p.note", {}, signature()),
    el("h1", {}, question),
    el("p.sentence", {}, answer.sentence),
    warningList(answer.warnings),
    keyFigures(answer.figures),
    answer.caveat && el("p.note", {}, answer.caveat),
    sections,
    el("h2", {}, tr("Settings")),
    el("div.settings", {}, settingsOf(settings)),
    el("h2", {}, tr("How this works, and its limits")),
    el("div.method", {}, methodAndLimits(answer.origins, topics, "h3")),
    link.address &&
      el(
        "div.link",
        {},
        link.code && el("img", { src: link.code, alt: tr("QR code of the link") }),
        el(
          "div",
          {},
          el("a", { href: link.address }, link.address),
          link.local && el("p.note", {}, tr("This link works only on the computer that made this brief.")),
        ),
      ),
  );
  const head = el(
    "head",
    {},
    el("meta", { charset: "utf-8" }),
    el("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    el("title", {}, heading),
    el("style", {}, styles),
  );
  return `<!DOCTYPE html>\n${el("html", { lang: language() }, head, el("body", {}, body)).outerHTML}`;
}

export async function openBrief() {
  const { dialog, body } = openDialog(tr("Brief"), el("p", {}, tr("Computing…")), "wide");
  const scenarios = comparedScenarios();
  const brief = await request("brief", { ...current(), compared: scenarios.length > 1 ? scenarios : [] });
  const page =
    brief &&
    (await pageOf(brief).catch(() => warn("request", tr("The brief could not be drawn. Try again."))));
  if (!page) return dialog.close();
  const address = URL.createObjectURL(new Blob([page], { type: "text/html" }));
  const frame = el("iframe", { title: tr("Brief"), srcdoc: page });
  const download = button(tr("Download"), () => saveFile(`kayar-${session.tab}-${language()}.html`, page));
  fill(
    body,
    el(
      "div.buttons",
      {},
      download,
      el("a.button", { href: address, target: "_blank" }, tr("Open as a page")),
      button(tr("Print or save as PDF"), () => frame.contentWindow.print(), "main"),
    ),
    !isSecureContext &&
      el(
        "p.note",
        {},
        tr("At this address Chrome may hold back the download. To keep the brief, save it as PDF."),
      ),
    frame,
  );
}
