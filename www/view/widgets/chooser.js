/** The control for a choice of the settings table: buttons side by side for a few options, or a menu. */

import { el, setText } from "./dom.js";

/** More options than this do not fit side by side. */
const MOST_BUTTONS = 3;

/**
 * @param {import("../../generated/dpfs.js").ChoiceSpec} spec
 * @param {(option: string) => void} onChange
 * @returns {{ element: HTMLElement, show(option: string | undefined): void }}
 */
export function chooser({ name, label, options }, onChange) {
  /** @param {string | undefined} wanted */
  const optionOf = (wanted) => options.find((option) => option.name === wanted) ?? options[0];
  if (options.length > MOST_BUTTONS) {
    const items = options.map((option) => el("option", { value: option.name }, option.label));
    const menu = el("select", { name }, ...items);
    menu.onchange = () => onChange(menu.value);
    const element = el("label", { class: "field" }, label, menu);
    return { element, show: (wanted) => (menu.value = optionOf(wanted).name) };
  }

  const radios = options.map((option) => el("input", { type: "radio", name, value: option.name }));
  const buttons = radios.map((radio, index) => {
    radio.onchange = () => onChange(radio.value);
    return el("label", {}, radio, options[index].label);
  });
  const help = el("p", { class: "help" });
  const group = el("fieldset", { class: "joined wide" }, el("legend", {}, label), ...buttons);
  return {
    element: el("div", { class: "chooser" }, group, help),
    show(wanted) {
      const option = optionOf(wanted);
      for (const radio of radios) radio.checked = radio.value === option.name;
      setText(help, option.help);
    },
  };
}
