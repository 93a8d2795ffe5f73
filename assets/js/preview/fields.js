// @ts-check
// The fields of a preview. Each has a name, so that it keeps the focus when the dialog is drawn again.

import { el } from "../dom.js";

/**
 * @template Value
 * @param {string} name
 * @param {string} label
 * @param {[Value, string][]} options
 * @param {Value} chosen
 * @param {(value: Value) => void} choose
 * @returns {HTMLElement}
 */
export function select(name, label, options, chosen, choose) {
  const items = options.map(([value, text]) => el("option", { selected: value === chosen }, text));
  const list = el("select", { name, onchange: () => choose(options[list.selectedIndex][0]) }, items);
  return el("label", {}, label, list);
}

/**
 * @template Value
 * @param {string} name
 * @param {string} label
 * @param {[Value, string][]} options
 * @param {Value[]} chosen
 * @param {(values: Value[]) => void} choose
 * @returns {HTMLElement}
 */
export function ticks(name, label, options, chosen, choose) {
  const values = options.map(([value]) => value);
  const boxes = options.map(([value, text], place) => {
    const onchange = () => choose(values.filter((other) => chosen.includes(other) !== (other === value)));
    const checked = chosen.includes(value);
    return el("label", {}, el("input", { type: "checkbox", name: `${name}-${place}`, checked, onchange }), text);
  });
  return el("fieldset", {}, el("legend", {}, label), boxes);
}

/**
 * A number above zero, or null when the box is empty.
 * @param {string} name
 * @param {string} label
 * @param {number | null | undefined} value
 * @param {{placeholder: string, min: number, max: number, step: number | "any"}} bounds
 * @param {(value: number | null) => void} choose
 * @returns {HTMLElement}
 */
export function numberBox(name, label, value, bounds, choose) {
  const onchange = () => box.reportValidity() && choose(box.value === "" ? null : box.valueAsNumber);
  const box = el("input", { type: "number", name, value, ...bounds, onchange });
  return el("label", {}, label, box);
}

/**
 * A field's name, made distinct for each joined file.
 * @param {{place: number}} section
 * @param {string} name
 */
export const named = ({ place }, name) => (place ? `${place + 1}:${name}` : name);
