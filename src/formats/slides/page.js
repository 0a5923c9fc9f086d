"use strict";
const $ = (id) => document.getElementById(id);
const { pictures, routes, slides } = JSON.parse($("run").textContent);
const last = slides.length - 1;
const calm = matchMedia("(prefers-reduced-motion: reduce)");
// Seconds for which a marking stays in view while playing.
const REST = 0.9;

let position = 0;
let playing = false;
let frame = 0;
let shown = 0;

function piece(number) {
  const use = document.createElementNS($("net").namespaceURI, "use");
  use.setAttribute("href", `#p${number}`);
  return use;
}

function paint({ picture, status }) {
  if (picture !== shown) $("backdrop").replaceChildren(...pictures[picture].map(piece));
  shown = picture;
  $("status").textContent = status;
}

// The neighbours of a fraction of the way through a list, and how far it is from the first.
function between(list, fraction) {
  const at = fraction * (list.length - 1);
  const index = Math.min(Math.floor(at), list.length - 2);
  return [list[index], list[index + 1], at - index];
}

const mix = (from, to, share) => from + (to - from) * share;

function pose({ backdrops, travellers }, fraction) {
  paint(backdrops[Math.floor(fraction * backdrops.length)]);
  const onPage = travellers.filter(({ route }) => routes[route].length > 1);
  $("travellers").replaceChildren(...onPage.map((traveller) => {
    const gone = mix(...between(traveller.milestones, fraction));
    const [from, to, share] = between(routes[traveller.route], gone);
    const token = piece(traveller.piece);
    token.setAttribute("x", mix(from[0], to[0], share));
    token.setAttribute("y", mix(from[1], to[1], share));
    return token;
  }));
}

function describe(moving) {
  const slide = slides[position];
  for (const id of ["headline", "detail", "outlook"]) {
    // Writing the same words again would make a screen reader repeat them.
    if ($(id).textContent !== slide[id]) $(id).textContent = slide[id];
  }
  $("caption").classList.toggle("moving", moving);
  $("position").value = position;
  $("position").setAttribute("aria-valuetext", `${slide.still.status}: ${slide.headline}`);
  $("play").textContent = playing ? "Pause" : "Play";
  for (const [id, end] of [["reset", 0], ["back", 0], ["step", last]]) {
    $(id).setAttribute("aria-disabled", position === end);
  }
}

// Calls `each` on every frame with the fraction of the time that has passed, and then `done`.
function during(seconds, each, done) {
  let passed = 0;
  let before = performance.now();
  const tick = (now) => {
    passed += (Math.max(now - before, 0) / 1000) * $("speed").value;
    before = now;
    if (passed >= seconds) return done();
    each(passed / seconds);
    frame = requestAnimationFrame(tick);
  };
  frame = requestAnimationFrame(tick);
}

function rest() {
  cancelAnimationFrame(frame);
  playing &&= position < last;
  $("travellers").replaceChildren();
  paint(slides[position].still);
  describe(false);
  if (playing) during(calm.matches ? 2 * REST : REST, () => {}, advance);
}

function perform([motion, ...others]) {
  if (!motion) return rest();
  during(motion.seconds, (fraction) => pose(motion, fraction), () => perform(others));
}

function advance() {
  if (position === last) return rest();
  cancelAnimationFrame(frame);
  position += 1;
  describe(true);
  perform(calm.matches ? [] : slides[position].motions);
}

function goTo(target) {
  playing = false;
  position = Math.min(Math.max(target, 0), last);
  rest();
}

const actions = {
  reset: () => goTo(0),
  back: () => goTo(position - 1),
  end: () => goTo(last),
  step() {
    playing = false;
    advance();
  },
  play() {
    playing = !playing;
    if (playing && position < last) return advance();
    if (playing) position = 0;
    rest();
  },
};
const keys = {
  Home: "reset", ArrowLeft: "back", PageUp: "back", " ": "play",
  ArrowRight: "step", PageDown: "step", End: "end",
};

for (const id of ["reset", "back", "step", "play"]) $(id).addEventListener("click", actions[id]);
$("position").max = last;
$("position").addEventListener("input", () => goTo($("position").valueAsNumber));
addEventListener("keydown", (event) => {
  const taken = event.target === $("speed") || (event.key === " " && event.target.matches("button"));
  if (taken || event.altKey || event.ctrlKey || event.metaKey || !keys[event.key]) return;
  event.preventDefault();
  actions[keys[event.key]]();
});
rest();
