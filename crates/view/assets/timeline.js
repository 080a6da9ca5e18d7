// Choosing a step. The picture is complete without this script, which reads all that it shows from the page and
// writes only text nodes, so no name can become markup.

/** A longer list of atoms is cut short, and the filter finds the rest. */
const MOST_ATOMS = 1000;

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 * @param {string} [className]
 * @returns {HTMLElement}
 */
function make(tag, children, className = "") {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/** @type {(element: Element, name: string) => number[]} */
const numbers = (element, name) => (element.getAttribute(name) ?? "").split(" ").filter(Boolean).map(Number);

/** @type {(element: Element) => string} */
const tooltip = (element) => element.querySelector("title")?.textContent ?? "";

const board = byId("board", HTMLElement);
const slider = byId("step", HTMLInputElement);
const names = byId("names", SVGElement);
const unit = board.dataset.unit;
const [length] = numbers(board, "data-length");
const first = Number(slider.min);
const laneLabels = [...names.querySelectorAll("text")];
const lanes = laneLabels.map(tooltip);
const columns = [...document.querySelectorAll("#ruler text")].map((label, index) => {
  const [[middle], [width]] = [numbers(label, "x"), numbers(label, "data-width")];
  return { step: first + index, label, left: middle - Math.floor(width / 2), width };
});
const events = columns.filter(({ label }) => label.classList.contains("event")).map(({ step }) => step);
const cellsByStep = Map.groupBy(board.querySelectorAll(".cell"), (cell) => numbers(cell, "data-at")[0]);
const [linksFrom, linksTo] = ["data-from", "data-to"].map((end) =>
  Map.groupBy(board.querySelectorAll(".link"), (link) => link.getAttribute(end)),
);
const atomList = document.querySelector("template");
const atoms = [...(atomList?.content.children ?? [])].map((atom) => ({
  text: atom.textContent,
  flips: numbers(atom, "value"),
  initially: atom.classList.contains("initial"),
  isGoal: atom.classList.contains("goal"),
}));

/** @returns {number} */
const chosen = () => slider.valueAsNumber;

/** @returns {Element[]} */
const chosenCells = () => cellsByStep.get(chosen()) ?? [];

/** @type {(links: typeof linksFrom, cell: Element) => Element[]} */
const linksAt = (links, cell) => links.get(cell.getAttribute("data-at")) ?? [];

/** @type {(x: number) => number} The step whose column is at, or next after, this distance from the scene's left. */
const stepAt = (x) => (columns.find(({ left, width }) => x < left + width) ?? columns[columns.length - 1]).step;

/** @returns {number} The width of the part of the scene that is in sight. */
const sight = () => board.clientWidth - names.clientWidth;

/** @param {number | undefined} step */
function choose(step) {
  if (step === undefined) return;
  slider.valueAsNumber = step;
  const { label, left, width } = columns[chosen() - first];
  byId("cursor", SVGElement).setAttribute("x", `${left - 3}`);
  byId("cursor", SVGElement).setAttribute("width", `${width + 6}`);
  board.querySelector(".chosen")?.classList.remove("chosen");
  label.classList.add("chosen");
  if (left < board.scrollLeft || left + width > board.scrollLeft + sight()) {
    board.scrollLeft = left + (width - sight()) / 2;
  }
  moves.forEach(({ button, target }) => (button.disabled = target() === undefined));
  light(null);
  showHappenings();
  showState();
}

/** @param {Element | null} hovered Its links stand out, or else those of the chosen step. */
function light(hovered) {
  board.querySelectorAll(".lit").forEach((link) => link.classList.remove("lit"));
  for (const cell of hovered ? [hovered] : chosenCells()) {
    [...linksAt(linksFrom, cell), ...linksAt(linksTo, cell)].forEach((link) => link.classList.add("lit"));
  }
}

function showHappenings() {
  const title = chosen() < length ? `In ${unit} ${chosen()}` : "At the end";
  byId("step-title", HTMLElement).textContent = title;
  slider.ariaValueText = title;
  const entries = chosenCells().flatMap((cell) => {
    const lines = tooltip(cell).split("\n").map((line) => make("div", [line]));
    const needs = linkLines(linksAt(linksTo, cell), "data-from", "needs", "from");
    const supplies = linkLines(linksAt(linksFrom, cell), "data-to", "supplies", "to");
    return [make("dt", [lanes[numbers(cell, "data-at")[1]]]), make("dd", [...lines, ...needs, ...supplies])];
  });
  byId("happenings", HTMLElement).replaceChildren(...entries);
}

/**
 * A line for each link, which leads to its far end.
 * @param {Element[]} links
 * @param {string} far The attribute of that end.
 * @param {string} verb
 * @param {string} preposition
 * @returns {HTMLElement[]}
 */
function linkLines(links, far, verb, preposition) {
  return links.map((link) => {
    const [step, lane] = numbers(link, far);
    const jump = Object.assign(make("a", [`${unit} ${step}`]), { href: `#${step}` });
    jump.addEventListener("click", () => choose(step));
    return make("div", [`${verb} ${tooltip(link)} ${preposition} ${lanes[lane]} in `, jump]);
  });
}

function showState() {
  if (!atomList) return;
  const step = chosen();
  const panel = byId("state", HTMLElement);
  byId("state-title", HTMLElement).textContent = step < length ? `State before ${unit} ${step}` : "State at the end";
  if (step > numbers(atomList, "data-known-until")[0]) {
    panel.replaceChildren(make("p", [`It is not known, since an earlier ${unit} cannot be taken.`], "note"));
    return;
  }
  const words = byId("filter", HTMLInputElement).value.toLowerCase().split(" ");
  const found = atoms
    .filter(({ text }) => words.every((word) => text.includes(word)))
    .map((atom) => ({ ...atom, holds: atom.initially === (atom.flips.filter((at) => at < step).length % 2 === 0) }));
  const changes = found.filter(({ flips }) => flips.includes(step));
  const unmet = found.filter(({ isGoal, holds }) => isGoal && !holds);
  panel.replaceChildren(
    ...list("changes", `This ${unit} changes`, changes, ({ text, holds }) =>
      holds ? make("li", [`− ${text}`], "falls") : make("li", [`+ ${text}`], "rises"),
    ),
    ...list("true", "True", found.filter(({ holds }) => holds), ({ text }) => make("li", [text])),
    ...list("unmet", "Goals still open", unmet, ({ text }) => make("li", [text])),
  );
}

/**
 * A heading and a list, or nothing if there are no items.
 * @template T
 * @param {string} className
 * @param {string} title
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} draw
 * @returns {HTMLElement[]}
 */
function list(className, title, items, draw) {
  const count = items.length > MOST_ATOMS ? `the first ${MOST_ATOMS} of ${items.length}` : items.length;
  const shown = items.slice(0, MOST_ATOMS).map(draw);
  return shown.length > 0 ? [make("h3", [`${title} (${count})`]), make("ul", shown, className)] : [];
}

/** Each way to move, with the step that it leads to if there is one. */
const moves = [
  { key: "ArrowLeft", id: "previous", target: () => columns[chosen() - first - 1]?.step },
  { key: "ArrowRight", id: "next", target: () => columns[chosen() - first + 1]?.step },
  { key: "p", id: "previous-event", target: () => events.findLast((step) => step < chosen()) },
  { key: "n", id: "next-event", target: () => events.find((step) => step > chosen()) },
].map((move) => ({ ...move, isToEvent: move.id.endsWith("event"), button: byId(move.id, HTMLButtonElement) }));

/** @param {(typeof moves)[number]} move */
function go({ target, isToEvent }) {
  choose(target());
  // With many agents, the lane in which it happened may be out of sight.
  const cell = isToEvent && chosenCells().findLast((cell) => !cell.matches(".plain, .kept, .pending"));
  if (cell) board.scrollTop = numbers(laneLabels[numbers(cell, "data-at")[1]], "y")[0] - board.clientHeight / 2;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target === document.getElementById("filter")) return;
  const move = moves.find(({ key }) => key === event.key);
  if (!move && event.key !== "Home" && event.key !== "End") return;
  event.preventDefault();
  if (move) go(move);
  else choose(Number(event.key === "Home" ? slider.min : slider.max));
}

/** @param {HTMLElement} overview */
function connectOverview(overview) {
  /** @param {PointerEvent} event */
  const follow = (event) => {
    const { left, width } = overview.getBoundingClientRect();
    if (event.buttons === 1) choose(first + Math.floor(((event.clientX - left) / width) * columns.length));
  };
  const frame = () => {
    const [from, to] = [board.scrollLeft, board.scrollLeft + sight()].map((x) => stepAt(x) - first);
    const [left, width] = [from, to + 1 - from].map((count) => `${(100 * count) / columns.length}%`);
    Object.assign(byId("in-sight", HTMLElement).style, { left, width });
  };
  overview.addEventListener("pointerdown", follow);
  overview.addEventListener("pointermove", follow);
  board.addEventListener("scroll", frame);
  new ResizeObserver(frame).observe(board);
}

/** An address that ends in `#12` opens at step 12. */
function followAddress() {
  choose(/^#\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : chosen());
}

for (const move of moves) {
  move.button.hidden = move.isToEvent && events.length === 0;
  move.button.addEventListener("click", () => go(move));
}
for (const area of [byId("scene", HTMLElement), byId("ruler", SVGElement)]) {
  area.onclick = (event) => choose(stepAt(event.clientX - area.getBoundingClientRect().left));
}
board.addEventListener("pointerover", ({ target }) => light(target instanceof Element ? target.closest(".cell") : null));
board.addEventListener("pointerleave", () => light(null));
slider.addEventListener("input", () => choose(chosen()));
document.getElementById("filter")?.addEventListener("input", showState);
document.addEventListener("keydown", onKey);
window.addEventListener("hashchange", followAddress);
const overview = document.getElementById("overview");
if (overview) connectOverview(overview);
byId("inspector", HTMLElement).hidden = false;
followAddress();
