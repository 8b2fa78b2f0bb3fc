// Uses the explorer's page as a reader would, by events, and judges it by what is in the document.

const all = (selector) => [...document.querySelectorAll(selector)];
const text = (selector) =>
  all(selector)
    .map((node) => node.textContent)
    .join("");
const holding = (selector, words) => all(selector).find((node) => node.textContent.includes(words));
const hover = (node) => node.dispatchEvent(new MouseEvent("mousemove", { bubbles: true }));
const key = (selector, key) =>
  all(selector)[0].dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const tab = (pane, stage) =>
  all(`${pane} [role=tab]`)
    .find((node) => node.textContent === stage)
    .click();
const expect = (what, holds) => {
  if (!holds) throw new Error(`not so: ${what}`);
};

// The browser prints the document before it would send `hashchange` itself.
const settle = () => dispatchEvent(new Event("hashchange"));
const choose = (name) => {
  location.hash = all("#procedures a").find((link) => link.title === name).hash;
  settle();
};

function everyStageDraws() {
  for (const { textContent: stage } of all("#first [role=tab]")) {
    tab("#first", stage);
    expect(`${stage} shows something`, text("#first .view") !== "");
    expect(`${stage} is of bounded size`, all("#first .view .row").length < 1500);
    expect(`${stage} has its places`, !all("#first .view")[0].innerHTML.includes("NaN"));
  }
}

function linking() {
  expect("the source is text", text("#source .view").includes('script>document.title = "broken"'));
  choose("fib<=");
  hover(holding("#source [data-at]", "*"));
  expect("the product is lit in the source", text("#source .exact") === "(* n 37)");
  expect("its IR is lit", text("#first .exact").includes("multiply"));
  expect("its instruction is lit", text("#second .exact").includes("imul"));
  expect("the calls are not", !text("#second .exact, #second .inside").includes("call"));

  hover(holding("#second .row", "call"));
  expect("a call lights its source", /^\(fib<= \(- n [12]\)\)$/.test(text("#source .exact")));
  expect("and its IR", text("#first .exact").includes("call @fib<="));
  holding("#second .row", "imul").click();
  hover(document.body);
  expect("a click keeps it lit", text("#source .exact") === "(* n 37)");
  tab("#first", "cfg");
  expect("in the graph too", text("#first .block .exact").includes("multiply"));
  const boxes = all("#first .block").map((block) => block.getBoundingClientRect());
  const overlap = (a, b) =>
    a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(
    "blocks do not overlap",
    boxes.length > 2 && !boxes.some((a) => boxes.some((b) => overlap(a, b))),
  );
  key("body", "Escape");
  expect("Escape lets go", all(".exact").length === 0);

  tab("#first", "conflicts");
  tab("#second", "ranges");
  hover(all("#first .piece-of.spilled")[0]);
  expect("a spilled variable is lit in its slot", all("#second .range.slot.same").length > 0);
  tab("#second", "frame");
  expect("the frame has that slot", text("#second .view").includes("slot0"));

  tab("#first", "core");
  key("#source .view", "ArrowDown");
  key("#source .view", "ArrowDown");
  key("#source .view", "ArrowDown");
  key("#source .view", "ArrowRight");
  expect("keys step through expressions", text("#source .exact") === "(<= n 1)");
  expect("and light the tree", /^\(<= n\S* 1\)$/.test(text("#first .exact, #first .inside")));
  everyStageDraws();

  choose("<b>&amp");
  expect("it says where a procedure went", /^Inlined away, into .*@fib<=/.test(text("#fate")));
  choose("unused");
  expect("or that it was removed", text("#second .view").startsWith("Removed"));
  const background = () => getComputedStyle(document.body).backgroundColor;
  const before = background();
  key("body", "t");
  expect("the theme switches", background() !== before);
}

/** Goes through all the steps of the first pane, and yields the words of each. */
function* steps() {
  holding("#first button", "|‹").click();
  for (let left = Number(all("#first [type=range]")[0].max); left > 0; left--) {
    key("#first .view", ".");
    yield text("#first output");
  }
}

function stepping() {
  choose("fib<=");
  tab("#first", "passes");
  let isMarked = false;
  for (const words of steps()) {
    expect("a pass has changes", /^Pass \d+/.test(words) && all(".added, .removed").length > 0);
    isMarked ||= text(".added").includes("multiply") && text(".removed").includes("@<b>&amp");
  }
  expect("inlining is seen to put a body for a call", isMarked);

  tab("#first", "conflicts");
  const menu = all("#first select")[0];
  menu.value = holding("#first option", "nodes around") ? "all" : "";
  menu.dispatchEvent(new Event("change"));
  const coloured = text("#first .graph");
  const verbs = [];
  for (const words of steps()) {
    if (verbs.length === 0) expect("no node starts coloured", !all(".piece-of:not(.blank)")[0]);
    if (words.startsWith("Set aside")) expect("it is dimmed", all(".current.aside").length > 0);
    verbs.push(words.split(" ")[0]);
  }
  const order = ["Spill", "Merge", "Set", "Colour"].map((verb) => verbs.indexOf(verb));
  expect(
    `the phases are in order: ${verbs}`,
    order[0] === 0 && order[1] > 0 && order[2] < order[3],
  );
  expect("the steps end at the same colours", text("#first .graph") === coloured);
  expect("the spill is explained", /n.*after a call here .to @fib<=.*line 8/.test(text(".spills")));
}

/** Chromium has no window as narrow as a phone, so the document is made so. */
function fitting(width) {
  document.documentElement.style.width = `${Math.min(width, innerWidth)}px`;
  choose("solve");
  const fits = (node) => node.scrollWidth <= node.clientWidth + 1;
  for (const { textContent: stage } of all("#first [role=tab]")) {
    tab("#first", stage);
    // These two are pictures that scroll.
    const views = ["cfg", "ranges"].includes(stage) ? "#source .view" : ".view";
    const boxes = all(`body, header, footer, .bar, .tools, .block, .range, .piece-of, ${views}`);
    const clipped = boxes.find((node) => !fits(node));
    expect(`in ${stage}, ${clipped?.tagName}.${clipped?.className} fits`, !clipped);
    expect(`${stage} has room`, all("#first .view")[0].clientHeight > 200);
  }
}

function largeProgram() {
  choose("module");
  everyStageDraws();
  tab("#first", "cfg");
  const view = all("#source .view")[0];
  view.scrollTop = view.scrollHeight;
  view.dispatchEvent(new Event("scroll"));
  hover(all("#source [data-at]").findLast((token) => token.textContent === "f399"));
  expect("the graph turns to the last call", text("#first .exact").includes("@f399"));
  expect("the listing scrolls to it", text("#second .exact").includes("f399"));
  const filter = all("#filter")[0];
  filter.value = "f398";
  filter.dispatchEvent(new Event("input"));
  key("#filter", "Enter");
  settle();
  expect("a procedure is found by name", text("#name") === "f398");
}

function drive(scenario) {
  let verdict = "passed";
  addEventListener("error", (event) => (verdict = event.message));
  try {
    scenario();
  } catch (error) {
    verdict = error.stack;
  }
  document.body.dataset.verdict = verdict;
}
