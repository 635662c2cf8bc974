// The page's text and controls. Whatever came from the user is set as text, never as markup.

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16, 32];
const LONGEST_REPLAY = 60; // seconds, by the speed that is chosen at first
const MOST_LABEL_LIFT = 4; // in a label's heights
const MOST_LABELS_AT_FIRST = 16;

const element = (id) => document.getElementById(id);
const make = (tag, parent, textContent = "") => parent.appendChild(Object.assign(document.createElement(tag), { textContent }));

const data = JSON.parse(element("data").textContent);
const tracks = data.tracks.map((track) => new Track(track));
const things = data.things.map((thing) => ({ ...thing, track: tracks[thing.track] }));
const canvas = element("canvas");
const gl = canvas.getContext("webgl2");
const stage = gl && new Stage(gl, things);
const camera = new Camera(data.extent);
const player = { time: 0, playing: false, lastFrame: null, queued: false };

const stepButtons = data.steps.map((step) => {
  const button = make("button", make("li", element("steps")), step.title);
  button.onclick = () => seek(step.start);
  return button;
});

const labels = things
  .filter((thing) => thing.marked || thing.kind === "movable" || thing.kind === "region")
  .map((thing) => ({ thing, label: make("span", element("labels"), thing.name) }));
for (const { label, thing } of labels) label.classList.toggle("marked", thing.marked);
const labelSizes = new Map(labels.map(({ label }) => [label, { width: label.offsetWidth, height: label.offsetHeight }]));

function seek(time) {
  player.time = Math.min(data.duration, Math.max(0, time));
  redraw();
}

function setPlaying(playing) {
  if (playing && player.time >= data.duration) player.time = 0;
  Object.assign(player, { playing, lastFrame: null });
  element("play").textContent = playing ? "Pause" : "Play";
  redraw();
}

function redraw() {
  if (!player.queued) requestAnimationFrame(frame);
  player.queued = true;
}

function frame(now) {
  player.queued = false;
  if (player.playing) {
    seek(player.time + (element("speed").value * (now - (player.lastFrame ?? now))) / 1000);
    player.lastFrame = now;
    if (player.time >= data.duration) setPlaying(false);
  }
  stage?.draw(camera, player.time);
  showTime();
  showLabels();
}

function showTime() {
  element("time").value = player.time;
  element("clock").textContent = `${player.time.toFixed(1)} / ${data.duration.toFixed(1)} s`;
  const current = stepButtons[data.steps.findLastIndex((step) => step.start <= player.time)];
  if (!current || current.ariaCurrent) return;
  for (const button of stepButtons) button.ariaCurrent = button === current ? "step" : null;
  current.scrollIntoView({ block: "nearest" });
}

function showLabels() {
  const { clientWidth, clientHeight } = canvas;
  const boxes = labels.flatMap(({ label, thing }) => {
    const wanted = thing.marked || element("names").checked;
    const at = wanted && camera.project(thing.track.place(thing.top, player.time), clientWidth / clientHeight);
    label.hidden = !at;
    return at ? [{ label, x: at[0] * clientWidth, y: at[1] * clientHeight, ...labelSizes.get(label) }] : [];
  });
  for (const { label, x, y } of stacked(boxes)) Object.assign(label.style, { left: `${x}px`, top: `${y}px` });
}

// From the lowest up, each box is lifted clear of those before it, but not so far that it loses its object.
function stacked(boxes) {
  const placed = [];
  for (const box of boxes.sort((one, other) => other.y - one.y)) {
    const highest = box.y - MOST_LABEL_LIFT * box.height;
    for (const other of placed) {
      const overlap = Math.abs(box.x - other.x) < (box.width + other.width) / 2 && Math.abs(box.y - other.y) < box.height;
      if (overlap) box.y = Math.max(highest, other.y - box.height - 1);
    }
    placed.push(box);
    placed.sort((one, other) => other.y - one.y);
  }
  return placed;
}

function moveCamera(change) {
  return (event) => {
    event.preventDefault();
    change(event);
    redraw();
  };
}

canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event) => {
  if (!event.buttons) return;
  const move = event.shiftKey || event.buttons !== 1 ? "shift" : "turn";
  camera[move](event.movementX / canvas.clientHeight, event.movementY / canvas.clientHeight);
  redraw();
};
canvas.onwheel = moveCamera((event) => (camera.distance *= 1.12 ** Math.sign(event.deltaY)));
canvas.ondblclick = moveCamera(() => camera.reset());
canvas.oncontextmenu = (event) => event.preventDefault();
element("play").onclick = () => setPlaying(!player.playing);
element("time").oninput = (event) => seek(event.target.valueAsNumber);
element("names").onchange = redraw;
window.onresize = redraw;
window.onkeydown = (event) => {
  if (event.code === "Space" && event.target === document.body) setPlaying(!player.playing);
};

document.title = `${data.title} - tamp view`;
for (const id of ["title", "summary", "problem", "goal"]) element(id).textContent = data[id];
if (!gl) element("hint").textContent = "This browser has no WebGL 2, so the scene cannot be drawn. Try: tamp view --out plan.gif";
for (const speed of SPEEDS) element("speed").add(new Option(`${speed}\u00d7`, speed));
element("speed").value = SPEEDS.find((speed) => speed >= 1 && data.duration / speed <= LONGEST_REPLAY) ?? SPEEDS.at(-1);
element("time").max = data.duration;
for (const control of document.querySelectorAll(".timed")) control.hidden = !data.steps.length;
element("names").checked = labels.length <= MOST_LABELS_AT_FIRST;
redraw();
