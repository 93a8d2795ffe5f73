// What the server put in the page, and the language.

export const setup = JSON.parse(document.getElementById("setup").textContent);
export const tabNamed = (name) => setup.tabs.find((tab) => tab.name === name);

/** JSON in a browser store. Private windows may refuse it; the page then works without memory. */
export function memory(storeName, key) {
  return {
    read() {
      try {
        return JSON.parse(window[storeName].getItem(`kayar:${key}`));
      } catch {
        return null;
      }
    },
    write(value) {
      try {
        window[storeName].setItem(`kayar:${key}`, JSON.stringify(value));
        return true;
      } catch {
        return false;
      }
    },
  };
}

const chosen = memory("localStorage", "language");
const inAddress = new URLSearchParams(location.search).get("lang");
if (inAddress === "en" || inAddress === "fr") chosen.write(inAddress);
const wishes = [inAddress, chosen.read(), ...navigator.languages];
let current =
  wishes.map((tag) => String(tag).slice(0, 2)).find((tag) => tag === "en" || tag === "fr") ?? "en";

export const language = () => current;

export function setLanguage(code) {
  current = code;
  chosen.write(code);
}

export function tr(text, values = {}) {
  const template = current === "fr" ? (setup.french[text] ?? text) : text;
  return template.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}
